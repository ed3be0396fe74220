using Microsoft.EntityFrameworkCore;

namespace SupplyChain.Archive;

/// <summary>Removes for good what was deleted too long ago to be restored.</summary>
public sealed class Trash(IDbContextFactory<ArchiveContext> contexts, TimeProvider clock)
{
    public static TimeSpan KeptFor { get; } = TimeSpan.FromDays(7);

    public async Task EmptyAsync(CancellationToken cancellation = default)
    {
        await using var db = await contexts.CreateDbContextAsync(cancellation);
        var before = clock.GetUtcNow() - KeptFor;
        foreach (var id in await db.Experiments.Where(e => e.DeletedAt < before).Select(e => e.Id).ToListAsync(cancellation))
            await RemoveAsync(id, before, cancellation);

        await db.Networks.Where(network => network.DeletedAt != null && !db.Experiments.Any(e => e.NetworkId == network.Id)).ExecuteDeleteAsync(cancellation);
    }

    private async Task RemoveAsync(Guid id, DateTimeOffset deletedBefore, CancellationToken cancellation)
    {
        await using var db = await contexts.CreateDbContextAsync(cancellation);
        db.Database.SetCommandTimeout(TimeSpan.FromMinutes(9));
        using var transaction = ArchiveContext.BeginTransaction();
        await db.Database.ExecuteSqlAsync($"SELECT pg_advisory_xact_lock({ReplicaStore.HoldingLock})", cancellation);
        if (!((await db.LockAsync(id, cancellation))?.DeletedAt < deletedBefore)) return;

        var heldByItAlone = db.HeldCells
            .Where(held => held.ExperimentId == id && !db.HeldCells.Any(other => other.Cell == held.Cell && other.ExperimentId != id))
            .Select(held => held.Cell);
        await db.Replicas.Where(replica => heldByItAlone.Contains(replica.Cell)).ExecuteDeleteAsync(cancellation);
        await db.Experiments.Where(e => e.Id == id).ExecuteDeleteAsync(cancellation);
        transaction.Complete();
    }
}
