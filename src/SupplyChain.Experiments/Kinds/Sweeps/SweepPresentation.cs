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

    public override async Task<Findings> FindingsAsync(IResults results, CancellationToken cancellation)
    {
        var cells = await CellsAsync(results, isComplete: false, cancellation);
        if (cells.Crossings.Any(crossing => crossing.Sigma is not null) && !Measure.IsReadByLoss(Grid.Fixed))
            return CriticalSigmas.Findings(Grid.Without("sigma"), [.. cells.Crossings.Index()]);

        var measure = Measure.UsualFor(Grid.Fixed);
        string label = plan.Request.Units.Say(measure.Label);
        string At(int cell) => Grid.Count == 1 ? "" : $" at {Grid.Describe(cell)}";
        string Say(int cell) => Format.Number(cells[measure.Name, cell]) + At(cell);
        int[] measured = [.. Enumerable.Range(0, Grid.Count).Where(cell => cells[measure.Name, cell] is not null)];
        return new(
            measured.OrderBy(cell => cells[measure.Name, cell]).ToArray() switch
            {
                [] => null,
                [var least, .., var most] when cells[measure.Name, least] < cells[measure.Name, most] =>
                    $"{label}: the lowest is {Say(least)}, and the highest {Say(most)}.",
                [var any, ..] => $"{label}: {Format.Number(cells[measure.Name, any])} throughout.",
            },
            plan.Request.Units.Say(measure.Meaning)
        )
        {
            Question =
                Grid.Count == 1
                    ? null
                    : $"What difference does it make to vary {Format.List(Grid.Variables.Select(axis => Format.Parameter(axis.Name)))}?",
            Numbers = [.. measured.Select(cell => new KeyNumber(label + At(cell), cells[measure.Name, cell]))],
        };
    }
}
