namespace SupplyChain.Jobs;

/// <summary>What follows from storing a chunk.</summary>
/// <param name="Next">The chunk with which the same job is to go on, if any.</param>
/// <param name="HasRoom">Whether more chunks could be queued than were.</param>
internal sealed record Completion(Turn? Next, bool HasRoom);

/// <summary>Records what chunks have made, together with the progress and whatever is to be queued next.</summary>
internal sealed class ResultLedger(
    IDbContextFactory<ArchiveContext> contexts,
    LedgerTransactions transactions,
    ChunkDispatcher queue,
    TimeProvider clock
)
{
    /// <returns>False if the job has been cancelled or overtaken, and nothing was stored.</returns>
    public Task<bool> PublishAsync(Turn turn, ChunkResult partial, Stream? checkpoint, CancellationToken cancellation) =>
        transactions.StoreAsync(
            turn.Ticket,
            async db =>
            {
                await WriteAsync(db, turn.Experiment, partial);
                if (checkpoint is not null)
                    await db.PutCheckpointAsync(turn.Experiment.Id, turn.Chunk.Chunk, checkpoint, cancellation);
            },
            (_, experiment, chunk) =>
            {
                AddProgress(experiment, chunk, partial);

                // A chunk that gets further with each worker is not what kills them.
                if (checkpoint is not null)
                    chunk.LostWorkers = 0;
                return Task.CompletedTask;
            },
            cancellation
        );

    /// <summary>Sends a chunk that has had its turn to the back of the queue.</summary>
    public Task PauseAsync(Turn turn, ReplicaSource replicas, TimeSpan spent, CancellationToken cancellation) =>
        transactions.WhileCurrentAsync(
            turn.Ticket,
            (_, experiment, chunk) =>
            {
                AddEffort(experiment, replicas, spent);
                chunk.LostWorkers = 0;
                queue.Enqueue(experiment, chunk);
                return Task.CompletedTask;
            },
            cancellation
        );

    /// <remarks>While no other experiment waits, the job goes on with the next chunk, which saves a trip through the queue.</remarks>
    /// <param name="hasTimeLeft">Whether the job is within its slice. One of a staged plan then goes on whoever waits.</param>
    /// <returns>Null if the chunk was no longer this job's.</returns>
    public async Task<Completion?> CompleteAsync(
        Turn turn,
        ExperimentPlan plan,
        ChunkResult result,
        ReplicaSource replicas,
        TimeSpan spent,
        bool hasTimeLeft,
        CancellationToken cancellation
    )
    {
        Completion? completion = null;
        bool goOn = false;
        int? merged = null;
        bool stored = await transactions.StoreAsync(
            turn.Ticket,
            async db =>
            {
                goOn = (plan is StagedPlan && hasTimeLeft) || !await ChunkDispatcher.OthersWaitAsync(db, turn.Experiment.Id);
                await WriteAsync(db, turn.Experiment, result);
                if (result.Merge is not null && (merged = (await PlaceAsync(db, turn, plan)).WavesDone) is { } done)
                    await MergeAsync(db, turn, result, done);
                if (plan is StagedPlan)
                    await HandOnAsync(db, turn, plan, result);
            },
            async (db, experiment, chunk) =>
            {
                // The chunks that it counted on to merge later may have finished meanwhile, counting on it.
                if (
                    result.Merge is not null
                    && await PlaceAsync(db, turn, plan) is { IsLast: true, WavesDone: { } all }
                    && all != merged
                )
                    await MergeAsync(db, turn, result, all);

                AddProgress(experiment, chunk, result);
                AddEffort(experiment, replicas, spent);
                experiment.ReplicasComputed += replicas.Computed;
                experiment.ReplicasReused += replicas.Reused;
                if (turn.Advances(plan) && result.Next is { } stage)
                    (experiment.StageStart, experiment.ChunkCount) = (chunk.Chunk + 1, checked(chunk.Chunk + stage.Chunks + 2));

                await db.Database.ExecuteSqlAsync(
                    $"DELETE FROM pending_chunks WHERE experiment_id = {chunk.ExperimentId} AND chunk = {chunk.Chunk}"
                );
                db.Entry(chunk).State = EntityState.Detached;
                var topUp = await queue.TopUpAsync(db, experiment, plan, heir: goOn ? chunk : null);
                completion = new(topUp.Inherited is { } next ? new(experiment, next) : null, topUp.HasRoom);
                if (topUp.Pending > 0)
                    return;
                experiment.ProgressDone = experiment.ProgressTotal;
                experiment.End(ExperimentState.Succeeded, clock.GetUtcNow());
            },
            cancellation
        );
        return stored ? completion : null;
    }

    /// <summary>How the chunk stands among the pending ones at its place in the waves.</summary>
    private static async Task<(int? WavesDone, bool IsLast)> PlaceAsync(ArchiveContext db, Turn turn, ExperimentPlan plan)
    {
        var (id, number, width) = (turn.Experiment.Id, turn.Chunk.Chunk, plan.Waves!.Width);
        var (cursor, first) = await db
            .Database.SqlQuery<Place>(
                $"""
                SELECT chunks_queued, queued_span, (
                    SELECT min(chunk) FROM pending_chunks
                    WHERE experiment_id = {id} AND chunk <> {number} AND chunk % {width} = {number % width}) AS first_unfinished
                FROM experiments WHERE id = {id}
                """
            )
            .AsAsyncEnumerable()
            .Select(place => (new ChunkCursor(place.ChunksQueued, place.QueuedSpan), place.FirstUnfinished))
            .SingleAsync();
        return (cursor.WavesDone(plan, number, first), first is null);
    }

    private async Task MergeAsync(ArchiveContext db, Turn turn, ChunkResult result, int wavesDone)
    {
        var context = new MergeContext(db, turn.Experiment.Id, wavesDone, new ReplicaStore(contexts, turn.Experiment));
        await db.PutRowsAsync(turn.Experiment.Id, await result.Merge!(context));
    }

    private static async Task HandOnAsync(ArchiveContext db, Turn turn, ExperimentPlan plan, ChunkResult result)
    {
        var id = turn.Experiment.Id;
        if (turn.Advances(plan))
            await db.ChunkOutputs.Where(output => output.ExperimentId == id).ExecuteDeleteAsync();
        if ((turn.Advances(plan) ? result.Next?.State : result.Output) is { } data)
            await PutAsync(turn.Chunk.Chunk, data);
        foreach (var (number, part) in (result.Next?.Parts ?? []).Index())
            await PutAsync(ChunkOutput.PlaceOfPart(number), part);

        Task PutAsync(int place, byte[] bytes) =>
            db.Database.ExecuteSqlAsync(
                $"INSERT INTO chunk_outputs (experiment_id, chunk, data) VALUES ({id}, {place}, {bytes})"
            );
    }

    private static async Task WriteAsync(ArchiveContext db, Experiment experiment, ChunkResult result)
    {
        await db.PutRowsAsync(experiment.Id, result.Rows);
        foreach (var attachment in result.Attachments)
            await db.PutAttachmentAsync(experiment.Id, attachment);
    }

    private static void AddProgress(Experiment experiment, PendingChunk chunk, ChunkResult result)
    {
        // A chunk that starts again repeats its progress, which must not count twice.
        long gained = Math.Max(0, result.Progress - chunk.Progress);
        experiment.ProgressDone = Math.Min(experiment.ProgressDone + gained, experiment.ProgressTotal);
        chunk.Progress += gained;
        experiment.FirmSteps += result.FirmSteps;
    }

    private static void AddEffort(Experiment experiment, ReplicaSource replicas, TimeSpan spent)
    {
        experiment.FirmSteps += replicas.FirmSteps;
        experiment.WorkDone += replicas.Work;
        experiment.WorkerSeconds += spent.TotalSeconds;
    }

    private sealed record Place(int ChunksQueued, int QueuedSpan, int? FirstUnfinished);

    private sealed class MergeContext(ArchiveContext db, Guid experiment, int wavesDone, IReplicaStore replicas) : IMergeContext
    {
        public int WavesDone => wavesDone;

        public IReplicaStore Replicas => replicas;

        public async Task<IReadOnlyDictionary<long, byte[]>> RowStatesAsync(IReadOnlyList<long> rows) =>
            await db
                .ResultRows.Where(row => row.ExperimentId == experiment && rows.Contains(row.Position) && row.State != null)
                .Select(row => new { row.Position, row.State })
                .ToDictionaryAsync(row => row.Position, row => row.State!);
    }
}
