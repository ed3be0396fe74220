using Microsoft.EntityFrameworkCore;
using SupplyChain.Archive;
using SupplyChain.Archive.Records;
using SupplyChain.Experiments;
using SupplyChain.Experiments.Replicas;
using SupplyChain.Model;

namespace SupplyChain.Jobs;

/// <summary>One delivery of a chunk.</summary>
internal readonly record struct Ticket(Guid Experiment, int Chunk, int Generation);

/// <summary>
/// Records what happens to chunks. Each method is one transaction under the experiment's lock, and does nothing unless the
/// chunk is still pending: that is what makes a chunk count once, however often Hangfire delivers it.
/// </summary>
internal sealed class ChunkLedger(IDbContextFactory<ArchiveContext> contexts, ChunkDispatcher queue, TimeProvider clock)
{
    public const int MaxAttempts = 3;

    /// <summary>The experiment, marked as running, or null if the chunk is no longer wanted.</summary>
    public Task<Experiment?> StartAsync(Ticket ticket) => WhilePendingAsync(ticket, (_, experiment, _) =>
    {
        if (experiment.State == ExperimentState.Queued)
        {
            experiment.State = ExperimentState.Running;
            experiment.StartedAt ??= clock.GetUtcNow();
            (experiment.PaceSince, experiment.PaceStartProgress) = (clock.GetUtcNow(), experiment.ProgressDone);
        }
        return Task.CompletedTask;
    });

    public async Task<bool> IsWantedAsync(Ticket ticket, CancellationToken cancellation)
    {
        await using var db = await contexts.CreateDbContextAsync(cancellation);
        return await db.Experiments.AnyAsync(
            e => e.Id == ticket.Experiment && e.Generation == ticket.Generation && e.State == ExperimentState.Running
                && db.PendingChunks.Any(chunk => chunk.ExperimentId == e.Id && chunk.Chunk == ticket.Chunk),
            cancellation);
    }

    public Task PublishAsync(Ticket ticket, ChunkResult partial) =>
        WhilePendingAsync(ticket, (db, experiment, chunk) => StoreAsync(db, experiment, chunk, partial));

    /// <summary>Sends a chunk that has had its turn to the back of the queue.</summary>
    public Task PauseAsync(Ticket ticket, ReplicaSource replicas, TimeSpan spent) => WhilePendingAsync(ticket, (_, experiment, chunk) =>
    {
        AddEffort(experiment, replicas, spent);
        queue.Enqueue(experiment, chunk);
        return Task.CompletedTask;
    });

    public Task CompleteAsync(Ticket ticket, ChunkResult result, ReplicaSource replicas, TimeSpan spent) =>
        WhilePendingAsync(ticket, async (db, experiment, chunk) =>
        {
            await StoreAsync(db, experiment, chunk, result);
            AddEffort(experiment, replicas, spent);
            experiment.ReplicasComputed += replicas.Computed;
            experiment.ReplicasReused += replicas.Reused;

            db.PendingChunks.Remove(chunk);
            if (await queue.TopUpAsync(db, experiment) > 0) return;
            experiment.ProgressDone = experiment.ProgressTotal;
            experiment.End(ExperimentState.Succeeded, clock.GetUtcNow());
        });

    /// <summary>Queues the chunk again, or fails the experiment if it has failed too often.</summary>
    public Task FailAsync(Ticket ticket, Exception cause) => WhilePendingAsync(ticket, (_, experiment, chunk) =>
    {
        if (++chunk.Failures < MaxAttempts) queue.Enqueue(experiment, chunk);
        else experiment.End(ExperimentState.Failed, clock.GetUtcNow(), FormattableString.Invariant($"Chunk {chunk.Chunk} failed {MaxAttempts} times: {cause.GetBaseException().Message}"));
        return Task.CompletedTask;
    });

    private async Task<Experiment?> WhilePendingAsync(Ticket ticket, Func<ArchiveContext, Experiment, PendingChunk, Task> change)
    {
        await using var db = await contexts.CreateDbContextAsync();
        using var transaction = ArchiveContext.BeginTransaction();

        var experiment = await db.LockAsync(ticket.Experiment);
        if (experiment is not { IsActive: true, EngineVersion: Simulation.EngineVersion } || experiment.Generation != ticket.Generation) return null;
        if (await db.PendingChunks.FindAsync(ticket.Experiment, ticket.Chunk) is not { } chunk) return null;

        await change(db, experiment, chunk);
        await db.SaveChangesAsync();
        transaction.Complete();
        return experiment;
    }

    private async Task StoreAsync(ArchiveContext db, Experiment experiment, PendingChunk chunk, ChunkResult result)
    {
        await db.PutRowsAsync(experiment.Id, result.Rows);
        if (result.Merge is { } merge) await db.PutRowsAsync(experiment.Id, await merge(new MergeContext(db, experiment, new ReplicaStore(contexts, experiment))));
        foreach (var attachment in result.Attachments) await db.PutAttachmentAsync(experiment.Id, attachment);

        // A chunk that starts again repeats its progress, which must not count twice.
        experiment.ProgressDone += Math.Max(0, result.Progress - chunk.Progress);
        chunk.Progress = Math.Max(chunk.Progress, result.Progress);
        experiment.FirmSteps += result.FirmSteps;
    }

    private static void AddEffort(Experiment experiment, ReplicaSource replicas, TimeSpan spent)
    {
        experiment.FirmSteps += replicas.FirmSteps;
        experiment.WorkDone += replicas.Work;
        experiment.WorkerSeconds += spent.TotalSeconds;
    }

    private sealed class MergeContext(ArchiveContext db, Experiment experiment, IReplicaStore replicas) : IMergeContext
    {
        public int ChunksStarted => experiment.ChunksQueued;

        public IReplicaStore Replicas => replicas;

        public async Task<IReadOnlyDictionary<long, byte[]>> RowStatesAsync(IReadOnlyList<long> rows) => await db.ResultRows
            .Where(row => row.ExperimentId == experiment.Id && rows.Contains(row.Position) && row.State != null)
            .Select(row => new { row.Position, row.State }).ToDictionaryAsync(row => row.Position, row => row.State!);
    }
}
