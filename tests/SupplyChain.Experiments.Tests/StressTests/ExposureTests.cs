using SupplyChain.Experiments.Kinds.StressTests;
using SupplyChain.Experiments.Local;
using SupplyChain.Experiments.Requests;
using SupplyChain.Model;

namespace SupplyChain.Experiments.Tests.StressTests;

public class ExposureTests
{
    private const string OfBikes = """ "stake": { "of": "margin", "firms": ["Bikes"] } """;

    [Fact]
    public async Task Each_firm_is_out_for_its_own_time_and_loses_the_stake_that_a_run_loses()
    {
        var (plan, results) = await RunAsync(""" "outage": { "steps": "timeToRecover" }, "stepsPerPeriod": 50 """, OfBikes);

        int[] lengths = [3, 20, 6, 6, 12, 2];
        Assert.All(results.Rows, row =>
        {
            int firm = (int)row.Index;
            var run = Simulation.Run(plan.Request.Parameters with { Outages = [new([firm], 0, lengths[firm], 0)] }, 1, 0);
            Assert.Equal(run.LostStake!.Value, row.Number("loss")!.Value, 1e-12);
            Assert.Equal(row.Number("loss"), row.Number("lostStake"));
            Assert.Equal(run.LostStake.Value * 0.3 * 120 / 50, row.Number("lostStakeValue")!.Value, 1e-9);
            Assert.Equal(run.LostOutput!.Value * 251.5 / 50, row.Number("lostValue")!.Value, 1e-9);
            Assert.Equal(firm == 5 ? 2 : 0, row.Number("directLoss")!.Value, 1e-12);
        });
        Assert.Contains(plan.Warnings(), warning => warning.Contains("no timeToRecover for 1 firm. The median of the others, 6"));
        Assert.Equal(20, (double)plan.Cascade(1)["parameters"]!["outages"]![0]!["steps"]!);
        Assert.Equal("timeToRecover", (string?)plan.Request.Json["outage"]!["steps"]);
    }

    [Fact]
    public async Task A_firm_recovers_in_time_only_if_its_own_outage_loses_no_sale()
    {
        var (plan, results) = await RunAsync(""" "outage": { "steps": "timeToRecover" }, "maxOutageSteps": 11 """, OfBikes);
        var ranking = await plan.RankingAsync(results, default);

        Assert.Equal([true, false, null, false, null, false], results.Rows.Select(row => (bool?)row["recoversInTime"]));
        Assert.Equal(0, ranking.Single(firm => firm.Firm == "Bikes").TimeToLostSale);
        Assert.All(ranking.Where(firm => firm.RecoversInTime is not null), firm =>
            Assert.Equal(firm.RecoversInTime, firm.Loss == 0)
        );
        var figure = plan.Presentation.Exposure(ranking);
        Assert.Equal(["Bikes", "Frames", "Smelter"], figure.Series[0].Points.Select(point => point.Name).Order());
        Assert.Contains("no time to recover: 1", figure.Caption);
    }

    [Fact]
    public async Task Rounding_noise_is_shown_as_no_loss()
    {
        var (plan, results) = await RunAsync(""" "outage": { "steps": 1 }, "firms": ["Paint", "Smelter"] """, OfBikes);

        Assert.Equal(["Smelter", "Paint"], results.Rows.Select(row => row.Text("firm")));
        Assert.Equal([0, 0, 1e-6], ((double[])[3.3e-15, -2e-12, 1e-6]).Select(loss => plan.Loss.Shown(loss)));
        Assert.Equal("no outage causes a loss", await plan.Presentation.HeadlineAsync(results, default));
    }

    [Fact]
    public async Task Each_alternative_gives_the_losses_of_a_test_of_its_own_and_the_ranks_span_them()
    {
        const string Outage = """ "outage": { "steps": 15 } """;
        var plain = await Bicycles.ReadAsync("stress-test", Outage, OfBikes);
        var plan = (StressTestPlan)await Bicycles.ReadAsync(AlternativesField.AddUsual(plain.Request));
        var results = await LocalExperiment.RunAsync(plan);

        string[] changes =
        [
            "\"stockScale\": 1",
            "\"stockScale\": 0.5",
            "\"stockScale\": 2",
            "\"assumedNeed\": \"byShare\"",
            "\"poolBy\": \"product\"",
            "\"restockSteps\": 14, \"hiringSteps\": 56, \"firingSteps\": 28",
        ];
        List<int> ranksOfPaint = [];
        foreach (var (place, change) in changes.Index())
        {
            var (alone, own) = await RunAsync(Outage, $"{OfBikes}, {change}");
            Assert.Equal(
                own.Rows.Select(row => row["loss"]),
                results.Rows.Select(row => row[place == 0 ? "loss" : $"lossUnder{place}"])
            );
            ranksOfPaint.Add((await alone.RankingAsync(own, default)).Single(firm => firm.Firm == "Paint").Rank);
        }
        var ranking = await plan.RankingAsync(results, default);
        var paint = ranking.Single(firm => firm.Firm == "Paint").Spread!;
        Assert.Equal((ranksOfPaint.Min(), ranksOfPaint.Max()), (paint.BestRank, paint.WorstRank));
        Assert.True(paint.BestRank < paint.WorstRank && paint.LowestLoss < paint.HighestLoss);
        Assert.Contains("all 6 sets of assumptions", plan.WhatHolds(ranking));
    }

    [Theory]
    [InlineData(""" "alternatives": [{ "parameters": {} }] """, "alternatives[0].name is required")]
    [InlineData(
        """ "alternatives": [{ "name": "A", "parameters": {} }, { "name": "A", "parameters": {} }] """,
        "alternatives[1].name must"
    )]
    [InlineData(
        """ "alternatives": [{ "name": "A", "parameters": { "stockScale": -1 } }] """,
        "alternatives[0].parameters.stockScale must"
    )]
    [InlineData(""" "alternatives": [{ "name": "A", "parameters": { "stockscale": 1 } }] """, "stockScale")]
    [InlineData(
        """ "alternatives": [{ "name": "A", "parameters": { "model": "inventory" } }] """,
        "the same under every alternative"
    )]
    [InlineData(""" "alternatives": [{ "name": "A", "parameters": { "psi": 0.5 } }] """, "psi has no use here")]
    [InlineData(
        """ "alternatives": [{ "name": "A", "parameters": { "sigma": 0.5 } }] """,
        "Under alternatives[0]: parameters.sigma must be 0"
    )]
    [InlineData(""" "objective": "lostDemand" """, "with parameters.stake the loss is the stake's")]
    public async Task What_cannot_be_measured_is_refused_by_name(string fields, string fault)
    {
        var refusal = await Assert.ThrowsAsync<InvalidRequestException>(() =>
            Bicycles.ReadAsync("stress-test", $$""" "outage": { "steps": 5 }, {{fields}} """, OfBikes)
        );
        Assert.Contains(fault, refusal.Message);
    }

    [Fact]
    public async Task Own_times_need_a_network_that_gives_some()
    {
        var network = Bicycles.Network.With(Bicycles.Network.FirmAttributes with { TimeToRecover = null });
        var refusal = await Assert.ThrowsAsync<InvalidRequestException>(() =>
            Bicycles.ReadAsync("stress-test", """ "outage": { "steps": "timeToRecover" } """, "", network)
        );
        Assert.Equal(["outage.steps"], refusal.Errors.Keys);
    }

    [Fact]
    public async Task Chosen_firms_may_lie_beyond_the_smaller_network_on_which_the_work_is_estimated()
    {
        var plan = await Bicycles.ReadAsync(
            System.Text.Json.Nodes.JsonNode.Parse(
                """
                { "kind": "stress-test", "outage": { "steps": 5 }, "firms": [998],
                  "parameters": { "model": "demandLed", "firms": 1000, "steps": 30, "stake": { "firms": [999] } } }
                """
            )!
        );
        double least = plan.Work;
        await Rehearsal.RunAsync(plan, new());

        Assert.True(plan.Work > least);
    }

    private static Task<(StressTestPlan, LocalExperiment)> RunAsync(string fields, string parameters) =>
        Bicycles.RunAsync<StressTestPlan>("stress-test", fields, parameters);
}
