using SupplyChain.Experiments.Figures;
using SupplyChain.Experiments.Results;

namespace SupplyChain.Experiments.Kinds.Sweeps;

public sealed class SweepPresentation(SweepPlan plan) : GridPresentation(plan)
{
    public override IEnumerable<string> Drawable => base.Drawable.OrderBy(name => name != Measure.CrashProbability.Name);

    protected override IEnumerable<Measure> Measures =>
        Measure.All.Where(measure => plan.FirmStatistics || measure.Name is not ("firmVolatility" or "comovement"));

    public override async Task<string> HeadlineAsync(IResults results, CancellationToken cancellation) =>
        CriticalSigmas.Headline(
            (await SweepBoundary.FindAsync(Grid, results.RowsAsync(cancellation))).Select(line => line.Sigma)
        );

    public override async Task<ResultTable?> TableAsync(IResults results, CancellationToken cancellation) =>
        await SweepBoundary.FindAsync(Grid, results.RowsAsync(cancellation)) is { Count: > 0 } lines
            ? CriticalSigmas.Table(
                Grid.Without("sigma"),
                [.. lines.Select((line, point) => (point, line, (string?)Json.Word(line.Status)))]
            )
            : ResultTable.Of(
                await results.RowsAsync(cancellation).ToListAsync(cancellation),
                [.. Grid.Axes.Select(axis => axis.Name), "crashProbability", "output", "excessVolatility"]
            );
}
