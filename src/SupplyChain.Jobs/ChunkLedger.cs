using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Logging;
using SupplyChain.Archive;
using SupplyChain.Archive.Records;
using SupplyChain.Experiments;
using SupplyChain.Experiments.Replicas;
using SupplyChain.Jobs.Workers;
using SupplyChain.Model;
using static System.FormattableString;

namespace SupplyChain.Jobs;

/// <summary>One job for a chunk. Only the chunk's latest job may change anything.</summary>
internal readonly record struct Ticket(Guid Experiment, int Chunk, string? JobId);

/// <summary>
/// Records what happens to chunks. Each method is one transaction under the experiment's lock, and does nothing unless the
/// ticket is still current: that is what makes a chunk count once, however often Hangfire delivers it. It also makes each
/// method safe to repeat, so they wait out a lost database.
/// </summary>
internal sealed class ChunkLedger(
    IDbContextFactory<ArchiveContext> contexts,
    ChunkDispatcher queue,
    MemoryAdmission memory,
    ThisProcess me,
    TimeProvider clock,
    ILogger<ChunkLedger> log
)
{
    public const int MaxAttempts = 3,
        MaxLostWorkers = 5;

    /// <summary>The experiment, marked as running, unless the chunk is no longer wanted or was postponed for lack of memory.</summary>
    public async Task<(Experiment? Experiment, bool Postponed)> StartAsync(Ticket ticket, CancellationToken cancellation)
    {
        Experiment? admitted = null;
        bool current = await WhileCurrentAsync(
            ticket,
            async (db, experiment, chunk) =>
            {
                // Hangfire may hand a lost job out again before the supervisor has noticed.
                admitted = null;
                if (chunk.WorkerId != me.Id && !SurvivesLoss(experiment, chunk))
                    return;

                admitted = await memory.AdmitAsync(db, experiment, chunk) ? experiment : null;
                if (admitted is null)
                {
                    queue.Postpone(chunk);
                    return;
                }

                chunk.WorkerId = me.Id;
                if (experiment.State != ExperimentState.Queued)
                    return;
                experiment.State = ExperimentState.Running;
                experiment.StartedAt ??= clock.GetUtcNow();
                (experiment.PaceSince, experiment.PaceStartProgress) = (clock.GetUtcNow(), experiment.ProgressDone);
            },
            cancellation
        );
        return current ? (admitted, admitted is null) : (null, false);
    }

    public async Task<bool> IsWantedAsync(Ticket ticket)
    {
        await using var db = await contexts.CreateDbContextAsync();
        return await db.Experiments.AnyAsync(e =>
            e.Id == ticket.Experiment
            && e.State == ExperimentState.Running
            && db.PendingChunks.Any(chunk =>
                chunk.ExperimentId == e.Id && chunk.Chunk == ticket.Chunk && chunk.JobId == ticket.JobId
            )
        );
    }

    public Task PublishAsync(Ticket ticket, ChunkResult partial, CancellationToken cancellation) =>
        WhileCurrentAsync(ticket, (db, experiment, chunk) => StoreAsync(db, experiment, chunk, partial), cancellation);

    /// <summary>Sends a chunk that has had its turn to the back of the queue.</summary>
    public Task<bool> PauseAsync(Ticket ticket, ReplicaSource replicas, TimeSpan spent, CancellationToken cancellation) =>
        WhileCurrentAsync(
            ticket,
            (_, experiment, chunk) =>
            {
                AddEffort(experiment, replicas, spent);
                chunk.LostWorkers = 0;
                queue.Enqueue(experiment, chunk);
                return Task.CompletedTask;
            },
            cancellation
        );

    public Task<bool> CompleteAsync(
        Ticket ticket,
        ChunkResult result,
        ReplicaSource replicas,
        TimeSpan spent,
        CancellationToken cancellation
    ) =>
        WhileCurrentAsync(
            ticket,
            async (db, experiment, chunk) =>
            {
                await StoreAsync(db, experiment, chunk, result);
                AddEffort(experiment, replicas, spent);
                experiment.ReplicasComputed += replicas.Computed;
                experiment.ReplicasReused += replicas.Reused;

                db.PendingChunks.Remove(chunk);
                if (await queue.TopUpAsync(db, experiment) > 0)
                    return;
                experiment.ProgressDone = experiment.ProgressTotal;
                experiment.End(ExperimentState.Succeeded, clock.GetUtcNow());
            },
            cancellation
        );

    /// <summary>Queues the chunk again, or fails the experiment if it has failed too often.</summary>
    public Task FailAsync(Ticket ticket, Exception cause, CancellationToken cancellation) =>
        WhileCurrentAsync(
            ticket,
            (_, experiment, chunk) =>
            {
                string error = Invariant($"Chunk {chunk.Chunk} failed {MaxAttempts} times: {cause.GetBaseException().Message}");
                if (++chunk.Failures < MaxAttempts)
                    queue.Enqueue(experiment, chunk);
                else
                    experiment.End(ExperimentState.Failed, clock.GetUtcNow(), error);
                return Task.CompletedTask;
            },
            cancellation
        );

    /// <summary>Replaces a job that is lost, or whose worker is.</summary>
    public Task<bool> ReclaimAsync(Ticket ticket, CancellationToken cancellation) =>
        WhileCurrentAsync(
            ticket,
            (_, experiment, chunk) =>
            {
                if (SurvivesLoss(experiment, chunk))
                    queue.Enqueue(experiment, chunk, first: true);
                return Task.CompletedTask;
            },
            cancellation
        );

    /// <summary>Says that the chunk's worker is stopping in good order, which is no fault of the chunk.</summary>
    public Task HandBackAsync(Ticket ticket, CancellationToken cancellation) =>
        WhileCurrentAsync(
            ticket,
            (_, _, chunk) =>
            {
                chunk.WorkerId = null;
                return Task.CompletedTask;
            },
            cancellation
        );

    public Task TopUpAsync(Guid id, CancellationToken cancellation) =>
        WhileActiveAsync(id, async (db, experiment) => await queue.TopUpAsync(db, experiment) > 0, cancellation);

    /// <summary>Counts the chunk's worker, if it has one, as lost. A chunk that kills its workers must not do so for ever.</summary>
    private bool SurvivesLoss(Experiment experiment, PendingChunk chunk)
    {
        if (chunk.WorkerId is null || ++chunk.LostWorkers < MaxLostWorkers)
            return true;
        string error = Invariant(
            $"Chunk {chunk.Chunk} lost its worker {MaxLostWorkers} times in a row. The system may be killing workers for lack of memory: lower Queue:MemoryBytes or add memory, and resume."
        );
        experiment.End(ExperimentState.Failed, clock.GetUtcNow(), error);
        return false;
    }

    private Task<bool> WhileCurrentAsync(
        Ticket ticket,
        Func<ArchiveContext, Experiment, PendingChunk, Task> change,
        CancellationToken cancellation
    ) =>
        WhileActiveAsync(
            ticket.Experiment,
            async (db, experiment) =>
            {
                if (
                    await db.PendingChunks.FindAsync(ticket.Experiment, ticket.Chunk) is not { } chunk
                    || chunk.JobId != ticket.JobId
                )
                    return false;
                await change(db, experiment, chunk);
                return true;
            },
            cancellation
        );

    private async Task<bool> WhileActiveAsync(
        Guid id,
        Func<ArchiveContext, Experiment, Task<bool>> change,
        CancellationToken cancellation
    )
    {
        var changed = await DatabaseTrouble.OutlastAsync(
            async () =>
            {
                await using var db = await contexts.CreateDbContextAsync(CancellationToken.None);
                using var transaction = ArchiveContext.BeginTransaction();

                var experiment = await db.LockAsync(id, CancellationToken.None);
                if (
                    experiment is not { IsActive: true, EngineVersion: Simulation.EngineVersion }
                    || !await change(db, experiment)
                )
                    return null;
                await db.SaveChangesAsync(CancellationToken.None);
                transaction.Complete();
                return experiment;
            },
            cancellation
        );

        if (changed is { IsActive: false })
            log.LogInformation("Experiment {Experiment} {State}", id, Json.Word(changed.State));
        return changed is not null;
    }

    private async Task StoreAsync(ArchiveContext db, Experiment experiment, PendingChunk chunk, ChunkResult result)
    {
        await db.PutRowsAsync(experiment.Id, result.Rows);
        if (result.Merge is { } merge)
            await db.PutRowsAsync(
                experiment.Id,
                await merge(new MergeContext(db, experiment, new ReplicaStore(contexts, experiment)))
            );
        foreach (var attachment in result.Attachments)
            await db.PutAttachmentAsync(experiment.Id, attachment);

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

        public async Task<IReadOnlyDictionary<long, byte[]>> RowStatesAsync(IReadOnlyList<long> rows) =>
            await db
                .ResultRows.Where(row => row.ExperimentId == experiment.Id && rows.Contains(row.Position) && row.State != null)
                .Select(row => new { row.Position, row.State })
                .ToDictionaryAsync(row => row.Position, row => row.State!);
    }
}
