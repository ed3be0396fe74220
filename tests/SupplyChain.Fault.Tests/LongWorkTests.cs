using System.Text.Json;
using SupplyChain.Experiments;
using SupplyChain.Experiments.Local;
using SupplyChain.Experiments.Requests;
using SupplyChain.Fault.Tests.Support;
using SupplyChain.Testing;

namespace SupplyChain.Fault.Tests;

/// <summary>Stages and checkpoints: work that a fault must not send back to its start.</summary>
public sealed class LongWorkTests
{
    [Fact]
    public async Task A_staged_plan_repeats_only_the_steps_that_faults_interrupt()
    {
        await using var service = await new ServiceFixture { Workers = 3 }.StartAsync();
        var script = new Script { HeldSteps = ["advance 4", "round 8 chunk 1"] };
        string id = await service.Client.SubmitAsync("rounds", script.Request);

        await script.UntilHoldingAsync();
        await service.Client.ChangeAsync(id, "cancel");
        Assert.Equal(4, (await service.Client.GetRowsAsync(id)).Length);
        Assert.Equal(3, await service.Client.GetProgressAsync(id));
        await service.Client.ChangeAsync(id, "resume");

        // The round's other chunks go on while one is held.
        await script.UntilHoldingAsync();
        await Wait.UntilAsync(() => Sql.ScalarAsync<bool>(service.ConnectionString, "SELECT count(*) = 1 FROM pending_chunks"));
        Assert.Contains("round 8 chunk 2", script.Steps);
        await LoseJobsAsync(service);

        await AssertAsLocalAsync(service, id, "rounds", "best");
        Assert.Equal(script.HeldSteps, script.Steps.CountBy(step => step).Where(step => step.Value > 1).Select(step => step.Key));
        Assert.Equal(0, await Sql.ScalarAsync<long>(service.ConnectionString, "SELECT count(*) FROM chunk_outputs"));
    }

    [Fact]
    public async Task A_staged_plan_whose_jobs_are_delivered_three_times_gives_the_same_digits()
    {
        await using var service = await new ServiceFixture { Workers = 4 }.StartAsync();
        await ExactlyOnceTests.DeliverThreeTimesAsync(service);

        await AssertAsLocalAsync(service, await service.Client.SubmitAsync("rounds", new Script().Request), "rounds", "best");
    }

    [Fact]
    public async Task A_chunk_gets_its_checkpoint_back_after_a_resume_a_lost_job_and_a_pause()
    {
        await using var service = await new ServiceFixture { Workers = 1 }.StartAsync();
        var script = new Script { HeldSteps = ["2", "4"] };
        string id = await service.Client.SubmitAsync("counting", script.Request);

        await script.UntilHoldingAsync();
        await service.Client.ChangeAsync(id, "cancel");
        Assert.Single(await service.Client.GetRowsAsync(id));
        await service.Client.ChangeAsync(id, "resume");
        await script.UntilHoldingAsync();
        await LoseJobsAsync(service);

        await AssertAsLocalAsync(service, id, "counting", "number");
        Assert.Equal(["1", "2", "2", "3", "4", "4", "5"], script.Steps);
        Assert.Equal(0, await Sql.ScalarAsync<long>(service.ConnectionString, "SELECT count(*) FROM checkpoint_parts"));
    }

    [Fact]
    public async Task A_run_goes_on_from_its_checkpoint_and_ends_with_the_digits_of_an_undisturbed_one()
    {
        const string Run = """
            { "firmSeries": true, "parameters": { "model": "demandLed", "firms": 30, "steps": 24, "kappa": 2, "sigma": 0.4, "persistence": 0.5,
              "shocks": [{ "kind": "supply", "firms": [3], "size": 0.9, "from": 2, "steps": 4, "recovery": 15 }] } }
            """;
        await using var service = await new ServiceFixture
        {
            Workers = 1,
            Settings = { ["Queue:CheckpointSeconds"] = "0" },
        }.StartAsync();
        var gate = await Gate.CloseAsync(service.ConnectionString, "result_rows", "NEW.position = 12");
        string id = await service.Client.SubmitAsync("runs", Run);
        await gate.UntilHoldingAsync();
        await Sql.ExecuteAsync(service.ConnectionString, "DELETE FROM result_rows WHERE position = 3");

        var cancelling = service.Client.ChangeAsync(id, "cancel");
        await Wait.UntilAsync(async () =>
            cancelling.IsCompleted
            || await Sql.ScalarAsync<bool>(service.ConnectionString, "SELECT EXISTS (SELECT FROM pg_locks WHERE NOT granted)")
        );
        await gate.OpenAsync();
        await cancelling;
        await service.Client.ChangeAsync(id, "resume");
        await service.Client.WaitForAsync(id);
        string whole = await service.Client.RunAsync("runs", Run);

        // A run that had started again would have written the deleted step again.
        Assert.Equal(
            (await service.Client.GetCsvAsync(whole)).Split('\n').Where(line => !line.StartsWith("3,", StringComparison.Ordinal)),
            (await service.Client.GetCsvAsync(id)).Split('\n')
        );
        foreach (string part in new[] { "analysis", "firms.csv", "firm-steps.csv", "figure" })
            Assert.Equal(
                await service.Client.GetStringAsync($"/api/v1/experiments/{whole}/{part}"),
                await service.Client.GetStringAsync($"/api/v1/experiments/{id}/{part}")
            );
    }

    [Fact]
    public async Task A_checkpoint_that_a_cancel_overtakes_leaves_the_one_before()
    {
        await using var service = await new ServiceFixture { Workers = 1 }.StartAsync();
        var gate = await Gate.CloseAsync(
            service.ConnectionString,
            "checkpoint_parts",
            "NEW.part = 0 AND get_byte(NEW.data, 0) = 2"
        );
        var script = new Script();
        string id = await service.Client.SubmitAsync("counting", script.Request);
        await gate.UntilHoldingAsync();

        await service.Client.ChangeAsync(id, "cancel");
        await gate.OpenAsync();
        await service.Client.ChangeAsync(id, "resume");

        await AssertAsLocalAsync(service, id, "counting", "number");
        Assert.Equal(["1", "2", "2", "3", "4", "5"], script.Steps);
    }

    // As the queue looks once a dead worker's lease has run out.
    private static Task LoseJobsAsync(ServiceFixture service) =>
        Sql.ExecuteAsync(service.ConnectionString, "DELETE FROM hangfire.jobqueue");

    private static async Task AssertAsLocalAsync(ServiceFixture service, string id, string kind, string column)
    {
        await service.Client.WaitForAsync(id);
        var plan = await RequestReader.ReadAsync(ExperimentKind.Find(kind)!, JsonElement.Parse(new Script().Request), new());
        var local = await LocalExperiment.RunAsync(plan, workers: 1);

        Assert.InRange(local.Rows.Count, plan.ProgressTotal, plan.ProgressTotal + 1);
        Assert.Equal(
            local.Rows.Select(row => row.Number(column)),
            (await service.Client.GetRowsAsync(id)).Select(row => (double?)row.GetProperty(column).GetDouble())
        );
    }
}
