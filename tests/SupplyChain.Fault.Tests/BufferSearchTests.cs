using System.Net;
using System.Text.Json;
using SupplyChain.Experiments.Kinds.BufferPlans;
using SupplyChain.Experiments.Local;
using SupplyChain.Experiments.Requests;
using SupplyChain.Fault.Tests.Support;
using SupplyChain.Testing;

namespace SupplyChain.Fault.Tests;

public sealed class BufferSearchTests
{
    private const string Request = """
        { "budgets": [0.1], "outage": { "steps": 12 },
          "parameters": { "model": "demandLed", "topology": "heavyTailed", "firms": 48, "inputs": 3, "kappa": 4, "steps": 600 } }
        """;

    [Fact]
    public async Task A_search_shows_its_best_plan_so_far_and_ends_with_the_same_digits_after_a_kill()
    {
        await using var service = await Programs.StartServiceAsync(workers: 0);
        var gate = await Gate.CloseAsync(service.ConnectionString, "chunk_outputs", "NEW.chunk >= 6");
        await using var doomed = Programs.Worker(service.ConnectionString);
        string id = await service.Client.SubmitAsync("buffer-plans", Request);
        await gate.UntilHoldingAsync();

        var soFar = await service.Client.GetAnalysisAsync(id);
        Assert.False(soFar.GetProperty("isFinal").GetBoolean());
        Assert.NotEmpty(soFar.GetProperty("plans")[1].GetProperty("inputs").EnumerateArray());
        Assert.Equal(
            HttpStatusCode.Conflict,
            (await service.Client.PostAsync($"/api/v1/experiments/{id}/apply", null)).StatusCode
        );
        await doomed.KillAsync();
        await gate.OpenAsync();
        Assert.InRange(await service.Client.GetProgressAsync(id), 2, 120);

        await using var heir = Programs.Worker(service.ConnectionString);
        await doomed.UntilGivenUpAsync(service.ConnectionString);
        var local = await LocalExperiment.RunAsync(
            await RequestReader.ReadAsync(new BufferPlanKind(), JsonElement.Parse(Request), new()),
            workers: 1
        );
        await service.Client.WaitForAsync(id);
        Assert.Equal(
            local.Rows.Select(row => row.Number("loss")),
            (await service.Client.GetRowsAsync(id)).Select(row => (double?)row.GetProperty("loss").GetDouble())
        );
    }

    [Fact]
    public async Task A_plan_with_levers_ends_with_the_same_digits_after_a_kill()
    {
        const string WithLevers = """
            { "levers": { "stock": 0.25, "backup": 0.02 }, "spends": [0.05], "outage": { "steps": 12 }, "stepsPerPeriod": 365,
              "parameters": { "model": "demandLed", "firms": 40, "inputs": 2, "kappa": 4, "steps": 60, "stake": {} } }
            """;
        await using var service = await Programs.StartServiceAsync(workers: 0);
        var gate = await Gate.CloseAsync(service.ConnectionString, "chunk_outputs", "NEW.chunk >= 6");
        await using var doomed = Programs.Worker(service.ConnectionString);
        string id = await service.Client.SubmitAsync("buffer-plans", WithLevers);
        await gate.UntilHoldingAsync();
        await doomed.KillAsync();
        await gate.OpenAsync();

        await using var heir = Programs.Worker(service.ConnectionString);
        await doomed.UntilGivenUpAsync(service.ConnectionString);
        var local = await LocalExperiment.RunAsync(
            await RequestReader.ReadAsync(new BufferPlanKind(), JsonElement.Parse(WithLevers), new()),
            workers: 1
        );
        await service.Client.WaitForAsync(id);
        Assert.True(local.Rows[1].Number("loss") < local.Rows[0].Number("loss"));
        Assert.Equal(
            local.Rows.Select(row => row.Number("loss")),
            (await service.Client.GetRowsAsync(id)).Select(row => (double?)row.GetProperty("loss").GetDouble())
        );
    }
}
