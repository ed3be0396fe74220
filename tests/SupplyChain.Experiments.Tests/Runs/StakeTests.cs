using SupplyChain.Experiments.Kinds;
using SupplyChain.Experiments.Kinds.Runs;
using SupplyChain.Experiments.Local;
using SupplyChain.Experiments.Tests.Requests;
using SupplyChain.Model.Networks;

namespace SupplyChain.Experiments.Tests.Runs;

public class StakeTests
{
    // Value added is 10, 20 and 70.
    private static readonly SupplyNetwork Chain = new SupplyNetwork(
        ["Chips", "Motors", "Bikes"],
        [new(0, 1), new(1, 2)],
        [10, 30],
        [0, 0, 100]
    ).With(
        new FirmAttributes
        {
            Sectors = ["Parts", "Parts", "Bicycles"],
            Margin = [null, null, 0.3],
            Jobs = [5, 10, 50],
        }
    );

    [Theory]
    [InlineData("{}", 10, 20, 70)]
    [InlineData("""{"of": "sales", "firms": {"sector": "Parts"}}""", 10, 30, 0)]
    [InlineData("""{"of": "margin"}""", 0, 0, 30)]
    [InlineData("""{"of": "jobs", "firms": ["Chips", "Bikes"]}""", 5, 0, 50)]
    public async Task A_run_weighs_each_firms_lost_sales_and_splits_them_by_who_was_struck(
        string stake,
        double chips,
        double motors,
        double bikes
    )
    {
        var plan = (RunPlan)await PlanAsync(stake, """ "stepsPerPeriod": 365, """);
        var run = await LocalExperiment.RunAsync(plan);
        var (summary, losses) = (await plan.SummaryAsync(run), (await FirmLosses.LoadAsync(plan, run, default))!);

        double[] values = [.. losses.Firms.Zip([chips, motors, bikes], (firm, weight) => weight * firm.LostOutput!.Value / 365)];
        Assert.True(values.Sum() > 0.1);
        Assert.Equal(values, losses.Firms.Select(firm => firm.LostStakeValue!.Value), (a, b) => Math.Abs(a - b) < 1e-9);
        Assert.Equal(values.Sum(), summary.LostStakeValue!.Value, 1e-9);
        Assert.Equal(values[0] * 365 / (chips + motors + bikes), summary.StruckFirmsLoss!.Value, 1e-9);
        Assert.Equal(summary.LostStake!.Value, summary.StruckFirmsLoss.Value + summary.OtherFirmsLoss!.Value, 1e-9);
        Assert.Equal(values[0] + values[1], losses.By(FirmGroups.Find(Chain, "sector")!, [])[0].LostStakeValue!.Value, 1e-9);
    }

    [Fact]
    public async Task Without_a_stake_it_is_the_output_that_is_split()
    {
        var plan = (RunPlan)await PlanAsync("null");

        var summary = await plan.SummaryAsync(await LocalExperiment.RunAsync(plan));

        Assert.Null(summary.LostStake);
        Assert.Equal(summary.LostOutput!.Value, summary.StruckFirmsLoss!.Value + summary.OtherFirmsLoss!.Value, 1e-9);
    }

    [Fact]
    public async Task A_cell_has_the_stake_of_the_run_that_it_leads_to_and_is_drawn_by_it()
    {
        var sweep = await PlanAsync("""{"firms": ["Bikes"]}""", """ "replicas": 1, "axes": {"stockScale": [1, 2]}, """);
        var cells = (await LocalExperiment.RunAsync(sweep)).Rows;

        var plan = (RunPlan)
            await Requested.PlanAsync(FollowUps.Run(sweep.Request, sweep.Request.Grid[0], 0).ToJsonString(), network: Chain);

        Assert.Equal(cells[0].Number("lostStake"), (await plan.SummaryAsync(await LocalExperiment.RunAsync(plan))).LostStake);
        Assert.True(cells[1].Number("lostStake") < cells[0].Number("lostStake"));
        Assert.Equal("lostStake", sweep.Presentation.Drawable.First());
    }

    [Theory]
    [InlineData("""{"of": "profit"}""", "", "parameters.stake.of must be")]
    [InlineData("""{"firm": ["Bikes"]}""", "", "Did you mean firms?")]
    [InlineData("""{"of": "margin", "firms": ["Chips"]}""", "", "parameters.stake counts nothing")]
    [InlineData("""{"of": "margin", "firms": ["Bike"]}""", "", "Did you mean Bikes?")]
    [InlineData("\"margin\"", "", "parameters.stake must be an object")]
    [InlineData("null", """ "ranges": {"stockScale": {"from": 1, "to": 2}}, "measures": ["lostStake"], """, "only with a stake")]
    public async Task A_wrong_stake_is_refused_for_one_reason(string stake, string fields, string reason)
    {
        var refused = await Assert.ThrowsAsync<SupplyChain.Experiments.Requests.InvalidRequestException>(() =>
            PlanAsync(stake, fields)
        );

        Assert.Contains(reason, Assert.Single(refused.Errors.SelectMany(field => field.Value)));
    }

    private static Task<ExperimentPlan> PlanAsync(string stake, string fields = "") =>
        Requested.PlanAsync(
            $$"""
            { {{fields}} "parameters": {"network": "{{Guid.Empty}}", "model": "demandLed", "kappa": 5, "steps": 120, "stake": {{stake}},
              "outages": [{"firms": ["Chips"], "steps": 30}]} }
            """,
            network: Chain
        );
}
