using SupplyChain.Experiments.Tests.Requests;
using SupplyChain.Model.Networks;

namespace SupplyChain.Experiments.Tests;

public class AssumptionTests
{
    // Two makers of different parts share a sector.
    private static readonly SupplyNetwork Parts = new SupplyNetwork(
        ["Gears", "Brakes", "Paint", "Bikes"],
        [new(0, 3), new(1, 3), new(2, 3)],
        [10, 20, 0.1],
        [0, 0, 0, 100]
    ).With(new FirmAttributes { Sectors = ["Parts", "Parts", "Chemicals", "Bicycles"], SpareCapacity = [0.1, null, null, null] });

    [Theory]
    [InlineData("", "Stock was assumed for 2 of 2 inputs, at 30 days of use.")]
    [InlineData("", "2 links were pooled because their suppliers share a sector.")]
    [InlineData("", "Spare capacity was assumed for 3 of 4 firms, at 20%.")]
    [InlineData(""", "stockScale": 2""", "Every stock was multiplied by 2.")]
    public async Task They_count_what_the_network_left_out(string parameters, string said) =>
        Assert.Contains(said, string.Join(' ', Assumptions.Of((await PlanAsync(Parts, parameters)).Request)));

    [Fact]
    public async Task They_count_what_the_network_gave()
    {
        var given = Parts.With(
            links: new LinkAttributes
            {
                Products = ["parts", "parts", null],
                Stock = [5, 5, 9],
                Needs = [Need.Critical, Need.Optional, Need.Important],
            }
        );

        string[] said = Assumptions.Of((await PlanAsync(given, "")).Request);

        Assert.Equal(
            [
                "The network gave the stock of all 2 inputs.",
                "The network gave the needs of its inputs: 1 critical and 1 important.",
                "2 links were pooled because they carry the same product.",
            ],
            said[..3]
        );
    }

    [Fact]
    public async Task A_sweep_names_what_it_varies_and_what_holds_in_some_cells_only()
    {
        var plan = await Requested.PlanAsync(
            $$"""{"parameters": {"network": "{{Guid.Empty}}"}, "axes": {"kappa": [2, 3], "model": ["inventory", "demandLed"]} }""",
            network: Parts
        );

        Assert.Contains("In some cells: Stock was assumed for 2 of 2 inputs, at the varied kappa.", Assumptions.Of(plan.Request));
    }

    [Fact]
    public async Task A_random_network_has_none() => Assert.Empty(Assumptions.Of((await Requested.PlanAsync("{}")).Request));

    private static Task<ExperimentPlan> PlanAsync(SupplyNetwork network, string parameters) =>
        Requested.PlanAsync(
            $$"""{"stepsPerPeriod": 365, "parameters": {"network": "{{Guid.Empty}}", "model": "demandLed"{{parameters}} } }""",
            network: network
        );
}
