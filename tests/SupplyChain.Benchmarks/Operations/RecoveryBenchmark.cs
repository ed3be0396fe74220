using System.Diagnostics;
using SupplyChain.Testing;

namespace SupplyChain.Benchmarks.Operations;

/// <summary>Times what the fault tests only show to happen, and does so with the default lease.</summary>
internal sealed class RecoveryBenchmark : IBenchmark
{
    private const string LongSweep = """{ "replicas": 50000, "axes": { "sigma": { "from": 0.1, "to": 0.5, "count": 64 } } }""";
    private const string HugeRun = """{ "every": 100000, "parameters": { "firms": 20000, "steps": 10000000, "sigma": 0.1 } }""";

    public string Name => "recovery";

    public string Description => "Seconds to start a small run, to cancel, and to go on after kill -9.";

    public async Task RunAsync(Report report)
    {
        await using var installation = new Installation();
        var serve = await installation.ServeAsync(workers: 1);

        string huge = await installation.Client.SubmitAsync("runs", HugeRun);
        await installation.Client.WaitForAsync(huge, "running");
        report.AtMost("A small run starts behind one huge run", await installation.SmallRunWaitsAsync(), "s", 5);
        var clock = Stopwatch.StartNew();
        await installation.Client.PostAsync($"/api/v1/experiments/{huge}/cancel", null);
        await Wait.UntilAsync(() => installation.QueryAsync<bool>("SELECT NOT EXISTS (SELECT FROM hangfire.jobqueue)"));
        report.AtMost("Cancelling frees the worker from the huge run", clock.Elapsed.TotalSeconds, "s", 2);

        string sweep = await installation.Client.SubmitAsync("sweeps", LongSweep);
        var worker = await installation.AddWorkerAsync(workers: 1);
        await Wait.UntilAsync(() =>
            installation.QueryAsync<bool>($"SELECT chunks_queued > 8 FROM experiments WHERE id = '{sweep}'")
        );
        report.AtMost("A small run starts behind a sweep of hours", await installation.SmallRunWaitsAsync(), "s", 5);

        report.AtMost(
            "A killed worker's chunk runs again",
            await RecoveryAsync(installation, worker, () => Task.CompletedTask),
            "s",
            30
        );
        report.AtMost("The same after killing serve and its database", await RecoveryAsync(installation, serve, async () =>
            {
                installation.KillDatabase();
                await installation.ServeAsync(workers: 1);
            }), "s", 30);
    }

    /// <summary>From the kill until the chunk that the victim held has been taken up by another process.</summary>
    private static async Task<double> RecoveryAsync(Installation installation, SupplyChainProcess victim, Func<Task> restart)
    {
        string? owner = await installation.QueryAsync<string>($"SELECT id FROM workers WHERE process_id = {victim.Id}");
        string held = $"""
            SELECT max(chunk) FROM pending_chunks JOIN experiments ON id = experiment_id WHERE state = 'Running' AND worker_id = '{owner}'
            """;

        // Frozen first, to be sure that it dies inside a chunk and not between two.
        int? chunk;
        await victim.SignalAsync("STOP");
        while ((chunk = await installation.QueryAsync<int?>(held)) is null)
        {
            await victim.SignalAsync("CONT");
            await Task.Delay(200);
            await victim.SignalAsync("STOP");
        }

        var clock = Stopwatch.StartNew();
        await victim.KillAsync();
        await restart();
        await Wait.UntilAsync(() =>
            installation.QueryAsync<bool>(
                $"""
                SELECT NOT EXISTS (SELECT FROM pending_chunks JOIN experiments ON id = experiment_id
                                   WHERE state = 'Running' AND chunk = {chunk} AND coalesce(worker_id, '{owner}') = '{owner}')
                """
            )
        );
        return clock.Elapsed.TotalSeconds;
    }
}
