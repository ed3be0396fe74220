using System.Net;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Time.Testing;
using SupplyChain.Fault.Tests.Support;
using SupplyChain.Jobs.Workers;
using SupplyChain.Testing;

namespace SupplyChain.Fault.Tests;

public sealed class SharingTests
{
    [Fact]
    public async Task A_small_run_does_not_wait_for_the_only_worker_to_leave_a_long_chunk()
    {
        await using var service = await new ServiceFixture { Workers = 1 }.StartAsync();
        string huge = await service.Client.SubmitAsync("runs", Requests.HugeRun);
        await service.Client.WaitForAsync(huge, "running");

        await service.Client.RunAsync("runs", Requests.SmallRun);

        Assert.Equal("running", (await service.Client.GetExperimentAsync(huge)).GetProperty("state").GetString());
    }

    [Fact]
    public async Task Long_runs_that_were_taken_for_small_make_way_for_a_small_one()
    {
        var clock = new FakeTimeProvider(DateTimeOffset.UtcNow);
        await using var service = await new ServiceFixture
        {
            Workers = 1,
            ConfigureServices = services => services.AddSingleton<TimeProvider>(clock),
        }.StartAsync();
        Task UntilAsync(string id, string state) =>
            Wait.UntilAsync(async () =>
            {
                clock.Advance(TimeSpan.FromSeconds(2));
                return (await service.Client.GetExperimentAsync(id)).GetProperty("state").GetString() == state;
            });
        Script[] scripts = [new() { HeldSteps = ["2"] }, new() { HeldSteps = ["2"] }];
        List<string> misjudged = [];
        foreach (var script in scripts)
        {
            misjudged.Add(await service.Client.SubmitAsync("counting", script.Request));
            await UntilAsync(misjudged[^1], "running");
            await script.UntilHoldingAsync();
        }

        await UntilAsync(await service.Client.SubmitAsync("runs", Requests.SmallRun), "succeeded");

        // The one that made way now waits for the ordinary worker, and goes on from its checkpoint.
        Assert.All(scripts, script => Assert.Equal(["1", "2"], script.Steps));
        await service.Client.ChangeAsync(misjudged[0], "cancel");
        await service.Client.WaitForAsync(misjudged[1]);
        Assert.Equal(["1", "2", "2", "3", "4", "5"], scripts[1].Steps);
    }

    [Fact]
    public async Task Two_large_sweeps_take_turns()
    {
        await using var service = await new ServiceFixture { Workers = 1 }.StartAsync();
        string earlier = await service.Client.SubmitAsync("sweeps", Requests.ManyChunks(20_000, seed: 1));
        string later = await service.Client.SubmitAsync("sweeps", Requests.ManyChunks(20_000, seed: 2));

        await Wait.UntilAsync(async () => await service.Client.GetProgressAsync(later) >= 40);

        // From the later one's first chunk on, neither ever has more turns in a row than its window of two.
        string turns = (
            await Sql.ScalarAsync<string>(
                service.ConnectionString,
                $"""
                SELECT string_agg(CASE WHEN job.arguments::text LIKE '%{earlier}%' THEN 'a' ELSE 'b' END, '' ORDER BY state.id)
                FROM hangfire.state JOIN hangfire.job ON job.id = state.jobid WHERE state.name = 'Processing'
                """
            )
        )!.TrimStart('a');
        Assert.DoesNotContain("aaa", turns);
        Assert.DoesNotContain("bbb", turns);
    }

    [Fact]
    public async Task A_sweep_that_has_the_workers_to_itself_passes_through_the_queue_only_once()
    {
        await using var service = await new ServiceFixture { Workers = 1 }.StartAsync();

        string id = await service.Client.RunAsync("sweeps", Requests.ManyChunks(30));

        Assert.Equal(30, (await service.Client.GetRowsAsync(id)).Length);
        Assert.InRange(await Sql.ScalarAsync<long>(service.ConnectionString, "SELECT count(*) FROM hangfire.job"), 1, 2);
    }

    [Fact]
    public async Task A_process_of_many_workers_shares_a_few_connections()
    {
        await using var service = await new ServiceFixture { Workers = 0 }.StartAsync();
        await using var worker = SupplyChainProcess.Start(["worker", "--database", service.ConnectionString, "--workers", "40"]);
        await worker.WaitForOutputAsync("Working for");
        var gate = await Gate.CloseAsync(service.ConnectionString, "replicas");
        string id = await service.Client.SubmitAsync("sweeps", Requests.ManyChunks(50));
        await gate.UntilHoldingAsync(8);

        await gate.OpenAsync();
        await service.Client.WaitForAsync(id);

        // A pool keeps what it has opened for some seconds. The lease and the watch on the database have one more each.
        long connections = await Sql.ScalarAsync<long>(
            service.ConnectionString,
            $"SELECT count(*) FROM pg_stat_activity JOIN workers ON application_name = id WHERE process_id = {worker.Id}"
        );
        Assert.InRange(connections, 1, 12);
    }

    [Fact]
    public async Task Processes_on_one_machine_together_stay_within_its_memory()
    {
        // Each of these chunks needs a little over 4 MiB, so two fit and a third does not.
        await using var one = await StartWithMemoryAsync(10 << 20);
        await using var other = await StartWithMemoryAsync(10 << 20, one.ConnectionString);
        var gate = await Gate.CloseAsync(one.ConnectionString, "replicas");
        string id = await one.Client.SubmitAsync("sweeps", Requests.ManyChunks(6));
        await gate.UntilHoldingAsync(2);

        await Wait.UntilAsync(
            async () =>
                4
                <= await Sql.ScalarAsync<long>(
                    one.ConnectionString,
                    "SELECT count(*) FROM hangfire.job WHERE statename = 'Succeeded'"
                ),
            "the two free workers to postpone chunks"
        );
        Assert.Equal(2, (await one.Services.GetRequiredService<FleetMonitor>().StatusAsync()).Running.Count);

        await gate.OpenAsync();
        await one.Client.WaitForAsync(id);
    }

    [Fact]
    public async Task What_no_worker_can_hold_is_refused_or_waits_for_a_larger_one()
    {
        await using var service = await new ServiceFixture { Workers = 0 }.StartAsync();
        string accepted = await service.Client.SubmitAsync("runs", Requests.SmallRun);
        await using var small = await StartWithMemoryAsync(1 << 20, service.ConnectionString);

        var refusal = await (await small.Client.PostJsonAsync("/api/v1/runs", Requests.SmallRun)).ReadJsonAsync(
            HttpStatusCode.BadRequest
        );
        Assert.Contains("Queue:MemoryBytes", refusal.GetRawText());
        await Wait.UntilAsync(async () => (await Warnings()).Contains("enough memory", StringComparison.Ordinal));

        await using var large = await StartWithMemoryAsync(1 << 30, service.ConnectionString);
        await service.Client.WaitForAsync(accepted);
        Assert.DoesNotContain("enough memory", await Warnings());

        async Task<string> Warnings() => (await service.Client.GetExperimentAsync(accepted)).GetProperty("warnings").GetRawText();
    }

    private static Task<ServiceFixture> StartWithMemoryAsync(int bytes, string database = "") =>
        new ServiceFixture
        {
            ConnectionString = database,
            Settings = { ["Queue:MemoryBytes"] = FormattableString.Invariant($"{bytes}") },
        }.StartAsync();
}
