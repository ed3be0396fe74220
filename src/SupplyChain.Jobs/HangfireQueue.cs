using Hangfire;
using Hangfire.Common;
using Hangfire.States;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Options;
using SupplyChain.Archive;
using SupplyChain.Archive.Records;

namespace SupplyChain.Jobs;

/// <summary>Makes Hangfire's jobs and tells which are lost. Nothing else knows of Hangfire's tables.</summary>
public sealed class HangfireQueue(IBackgroundJobClient jobs, IOptions<QueueSettings> settings)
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

    /// <summary>The chunks whose job neither waits nor has been renewed within the lease. Hangfire's own interface cannot tell.</summary>
    internal IQueryable<PendingChunk> WithoutLivingJob(ArchiveContext db) =>
        db.PendingChunks.FromSql(
            $"""
            SELECT * FROM pending_chunks WHERE NOT EXISTS (
                SELECT FROM hangfire.jobqueue
                WHERE jobid = job_id::bigint AND (fetchedat IS NULL OR fetchedat > now() - {settings.Value.Lease}))
            """
        );
}
