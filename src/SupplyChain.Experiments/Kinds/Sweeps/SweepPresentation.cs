using SupplyChain.Experiments.Figures;
using SupplyChain.Experiments.Results;

namespace SupplyChain.Experiments.Kinds.Sweeps;

public sealed class SweepPresentation(SweepPlan plan) : GridPresentation(plan)
{
    public override IEnumerable<string> Drawable => base.Drawable.OrderBy(name => name != Measure.UsualFor(Grid.Fixed).Name);

    protected override IEnumerable<Measure> Measures => Measure.MeasuredIn(Grid.Fixed, plan.FirmStatistics);

    public override async Task<Figure> FigureAsync(IResults results, FigureChoice choice, CancellationToken cancellation)
    {
        if (!Grid.IsList)
            return await base.FigureAsync(results, choice, cancellation);
        var table = await CellsAsync(results, isComplete: false, cancellation);
        return PointFigures.Scatter(table, Measure.Of(plan.Columns, MeasureOf(choice)), Grid.Variables[0]);
    }

    public override async Task<string> HeadlineAsync(IResults results, CancellationToken cancellation) =>
        CriticalSigmas.Headline(await SweepBoundary.FindAsync(Grid, results.RowsAsync(cancellation)));

    public override async Task<ResultTable?> TableAsync(IResults results, CancellationToken cancellation) =>
        await SweepBoundary.FindAsync(Grid, results.RowsAsync(cancellation)) is { Count: > 0 } lines
            ? CriticalSigmas.Table(
                Grid.Without("sigma"),
                [.. lines.Select((line, point) => (point, line, (string?)Json.Word(line.Status)))]
            )
            : ResultTable.Of(
                await results.RowsAsync(cancellation).ToListAsync(cancellation),
                [.. Grid.Columns.Select(column => column.Name), .. Measure.Leading(Grid.Fixed, "output")]
            );
}
