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

/// <summary>Reports what the workers are doing, for the workers page and the metrics.</summary>
public sealed class FleetMonitor(IDbContextFactory<ArchiveContext> contexts)
{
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
}
