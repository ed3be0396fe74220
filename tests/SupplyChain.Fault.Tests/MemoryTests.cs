using System.Globalization;
using System.Net;
using System.Text.Json;
using SupplyChain.Fault.Tests.Support;
using SupplyChain.Testing;

namespace SupplyChain.Fault.Tests;

public sealed class MemoryTests
{
    [Fact]
    public async Task The_largest_plan_of_twenty_budgets_that_a_worker_accepts_fits_its_heap()
    {
        await using var service = await new ServiceFixture { Workers = 0 }.StartAsync();
        await using var worker = SupplyChainProcess.Start(
            ["worker", "--database", service.ConnectionString, "--workers", "1"],
            new Dictionary<string, string>
            {
                ["DOTNET_GCHeapHardLimit"] = (192 << 20).ToString("X", CultureInfo.InvariantCulture),
            }
        );
        Task<HttpResponseMessage> TryAsync(int firms) =>
            service.Client.PostJsonAsync("/api/v1/buffer-plans?dryRun=true", Plan(firms));
        int firms = 20_000;
        await Wait.UntilAsync(async () => !(await TryAsync(firms)).IsSuccessStatusCode, "the service to know of the worker");
        var refusal = await (await TryAsync(firms)).ReadJsonAsync(HttpStatusCode.BadRequest);
        while (!(await TryAsync(firms)).IsSuccessStatusCode)
            firms -= firms / 20;

        string id = await service.Client.SubmitAsync("buffer-plans", Plan(firms));
        await Wait.UntilAsync(async () =>
            worker.Output.Contains("fail:", StringComparison.Ordinal) || await service.Client.GetProgressAsync(id) > 2
        );

        Assert.DoesNotContain("fail:", worker.Output);
        Assert.Contains("budgets has 20 values", refusal.GetProperty("errors").GetProperty("budgets")[0].GetString());
    }

    private static string Plan(int firms) =>
        FormattableString.Invariant(
            $$"""
            { "budgets": {{JsonSerializer.Serialize(Enumerable.Range(1, 20).Select(percent => percent / 100.0))}}, "firms": [0],
              "outage": { "steps": 3 }, "parameters": { "model": "demandLed", "firms": {{firms}}, "steps": 8, "kappa": 2 } }
            """
        );
}
