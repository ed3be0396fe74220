namespace SupplyChain.Experiments.Kinds.StabilityMaps;

public sealed class StabilityMapKind : ExperimentKind
{
    public override string Name => "stability-map";

    public override Type AnalysisType => typeof(StabilityMapAnalysis);

    public override string Title => "Stability map";

    public override string Description =>
        "Gives an economy without shocks a small push, and maps where it comes to rest, keeps oscillating or breaks down.";

    public override int Order => 50;

    public override AxisRule Axes => new(1, 4);

    public override string Suggestion =>
        """{ "axes": { "psi": { "from": 0.01, "to": 0.5, "step": 0.01 }, "kappa": { "from": 0.25, "to": 15, "step": 0.25 } } }""";

    public override Parameters Defaults(Parameters modelDefaults) => modelDefaults with { Sigma = 0 };

    public override string? WhyUnused(string parameter) =>
        parameter
            is "model"
                or "inputs"
                or "sigma"
                or "kappa"
                or "psi"
                or "omega"
                or "productivity"
                or "demand"
                or "labour"
                or "steps"
            ? null
            : "a stability map follows one representative firm with a fixed buffer and no shocks";

    public override ExperimentPlan Plan(ExperimentRequest request) => new StabilityMapPlan(request);
}
