using System.Net;
using System.Text.Json;
using System.Text.Json.Nodes;
using SupplyChain.Experiments.Paper;
using SupplyChain.Testing;

namespace SupplyChain.Service.Tests.Paper;

public class PaperApiTests(ServiceFixture service) : IClassFixture<ServiceFixture>
{
    private HttpClient Client => service.Client;

    private static JsonElement ExperimentOf(JsonElement card) => card.GetProperty("presets")[0].GetProperty("experiment");

    [Fact]
    public async Task Theory_answers_for_both_models()
    {
        var inventory = await Client.GetJsonAsync("/api/v1/theory?kappa=6");
        var perishable = await Client.GetJsonAsync("/api/v1/theory?model=perishable&sigma=0.2");

        Assert.Equal(12.857, inventory.GetProperty("output").GetDouble(), 3);
        Assert.Equal(12.105, inventory.GetProperty("kappaMinus").GetDouble(), 3);
        Assert.Contains("κ⁺ = 5", inventory.GetProperty("warnings")[0].GetString(), StringComparison.Ordinal);
        Assert.Equal(1.708, perishable.GetProperty("criticalKappa").GetDouble(), 3);
    }

    [Theory]
    [InlineData("theory?psi=2&kapa=1", "kapa,psi")]
    [InlineData("theory?kappa=1&kappa=2", "kappa")]
    [InlineData("paper?size=huge", "size")]
    public async Task A_bad_query_is_refused_by_field(string path, string fields)
    {
        var problem = await (await Client.GetAsync($"/api/v1/{path}")).ReadJsonAsync(HttpStatusCode.BadRequest);

        Assert.Equal(
            fields.Split(','),
            problem.GetProperty("errors").EnumerateObject().Select(error => error.Name).Order(StringComparer.Ordinal)
        );
    }

    [Fact]
    public async Task A_card_is_measured_from_its_own_stored_preset_and_from_nothing_else()
    {
        const string Card = "/api/v1/paper/stationary-state";
        var changed = Preset.Of("stationary", PresetSize.Quick).Example.Request.Deserialize<JsonObject>()!;
        changed["parameters"]!["kappa"] = 3;
        await Client.RunAsync("runs", changed.ToJsonString());
        Assert.Equal(JsonValueKind.Null, ExperimentOf(await Client.GetJsonAsync(Card)).ValueKind);

        var started = await Task.WhenAll(
            Enumerable
                .Range(0, 3)
                .Select(async _ => await (await Client.PostAsync(Card, null)).ReadJsonAsync(HttpStatusCode.Accepted))
        );
        string id = Assert.Single(started.Select(card => ExperimentOf(card).GetProperty("id").GetString()!).Distinct());
        await Client.WaitForAsync(id);

        (
            await Client.PatchAsync($"/api/v1/experiments/{id}", new StringContent("""{"tags": ["mine"]}"""))
        ).EnsureSuccessStatusCode();
        var measured = await Client.GetJsonAsync(Card);
        Assert.Equal("agrees", measured.GetProperty("verdict").GetString());
        Assert.Equal(
            (await Client.GetRowsAsync(id))[^1].GetProperty("output").GetDouble() / 50,
            measured.GetProperty("findings")[0].GetProperty("measured").GetProperty("value").GetDouble()
        );
        Assert.Empty((await Client.GetJsonAsync($"{Card}?size=full")).GetProperty("findings").EnumerateArray());

        (await Client.DeleteAsync($"/api/v1/experiments/{id}")).EnsureSuccessStatusCode();
        Assert.Empty((await Client.GetJsonAsync(Card)).GetProperty("findings").EnumerateArray());
    }

    [Fact]
    public async Task A_preset_file_fills_the_reading_of_the_captions_and_leaves_the_verdict_to_that_of_the_text()
    {
        await Client.RunAsync("sweeps", Preset.Of("gentle-start", PresetSize.Quick).Example.Request.GetRawText());

        var card = await Client.GetJsonAsync("/api/v1/paper/gentle-start");

        Assert.Equal(
            [(6, false), (1, true)],
            card.GetProperty("readings")
                .EnumerateArray()
                .Select(state =>
                    (
                        state.GetProperty("reading").GetProperty("value").GetInt32(),
                        state.GetProperty("findings").GetArrayLength() > 0
                    )
                )
        );
        Assert.Equal(
            (0, JsonValueKind.Null),
            (card.GetProperty("findings").GetArrayLength(), card.GetProperty("verdict").ValueKind)
        );
    }

    [Fact]
    public async Task A_scaling_and_a_stability_map_run_through_the_queue()
    {
        string scaling = await Client.RunAsync(
            "scalings",
            """{ "replicas": 8, "axes": { "firms": [20, 30], "steps": [200] } }"""
        );
        string map = await Client.RunAsync("stability-maps", """{ "axes": { "psi": [0.1], "kappa": [2.6, 10] } }""");

        Assert.All((await Client.GetAnalysisAsync(scaling)).GetProperty("transitions").EnumerateArray(), point =>
            Assert.InRange(point.GetProperty("midpoint").GetProperty("value").GetDouble(), 0.7, 1)
        );
        Assert.Equal(
            ["stable", "oscillating"],
            (await Client.GetRowsAsync(map)).Select(row => row.GetProperty("regime").GetString())
        );
    }
}
