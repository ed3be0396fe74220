using Hangfire;
using Hangfire.Common;
using Hangfire.States;

namespace SupplyChain.Jobs;

/// <summary>Makes Hangfire's jobs and tells which are lost. Nothing else knows of Hangfire's tables.</summary>
public sealed class HangfireAdapter(IBackgroundJobClient jobs, IOptions<QueueSettings> settings)
{
    /// <summary>The job's own filters, and the counts on Hangfire's dashboard. Each of its other filters costs every job a query.</summary>
    internal static IJobFilterProvider Filters { get; } =
        new JobFilterProviderCollection(
            new JobFilterCollection { new StatisticsHistoryAttribute() },
            new JobFilterAttributeFilterProvider()
        );

    /// <summary>Joins the caller's transaction, and gives the job's id.</summary>
    internal string Add(Guid experiment, int chunk, string queue) =>
        jobs.Create<ChunkJob>(job => job.RunAsync(experiment, chunk, null!, CancellationToken.None), new EnqueuedState(queue));

    /// <summary>How long Hangfire waits for a running job to renew its entry, which each does five times as often.</summary>
    /// <remarks>A process's own lease covers all its jobs, so this matters only for a job that a living process has dropped.</remarks>
    internal static TimeSpan TimeoutOfAJob(TimeSpan lease) => 8 * lease;

    /// <summary>The chunks whose job is neither waiting, nor just fetched, nor with a living process. Hangfire's own interface cannot tell.</summary>
    internal IQueryable<PendingChunk> WithoutLivingJob(ArchiveContext db)
    {
        var lease = settings.Value.Lease;
        return db.PendingChunks.FromSql(
            $"""
            SELECT * FROM pending_chunks WHERE NOT EXISTS (
                SELECT FROM hangfire.jobqueue WHERE jobid = job_id::bigint AND (
                    fetchedat IS NULL
                    OR (worker_id IS NULL AND fetchedat > now() - {lease})
                    OR (worker_id IN (SELECT id FROM workers WHERE seen_at > now() - {lease})
                        AND fetchedat > now() - {TimeoutOfAJob(lease)})))
            """
        );
    }
}
