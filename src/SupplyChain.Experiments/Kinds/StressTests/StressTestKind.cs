using SupplyChain.Experiments.Figures;
using SupplyChain.Experiments.Requests;
using SupplyChain.Model;

namespace SupplyChain.Experiments.Kinds.StressTests;

public sealed class StressTestKind : ExperimentKind
{
    public static NumberField OutageSteps { get; } = OutageFields.Steps with { Label = "Outage steps" };

    public static GroupField Outage { get; } =
        new("outage", "Outage", "The outage that each firm gets in turn, from step 0.", [OutageSteps, OutageFields.Capacity]);

    public static ChoiceField By { get; } =
        new(
            "by",
            "What goes out together",
            "Each firm alone, or all the firms of a sector or of a region.",
            ["firm", "sector", "region"]
        );

    public static NumberField MaxOutageSteps { get; } =
        new(
            "maxOutageSteps",
            "Longest outage tried",
            "Outages of 1 to this many steps are tried for the longest that does not crash the whole economy. 0 leaves that out, as the demand-led model does by default.",
            new(0, 10_000, Whole: true),
            Default: 50
        )
        {
            DefaultFor = economy => Measure.IsReadByLoss(economy) ? 0 : null,
        };

    public override string Name => "stress-test";

    public override string Route => "stress-tests";

    public override Type AnalysisType => typeof(StressTestAnalysis);

    public override string Title => "Stress test";

    public override string Description =>
        "Gives each firm, sector or region in turn the same outage, and ranks them by the output that the whole economy loses.";

    public override int Order => 60;

    public override IReadOnlyList<RequestField> Fields => [Outage, By, MaxOutageSteps, RequestField.StepsPerPeriod];

    public override string Suggestion => """{ "outage": { "steps": 6 } }""";

    public override Parameters Defaults(Parameters modelDefaults) => modelDefaults with { Sigma = 0 };

    public override string? WhyUnused(string parameter) =>
        parameter switch
        {
            "outages" or "shocks" => "a stress test gives each firm in turn the outage in the field outage",
            "persistence" or "commonShare" or "rampSteps" or "ordering" => "a stress test has no shocks",
            "burnIn" => "a stress test's loss counts every step",
            _ => null,
        };

    public override ExperimentPlan Plan(ExperimentRequest request) => new StressTestPlan(request);
}
