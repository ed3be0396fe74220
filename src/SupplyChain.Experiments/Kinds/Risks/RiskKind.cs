namespace SupplyChain.Experiments.Kinds.Risks;

public sealed class RiskKind : ExperimentKind
{
    public static NumberField Replicas { get; } =
        new(
            "replicas",
            "Periods to simulate",
            "Each replica is one period, usually a year, with its own events.",
            new(2, int.MaxValue, Whole: true),
            Default: 10_000
        );

    public override string Name => "risk";

    public override string Title => "Risk";

    public override string Description =>
        "Simulates many years in which hazards strike by chance, and gives the expected loss, the loss of a bad year, and their causes.";

    public override int Order => 62;

    public override IReadOnlyList<RequestField> Fields => [Replicas, RequestField.StepsPerPeriod, AlternativesField.Instance];

    public override Type AnalysisType => typeof(RiskAnalysis);

    public override bool OutlastsHazards => true;

    public override string Suggestion =>
        """{ "parameters": { "model": "demandLed", "firms": 30, "inputs": 3, "hazards": [{ "name": "Plant failure", "rate": 0.02, "steps": 30, "spread": 2.5 }] } }""";

    public override Parameters Defaults(Parameters modelDefaults) =>
        Parameters.DemandLed with
        {
            Network = modelDefaults.Network,
        };

    public override string? WhyUnused(string parameter) => parameter == "burnIn" ? "a risk's loss counts every step" : null;

    public override ExperimentPlan Plan(ExperimentRequest request) => new RiskPlan(request);
}
