using Microsoft.EntityFrameworkCore;
using SupplyChain.Archive;
using SupplyChain.Archive.Records;
using SupplyChain.Model;

namespace SupplyChain.Jobs.Workers;

public sealed record RunningChunk(string WorkerId, Guid ExperimentId, string ExperimentName, int Chunk, long Bytes);

/// <param name="ChunksWaiting">The queue's depth: chunks of unfinished experiments that are neither stored nor running.</param>
/// <param name="Stranded">Unfinished experiments of another engine version, for which no worker is running.</param>
public sealed record FleetStatus(
    IReadOnlyList<WorkerProcess> Processes,
    IReadOnlyList<RunningChunk> Running,
    long ChunksWaiting,
    IReadOnlyDictionary<ExperimentState, int> Experiments,
    int Stranded
);

/// <summary>All the processes on the database, and what they are doing.</summary>
public sealed class Fleet(IDbContextFactory<ArchiveContext> contexts)
{
    private volatile IReadOnlyList<WorkerProcess> _peers = [];

    /// <summary>The workers of this engine version on all machines, as of the last second.</summary>
    public int Workers => _peers.Sum(peer => peer.Workers);

    /// <summary>The most memory that any of them can give a chunk, or null if there are none.</summary>
    public long? MostMemory => _peers.Where(peer => peer.Workers > 0).Max(peer => (long?)peer.MemoryBytes);

    public async Task<FleetStatus> StatusAsync(CancellationToken cancellation = default)
    {
        await using var db = await contexts.CreateDbContextAsync(cancellation);
        var active = db.Experiments.Where(Experiment.Active);
        var processes = await db
            .Workers.AsNoTracking()
            .OrderBy(w => w.Machine)
            .ThenBy(w => w.StartedAt)
            .ToListAsync(cancellation);
        var running = await (
            from chunk in db.PendingChunks
            join e in active on chunk.ExperimentId equals e.Id
            join worker in db.Workers on chunk.WorkerId equals worker.Id
            orderby e.Number, chunk.Chunk
            select new RunningChunk(worker.Id, e.Id, e.Name, chunk.Chunk, e.PeakBytes)
        ).ToListAsync(cancellation);
        long unfinished = await active.SumAsync(
            e => (long)e.ChunkCount - e.ChunksQueued + db.PendingChunks.Count(chunk => chunk.ExperimentId == e.Id),
            cancellation
        );
        var states = await db
            .Experiments.Where(e => e.DeletedAt == null)
            .GroupBy(e => e.State)
            .Select(group => new { group.Key, Count = group.Count() })
            .ToDictionaryAsync(state => state.Key, state => state.Count, cancellation);
        int stranded = await active.CountAsync(
            e =>
                e.EngineVersion != Simulation.EngineVersion
                && !db.Workers.Any(w => w.EngineVersion == e.EngineVersion && w.Workers > 0),
            cancellation
        );

        return new(
            processes,
            running,
            Math.Max(0, unfinished - running.Count),
            Enum.GetValues<ExperimentState>().ToDictionary(state => state, states.GetValueOrDefault),
            stranded
        );
    }

    /// <summary>Says that a process lives, and gives the processes of its engine version, oldest first.</summary>
    internal async Task<IReadOnlyList<WorkerProcess>> AnnounceAsync(WorkerProcess me, CancellationToken cancellation)
    {
        await using var db = await contexts.CreateDbContextAsync(cancellation);
        await db.Database.ExecuteSqlAsync(
            $"""
            INSERT INTO workers (id, machine, process_id, engine_version, workers, memory_bytes, started_at, seen_at,
                                 chunks_done, chunks_failed, chunks_reclaimed, firm_steps, firm_steps_per_second)
            VALUES ({me.Id}, {me.Machine}, {me.ProcessId}, {me.EngineVersion}, {me.Workers}, {me.MemoryBytes}, {me.StartedAt}, now(),
                    {me.ChunksDone}, {me.ChunksFailed}, {me.ChunksReclaimed}, {me.FirmSteps}, {me.FirmStepsPerSecond})
            ON CONFLICT (id) DO UPDATE SET seen_at = now(), chunks_done = excluded.chunks_done, chunks_failed = excluded.chunks_failed,
                chunks_reclaimed = excluded.chunks_reclaimed, firm_steps = excluded.firm_steps,
                firm_steps_per_second = excluded.firm_steps_per_second
            """,
            cancellation
        );
        return _peers = await db
            .Workers.AsNoTracking()
            .Where(w => w.EngineVersion == me.EngineVersion)
            .OrderBy(w => w.StartedAt)
            .ThenBy(w => w.Id)
            .ToListAsync(cancellation);
    }

    /// <summary>Forgets the silent processes and ends their connections: a frozen one may hold a lock for ever.</summary>
    internal async Task<List<string>> EvictSilentAsync(TimeSpan lease, CancellationToken cancellation)
    {
        await using var db = await contexts.CreateDbContextAsync(cancellation);
        return await db
            .Database.SqlQuery<string>(
                $"""
                WITH silent AS (DELETE FROM workers WHERE seen_at < now() - {lease} RETURNING id, machine, process_id)
                SELECT format('process %s on %s, with %s open connections', process_id, machine, (
                    SELECT count(pg_terminate_backend(pid)) FROM pg_stat_activity
                    WHERE application_name = silent.id AND datname = current_database() AND usename = current_user)) AS "Value"
                FROM silent
                """
            )
            .ToListAsync(cancellation);
    }

    internal async Task LeaveAsync(string id, CancellationToken cancellation)
    {
        await using var db = await contexts.CreateDbContextAsync(cancellation);
        await db.Workers.Where(worker => worker.Id == id).ExecuteDeleteAsync(cancellation);
    }
}
