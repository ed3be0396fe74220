using System.Diagnostics;
using System.Globalization;
using SupplyChain.Testing;

namespace SupplyChain.Benchmarks.Operations;

/// <summary>
/// One sweep on <see cref="SimulatedCores"/>, from its POST until it has succeeded. The workers' own code, Hangfire and PostgreSQL
/// all share this machine's real cores, so the figures are lower bounds.
/// </summary>
internal sealed class ScaleBenchmark : IBenchmark
{
    private const int CoresOfAProcess = 128;

    /// <summary>Each is cores × seconds of work for each core, and "wide" for a grid of 101 × 101. SCALE_CASES names others.</summary>
    private const string UsualCases = "16x60 64x60 256x100 1024x300";

    private const string Reclaimed = "SELECT sum(chunks_reclaimed)::bigint FROM workers";
    private const string TurnsTaken = "SELECT sum(chunks_done)::bigint FROM workers";

    private static readonly Dictionary<string, string> NoLimits = new()
    {
        ["SUPPLYCHAIN_LIMITS__MAXREPLICAS"] = "100000000",
        ["SUPPLYCHAIN_LIMITS__MAXCELLREPLICAS"] = "2000000000",
        ["SUPPLYCHAIN_LIMITS__MAXWORK"] = "1e18",
    };

    public string Name => "scale";

    public string Description => "How busy one sweep keeps hundreds of cores. The cores are simulated; all else is real.";

    public async Task RunAsync(Report report)
    {
        var simulated = SimulatedCores.Record();
        report.Figure("A firm-step on one real core", 1e9 * simulated.SecondsPerFirmStep, "ns");
        foreach (
            string[] parts in (Environment.GetEnvironmentVariable("SCALE_CASES") ?? UsualCases)
                .Split(' ')
                .Select(one => one.Split('x'))
        )
        {
            int cores = int.Parse(parts[0], CultureInfo.InvariantCulture);
            var sweep = new Sweep(simulated, cores, Wide: parts is [_, _, "wide"]);
            await using var installation = new Installation();
            await installation.ServeAsync(workers: 0, NoLimits);
            var workers = new List<SupplyChainProcess>();
            for (int left = cores; left > 0; left -= CoresOfAProcess)
                workers.Add(await installation.AddSimulatedAsync(simulated, Math.Min(left, CoresOfAProcess)));

            // So that compiling the workers' code is not timed.
            await installation.Client.RunAsync("sweeps", (sweep with { Wide = false }).Request(seconds: 2, seed: 2));
            await MeasureAsync(report, installation, workers, sweep, int.Parse(parts[1], CultureInfo.InvariantCulture));
            await InterruptAsync(report, installation, sweep);
        }
    }

    private static async Task MeasureAsync(
        Report report,
        Installation installation,
        List<SupplyChainProcess> workers,
        Sweep sweep,
        int seconds
    )
    {
        await Task.Delay(TimeSpan.FromSeconds(1.5));
        const string Size = "SELECT pg_total_relation_size('replicas')";
        long turns = await installation.QueryAsync<long>(TurnsTaken),
            bytes = await installation.QueryAsync<long>(Size),
            reclaimed = await installation.QueryAsync<long>(Reclaimed),
            connections = 0;
        double database = installation.DatabaseProcessorSeconds(),
            own = ProcessorSeconds(workers);

        var posted = DateTimeOffset.UtcNow;
        string id = await installation.Client.SubmitAsync("sweeps", sweep.Request(seconds, seed: 1));
        await Wait.UntilAsync(() =>
            installation.QueryAsync<bool>($"SELECT EXISTS (SELECT FROM result_rows WHERE experiment_id = '{id}')")
        );
        double firstPicture = (DateTimeOffset.UtcNow - posted).TotalSeconds;
        while (await installation.QueryAsync<bool>($"SELECT finished_at IS NULL FROM experiments WHERE id = '{id}'"))
        {
            connections = Math.Max(
                connections,
                await installation.QueryAsync<long>("SELECT count(*) FROM pg_stat_activity WHERE backend_type = 'client backend'")
            );
            await Task.Delay(500);
        }

        var experiment = await installation.Client.WaitForAsync(id);
        (database, own) = (installation.DatabaseProcessorSeconds() - database, ProcessorSeconds(workers) - own);

        // Workers report once a second.
        await Task.Delay(TimeSpan.FromSeconds(1.5));
        turns = await installation.QueryAsync<long>(TurnsTaken) - turns;
        long replicas = experiment.GetProperty("progress").GetProperty("total").GetInt64();
        if (
            replicas
            != await installation.QueryAsync<long>(
                $"SELECT sum((json::json->>'replicas')::int) FROM result_rows WHERE experiment_id = '{id}'"
            )
        )
            throw new InvalidOperationException("The rows do not count every replica once.");

        double elapsed = (experiment.GetProperty("finishedAt").GetDateTimeOffset() - posted).TotalSeconds,
            work = experiment.GetProperty("firmSteps").GetDouble() * sweep.Simulated.SecondsPerFirmStep;
        string what = $"{sweep.Cores} cores, {sweep.Cells} cells, {work / sweep.Cores:F0} s of work each: busy";
        if (sweep.Cores <= 256 && seconds >= 100)
            report.AtLeast(what, 100 * work / sweep.Cores / elapsed, "%", 90);
        else
            report.Figure(what, 100 * work / sweep.Cores / elapsed, "%");
        report.Figure("  first rows after", firstPicture, "s");
        report.Figure("  turns", turns, "");
        report.Figure("  PostgreSQL's processor time for each", 1000 * database / turns, "ms");
        report.Figure("  the workers' processor time for each", 1000 * own / turns, "ms");
        report.Figure("  real cores that both use", (database + own) / elapsed, "");
        report.AtMost("  chunks that lost their lease", await installation.QueryAsync<long>(Reclaimed) - reclaimed, "", 0);
        report.Figure("  most connections", connections, "");
        report.Figure(
            "  archive for each replica, with its index",
            (double)(await installation.QueryAsync<long>(Size) - bytes) / replicas,
            "bytes"
        );
    }

    /// <summary>What others notice of a sweep that has every core.</summary>
    private static async Task InterruptAsync(Report report, Installation installation, Sweep sweep)
    {
        string id = await installation.Client.SubmitAsync("sweeps", sweep.Request(seconds: 600, seed: 3));
        await Wait.UntilAsync(() =>
            installation.QueryAsync<bool>($"SELECT count(worker_id) >= {0.95 * sweep.Cores} FROM pending_chunks")
        );
        await Task.Delay(TimeSpan.FromSeconds(3));
        report.AtMost("  a small run starts after", await installation.SmallRunWaitsAsync(), "s", 5);

        var clock = Stopwatch.StartNew();
        (await installation.Client.PostAsync($"/api/v1/experiments/{id}/cancel", null)).EnsureSuccessStatusCode();
        await Wait.UntilAsync(() => installation.QueryAsync<bool>("SELECT NOT EXISTS (SELECT FROM hangfire.jobqueue)"));
        if (sweep.Cores <= 256)
            report.AtMost("  a cancel frees every core after", clock.Elapsed.TotalSeconds, "s", 2);
        else
            report.Figure("  a cancel frees every core after", clock.Elapsed.TotalSeconds, "s");
    }

    private static double ProcessorSeconds(List<SupplyChainProcess> workers) =>
        workers.Sum(worker =>
        {
            using var process = Process.GetProcessById(worker.Id);
            return process.TotalProcessorTime.TotalSeconds;
        });

    private sealed record Sweep(SimulatedCores Simulated, int Cores, bool Wide)
    {
        public int Cells => Wide ? 101 * 101 : 19 * 8;

        public string Request(int seconds, int seed) =>
            $$"""
                { "seed": {{seed}}, "replicas": {{Math.Ceiling(Cores * seconds / (Cells * Simulated.SecondsPerReplicaOfACell))}},
                  "axes": { "sigma": { "from": 0.1, "to": 1, "count": {{(Wide ? 101 : 19)}} },
                            "kappa": { "from": 1.5, "to": 5, "count": {{(Wide ? 101 : 8)}} } } }
                """;
    }
}
