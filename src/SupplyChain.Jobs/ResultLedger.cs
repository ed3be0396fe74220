using Microsoft.EntityFrameworkCore;
using SupplyChain.Archive;
using SupplyChain.Archive.Records;
using SupplyChain.Experiments;
using SupplyChain.Experiments.Replicas;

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
    public Task PublishAsync(
        Turn turn,
        ExperimentPlan plan,
        ChunkResult partial,
        Stream? checkpoint,
        CancellationToken cancellation
    ) =>
        transactions.StoreAsync(
            turn.Ticket,
            StrandOf(turn, plan),
            async (db, cursor) =>
            {
                await WriteAsync(db, turn.Experiment, partial, cursor.WavesStarted(plan));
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

    /// <param name="mayGoOn">Whether the job may take the chunk that all else is waiting for, which saves a trip through the queue.</param>
    /// <returns>Null if the chunk was no longer this job's.</returns>
    public async Task<Completion?> CompleteAsync(
        Turn turn,
        ExperimentPlan plan,
        ChunkResult result,
        ReplicaSource replicas,
        TimeSpan spent,
        bool mayGoOn,
        CancellationToken cancellation
    )
    {
        Completion? completion = null;
        bool stored = await transactions.StoreAsync(
            turn.Ticket,
            StrandOf(turn, plan),
            async (db, cursor) =>
            {
                await WriteAsync(db, turn.Experiment, result, cursor.WavesStarted(plan));
                if (plan is StagedPlan)
                    await HandOnAsync(db, turn, plan, result);
            },
            async (db, experiment, chunk) =>
            {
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
                var topUp = await queue.TopUpAsync(db, experiment, plan, heir: mayGoOn && plan is StagedPlan ? chunk : null);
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

    private static int StrandOf(Turn turn, ExperimentPlan plan) => turn.Chunk.Chunk % (plan.Waves?.Width ?? int.MaxValue);

    private static async Task HandOnAsync(ArchiveContext db, Turn turn, ExperimentPlan plan, ChunkResult result)
    {
        var id = turn.Experiment.Id;
        if (turn.Advances(plan))
            await db.ChunkOutputs.Where(output => output.ExperimentId == id).ExecuteDeleteAsync();
        if ((turn.Advances(plan) ? result.Next?.State : result.Output) is { } data)
            await db.Database.ExecuteSqlAsync(
                $"INSERT INTO chunk_outputs (experiment_id, chunk, data) VALUES ({id}, {turn.Chunk.Chunk}, {data})"
            );
    }

    private async Task WriteAsync(ArchiveContext db, Experiment experiment, ChunkResult result, int wavesStarted)
    {
        await db.PutRowsAsync(experiment.Id, result.Rows);
        if (result.Merge is { } merge)
            await db.PutRowsAsync(
                experiment.Id,
                await merge(new MergeContext(db, experiment.Id, wavesStarted, new ReplicaStore(contexts, experiment)))
            );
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

    private sealed class MergeContext(ArchiveContext db, Guid experiment, int wavesStarted, IReplicaStore replicas)
        : IMergeContext
    {
        public int WavesStarted => wavesStarted;

        public IReplicaStore Replicas => replicas;

        public async Task<IReadOnlyDictionary<long, byte[]>> RowStatesAsync(IReadOnlyList<long> rows) =>
            await db
                .ResultRows.Where(row => row.ExperimentId == experiment && rows.Contains(row.Position) && row.State != null)
                .Select(row => new { row.Position, row.State })
                .ToDictionaryAsync(row => row.Position, row => row.State!);
    }
}
