using System.Text.Json;
using System.Text.Json.Nodes;
using SupplyChain.Archive.Networks;
using SupplyChain.Experiments.Requests;

namespace SupplyChain.Jobs;

/// <summary>What a valid request would cost. Replicas that crash stop early, so it tends to be too high.</summary>
/// <param name="Work">In firm-steps of a full vector at six inputs, before any reuse.</param>
/// <param name="ReusedShare">The share of a sweep's replicas that are stored already.</param>
/// <param name="Seconds">On <paramref name="Workers"/> (at least one) with nothing else to do, at this installation's measured speed.</param>
public sealed record Estimate(
    string Kind,
    int Cells,
    double Work,
    double ReusedShare,
    double Seconds,
    int Workers,
    IReadOnlyList<string> Warnings,
    JsonObject Request
);

public sealed class Estimator(
    IDbContextFactory<ArchiveContext> contexts,
    NetworkStore networks,
    Fleet fleet,
    IOptions<Limits> limits
)
{
    private const int RecentExperiments = 20,
        CellsSampled = 256;
    private const double LeastWorkThatShowsSpeed = 2e8;

    private static readonly Lazy<double> SecondsPerWorkHere = new(TimeAShortSweep);

    /// <summary>Validates a request and estimates its cost, storing nothing.</summary>
    public async Task<Estimate> EstimateAsync(ExperimentKind kind, JsonElement body, CancellationToken cancellation = default)
    {
        var plan = await RequestReader.ReadAsync(kind, body, limits.Value, networks, cancellation);
        MemoryAdmission.MustFit(plan, fleet);
        string[] warnings = await Rehearsal.RunAsync(plan, limits.Value, cancellation);
        await using var db = await contexts.CreateDbContextAsync(cancellation);

        double work = plan.Work,
            reused = await StoredShareAsync(db, plan, cancellation);
        int workers = fleet.Workers;
        double seconds =
            work * (1 - reused) * await SecondsPerWorkAsync(db, cancellation) / Math.Clamp(workers, 1, plan.MostWorkers);
        return new(kind.Name, plan.Cells, Math.Round(work), reused, Math.Round(seconds, 3), workers, warnings, plan.Request.Json);
    }

    private static async Task<double> StoredShareAsync(ArchiveContext db, ExperimentPlan plan, CancellationToken cancellation)
    {
        if (plan.CellReplicas is not var (replicas, firmStatistics))
            return 0;
        Guid[] cells =
        [
            .. plan
                .Request.Grid.Sample(CellsSampled)
                .Select(cell => CellKey.Of(cell, plan.Request.Seed, firmStatistics))
                .Distinct(),
        ];
        long stored = await db
            .Replicas.Where(batch => cells.Contains(batch.Cell) && batch.Number < replicas)
            .SumAsync(batch => (long)Math.Min(batch.Count, replicas - batch.Number), cancellation);

        // Batches overlap where two sweeps simulated the same replicas at once.
        return Math.Min(1, (double)stored / cells.Length / replicas);
    }

    private static async Task<double> SecondsPerWorkAsync(ArchiveContext db, CancellationToken cancellation)
    {
        var recent = await db
            .Experiments.Where(e => e.EngineVersion == Simulation.EngineVersion && e.WorkDone > LeastWorkThatShowsSpeed)
            .OrderByDescending(e => e.Number)
            .Take(RecentExperiments)
            .Select(e => new { e.WorkDone, e.WorkerSeconds })
            .ToListAsync(cancellation);
        return recent.Count > 0 ? recent.Sum(e => e.WorkerSeconds) / recent.Sum(e => e.WorkDone) : SecondsPerWorkHere.Value;
    }

    // For an archive in which nothing has run yet. The best of three leaves out compilation.
    private static double TimeAShortSweep()
    {
        Parameters[] cells =
        [
            .. Enumerable.Range(0, 16).Select(i => Parameters.Inventory with { Steps = 400, Kappa = 2 + i / 10.0 }),
        ];
        return Enumerable
                .Range(0, 3)
                .Min(replica =>
                {
                    long started = Stopwatch.GetTimestamp();
                    Simulation.RunCells(cells, seed: 1, replica);
                    return Stopwatch.GetElapsedTime(started).TotalSeconds;
                }) / Simulation.EstimateWork(cells[0], cells.Length);
    }
}
