namespace SupplyChain.Experiments.Kinds.Sweeps;

public sealed class SweepPlan(ExperimentRequest request) : CellPlan(request)
{
    public override bool FirmStatistics => Request.Flag(SweepKind.FirmStatistics);

    public override SweepPresentation Presentation => new(this);

    public override async Task<JsonObject> AnalyseAsync(IResults results, CancellationToken cancellation)
    {
        var analysis = new JsonObject();
        if (await SweepBoundary.AnalyseAsync(Request.Grid, results.RowsAsync(cancellation)) is { Count: > 0 } boundary)
            analysis["boundary"] = boundary;
        if (await VolatilityAnalysis.AnalyseAsync(this, results, cancellation) is { } volatility)
            analysis["volatility"] = volatility;
        return analysis;
    }
}
