namespace SupplyChain.Experiments.Kinds.Boundaries;

public sealed class BoundaryKind : ExperimentKind
{
    public static NumberField Tolerance { get; } =
        new(
            "tolerance",
            "Tolerance",
            "The resolution in σ: the search simulates only multiples of it.",
            new(1e-6, 0.5),
            Default: 0.005
        );

    public override string Name => "boundary";

    public override Type AnalysisType => typeof(BoundaryAnalysis);

    public override string Title => "Boundary";

    public override string Description =>
        "Searches for the shock size at which half of the economies crash, at a small part of the cost of a sweep.";

    public override int Order => 20;

    public override IReadOnlyList<RequestField> Fields => [RequestField.Replicas, Tolerance];

    public override AxisRule Axes => new(0, 4);

    public override Parameters Defaults(Parameters modelDefaults) => modelDefaults with { Sigma = 0 };

    public override string? WhyUnused(string parameter) =>
        parameter switch
        {
            "sigma" => "it is what a boundary searches for",
            "stake" => "a boundary counts crashes, not losses",
            _ => null,
        };

    public override ExperimentPlan Plan(ExperimentRequest request) => new BoundaryPlan(request);
}
