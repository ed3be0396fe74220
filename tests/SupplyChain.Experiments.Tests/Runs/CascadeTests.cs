using SupplyChain.Experiments.Kinds.Runs;
using SupplyChain.Experiments.Local;
using SupplyChain.Experiments.Tests.Requests;
using SupplyChain.Model.Networks;

namespace SupplyChain.Experiments.Tests.Runs;

public class CascadeTests
{
    private static readonly SupplyNetwork Chain = new(
        ["Chips", "Motors", "Bikes"],
        [new(0, 1), new(1, 2)],
        [10, 30],
        [0, 0, 100]
    );

    // In the last case the motor maker loses most to the lack of chips, but only after its own shock has left its customer short.
    [Theory]
    [InlineData("0.05", 100, 100, "Bikes Motors Chips")]
    [InlineData("1", 100, 100, "Bikes Motors")]
    [InlineData("0.6", 25, 150, "Bikes Motors")]
    public async Task A_shortage_is_traced_past_a_struck_firm_unless_its_own_shock_is_what_binds(
        string own,
        int ownSteps,
        int chipsSteps,
        string chain
    )
    {
        var (plan, run) = await RunAsync(
            $$"""
            {"kind": "supply", "firms": ["Chips"], "size": 1, "steps": {{chipsSteps}} },
            {"kind": "supply", "firms": ["Motors"], "size": {{own}}, "steps": {{ownSteps}} }
            """
        );

        var losses = await FirmLosses.LoadAsync(plan, run, default);

        Assert.Equal(chain, string.Join(' ', losses!.ChainFrom(2).Select(firm => firm.Name)));
    }

    [Theory]
    [InlineData(30, @"lowest 0% of normal; recovered by day \d+$")]
    [InlineData(300, "lowest 0% of normal; not recovered$")]
    public async Task The_headline_says_whether_output_came_back(int steps, string ending)
    {
        var (plan, run) = await RunAsync(
            $$"""{"kind": "supply", "firms": ["Chips"], "size": 1, "from": 5, "steps": {{steps}} }"""
        );

        Assert.Matches(ending, await plan.Presentation.HeadlineAsync(run, default));
        var dip = Dip.Of(await RunFigures.LoadAsync(plan, run, default))!;
        Assert.Equal(dip.RecoveredBy ?? 200, run.Rows.Last(row => row.Number("output") < 0.99 * 140).Number("step") + 1);
    }

    private static async Task<(RunPlan, LocalExperiment)> RunAsync(string shocks)
    {
        var plan = await Requested.PlanAsync(
            $$"""
            {"stepsPerPeriod": 365, "parameters": {"network": "{{Guid.Empty}}", "model": "demandLed", "kappa": 10, "steps": 200, "crashShare": 0, "shocks": [{{shocks}}]} }
            """,
            network: Chain
        );
        return ((RunPlan)plan, await LocalExperiment.RunAsync(plan));
    }
}
