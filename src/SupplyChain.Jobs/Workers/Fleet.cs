using Npgsql;

namespace SupplyChain.Jobs.Workers;

/// <summary>Keeps the list of the processes that work on the database.</summary>
public sealed class Fleet(string connectionString) : IDisposable
{
    // A pool of its own: if every other connection waits for a frozen process, this one must still be heard, and end that one.
    private readonly string _connection = new NpgsqlConnectionStringBuilder(connectionString)
    {
        MinPoolSize = 0,
        MaxPoolSize = 1,
    }.ConnectionString;

    private volatile IReadOnlyList<WorkerProcess> _peers = [];

    /// <summary>The workers of this engine version on all machines, as of the last second.</summary>
    public int Workers => _peers.Sum(peer => peer.Workers);

    /// <summary>The most memory that any of them can give a chunk, or null if there are none.</summary>
    public long? MostMemory => _peers.Where(peer => peer.Workers > 0).Max(peer => (long?)peer.MemoryBytes);

    /// <summary>Says that a process lives, and gives the processes of its engine version, oldest first.</summary>
    internal async Task<IReadOnlyList<WorkerProcess>> AnnounceAsync(WorkerProcess me, CancellationToken cancellation)
    {
        await using var db = ArchiveContext.Open(_connection);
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
        await using var db = ArchiveContext.Open(_connection);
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
        await using var db = ArchiveContext.Open(_connection);
        await db.Workers.Where(worker => worker.Id == id).ExecuteDeleteAsync(cancellation);
    }

    public void Dispose()
    {
        using var connection = new NpgsqlConnection(_connection);
        NpgsqlConnection.ClearPool(connection);
    }
}
