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

    [Theory]
    [InlineData(
        "buffer-plans",
        "loss",
        """
            { "levers": { "stock": 0.25, "backup": 0.02 }, "spends": [0.05], "outage": { "steps": 12 }, "stepsPerPeriod": 365,
              "parameters": { "model": "demandLed", "firms": 40, "inputs": 2, "kappa": 4, "steps": 60, "stake": {} } }
            """
    )]
    [InlineData(
        "calibrations",
        "error",
        """
            { "candidates": 8, "replicas": 2, "observed": [{ "step": 9, "output": 0.8 }], "ranges": { "sigma": { "from": 0, "to": 1 } },
              "parameters": { "firms": 10, "steps": 10 } }
            """
    )]
    public async Task Another_search_ends_with_the_same_digits_after_a_kill(string route, string lowered, string request)
    {
        await using var service = await Programs.StartServiceAsync(workers: 0);
        var gate = await Gate.CloseAsync(service.ConnectionString, "chunk_outputs", "NEW.chunk >= 6");
        await using var doomed = Programs.Worker(service.ConnectionString);
        string id = await service.Client.SubmitAsync(route, request);
        await gate.UntilHoldingAsync();
        await doomed.KillAsync();
        await gate.OpenAsync();

        await using var heir = Programs.Worker(service.ConnectionString);
        await doomed.UntilGivenUpAsync(service.ConnectionString);
        var local = await LocalExperiment.RunAsync(
            await RequestReader.ReadAsync(Experiments.ExperimentKind.Find(route)!, JsonElement.Parse(request), new()),
            workers: 1
        );
        await service.Client.WaitForAsync(id);
        Assert.True(local.Rows.Min(row => row.Number(lowered)) < local.Rows[0].Number(lowered));
        Assert.Equal(
            local.Rows.Select(row => row.Number(lowered)),
            (await service.Client.GetRowsAsync(id)).Select(row => (double?)row.GetProperty(lowered).GetDouble())
        );
    }
}
