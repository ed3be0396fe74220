using SupplyChain.Experiments.Kinds.BufferPlans;
using SupplyChain.Experiments.Local;
using SupplyChain.Experiments.Requests;
using SupplyChain.Experiments.Tests.StressTests;
using SupplyChain.Model.Networks;

namespace SupplyChain.Experiments.Tests.BufferPlans;

public class HeldStockTests
{
    private const string Outage = """ "outage": { "steps": 15 } """,
        ValueAdded = """ "stake": {} """;

    [Fact]
    public async Task A_plan_and_the_even_spread_buy_only_what_its_holders_can_hold()
    {
        var network = Bicycles.Network.With(
            links: Bicycles.Network.LinkAttributes with
            {
                MaxStock = [null, null, 4, null, null, null, null],
            }
        );
        var (planner, analysis) = await PlanAsync(
            $$""" {{Outage}}, "budgets": [0.5, 20] """,
            """ "stake": { "firms": ["Smelter", "Frames"] } """,
            network
        );

        Assert.Equal(8 * 4 + 2 * 4 + 20 * 3 + 1 * 6, analysis.TotalStock!.Value, 1e-9);
        Assert.Equal(
            ["Frames chemicals", "Frames metal"],
            analysis.Plans[2].Inputs.Select(input => $"{input.Firm} {input.Product}").Order()
        );
        Assert.Equal(4, analysis.Plans[2].Inputs.Single(input => input.Product == "metal").Stock, 1e-9);
        var lever = planner.Problem.Lever;
        Assert.Equal(
            [("chemicals", 33.0), ("metal", 1.0)],
            lever.Raised(lever.Evenly(0.5)).Select(input => (input.Product, Math.Round(input.ExtraSteps, 6))).Order()
        );
    }

    [Theory]
    [InlineData(Outage + """, "firms": ["Smelter", "Paint"] """, "")]
    [InlineData(Outage + """, "objective": "lostDemand" """, "")]
    [InlineData(""" "outage": { "steps": "timeToRecover", "capacity": 0.2 }, "holders": { "sector": "parts" } """, ValueAdded)]
    public async Task A_stress_test_of_the_applied_plan_gives_its_loss(string fields, string parameters)
    {
        var (planner, analysis) = await PlanAsync($$""" {{fields}}, "budgets": [0.4] """, parameters);
        var test = await Bicycles.ReadAsync(planner.Trial(Guid.NewGuid(), "Trial"), planner.Apply(analysis.Plans[1]));
        var rows = (await LocalExperiment.RunAsync(test)).Rows;

        Assert.True(analysis.Plans[1].Loss < 0.98 * analysis.Plans[0].Loss);
        Assert.Equal(analysis.Plans[1].Loss!.Value, rows.Average(row => row.Number("loss"))!.Value, 1e-12);
        Assert.Equal(analysis.DirectLoss!.Value, rows.Average(row => row.Number("directLoss"))!.Value, 1e-12);
    }

    [Fact]
    public async Task Leaving_out_any_purchase_raises_the_loss()
    {
        var (planner, analysis) = await PlanAsync(
            $$""" {{Outage}}, "budgets": [0.1, 1, 10] """,
            """ "stake": { "firms": ["Frames", "Bikes"] }, "assumedNeed": "byShare" """
        );

        Assert.All(analysis.Plans.Skip(1), plan => Assert.NotEmpty(plan.Inputs));
        foreach (var plan in analysis.Plans)
        {
            foreach (var purchase in plan.Inputs)
            {
                var network = planner.Apply(plan with { Inputs = [.. plan.Inputs.Except([purchase])] });
                var test = await LocalExperiment.RunAsync(
                    await Bicycles.ReadAsync(planner.Trial(Guid.NewGuid(), "Trial"), network)
                );
                Assert.True(test.Rows.Average(row => row.Number("loss")) > plan.Loss + 1e-7, $"{plan.Budget}: {purchase}");
            }
        }
    }

    [Fact]
    public async Task Under_an_alternative_the_same_goods_are_added_to_its_own_stock()
    {
        const string Others =
            """ "alternatives": [{ "name": "Half", "parameters": { "stockScale": 0.5 } }, { "name": "Apart", "parameters": { "poolBy": "product" } }] """;
        var (planner, analysis) = await PlanAsync($$""" {{Outage}}, "budgets": [1], {{Others}} """, ValueAdded);

        var (today, planned) = (Bicycles.Network.LinkAttributes.Stock!, planner.Apply(analysis.Plans[1]).LinkAttributes.Stock!);
        async Task<double> LossAsync(double scale, string pooling)
        {
            var network = Bicycles.Network.With(
                links: Bicycles.Network.LinkAttributes with
                {
                    Stock = [.. today.Zip(planned, (own, raised) => scale * own + raised - own)],
                }
            );
            var (_, results) = await Bicycles.RunAsync<ExperimentPlan>(
                "stress-test",
                Outage,
                $$""" {{ValueAdded}}, "poolBy": "{{pooling}}" """,
                network
            );
            return results.Rows.Average(row => row.Number("loss"))!.Value;
        }
        Assert.Equal(await LossAsync(0.5, "sector"), analysis.Plans[1].LossUnder![0], 1e-9);
        Assert.Equal(await LossAsync(1, "product"), analysis.Plans[1].LossUnder![1], 1e-9);
        Assert.Contains("Under these 3 sets of assumptions, the plan for 100% removes between", analysis.WhatHolds);
    }

    [Theory]
    [InlineData("", true, "overstates")]
    [InlineData(""" "stake": { "of": "sales" }, """, false, "There is no bestBudget")]
    [InlineData(""" "stake": { "of": "margin" }, """, true, null)]
    public async Task Only_value_added_or_margin_is_set_against_a_cost_without_a_warning(
        string stake,
        bool hasBest,
        string? warning
    )
    {
        var (planner, analysis) = await PlanAsync(
            $$""" {{Outage}}, "budgets": [1], "holdingCost": 0.2 """,
            $"{stake}\"poolBy\": \"product\""
        );

        Assert.Equal(hasBest, analysis.BestBudget is not null);
        Assert.Equal(
            warning is null ? analysis.BestBudget > 0 : null,
            analysis.Plans[1].NetSaving is { } net ? net > 0 : (bool?)null
        );
        Assert.Equal(warning is null ? [] : [true], planner.Warnings().Select(text => text.Contains(warning ?? "")));
    }

    [Fact]
    public async Task A_network_that_does_not_say_what_is_storable_gets_a_warning_and_holders_without_inputs_a_refusal()
    {
        var silent = Bicycles.Network.With(Bicycles.Network.FirmAttributes with { Storable = null });
        Assert.Contains((await Bicycles.ReadAsync("buffer-plan", Outage, "", silent)).Warnings(), text =>
            text.Contains("storable")
        );

        var refusal = await Assert.ThrowsAsync<InvalidRequestException>(() =>
            Bicycles.ReadAsync("buffer-plan", $$""" {{Outage}}, "holders": ["Power"] """, "")
        );
        Assert.Equal(["holders"], refusal.Errors.Keys);
    }

    [Fact]
    public async Task Holders_who_can_store_nothing_get_an_empty_plan()
    {
        var (_, analysis) = await PlanAsync($$""" {{Outage}}, "holders": ["Smelter"] """, "");

        Assert.All(analysis.Plans, plan => Assert.Equal((0, analysis.Plans[0].Loss), (plan.Inputs.Count, plan.UniformLoss)));
    }

    private static async Task<(BufferPlanner, BufferAnalysis)> PlanAsync(
        string fields,
        string parameters,
        SupplyNetwork? network = null
    )
    {
        var (planner, results) = await Bicycles.RunAsync<BufferPlanner>("buffer-plan", fields, parameters, network);
        return (planner, await planner.Report.ReadAsync(results, default));
    }
}
