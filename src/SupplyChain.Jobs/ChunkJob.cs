using Hangfire;
using Hangfire.Common;
using Hangfire.Server;
using Hangfire.States;
using Hangfire.Storage;
using Microsoft.Extensions.Logging;

namespace SupplyChain.Jobs;

/// <summary>The one job that Hangfire runs. Its name and its arguments are stored in the queue, and must not change.</summary>
/// <remarks>The chunk among its arguments is only for show. It runs whichever chunks the ledger gives its id, one after another.</remarks>
internal sealed class ChunkJob(
    ChunkLedger ledger,
    ResultLedger results,
    PlanCache plans,
    IDbContextFactory<ArchiveContext> contexts,
    DatabaseWatch watch,
    Simulator simulator,
    Fleet fleet,
    ThisProcess me,
    IOptions<QueueSettings> settings,
    ILogger<ChunkJob> log
)
{
    private const long BytesWorthGivingBack = 256 << 20;

    private static readonly TimeSpan TimeOfChunkWork = TimeSpan.FromSeconds(2.5);
    private static readonly TimeSpan LongestSlice = TimeSpan.FromMinutes(1);
    private static readonly TimeSpan PauseWhenMemoryIsFull = TimeSpan.FromMilliseconds(500);

    // The ledger counts failures, and the supervisor replaces a job that ends without a word, so Hangfire retries nothing.
    [AutomaticRetry(Attempts = 0, OnAttemptsExceeded = AttemptsExceededAction.Delete)]
    [ForgetSoon]
    [JobDisplayName("Experiment {0}, from about chunk {1}")]
    public async Task RunAsync(Guid experimentId, int chunk, PerformContext job, CancellationToken shutdown)
    {
        long started = Stopwatch.GetTimestamp();
        var (how, first) = await ledger.StartAsync(experimentId, job.BackgroundJob.Id, shutdown);
        if (how == Start.Postponed)
            await Task.Delay(PauseWhenMemoryIsFull, shutdown);
        if (first is null)
            return;

        // Beside the simulation, which should not wait for hundreds of jobs to be made. The supervisor makes good a failure.
        List<Task> filling = how == Start.First && first.Experiment.ChunksQueued < first.Experiment.ChunkCount ? [Fill()] : [];
        try
        {
            using var running = me.Begin(job.BackgroundJob.Id, experimentId);
            using var stop = CancellationTokenSource.CreateLinkedTokenSource(running.Unwanted, shutdown);
            for (
                var turn = first;
                await AttemptAsync(turn, started, stop.Token, shutdown) is { } completion;
                turn = completion.Next
            )
            {
                if (completion.HasRoom)
                    filling.Add(Fill());
                if (completion.Next is null)
                    break;
            }
        }
        finally
        {
            await Task.WhenAll(filling).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        Task Fill() => Task.Run(() => ledger.FillAsync(first.Experiment, shutdown), shutdown);
    }

    /// <returns>Null unless the chunk was stored.</returns>
    private async Task<Completion?> AttemptAsync(Turn turn, long jobStarted, CancellationToken stop, CancellationToken shutdown)
    {
        try
        {
            return await watch.OutlastAsync(() => SimulateAsync(turn, jobStarted, stop), stop);
        }
        catch (Exception) when (stop.IsCancellationRequested)
        {
            if (shutdown.IsCancellationRequested)
                await ledger.HandBackAsync(turn.Ticket, shutdown);
        }
        catch (Exception exception)
        {
            // A job that was overtaken may find its stage gone, which is nobody's failure.
            if (await ledger.FailAsync(turn.Ticket, exception, shutdown))
            {
                log.LogError(exception, "Chunk {Chunk} of experiment {Experiment} failed", turn.Chunk.Chunk, turn.Experiment.Id);
                me.CountFailed();
            }
        }
        finally
        {
            // The next chunk, or another process on this machine, may be about to count on this memory.
            if (turn.Experiment.PeakBytes > BytesWorthGivingBack)
                GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        }
        return null;
    }

    private async Task<Completion?> SimulateAsync(Turn turn, long jobStarted, CancellationToken stop)
    {
        long started = Stopwatch.GetTimestamp();
        var experiment = turn.Experiment;
        var plan = await plans.OfAsync(experiment, stop);
        if (experiment.CuttingVersion < plan.CuttingVersion)
        {
            await ledger.FillAsync(experiment, stop);
            return null;
        }
        ChunkDispatcher.MustCutAlike(experiment, plan);

        int workers = Math.Max(1, fleet.Workers);
        var slice = SliceOf(plan, workers);
        var replicas = new ReplicaSource(new ReplicaStore(contexts, experiment), plan.Request.Seed, slice, stop)
        {
            Simulator = simulator,
        };
        var context = new ChunkContext(contexts, results, turn, TimeSpan.FromSeconds(settings.Value.CheckpointSeconds))
        {
            Replicas = replicas,
            Workers = workers,
            Cancellation = stop,
        };
        try
        {
            var result = await plan.RunChunkAsync(turn.Chunk.Chunk - experiment.StageStart, context);
            me.CountFirmSteps(result.FirmSteps);
            bool hasTimeLeft = Stopwatch.GetElapsedTime(jobStarted) < slice;
            var completion = await results.CompleteAsync(
                turn,
                plan,
                result,
                replicas,
                Stopwatch.GetElapsedTime(started),
                hasTimeLeft,
                stop
            );
            if (completion is not null)
                me.CountDone();
            return completion;
        }
        catch (ChunkPausedException)
        {
            await results.PauseAsync(turn, replicas, Stopwatch.GetElapsedTime(started), stop);
            return null;
        }
        finally
        {
            me.CountFirmSteps(replicas.FirmSteps);
        }
    }

    /// <summary>How long a job may keep its worker. Joined chunks are sized to a turn, and paused only where that was far out.</summary>
    private static TimeSpan SliceOf(ExperimentPlan plan, int workers)
    {
        var slice = TimeOfChunkWork * (Waves.TurnWork(workers) / ExperimentPlan.ChunkWork) * (plan.Waves is null ? 1 : 2);
        return slice < LongestSlice ? slice : LongestSlice;
    }

    /// <summary>Hangfire would keep each finished job for a day, and a busy service finishes millions.</summary>
    private sealed class ForgetSoonAttribute : JobFilterAttribute, IApplyStateFilter
    {
        public void OnStateApplied(ApplyStateContext context, IWriteOnlyTransaction transaction) =>
            context.JobExpirationTimeout = TimeSpan.FromMinutes(10);

        public void OnStateUnapplied(ApplyStateContext context, IWriteOnlyTransaction transaction) { }
    }
}
