namespace SupplyChain.Experiments.Kinds.Scalings;

public sealed class ScalingKind : ExperimentKind
{
    public override string Name => "scaling";

    public override Type AnalysisType => typeof(ScalingAnalysis);

    public override string Title => "Finite-size scaling";

    public override string Description =>
        "Finds the transition for each number of firms and of steps, and fits how it moves and sharpens as the economy grows.";

    public override int Order => 40;

    public override IReadOnlyList<RequestField> Fields => [RequestField.Replicas];

    public override AxisRule Axes => new(2, 2, "firms", "steps");

    public override string? WhyUnused(string parameter) =>
        parameter switch
        {
            "sigma" => "a scaling finds the values of sigma by itself",
            "network" => "a scaling draws random networks of each size",
            _ => null,
        };

    public override ExperimentPlan Plan(ExperimentRequest request) => new ScalingPlan(request);
}
