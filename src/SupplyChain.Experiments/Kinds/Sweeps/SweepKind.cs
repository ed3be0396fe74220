namespace SupplyChain.Experiments.Kinds.Sweeps;

public sealed class SweepKind : ExperimentKind
{
    public static FlagField FirmStatistics { get; } =
        new("firmStatistics", "Single-firm statistics", "Also measure firmVolatility and comovement, which costs some speed.")
        {
            Topic = Topic.Rare,
        };

    public override string Name => "sweep";

    public override Type AnalysisType => typeof(SweepAnalysis);

    public override string Title => "Sweep";

    public override string Description =>
        "Simulates many economies at every point of a grid, and measures how often they crash and how volatile they are.";

    public override int Order => 10;

    public override IReadOnlyList<RequestField> Fields => [RequestField.Replicas, FirmStatistics];

    public override AxisRule Axes => new(1, 4) { TakesPoints = true };

    public override ExperimentPlan Plan(ExperimentRequest request) => new SweepPlan(request);
}
