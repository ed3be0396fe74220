using System.Text.Json;
using SupplyChain.Experiments.Networks;
using SupplyChain.Experiments.Requests;
using SupplyChain.Model.Networks;
using static SupplyChain.Importing.Tests.NetworkFiles;

namespace SupplyChain.Importing.Tests;

public class NetworkEditTests
{
    private const string Mill = """
        supplier,customer,flow,product,stock,need,leadTime
        Mine,Mill,30,ore,10,optional,2
        Pit,Mill,10,ore,,critical,
        Mine,Mill,5,coal,,,
        Mill,households,120,,,,
        """;

    [Fact]
    public void An_edited_network_is_the_one_that_the_corrected_file_gives()
    {
        var edited = Edit(
            Mill,
            """
            {"supplier": "Mine", "customer": "mill", "product": "ore", "set": {"stock": 25, "need": null, "flow": "32"}},
            {"supplier": "Mine", "customer": "Mill", "product": "coal", "remove": true},
            {"supplier": "Quarry", "customer": "Mill", "product": "lime", "set": {"flow": 4, "leadTime": 3}}
            """
        );

        var corrected = Import(
            """
            supplier,customer,flow,product,stock,need,leadTime
            Mine,Mill,32,ore,25,,2
            Pit,Mill,10,ore,,critical,
            Quarry,Mill,4,lime,,,3
            Mill,households,120,,,,
            """
        );
        Assert.Equal(corrected.Network.Fingerprint, edited.Network.Fingerprint);
        Assert.Contains(edited.Warnings, warning => warning.Contains("'Quarry' was not in the network"));
        Assert.Equal(
            [
                "Mine → Mill (coal): removed",
                "Quarry → Mill (lime): added",
                "Mine → Mill (ore): flow from 30 to 32",
                "Mine → Mill (ore): stock from 10 to 25",
                "Mine → Mill (ore): need cleared (it was optional)",
                "Quarry → Mill (lime): lead time from 0 to 3",
            ],
            NetworkChanges
                .Between(Import(Mill).Network, edited.Network)
                .Where(change => change.Firm is null && change.Attribute != "product")
                .Select(change => change.Text)
        );
    }

    [Fact]
    public void Setting_a_value_and_forgetting_it_changes_nothing() =>
        Assert.Equal(
            Import(Mill).Network.Fingerprint,
            Edit(
                Mill,
                """{"firm": "Pit", "set": {"margin": "20%"}}, {"firm": "Pit", "set": {"margin": null}}"""
            ).Network.Fingerprint
        );

    [Theory]
    [InlineData("""{"firm": "Mil", "set": {"stock": 1}}""", "edits[0].firm", "Did you mean Mill?")]
    [InlineData("""{"firm": "Mill", "set": {"stok": 1}}""", "edits[0].set.stok", "Did you mean stock?")]
    [InlineData("""{"firm": "Mill", "set": {"stock": -1}}""", "edits[0].set.stock", "0 or more")]
    [InlineData("""{"firm": "Mill", "set": {"stock": "2 weeks"}}""", "edits[0].set.stock", "0 or more")]
    [InlineData("""{"firm": "Mill", "set": {"margin": 20}}""", "edits[0].set.margin", "from 0 to 1")]
    [InlineData("""{"firm": "Mill", "set": {"name": ["a"]}}""", "edits[0].set.name", "a list")]
    [InlineData("""{"firm": "Mill", "remove": true}""", "edits[0]", "firm and set")]
    [InlineData("""{"customer": "Mill", "remove": true}""", "edits[0]", "supplier")]
    [InlineData("""{"supplier": "Pit", "customer": "Mill", "set": {"leadTime": 2.5}}""", "edits[0].set.leadTime", "whole")]
    [InlineData("""{"supplier": "Pit", "customer": "Mill", "set": {"flow": 0}}""", "edits[0].set.flow", "above 0")]
    [InlineData("""{"supplier": "Mine", "customer": "Mill", "remove": true}""", "edits[0].product", "'ore', 'coal'")]
    [InlineData("""{"supplier": "Pit", "customer": "Mine", "set": {"stock": 1}}""", "edits[0].customer", "set its flow")]
    [InlineData("""{"supplier": "Pitt", "customer": "Mill", "set": {"stock": 1}}""", "edits[0].supplier", "Did you mean Pit?")]
    [InlineData(
        """{"supplier": "households", "customer": "Mill", "set": {"flow": 1}}""",
        "edits[0].supplier",
        "cannot be called"
    )]
    [InlineData("""{"customer": "Mill", "set": {"product": "x"}}""", "edits[0].set.product", "same product")]
    public void A_wrong_edit_is_refused_by_its_field(string edit, string field, string reason)
    {
        var fault = Assert.Single(Assert.Throws<InvalidRequestException>(() => Edit(Mill, edit)).Errors);

        Assert.Equal(field, fault.Key);
        Assert.Contains(reason, fault.Value[0]);
    }

    [Fact]
    public void A_stock_that_a_link_overrides_is_warned_of_until_the_link_makes_way()
    {
        const string own = """{"firm": "Mill", "set": {"stock": 25}}""";

        Assert.Contains("'Mill' has 25, but holds 10 of what 'Mine' sends", Assert.Single(Edit(Mill, own).Warnings));
        var both = Edit(Mill, own + """, {"customer": "Mill", "set": {"stock": null}}""");
        Assert.Empty(both.Warnings);
        Assert.All(UsedInputs.Of(both.Network, "Mill", null, null), link =>
            Assert.Equal((25, false), (link.Stock, link.StockIsAssumed))
        );
    }

    [Fact]
    public void Suppliers_of_one_input_show_its_mean_stock_and_strictest_need() =>
        Assert.Equal(
            [
                ("Mine", "ore", 15, true, Need.Critical, false),
                ("Pit", "ore", 15, true, Need.Critical, false),
                ("Mine", "coal", 30, true, Need.Critical, true),
            ],
            UsedInputs
                .Of(Import(Mill).Network, "Mill", null, null)
                .Select(link => (link.Supplier, link.Product, link.Stock, link.StockIsAssumed, link.Need, link.NeedIsAssumed))
        );

    [Fact]
    public void A_dense_network_without_flows_can_be_looked_into_and_given_a_supplier()
    {
        var firms = Enumerable.Range(0, 40);
        string dense = "from,to\n" + string.Concat(firms.SelectMany(_ => firms, (from, to) => $"F{from},F{to}\n"));

        var edited = Edit(dense, """{"supplier": "New", "customer": "F1", "set": {}}""");

        Assert.Equal(41, UsedInputs.Of(edited.Network, "F1", null, "byShare").Count());
    }

    [Fact]
    public void A_new_edition_takes_over_what_it_does_not_say_whatever_its_order()
    {
        var earlier = Edit(Mill, """{"firm": "Mill", "set": {"name": "Steel mill", "failureRate": 0.1}}""").Network;
        var edition = Import("supplier,customer,flow,product,stock\nQuarry,Mill,9,,\nMine,Mill,6,coal,4\nMine,Mill,33,ore,");

        var (carried, warnings, notes) = NetworkChanges.CarryOver(earlier, "Spring", edition);

        Assert.Equal([null, "Steel mill", null], carried.FirmAttributes.Names!);
        Assert.Equal([null, 0.1, null], carried.FirmAttributes.FailureRate!);
        Assert.Equal([null, 120, 0], carried.FirmAttributes.FinalDemand!);
        Assert.Equal([9, 6, 33], carried.Flows!);
        Assert.Equal([null, 4, 10], carried.LinkAttributes.Stock!);
        Assert.Equal([null, null, Need.Optional], Enumerable.Range(0, 3).Select(carried.NeedOf));
        Assert.Contains(warnings, warning =>
            warning.StartsWith("New", StringComparison.Ordinal) && warning.Contains("1 firm, 'Quarry'")
        );
        Assert.Contains("Gone since 'Spring': 1 firm, 'Pit'.", warnings);
        Assert.Contains("stock of 1 link", notes[^1]);
    }

    private static ImportedNetwork Edit(string file, string edits)
    {
        var earlier = Import(file) with { Warnings = [] };
        return new NetworkEditor(
            earlier.Network,
            NetworkEdit.Read(JsonElement.Parse($$"""{"edits": [{{edits}}]}""")).Edits
        ).After(earlier);
    }
}
