using SupplyChain.Experiments.Kinds.BufferPlans;
using SupplyChain.Experiments.Kinds.Risks;
using SupplyChain.Experiments.Local;
using SupplyChain.Experiments.Tests.StressTests;
using static SupplyChain.Experiments.Tests.Risks.BicycleIndustry;

namespace SupplyChain.Experiments.Tests.Risks;

public class ProtectionTests
{
    [Fact]
    public async Task The_reference_plan_beats_the_greedy_one_and_keeps_its_promise_as_a_risk()
    {
        string fields =
            $$""" "kind": "buffer-plan", "replicas": 10000, "levers": {{Expected["levers"]!.ToJsonString()}}, "spends": [3.5] """;
        var (planner, results) = await RunAsync<ProtectionPlanner>(Request(fields));
        var plans = await PlansAsync(results);
        var forTheTail = (await PlansAsync((await RunAsync<ProtectionPlanner>(Request(fields + """, "tail": 0.05 """))).Results))[
            1
        ];
        foreach (var plan in plans.Append(forTheTail))
            TestContext.Current.SendDiagnosticMessage(
                $"{plan.Spent} {plan.Loss} {plan.TailMean} {plan.NetSaving} {string.Join(' ', plan.Purchases.GroupBy(one => one.Lever, (lever, all) => $"{lever}:{all.Count()}:{all.Sum(one => one.Cost):F2}"))}"
            );

        Assert.InRange(plans[1].Spent, 3, 3.5 + 1e-9);
        Assert.InRange(plans[1].Loss / plans[0].Loss, 0, 0.6);
        Assert.False(plans[1].GainsLessOnUnseen);
        Assert.Empty(ProtectionPresentation.Cautions(plans));
        Assert.Contains(
            "saves 72 times its cost",
            Assert.Single(ProtectionPresentation.Cautions([plans[0], plans[1] with { NetSaving = 72 * plans[1].Spent }])),
            StringComparison.Ordinal
        );
        Assert.True(forTheTail.TailMean < plans[1].TailMean);

        var (_, trial) = await RunAsync<RiskPlan>(planner.Trial(Guid.NewGuid(), "Trial"), planner.Apply(plans[1]));
        var risk = (await RiskPlan.ReadAsync(trial, default))!;
        Assert.Equal((plans[1].Loss, plans[1].TailMean), (risk.Mean, risk.TailMean));
    }

    [Fact]
    public async Task Any_number_of_workers_finds_the_same_plan_and_nothing_is_bought_that_cannot_be_held()
    {
        var plan = await SmallAsync("""{ "stock": 0.25, "outputStock": 0.25, "backup": 0.02, "spareCapacity": 0.05 }""", "[0.2]");
        var (one, three) = (
            await PlansAsync(await LocalExperiment.RunAsync(plan, 1)),
            await PlansAsync(await LocalExperiment.RunAsync(plan, 3))
        );

        Assert.Equal(one[1].Purchases, three[1].Purchases);
        Assert.Equal(one[1].Loss, three[1].Loss);
        Assert.True(one[1].NetSaving > 0);
        Assert.DoesNotContain(one[1].Purchases, bought =>
            bought is { Lever: Model.Lever.Stock, Product: "energy" } or { Lever: Model.Lever.OutputStock, Firm: 0 }
        );
    }

    [Fact]
    public async Task It_says_when_no_protection_pays()
    {
        var plan = await SmallAsync("""{ "stock": 100 }""", "[5]");
        string headline = await ((ProtectionPlanner)plan).Presentation.HeadlineAsync(
            await LocalExperiment.RunAsync(plan),
            default
        );

        Assert.Contains("no protection pays", headline, StringComparison.OrdinalIgnoreCase);
    }

    private static Task<ExperimentPlan> SmallAsync(string levers, string spends) =>
        Bicycles.ReadAsync(
            "buffer-plan",
            $$""" "levers": {{levers}}, "spends": {{spends}}, "replicas": 500, "stepsPerPeriod": 50 """,
            """ "stake": {}, "hazardSteps": 50, "hazards": [{ "rate": 0.05, "steps": 12, "spread": 2 }] """
        );

    private static async Task<IReadOnlyList<ProtectionPlan>> PlansAsync(LocalExperiment results) =>
        (await BufferAnalysis.ReadAsync(results, default)).Protection!;
}
