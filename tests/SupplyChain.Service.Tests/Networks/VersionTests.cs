using System.Net;
using System.Text.Json;
using Microsoft.Extensions.DependencyInjection;
using SupplyChain.Archive;
using SupplyChain.Archive.Access;
using SupplyChain.Archive.Networks;
using SupplyChain.Testing;

namespace SupplyChain.Service.Tests.Networks;

public class VersionTests(ServiceFixture service) : IClassFixture<ServiceFixture>
{
    private const string Networks = "/api/v1/networks",
        Chain = "supplier,customer,flow,stock\nMine,Mill,50,10\nMill,households,120,\n";

    private HttpClient Client => service.Client;

    [Fact]
    public async Task Versions_are_listed_once_renamed_together_and_say_what_changed()
    {
        string first = await ImportAsync(Chain, "?name=Chain&step=day");
        string[] twins = await Task.WhenAll(StockAsync(first, 25), StockAsync(first, 25));
        string branch = await StockAsync(first, 40);
        await (await Client.PatchAsync($"{Networks}/{branch}", new StringContent("""{"name": "Renamed"}"""))).ReadJsonAsync();

        var versions = await ListAsync($"/{first}/versions");
        Assert.Equal(twins[0], twins[1]);
        Assert.Equal(["Mine → Mill: stock from 10 to 40", "Mine → Mill: stock from 10 to 25", ""], Each(versions, "change"));
        Assert.Equal([first, first, ""], Each(versions, "parent"));
        Assert.Equal(
            ["Renamed", "day", branch],
            Each(versions, "name").Concat(Each(versions, "step")).Concat(Each(versions, "latest")).Distinct()
        );
        Assert.Contains("Version 3 was made from version 1", Each(versions, "warnings")[0]);
        Assert.Equal([branch], Each(await ListAsync("?latest=true"), "id").Intersect(Each(versions, "id")));
        Assert.Equal(3, Each(await ListAsync(""), "id").Intersect(Each(versions, "id")).Count());

        var change = (await Client.GetJsonAsync($"{Networks}/{branch}/changes?from={twins[0]}"))
            .GetProperty("rows")
            .EnumerateArray()
            .Single();
        Assert.Equal(
            ["Mine", "Mill", "stock", "25", "40"],
            ((string[])["supplier", "customer", "attribute", "from", "to"]).Select(field => change.GetProperty(field).ToString())
        );

        await Client.DeleteAsync($"{Networks}/{branch}");
        Assert.Equal(twins[0], (await Client.GetJsonAsync($"{Networks}/{first}")).GetProperty("latest").ToString());
    }

    [Fact]
    public async Task A_member_may_add_a_version_to_the_network_of_another_but_not_rename_it()
    {
        var (store, member) = (service.Services.GetRequiredService<NetworkStore>(), new Caller("member", Role.Member));
        var first = Guid.Parse(await ImportAsync(Chain, "?name=Theirs"));

        var second = await store.SaveEditsAsync(
            first,
            [new(new("Mill"), new Dictionary<string, string> { ["jobs"] = "9" })],
            null,
            member
        );

        Assert.Equal(("member", 2), (second.Author, second.Version));
        var refusal = await Assert.ThrowsAsync<RefusedException>(() =>
            store.EditAsync(second.Id, JsonElement.Parse("""{"name": "Mine"}"""), member)
        );
        Assert.Equal(Refusal.Forbidden, refusal.Refusal);
    }

    [Fact]
    public async Task A_table_of_firms_says_that_a_link_overrides_its_stock_and_can_replace_that()
    {
        const string table = "firm,stock\nMill,25\n";
        string first = await ImportAsync(Chain, "");

        string kept = await ImportAsync(table, $"/{first}/firms"),
            replaced = await ImportAsync(table, $"/{kept}/firms?linkStocks=replace");

        Assert.Contains("set linkStocks to replace", await WarningsAsync(kept));
        Assert.DoesNotContain("is not used", await WarningsAsync(replaced));
        Assert.Equal((10, 25), (await UsedAsync(kept), await UsedAsync(replaced)));
        Assert.Contains(
            "On 1 link, the link's own stock went before",
            (await Client.GetExperimentAsync(await StressAsync(kept))).GetProperty("assumptions").ToString()
        );
    }

    [Fact]
    public async Task A_new_edition_keeps_the_attributes_or_says_that_it_does_not()
    {
        const string next = "supplier,customer,flow\nMine,Mill,55\nMill,households,130\n";
        string first = await ImportAsync(Chain, "?name=Quarterly");

        string carried = await ImportAsync(next, $"?attributesOf={first}"),
            dropped = await ImportAsync(next, $"?layoutOf={first}&stockColumn=none");

        Assert.Equal((10, 30), (await UsedAsync(carried), await UsedAsync(dropped)));
        Assert.Equal([carried, first], Each(await ListAsync($"/{first}/versions"), "id"));
        Assert.Contains("give attributesOf", await WarningsAsync(dropped));
        await (await Client.PostAsync($"{Networks}?attributesOf={Guid.NewGuid()}", new StringContent(next))).ReadJsonAsync(
            HttpStatusCode.BadRequest
        );
    }

    [Fact]
    public async Task Running_again_uses_the_newest_version_once_and_leaves_the_first_result()
    {
        string first = await ImportAsync(Chain, "");
        string before = await StressAsync(first);
        double loss = await LossAsync(before);
        await RerunAsync(before, HttpStatusCode.Conflict);
        string second = await StockAsync(first, 15);

        var again = await RerunAsync(before);

        string after = again.GetProperty("id").ToString();
        await Client.WaitForAsync(after);
        Assert.Equal(second, again.GetProperty("request").GetProperty("parameters").GetProperty("network").ToString());
        Assert.Equal(after, (await RerunAsync(before)).GetProperty("id").ToString());
        Assert.Equal(loss, await LossAsync(before));
        Assert.InRange(await LossAsync(after), 1e-6, loss - 1);
        await StockAsync(second, 16);
        Assert.Equal("Test (on version 3)", (await RerunAsync(after)).GetProperty("name").ToString());
    }

    [Fact]
    public async Task A_supplier_that_has_lost_its_only_customer_does_no_harm()
    {
        var edited = await EditAsync(
            await ImportAsync(Chain, ""),
            """{"supplier": "Mine", "customer": "Mill", "remove": true}, {"supplier": "Pit", "customer": "Mill", "set": {"flow": 50}}"""
        );

        Assert.Contains("no customer: 'Mine'", await WarningsAsync(edited));
        Assert.Equal(0, await LossAsync(await StressAsync(edited)), 9);
    }

    private static string[] Each(JsonElement[] items, string field) =>
        [.. items.Select(item => item.GetProperty(field).ToString())];

    private async Task<JsonElement[]> ListAsync(string path) =>
        [.. (await Client.GetJsonAsync(Networks + path)).GetProperty("items").EnumerateArray()];

    private async Task<string> ImportAsync(string body, string path) =>
        (await (await Client.PostAsync(Networks + path, new StringContent(body))).ReadJsonAsync(HttpStatusCode.Created))
            .GetProperty("id")
            .ToString();

    private Task<string> EditAsync(string id, string edits) => ImportAsync($$"""{"edits": [{{edits}}]}""", $"/{id}/edits");

    private Task<string> StockAsync(string id, int stock) =>
        EditAsync(id, $$$"""{"supplier": "Mine", "customer": "Mill", "set": {"stock": {{{stock}}}}}""");

    private async Task<string> WarningsAsync(string id) =>
        string.Join(' ', (await Client.GetJsonAsync($"{Networks}/{id}")).GetProperty("warnings").EnumerateArray());

    private async Task<double> UsedAsync(string id) =>
        (await Client.GetJsonAsync($"{Networks}/{id}/inputs?firm=Mill")).GetProperty("rows")[0].GetProperty("stock").GetDouble();

    private Task<string> StressAsync(string id) =>
        Client.RunAsync(
            "stress-tests",
            $$$"""{"name": "Test", "outage": {"steps": 20}, "parameters": {"model": "demandLed", "network": "{{{id}}}"}}"""
        );

    private async Task<double> LossAsync(string test) =>
        (await Client.GetRowsAsync(test))
            .Single(row => row.GetProperty("firm").ToString() == "Mine")
            .GetProperty("loss")
            .GetDouble();

    private async Task<JsonElement> RerunAsync(string id, HttpStatusCode expected = HttpStatusCode.Accepted) =>
        await (await Client.PostAsync($"/api/v1/experiments/{id}/rerun", null)).ReadJsonAsync(expected);
}
