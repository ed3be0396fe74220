using System.Net;
using System.Text.Json;
using System.Text.Json.Nodes;
using SupplyChain.Experiments;
using SupplyChain.Testing;

namespace SupplyChain.Service.Tests.Experiments;

public sealed class FirmResultTests(ServiceFixture service) : IClassFixture<ServiceFixture>
{
    private HttpClient Client => service.Client;

    [Fact]
    public async Task Losses_and_series_add_up_by_firm_sector_and_region_and_survive_a_bundle()
    {
        string id = await RunFireAsync();
        var steps = await Client.GetRowsAsync(id);
        var analysis = await Client.GetAnalysisAsync(id);

        foreach (string by in new[] { "firm", "sector", "region" })
        {
            var losses = await RowsAsync(id, $"firms?by={by}");
            var series = (await RowsAsync(id, $"firm-steps?by={by}")).ToLookup(row => row.GetProperty("firm").GetString());
            Assert.Equal(Number(analysis, "lostOutput"), losses.Sum(row => Number(row, "shareOfLoss")), 1e-9);
            Assert.Equal(
                steps.Sum(step => Number(steps[0], "output") - Number(step, "output")) / 365,
                losses.Sum(row => Number(row, "lostValue")),
                1e-9
            );
            foreach (var loss in losses)
            {
                double[] shares =
                [
                    .. series[loss.GetProperty("firm").GetString()]
                        .Select(row => Number(row, "output") / Number(loss, "normalOutput")),
                ];
                Assert.Equal(300, shares.Length);
                Assert.Equal(shares.Sum(share => 1 - share), Number(loss, "lostOutput"), 1e-9);
                Assert.Equal(shares.Min(), Number(loss, "lowestOutput"), 1e-9);
            }
        }

        var controllers = (await RowsAsync(id, "firms")).Single(row => row.GetProperty("firm").GetString() == "Controller maker");
        Assert.Equal(
            ("chips", "East chip fab"),
            (controllers.GetProperty("scarcestInput").GetString(), controllers.GetProperty("scarcestSupplier").GetString())
        );
        Assert.InRange(Number(controllers, "firstShortage"), 20 + 7 + 20, 80);

        using var bundle = new ByteArrayContent(await Client.GetByteArrayAsync($"/api/v1/experiments/{id}/bundle"));
        string copy = (await (await Client.PostAsync("/api/v1/bundles", bundle)).ReadJsonAsync(HttpStatusCode.Created))
            .GetProperty("id")
            .GetString()!;
        foreach (string table in new[] { "firms.csv", "firm-steps.csv?by=sector" })
            Assert.Equal(
                await Client.GetStringAsync($"/api/v1/experiments/{id}/{table}"),
                await Client.GetStringAsync($"/api/v1/experiments/{copy}/{table}")
            );
    }

    [Fact]
    public async Task An_experiment_states_its_assumptions_though_an_earlier_release_stored_none()
    {
        string id = await RunFireAsync();
        var stated = (await Client.GetExperimentAsync(id)).GetProperty("assumptions");

        await Sql.ExecuteAsync(service.ConnectionString, $"UPDATE experiments SET assumptions = NULL WHERE id = '{id}'");

        Assert.Equal("The network gave the stock of all 46 inputs.", stated[1].GetString());
        Assert.Equal(stated.GetRawText(), (await Client.GetExperimentAsync(id)).GetProperty("assumptions").GetRawText());
    }

    [Theory]
    [InlineData("firm-steps", "firmSeries")]
    [InlineData("firms?by=sector", "have no sectors")]
    [InlineData("firms?by=town", "firm, sector or region")]
    public async Task What_a_run_did_not_keep_is_refused_with_the_way_to_get_it(string table, string advice)
    {
        string id = await Client.RunAsync("runs", """{"parameters": {"model": "demandLed", "firms": 12, "steps": 20}}""");

        var refusal = await (await Client.GetAsync($"/api/v1/experiments/{id}/{table}")).ReadJsonAsync(HttpStatusCode.BadRequest);

        Assert.Contains(advice, refusal.GetRawText());
        Assert.Equal(12, (await RowsAsync(id, "firms")).Length);
    }

    private static double Number(JsonElement row, string name) => row.GetProperty(name).GetDouble();

    private async Task<JsonElement[]> RowsAsync(string id, string table) =>
        [.. (await Client.GetJsonAsync($"/api/v1/experiments/{id}/{table}")).GetProperty("rows").EnumerateArray()];

    private async Task<string> RunFireAsync()
    {
        using var file = new ByteArrayContent(Example.ReadFile(Example.BikeNetwork));
        var network = await (await Client.PostAsync("/api/v1/networks?name=Bikes", file)).ReadJsonAsync(HttpStatusCode.Created);
        var request = JsonObject.Create(Example.OnBikes.Single(example => example.Name == "chip-fire").Request)!;
        request["parameters"]!["network"] = network.GetProperty("id").GetString();
        return await Client.RunAsync("runs", request.ToJsonString());
    }
}
