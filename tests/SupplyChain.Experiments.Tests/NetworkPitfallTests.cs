using SupplyChain.Experiments.Tests.Requests;
using SupplyChain.Model.Networks;

namespace SupplyChain.Experiments.Tests;

public class NetworkPitfallTests
{
    private static readonly Link[] Links =
    [
        .. from i in Enumerable.Range(0, 4) from j in Enumerable.Range(0, 4) select new Link(i, j),
    ];
    private static readonly double[] Flows = [.. Links.Select(link => 5.0 + 7 * link.Supplier + 3 * link.Customer)];

    [Theory]
    [InlineData("", 1, null)]
    [InlineData(""", "kappa": 30, "psi": 0""", 1, "is unstable on this network at kappa = 30")]
    [InlineData(""", "kappa": 30, "model": "demandLed" """, 1, null)]
    [InlineData("", 1e-12, "once every firm makes less than 1e-10")]
    [InlineData(""", "model": "demandLed" """, 1e-12, null)]
    public async Task A_table_that_does_not_suit_the_model_gets_a_warning_that_points_to_demandLed(
        string parameters,
        double unit,
        string? expected
    )
    {
        string[] warnings = await WarningsAsync(
            parameters,
            new(["a", "b", "c", "d"], Links, Flows.Select(flow => flow * unit), Enumerable.Repeat(200 * unit, 4))
        );

        Assert.Equal(expected is null ? 0 : 1, warnings.Length);
        Assert.All(warnings, warning => Assert.True(warning.Contains(expected!) && warning.Contains("demandLed"), warning));
    }

    [Fact]
    public async Task Flows_without_final_demand_point_to_inputShare_which_cures_them()
    {
        var network = new SupplyNetwork(["a", "b", "c", "d"], Links, Flows.Select(flow => 100 * flow));

        Assert.Contains(await WarningsAsync("", network), warning => warning.Contains("Set inputShare"));
        Assert.Contains(await WarningsAsync("", network), warning => warning.Contains("unstable"));
        Assert.Empty(await WarningsAsync(""", "inputShare": 0.3""", network));
    }

    [Fact]
    public async Task Attributes_that_the_model_ignores_and_shocks_that_strike_nothing_are_named()
    {
        var network = new SupplyNetwork(["a", "b", "c", "d"], Links, Flows, [0, 200, 200, 200]).With(
            new() { Stock = [9, 9, 9, 9] }
        );

        Assert.Contains(await WarningsAsync("", network), warning => warning.Contains("ignores this network's stocks"));
        Assert.Contains(
            "shocks[0] changes nothing",
            Assert.Single(
                await WarningsAsync(
                    """, "model": "demandLed", "shocks": [{"kind": "demand", "firms": ["a"], "size": -1, "steps": 9}]""",
                    network
                )
            )
        );
    }

    private static async Task<string[]> WarningsAsync(string parameters, SupplyNetwork network) =>
        await Rehearsal.RunAsync(
            await Requested.PlanAsync($$$"""{"parameters": {"network": "{{{Guid.Empty}}}"{{{parameters}}}}}""", network: network),
            new()
        );
}
