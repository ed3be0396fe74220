namespace SupplyChain.Archive;

/// <summary>Removes for good what was deleted too long ago to be restored.</summary>
public sealed class Trash(IDbContextFactory<ArchiveContext> contexts, TimeProvider clock)
{
    private const int CellsAtOnce = 100,
        RowsAtOnce = 50_000;

    public static TimeSpan KeptFor { get; } = TimeSpan.FromDays(7);

    public async Task EmptyAsync(CancellationToken cancellation = default)
    {
        await using var db = await contexts.CreatePatientAsync(cancellation);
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

    /// <summary>Removes a part, so that no statement grows with the experiment. Says whether to go on with it now.</summary>
    private async Task<bool> RemoveSomeAsync(Guid id, DateTimeOffset deletedBefore, CancellationToken cancellation)
    {
        await using var db = await contexts.CreatePatientAsync(cancellation);
        using var transaction = ArchiveContext.BeginTransaction();
        if (!((await db.LockAsync(id, cancellation))?.DeletedAt < deletedBefore))
            return false;

        var held = db.HeldCells.Where(cell => cell.ExperimentId == id);
        var cells = await held.Select(cell => cell.Cell).OrderBy(cell => cell).Take(CellsAtOnce).ToListAsync(cancellation);
        if (cells.Count > 0)
        {
            if (!await KeepCellsFromBeingTakenUpAsync(db, cancellation))
                return false;
            await held.Where(cell => cells.Contains(cell.Cell)).ExecuteDeleteAsync(cancellation);
            await db
                .Replicas.Where(replica => cells.Contains(replica.Cell) && !db.HeldCells.Any(other => other.Cell == replica.Cell))
                .ExecuteDeleteAsync(cancellation);
        }
        bool more = cells.Count > 0 || await RemoveFirstRowsAsync(db, id, cancellation);
        if (!more)
            await db.Experiments.Where(e => e.Id == id).ExecuteDeleteAsync(cancellation);
        transaction.Complete();
        return more;
    }

    /// <summary>Never queues for the lock: behind a long import that holds it, every sweep would queue behind us.</summary>
    private static async Task<bool> KeepCellsFromBeingTakenUpAsync(ArchiveContext db, CancellationToken cancellation)
    {
        for (int attempt = 0; attempt < 20; attempt++)
        {
            var taken = db.Database.SqlQuery<bool>($"SELECT pg_try_advisory_xact_lock({ReplicaStore.HoldingLock}) AS \"Value\"");
            if (await taken.SingleAsync(cancellation))
                return true;
            await Task.Delay(TimeSpan.FromMilliseconds(50), cancellation);
        }
        return false;
    }

    private static async Task<bool> RemoveFirstRowsAsync(ArchiveContext db, Guid id, CancellationToken cancellation)
    {
        var rows = db.ResultRows.Where(row => row.ExperimentId == id);
        var ordered = rows.OrderBy(row => row.Position).Select(row => (long?)row.Position);
        if (await ordered.Skip(RowsAtOnce).FirstOrDefaultAsync(cancellation) is not { } kept)
            return false;

        // Bounded at both ends, or the planner counts the rows that are gone already and reads the whole table each time.
        long? first = await ordered.FirstAsync(cancellation);
        return await rows.Where(row => row.Position >= first && row.Position < kept).ExecuteDeleteAsync(cancellation) > 0;
    }
}
