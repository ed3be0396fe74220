using System.Net;
using System.Text.Json;
using SupplyChain.Testing;

namespace SupplyChain.Service.Tests.Experiments;

public class VariedNetworkTests(ServiceFixture here, BundleTests.Elsewhere elsewhere)
    : IClassFixture<ServiceFixture>,
        IClassFixture<BundleTests.Elsewhere>
{
    private const string Economy =
        """ "model": "demandLed", "kappa": 2, "steps": 40, "outages": [{"firms": ["mill"], "steps": 9}] """;

    private HttpClient Client => here.Client;

    // The mill is another firm's number in each.
    private async Task<string[]> ImportAsync() =>
        [
            await ImportAsync("short", "mill,shop\nfarm,mill"),
            await ImportAsync("long", "farm,barn\nbarn,mill\nmill,baker\nbaker,shop"),
        ];

    private async Task<string> ImportAsync(string name, string links) =>
        (
            await (
                await Client.PostAsync($"/api/v1/networks?name={name}", new StringContent($"supplier,customer\n{links}\n"))
            ).ReadJsonAsync(HttpStatusCode.Created)
        )
            .GetProperty("id")
            .ToString();

    private Task<string> SweepAsync(string design) =>
        Client.RunAsync("sweeps", $$"""{"replicas": 2, "parameters": { {{Economy}} }, {{design}} }""");

    private static string[] Column(JsonElement[] rows, string name) => [.. rows.Select(row => row.GetProperty(name).ToString())];

    [Fact]
    public async Task Each_network_of_an_axis_gives_its_own_cell_and_is_found_named_and_kept()
    {
        string[] networks = await ImportAsync();

        string sweep = await SweepAsync(
            $$""" "axes": {"network": ["{{networks[0]}}", "{{networks[1]}}"], "outages[0].capacity": [0.25]} """
        );

        var rows = await Client.GetRowsAsync(sweep);
        string alone = await Client.RunAsync(
            "sweeps",
            $$"""{"replicas": 2, "parameters": { {{Economy}}, "network": "{{networks[1]}}" }, "points": [{"outages[0].capacity": 0.25}] }"""
        );
        Assert.Equal(networks, Column(rows, "network"));
        Assert.NotEqual(Column(rows, "lostOutput")[0], Column(rows, "lostOutput")[1]);
        Assert.Equal(Column(rows, "lostOutput")[1..], Column(await Client.GetRowsAsync(alone), "lostOutput"));
        Assert.Equal(2, (await Client.GetExperimentAsync(alone)).GetProperty("reuse").GetProperty("reused").GetInt32());

        string path = $"/api/v1/experiments/{sweep}";
        Assert.Equal(
            """["short","long"]""",
            (await Client.GetJsonAsync($"{path}/figure")).GetProperty("x").GetProperty("words").GetRawText()
        );
        Assert.Equal(
            networks[1],
            (await Client.GetJsonAsync($"{path}/cells/1/replicas"))
                .GetProperty("run")
                .GetProperty("parameters")
                .GetProperty("network")
                .ToString()
        );
        var found = await Client.GetJsonAsync(
            $"/api/v1/experiments?search={Uri.EscapeDataString($"network={networks[0]} outages[0].capacity<0.5")}"
        );
        Assert.Equal(sweep, Assert.Single(found.GetProperty("items").EnumerateArray()).GetProperty("id").ToString());
        Assert.Equal(HttpStatusCode.Conflict, (await Client.DeleteAsync($"/api/v1/networks/{networks[0]}")).StatusCode);
    }

    [Theory]
    [InlineData(""" "axes": {"network": ["SECOND", "FIRST"]} """)]
    [InlineData(""" "points": [{"network": "SECOND"}, {"network": "FIRST", "stockScale": 2}, {"network": "SECOND"}] """)]
    public async Task A_bundle_brings_every_network_along(string design)
    {
        string[] networks = await ImportAsync();
        string sweep = await SweepAsync(
            design
                .Replace("FIRST", networks[0], StringComparison.Ordinal)
                .Replace("SECOND", networks[1], StringComparison.Ordinal)
        );

        var bundle = new ByteArrayContent(await Client.GetByteArrayAsync($"/api/v1/experiments/{sweep}/bundle"));
        var imported = await (await elsewhere.Client.PostAsync("/api/v1/bundles", bundle)).ReadJsonAsync(HttpStatusCode.Created);

        var rows = await elsewhere.Client.GetRowsAsync(imported.GetProperty("id").ToString());
        var repeated = await elsewhere.Client.GetRowsAsync(
            await elsewhere.Client.RunAsync("sweeps", imported.GetProperty("request").GetRawText())
        );
        Assert.Equal(Column(await Client.GetRowsAsync(sweep), "lostOutput"), Column(repeated, "lostOutput"));
        Assert.Equal(Column(repeated, "network"), Column(rows, "network"));
        Assert.Equal(
            "long",
            (await elsewhere.Client.GetJsonAsync($"/api/v1/networks/{Column(rows, "network")[0]}")).GetProperty("name").ToString()
        );
    }
}
