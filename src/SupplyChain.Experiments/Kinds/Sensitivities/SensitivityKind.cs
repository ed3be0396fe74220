namespace SupplyChain.Experiments.Kinds.Sensitivities;

public sealed class SensitivityKind : ExperimentKind
{
    public static NumberField Samples { get; } =
        new(
            "samples",
            "Samples",
            "Each costs two cells, and one more for each range. A power of 2 is best.",
            new(2, 1 << 16, Whole: true),
            Default: 256
        );

    // The two that are left out have no standard error, which the share of noise needs.
    public static WordsField Measures { get; } =
        new(
            "measures",
            "Measures",
            "The results whose variance is to be explained.",
            [.. Measure.All.Select(measure => measure.Name).Except(["meanTimeToCrash", "crashTimeVariance"])],
            economy => Measure.Leading(economy, "lostOutput")
        );

    public override string Name => "sensitivity";

    public override string Title => "Sensitivity";

    public override string Description =>
        "Varies many parameters at once, each within a range, and says which of them the results depend on most.";

    public override Type AnalysisType => typeof(SensitivityAnalysis);

    public override int Order => 25;

    public override IReadOnlyList<RequestField> Fields => [Samples, RequestField.Replicas, Measures];

    public override AxisRule Axes => new(1, SobolDesign.MostRanges) { AreRanges = true, Samples = Samples };

    // The ranges cross the boundary of the inventory and the perishable model: where nothing crashes, nothing is to be explained.
    public override string Suggestion =>
        """
            { "samples": 256, "replicas": 4,
              "ranges": { "sigma": { "from": 0.2, "to": 1 }, "kappa": { "from": 2, "to": 3 }, "omega": { "from": 0.05, "to": 0.15 } } }
            """;

    public override ExperimentPlan Plan(ExperimentRequest request) => new SensitivityPlan(request);
}
