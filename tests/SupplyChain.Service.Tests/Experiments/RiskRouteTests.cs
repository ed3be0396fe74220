using System.Net;
using System.Text.Json;
using SupplyChain.Testing;

namespace SupplyChain.Service.Tests.Experiments;

public sealed class RiskRouteTests(ServiceFixture service) : IClassFixture<ServiceFixture>
{
    private const string Hazards = """ "hazardSteps": 50, "hazards": [{ "rate": 0.2, "steps": 8, "spread": 2 }] """;

    private HttpClient Client => service.Client;

    [Fact]
    public async Task More_replicas_reuse_those_stored_and_a_replicas_disruptions_give_its_loss_in_a_run()
    {
        string network = await UploadAsync(),
            few = await Client.RunAsync("risks", Request(network, """ "replicas": 100 """)),
            more = await Client.RunAsync("risks", Request(network, """ "replicas": 250 """));
        var rows = await Client.GetRowsAsync(more);

        Assert.Equal(
            """{"reused":100,"computed":150}""",
            (await Client.GetExperimentAsync(more)).GetProperty("reuse").ToString()
        );
        Assert.Equal(await Client.GetRowsAsync(few), rows[..100], JsonElement.DeepEquals);

        var worst = rows.MaxBy(Loss);
        var shocks = (
            await Client.GetJsonAsync($"/api/v1/experiments/{more}/disruptions?replica={worst.GetProperty("replica")}")
        ).GetProperty("shocks");
        Assert.Equal(worst.GetProperty("events").GetInt32(), shocks.GetArrayLength());
        string run = await Client.RunAsync("runs", Request(network, """ "seed": 1 """, $""" "shocks": {shocks} """));
        var lost = SupplyChain
            .Experiments.Json.Leaves(await Client.GetAnalysisAsync(run))
            .First(field => field.Path.EndsWith("lostStake", StringComparison.Ordinal));
        Assert.Equal(1, lost.Value.GetDouble() / Loss(worst), 1e-3);
        await (await Client.GetAsync($"/api/v1/experiments/{run}/disruptions?replica=0")).ReadJsonAsync(
            HttpStatusCode.BadRequest
        );
    }

    [Fact]
    public async Task A_plan_is_reported_and_applied_by_its_spend_and_a_risk_gives_the_promised_loss()
    {
        const string Replicas = """ "replicas": 200, "seed": 7 """;
        string plan = await Client.RunAsync(
            "buffer-plans",
            Request(
                await UploadAsync(),
                $$""" {{Replicas}}, "levers": { "stock": 0.25, "backup": 0.02 }, "spends": [0.1, 0.3] """
            )
        );
        Assert.Contains("What to buy for", await Client.GetStringAsync($"/api/v1/experiments/{plan}/report.html"));
        Assert.StartsWith("spend,lever,firm,", await Client.GetStringAsync($"/api/v1/experiments/{plan}/purchases.csv"));

        var refusal = await Client.PostAsync($"/api/v1/experiments/{plan}/apply?spend=2", null);
        Assert.Contains("0.1, 0.3", (await refusal.ReadJsonAsync(HttpStatusCode.BadRequest)).ToString());
        string network = await CreatedAsync($"/api/v1/experiments/{plan}/apply?spend=0.3", null),
            risk = await Client.RunAsync("risks", Request(network, Replicas));

        var rows = await Client.GetRowsAsync(plan);
        Assert.True(Loss(rows[2]) < Loss(rows[0]));
        Assert.Equal(Loss(rows[2]), (await Client.GetAnalysisAsync(risk)).GetProperty("mean").GetDouble());
    }

    private static double Loss(JsonElement row) => row.GetProperty("loss").GetDouble();

    private static string Request(string network, string fields, string threats = Hazards) =>
        $$"""
            { {{fields}}, "stepsPerPeriod": 50,
              "parameters": { "model": "demandLed", "network": "{{network}}", "steps": 100, "stake": {}, {{threats}} } }
            """;

    private Task<string> UploadAsync() =>
        CreatedAsync(
            "/api/v1/networks?name=Bakers",
            new StringContent("from,to,value,stock\nfarm,mill,10,3\nmill,bakery,20,3\nbakery,households,50,\n")
        );

    private async Task<string> CreatedAsync(string path, HttpContent? content) =>
        (await (await Client.PostAsync(path, content)).ReadJsonAsync(HttpStatusCode.Created)).GetProperty("id").ToString();
}
