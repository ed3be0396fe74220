using Microsoft.Extensions.Logging;

namespace SupplyChain.Jobs;

/// <summary>
/// The transactions in which chunks change an experiment. Each ends under the experiment's lock, and is undone unless the ticket
/// is still current then: that is what makes a chunk count once, however often Hangfire delivers it. It also makes each safe
/// to repeat, so they wait out a lost database. Each says whether it took effect.
/// </summary>
internal sealed class LedgerTransactions(
    IDbContextFactory<ArchiveContext> contexts,
    DatabaseWatch watch,
    ILogger<ChunkLedger> log
) : IDisposable
{
    // Those that store results queue for the experiment's lock. More of them would take the connections that keep this process's leases.
    private readonly SemaphoreSlim _storing = new(4);

    public Task<bool> WhileActiveAsync(Guid id, Func<ArchiveContext, Experiment, Task> change, CancellationToken cancellation) =>
        RunAsync(
            async db =>
            {
                if (await LockIfActiveAsync(db, id) is not { } experiment)
                    return null;
                await change(db, experiment);
                return experiment;
            },
            cancellation
        );

    public Task<bool> WhileCurrentAsync(
        Ticket ticket,
        Func<ArchiveContext, Experiment, PendingChunk, Task> change,
        CancellationToken cancellation
    ) => RunAsync(db => ChangeIfCurrentAsync(db, ticket, change), cancellation);

    /// <summary>Writes the bulk of a result before it takes the experiment's lock, so that chunks are stored side by side.</summary>
    public async Task<bool> StoreAsync(
        Ticket ticket,
        Func<ArchiveContext, Task> write,
        Func<ArchiveContext, Experiment, PendingChunk, Task> change,
        CancellationToken cancellation
    )
    {
        await _storing.WaitAsync(cancellation);
        try
        {
            return await RunAsync(
                async db =>
                {
                    // Jobs of one chunk take turns, so that only one of them can have written when it reaches the experiment's lock.
                    var (id, number, job) = ticket;
                    await db.Database.ExecuteSqlAsync(
                        $"SELECT pg_advisory_xact_lock(hashtextextended({id}::text, {number}))",
                        cancellation
                    );
                    if (
                        !await db.PendingChunks.AnyAsync(
                            chunk => chunk.ExperimentId == id && chunk.Chunk == number && chunk.JobId == job,
                            cancellation
                        )
                    )
                        return null;
                    await write(db);
                    return await ChangeIfCurrentAsync(db, ticket, change);
                },
                cancellation
            );
        }
        finally
        {
            _storing.Release();
        }
    }

    public void Dispose() => _storing.Dispose();

    private static async Task<Experiment?> LockIfActiveAsync(ArchiveContext db, Guid id) =>
        await db.LockAsync(id) is { IsActive: true, EngineVersion: Simulation.EngineVersion } experiment ? experiment : null;

    private static async Task<Experiment?> ChangeIfCurrentAsync(
        ArchiveContext db,
        Ticket ticket,
        Func<ArchiveContext, Experiment, PendingChunk, Task> change
    )
    {
        if (
            await LockIfActiveAsync(db, ticket.Experiment) is not { } experiment
            || await db.PendingChunks.FindAsync(ticket.Experiment, ticket.Chunk) is not { } chunk
            || chunk.JobId != ticket.JobId
        )
            return null;
        await change(db, experiment, chunk);
        return experiment;
    }

    /// <param name="change">Gives the experiment that it changed, or null to undo everything.</param>
    private async Task<bool> RunAsync(Func<ArchiveContext, Task<Experiment?>> change, CancellationToken cancellation)
    {
        var changed = await watch.OutlastAsync(
            async () =>
            {
                await using var db = await contexts.CreateDbContextAsync(CancellationToken.None);
                using var transaction = ArchiveContext.BeginTransaction();
                if (await change(db) is not { } experiment)
                    return null;
                await db.SaveChangesAsync(CancellationToken.None);
                transaction.Complete();
                return experiment;
            },
            cancellation
        );

        if (changed is { IsActive: false })
            log.LogInformation("Experiment {Experiment} {State}", changed.Id, Json.Word(changed.State));
        return changed is not null;
    }
}
