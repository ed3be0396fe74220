using System.Diagnostics;
using SupplyChain.Testing;

namespace SupplyChain.Benchmarks.Operations;

/// <summary>
/// Runs chunks that store as much as real ones but simulate next to nothing. All belong to one sweep, the worst case, since
/// they take turns on its lock. Workers and PostgreSQL share the machine, so the figures are lower bounds.
/// </summary>
internal sealed class QueueBenchmark : IBenchmark
{
    private const string ChunksDone = "SELECT sum(chunks_queued) - (SELECT count(*) FROM pending_chunks) FROM experiments";

    public string Name => "queue";

    public string Description => "Chunks a second through one PostgreSQL, and the cores that this would keep busy.";

    public async Task RunAsync(Report report)
    {
        await using var installation = new Installation();
        await installation.ServeAsync(workers: 0);
        var lone = await installation.AddWorkerAsync(workers: 1);
        string real = await installation.Client.RunAsync(
            "sweeps",
            """
            { "replicas": 12, "parameters": { "steps": 2000 },
              "axes": { "sigma": { "from": 0.1, "to": 1, "step": 0.05 }, "kappa": { "from": 1.5, "to": 5, "step": 0.5 } } }
            """
        );
        double seconds = await installation.QueryAsync<double>(
            $"SELECT worker_seconds / chunk_count FROM experiments WHERE id = '{real}'"
        );
        report.Figure("A chunk of the phase diagram (152 cells) on one core", seconds, "s");
        await lone.StopAsync();

        // The first two rounds are for compiling the worker's code.
        await installation.AddWorkerAsync(workers: 4);
        for (int seed = 1; seed <= 2; seed++)
            await RateAsync(installation, cells: 152, seed);
        report.Figure("Chunks of 1 cell", (await RateAsync(installation, cells: 1, seed: 3)).Rate, "/s");
        var (rate, databaseCores) = await RateAsync(installation, cells: 152, seed: 4);
        report.Figure("Chunks of 152 cells", rate, "/s");
        if (OperatingSystem.IsLinux())
            report.Figure("PostgreSQL's processor time for each", 1000 * databaseCores / rate, "ms");
        report.Figure("Cores that one PostgreSQL feeds (chunks a second × seconds)", rate * seconds, "cores");
    }

    private static async Task<(double Rate, double DatabaseCores)> RateAsync(Installation installation, int cells, int seed)
    {
        // Each pair of persistence and commonShare has draws of its own, and so is a chunk of its own.
        string id = await installation.Client.SubmitAsync(
            "sweeps",
            $$"""
            { "seed": {{seed}}, "replicas": 2, "parameters": { "firms": 8, "inputs": 2, "steps": 4, "burnIn": 0 },
              "axes": { "persistence": { "from": 0.1, "to": 0.9, "count": 70 }, "commonShare": { "from": 0.1, "to": 0.9, "count": 70 },
                        "sigma": [{{string.Join(',', Enumerable.Range(1, cells).Select(cell => cell / 1000.0))}}] } }
            """
        );
        await Task.Delay(TimeSpan.FromSeconds(2));
        long before = await installation.QueryAsync<long>(ChunksDone),
            started = Stopwatch.GetTimestamp();
        double busyBefore = installation.DatabaseProcessorSeconds();
        await Task.Delay(TimeSpan.FromSeconds(6));
        long chunks = await installation.QueryAsync<long>(ChunksDone) - before;
        double seconds = Stopwatch.GetElapsedTime(started).TotalSeconds,
            busy = installation.DatabaseProcessorSeconds() - busyBefore;

        // Refused if the sweep is over, when the rate would be too low.
        (await installation.Client.PostAsync($"/api/v1/experiments/{id}/cancel", null)).EnsureSuccessStatusCode();
        return (chunks / seconds, busy / seconds);
    }
}
