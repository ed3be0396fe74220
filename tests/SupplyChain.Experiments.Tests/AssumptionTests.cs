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
    [InlineData(""", "poolBy": "product" """, "No supplier could stand in for another.")]
    [InlineData(""", "assumedNeed": "byShare" """, "from their shares of the buyer's output: 1 critical and 1 optional.")]
    [InlineData(
        """, "outputStock": 4""",
        "Finished goods were assumed for 4 of 4 firms, at 4 days. There were no lead times, customers who wait or backup sources."
    )]
    [InlineData(
        """, "stake": {"firms": ["Bikes"]}""",
        "The stake is the value added of Bikes. It was taken as output less purchases within the network, which leaves any imports in it, for 1 of 1 firm."
    )]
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
    public async Task Pooling_by_sector_is_warned_of_outside_a_table_of_regions()
    {
        var regions = Table(4)
            .With(
                new FirmAttributes
                {
                    Sectors = ["Farms", "Mills", "Farms", "Mills"],
                    Regions = ["North", "North", "South", "South"],
                }
            );

        Assert.Contains("Set poolBy to product", Assert.Single((await PlanAsync(Parts, "")).Warnings()));
        Assert.Empty((await PlanAsync(Parts, """, "poolBy": "product" """)).Warnings());
        Assert.Empty((await PlanAsync(regions, """, "assumedNeed": "byShare" """)).Warnings());
    }

    [Fact]
    public async Task Imports_that_spare_capacity_can_replace_are_said_to_give_no_bound()
    {
        var open = new SupplyNetwork(["Ore", "Abroad_Ore", "Mill"], [new(0, 2), new(1, 2)], [10, 20], [5, 0, 100]).With(
            new FirmAttributes { Sectors = ["Ore", "Ore", null], Regions = [null, "Abroad", null] }
        );

        Assert.Contains("can come out as a gain", Assert.Single((await PlanAsync(open, "")).Warnings()));
        Assert.Empty((await PlanAsync(open, """, "spareCapacity": 0""")).Warnings());
        Assert.Empty((await PlanAsync(open, """, "poolBy": "product" """)).Warnings());
    }

    [Fact]
    public async Task A_dense_table_is_warned_of_until_its_needs_are_given_or_taken_by_share()
    {
        var rated = Table(6).With(links: new LinkAttributes { Needs = [.. Enumerable.Repeat(Need.Important, 36)] });

        Assert.Contains("set assumedNeed to byShare", Assert.Single((await PlanAsync(Table(6), "")).Warnings()));
        Assert.Empty((await PlanAsync(Table(6), """, "assumedNeed": "byShare" """)).Warnings());
        Assert.Empty((await PlanAsync(rated, "")).Warnings());
    }

    [Fact]
    public async Task A_random_network_has_none() => Assert.Empty(Assumptions.Of((await Requested.PlanAsync("{}")).Request));

    private static SupplyNetwork Table(int sectors) =>
        new(
            Enumerable.Range(0, sectors).Select(sector => $"Sector {(char)('A' + sector)}"),
            from supplier in Enumerable.Range(0, sectors)
            from customer in Enumerable.Range(0, sectors)
            select new Link(supplier, customer),
            Enumerable.Repeat(1.0, sectors * sectors),
            Enumerable.Repeat(100.0, sectors)
        );

    private static Task<ExperimentPlan> PlanAsync(SupplyNetwork network, string parameters) =>
        Requested.PlanAsync(
            $$"""{"stepsPerPeriod": 365, "parameters": {"network": "{{Guid.Empty}}", "model": "demandLed"{{parameters}} } }""",
            network: network
        );
}
