using Microsoft.EntityFrameworkCore;

namespace SupplyChain.Archive;

/// <summary>Removes for good what was deleted too long ago to be restored.</summary>
public sealed class Trash(IDbContextFactory<ArchiveContext> contexts, TimeProvider clock)
{
    private const int CellsAtOnce = 100;

    public static TimeSpan KeptFor { get; } = TimeSpan.FromDays(7);

    public async Task EmptyAsync(CancellationToken cancellation = default)
    {
        await using var db = await contexts.CreateDbContextAsync(cancellation);
        var before = clock.GetUtcNow() - KeptFor;
        foreach (var id in await db.Experiments.Where(e => e.DeletedAt < before).Select(e => e.Id).ToListAsync(cancellation))
        {
            while (await RemoveSomeAsync(id, before, cancellation))
                cancellation.ThrowIfCancellationRequested();
        }

        await db
            .Networks.Where(network =>
                network.DeletedAt != null
                && !db.Experiments.Any(e => e.NetworkId == network.Id || e.VariedNetworkIds.Contains(network.Id))
            )
            .ExecuteDeleteAsync(cancellation);
    }

    /// <summary>Removes a few cells at a time, since no sweep can take up a cell meanwhile. Says whether more is left.</summary>
    private async Task<bool> RemoveSomeAsync(Guid id, DateTimeOffset deletedBefore, CancellationToken cancellation)
    {
        await using var db = await contexts.CreateDbContextAsync(cancellation);
        db.Database.SetCommandTimeout(TimeSpan.FromMinutes(9));
        using var transaction = ArchiveContext.BeginTransaction();
        if (!((await db.LockAsync(id, cancellation))?.DeletedAt < deletedBefore))
            return false;

        var held = db.HeldCells.Where(cell => cell.ExperimentId == id);
        var cells = await held.Select(cell => cell.Cell).OrderBy(cell => cell).Take(CellsAtOnce).ToListAsync(cancellation);
        if (cells.Count > 0)
        {
            await db.Database.ExecuteSqlAsync($"SELECT pg_advisory_xact_lock({ReplicaStore.HoldingLock})", cancellation);
            await held.Where(cell => cells.Contains(cell.Cell)).ExecuteDeleteAsync(cancellation);
            await db
                .Replicas.Where(replica => cells.Contains(replica.Cell) && !db.HeldCells.Any(other => other.Cell == replica.Cell))
                .ExecuteDeleteAsync(cancellation);
        }
        else
        {
            await db.Experiments.Where(e => e.Id == id).ExecuteDeleteAsync(cancellation);
        }
        transaction.Complete();
        return cells.Count > 0;
    }
}
