using System.Diagnostics;
using Hangfire;
using Hangfire.Common;
using Hangfire.Server;
using Hangfire.States;
using Hangfire.Storage;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Logging;
using SupplyChain.Archive;
using SupplyChain.Archive.Records;
using SupplyChain.Experiments;
using SupplyChain.Experiments.Replicas;
using SupplyChain.Jobs.Workers;

namespace SupplyChain.Jobs;

/// <summary>The one job that Hangfire runs. Its name and its arguments are stored in the queue, and must not change.</summary>
internal sealed class ChunkJob(
    ChunkLedger ledger,
    ExperimentArchive archive,
    IDbContextFactory<ArchiveContext> contexts,
    ThisProcess me,
    ILogger<ChunkJob> log
)
{
    private const long BytesWorthGivingBack = 256 << 20;

    private static readonly TimeSpan TimeSlice = TimeSpan.FromSeconds(2.5);
    private static readonly TimeSpan CancellationCheck = TimeSpan.FromMilliseconds(400);
    private static readonly TimeSpan PauseWhenMemoryIsFull = TimeSpan.FromMilliseconds(500);

    // The ledger counts failures, and the supervisor replaces a job that ends without a word, so Hangfire retries nothing.
    [AutomaticRetry(Attempts = 0, OnAttemptsExceeded = AttemptsExceededAction.Delete)]
    [ForgetSoon]
    [JobDisplayName("Chunk {1} of experiment {0}")]
    public async Task RunAsync(Guid experimentId, int chunk, PerformContext job, CancellationToken shutdown)
    {
        var ticket = new Ticket(experimentId, chunk, job.BackgroundJob.Id);
        long started = Stopwatch.GetTimestamp();
        var (experiment, postponed) = await ledger.StartAsync(ticket, shutdown);
        if (postponed)
            await Task.Delay(PauseWhenMemoryIsFull, shutdown);
        if (experiment is null)
            return;

        using var stop = CancellationTokenSource.CreateLinkedTokenSource(shutdown);
        var watching = StopWhenUnwantedAsync(ticket, stop);
        me.Began(ticket);
        try
        {
            await DatabaseTrouble.OutlastAsync(() => SimulateAsync(ticket, experiment, started, stop.Token), stop.Token);
        }
        catch (Exception) when (stop.IsCancellationRequested)
        {
            if (!shutdown.IsCancellationRequested)
                return;

            // Hangfire must see the cancellation, so that it queues the job again.
            await ledger.HandBackAsync(ticket, shutdown);
            throw new OperationCanceledException(shutdown);
        }
        catch (Exception exception)
        {
            log.LogError(exception, "Chunk {Chunk} of experiment {Experiment} failed", chunk, experimentId);
            me.CountFailed();
            await ledger.FailAsync(ticket, exception, shutdown);
        }
        finally
        {
            me.Ended(ticket);
            await stop.CancelAsync();
            await watching;

            // Another process on this machine may be about to count on this memory.
            if (experiment.PeakBytes > BytesWorthGivingBack)
                GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        }
    }

    /// <returns>Whether the ledger took the result.</returns>
    private async Task<bool> SimulateAsync(Ticket ticket, Experiment experiment, long started, CancellationToken stop)
    {
        var plan = await archive.PlanAsync(experiment, stop);
        if (plan.ChunkCount != experiment.ChunkCount)
            throw new InvalidOperationException(
                "This worker cuts the request into other chunks than the service did. Run one release on both."
            );

        var replicas = new ReplicaSource(new ReplicaStore(contexts, experiment), plan.Request.Seed, TimeSlice, stop);
        try
        {
            var result = await plan.RunChunkAsync(ticket.Chunk, new Context(ledger, ticket, replicas, stop));
            me.CountFirmSteps(result.FirmSteps);
            bool stored = await ledger.CompleteAsync(ticket, result, replicas, Stopwatch.GetElapsedTime(started), stop);
            if (stored)
                me.CountDone();
            return stored;
        }
        catch (ChunkPausedException)
        {
            return await ledger.PauseAsync(ticket, replicas, Stopwatch.GetElapsedTime(started), stop);
        }
        finally
        {
            me.CountFirmSteps(replicas.FirmSteps);
        }
    }

    private async Task StopWhenUnwantedAsync(Ticket ticket, CancellationTokenSource stop)
    {
        while (!stop.IsCancellationRequested)
        {
            await Task.Delay(CancellationCheck, stop.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            try
            {
                if (!stop.IsCancellationRequested && !await ledger.IsWantedAsync(ticket))
                    await stop.CancelAsync();
            }
            catch (Exception exception) when (DatabaseTrouble.Caused(exception))
            {
                // The database may well be back before the chunk is done.
            }
        }
    }

    private sealed class Context(ChunkLedger ledger, Ticket ticket, ReplicaSource replicas, CancellationToken cancellation)
        : IChunkContext
    {
        public ReplicaSource Replicas => replicas;

        public CancellationToken Cancellation => cancellation;

        public Task PublishAsync(ChunkResult partial) => ledger.PublishAsync(ticket, partial, cancellation);
    }

    /// <summary>Hangfire would keep each finished job for a day, and a busy service finishes millions.</summary>
    private sealed class ForgetSoonAttribute : JobFilterAttribute, IApplyStateFilter
    {
        public void OnStateApplied(ApplyStateContext context, IWriteOnlyTransaction transaction) =>
            context.JobExpirationTimeout = TimeSpan.FromMinutes(10);

        public void OnStateUnapplied(ApplyStateContext context, IWriteOnlyTransaction transaction) { }
    }
}
