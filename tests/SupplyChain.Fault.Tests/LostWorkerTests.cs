using SupplyChain.Fault.Tests.Support;
using SupplyChain.Testing;

namespace SupplyChain.Fault.Tests;

public sealed class LostWorkerTests
{
    [Fact]
    public async Task A_killed_workers_chunk_goes_to_another_though_the_queue_is_never_empty()
    {
        await using var service = await Programs.StartServiceAsync(workers: 0);
        var gate = await Gate.HalfWayAsync(service.ConnectionString);
        await using var doomed = Programs.Worker(service.ConnectionString);
        string id = await service.Client.SubmitAsync("sweeps", Requests.Sweep);
        await gate.UntilHoldingAsync();

        await doomed.KillAsync();
        await gate.OpenAsync();
        string backlog = await service.Client.SubmitAsync("sweeps", Requests.ManyChunks(20_000));
        await using var heir = Programs.Worker(service.ConnectionString);
        await doomed.UntilGivenUpAsync(service.ConnectionString);

        await service.Client.AssertUndisturbedAsync(id);
        await service.Client.WaitForAsync(backlog, "running");
    }

    [Fact]
    public async Task A_worker_frozen_inside_a_transaction_blocks_nobody_and_changes_nothing_when_it_wakes()
    {
        await using var service = await Programs.StartServiceAsync(workers: 0);
        var gate = await Gate.CloseAsync(service.ConnectionString, "result_rows");
        await using var sleeper = Programs.Worker(service.ConnectionString);
        string id = await service.Client.SubmitAsync("sweeps", Requests.Sweep);
        await gate.UntilHoldingAsync();
        await sleeper.SignalAsync("STOP");
        await gate.OpenAsync();
        await sleeper.UntilGivenUpAsync(service.ConnectionString);

        await using (await Programs.StartServiceAsync(workers: 1, service.ConnectionString))
            await service.Client.AssertUndisturbedAsync(id);
        string before = (await service.Client.GetExperimentAsync(id)).GetRawText();

        // It is now the only worker, so once it has done something new, it is past its stale chunk.
        await sleeper.SignalAsync("CONT");
        await service.Client.RunAsync("sweeps", Requests.ManyChunks(3));
        Assert.Equal(before, (await service.Client.GetExperimentAsync(id)).GetRawText());
        await service.Client.AssertUndisturbedAsync(id);
    }

    [Fact]
    public async Task A_chunk_that_loses_worker_after_worker_fails_with_the_reason_but_orderly_stops_do_not_count()
    {
        await using var service = await Programs.StartServiceAsync(workers: 0);
        string id = await service.Client.SubmitAsync("runs", Requests.HugeRun);
        await Sql.ExecuteAsync(service.ConnectionString, "UPDATE pending_chunks SET lost_workers = 4");
        Task UntilTakenAsync() =>
            Wait.UntilAsync(() =>
                Sql.ScalarAsync<bool>(service.ConnectionString, "SELECT worker_id IS NOT NULL FROM pending_chunks")
            );

        await using (await Programs.StartServiceAsync(workers: 1, service.ConnectionString))
            await UntilTakenAsync();
        await using var doomed = Programs.Worker(service.ConnectionString);
        await UntilTakenAsync();
        Assert.Equal(4, await Sql.ScalarAsync<int>(service.ConnectionString, "SELECT lost_workers FROM pending_chunks"));
        await doomed.KillAsync();
        await doomed.UntilGivenUpAsync(service.ConnectionString);

        var failed = await service.Client.WaitForAsync(id, "failed");
        Assert.Contains("lost its worker 5 times", failed.GetProperty("error").GetString());
        await service.Client.ChangeAsync(id, "resume");
        Assert.Equal(0, await Sql.ScalarAsync<int>(service.ConnectionString, "SELECT lost_workers FROM pending_chunks"));
    }

    [Fact]
    public async Task Workers_join_and_leave_in_the_middle_of_one_sweep()
    {
        await using var service = await Programs.StartServiceAsync(workers: 0);
        var gate = await Gate.HalfWayAsync(service.ConnectionString);
        string id = await service.Client.SubmitAsync("sweeps", Requests.Sweep);
        await using var first = Programs.Worker(service.ConnectionString);
        await gate.UntilHoldingAsync(1);
        await using var second = Programs.Worker(service.ConnectionString);
        await using var third = Programs.Worker(service.ConnectionString);

        // The sweep was queued for no workers, so three chunks at once show that the window grew.
        await gate.UntilHoldingAsync(3);
        await first.SignalAsync("TERM");
        await gate.OpenAsync();

        Assert.Equal(0, await first.WaitForExitAsync());
        await service.Client.AssertUndisturbedAsync(id);
        Assert.Equal(
            0,
            await Sql.ScalarAsync<long>(service.ConnectionString, $"SELECT count(*) FROM workers WHERE process_id = {first.Id}")
        );
    }
}
