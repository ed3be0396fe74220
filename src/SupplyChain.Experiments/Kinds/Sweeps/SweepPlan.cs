namespace SupplyChain.Experiments.Kinds.Sweeps;

public sealed class SweepPlan(ExperimentRequest request) : CellPlan(request)
{
    private static readonly IReadOnlyList<ISweepAnalysis> Analyses = Implementations.Of<ISweepAnalysis>(
        typeof(SweepPlan).Assembly
    );

    public override bool FirmStatistics => Request.Flag(SweepKind.FirmStatistics);

    public override SweepPresentation Presentation => new(this);

    public override async Task<JsonObject> AnalyseAsync(IResults results, CancellationToken cancellation)
    {
        var analysis = new JsonObject();
        foreach (var part in Analyses)
        {
            if (await part.AnalyseAsync(this, results, cancellation) is { } json)
                analysis[part.Name] = json;
        }
        return analysis;
    }
}
