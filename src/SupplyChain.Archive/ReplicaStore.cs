using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using SupplyChain.Experiments.Replicas;

namespace SupplyChain.Archive;

/// <summary>The stored replicas, as one experiment sees them.</summary>
public sealed class ReplicaStore(IDbContextFactory<ArchiveContext> contexts, Experiment experiment) : IReplicaStore
{
    /// <summary>Taken shared to hold cells and exclusively to remove unheld ones, so that no cell goes just as it is taken up.</summary>
    internal const long HoldingLock = 0x5C_CE11;

    public async Task HoldAsync(IReadOnlyList<Guid> cells, CancellationToken cancellation)
    {
        Guid[] stored = [.. cells.Select(Scoped).Order()];
        await using var db = await contexts.CreateDbContextAsync(cancellation);
        await db.Database.ExecuteSqlAsync(
            $"""
            SELECT pg_advisory_xact_lock_shared({HoldingLock});
            INSERT INTO held_cells (experiment_id, cell) SELECT {experiment.Id}, unnest({stored}) ON CONFLICT DO NOTHING
            """,
            cancellation
        );
    }

    public async IAsyncEnumerable<(int Range, StoredReplica Stored)> ReadAsync(
        IReadOnlyList<ReplicaRange> ranges,
        [EnumeratorCancellation] CancellationToken cancellation
    )
    {
        Guid[] cells = [.. ranges.Select(range => Scoped(range.Cell))];
        int[] starts = [.. ranges.Select(range => range.From)],
            ends = [.. ranges.Select(range => range.To)];

        // The ordered lateral join is always an index scan, even before the planner has statistics of a young table.
        await using var db = await contexts.CreateDbContextAsync(cancellation);
        var found = db.Database.SqlQuery<Found>(
            $"""
            SELECT (wanted.place - 1)::int AS place, batch.number, batch.count, batch.computed_by, batch.data
            FROM unnest({cells}, {starts}, {ends}) WITH ORDINALITY AS wanted (cell, first, past, place),
            LATERAL (SELECT * FROM replicas
                     WHERE cell = wanted.cell AND number > wanted.first - {ReplicaBatch.MostReplicas} AND number < wanted.past
                         AND number + count > wanted.first
                     ORDER BY number) AS batch
            ORDER BY wanted.place, batch.number
            """
        );
        await foreach (var batch in found.AsAsyncEnumerable().WithCancellation(cancellation))
        {
            var (place, number) = (batch.Place, batch.Number);
            foreach (var result in ReplicaBatch.Unpack(batch.Data, batch.Count))
            {
                // Each range's start moves past what has been given out, which an overlapping batch would repeat.
                if (number >= starts[place] && number < ends[place])
                {
                    yield return (place, new(ranges[place].Cell, number, result, batch.ComputedBy != experiment.Id));
                    starts[place] = number + 1;
                }
                number++;
            }
        }
    }

    public async Task SaveAsync(IEnumerable<StoredReplica> replicas, CancellationToken cancellation)
    {
        var batches = ReplicaBatch.Pack(replicas);
        Guid[] cells = [.. batches.Select(batch => Scoped(batch.Cell))];
        int[] numbers = [.. batches.Select(batch => batch.First)];
        short[] counts = [.. batches.Select(batch => batch.Count)];
        byte[][] data = [.. batches.Select(batch => batch.Data)];

        // In key order, or two workers storing the same replicas could deadlock. Of two batches with one start, the longer stays.
        await using var db = await contexts.CreateDbContextAsync(cancellation);
        await db.Database.ExecuteSqlAsync(
            $"""
            INSERT INTO replicas (cell, number, count, data, computed_by)
            SELECT *, {experiment.Id} FROM unnest({cells}, {numbers}, {counts}, {data}) ORDER BY 1, 2
            ON CONFLICT (cell, number) DO UPDATE SET count = excluded.count, data = excluded.data, computed_by = excluded.computed_by
            WHERE excluded.count > replicas.count
            """,
            cancellation
        );
    }

    /// <summary>Every replica of the cells that the experiment holds, read a page at a time.</summary>
    internal async IAsyncEnumerable<StoredReplica> HeldAsync([EnumeratorCancellation] CancellationToken cancellation)
    {
        const int PageCells = 64;
        await using var db = await contexts.CreateDbContextAsync(cancellation);
        var held = await db
            .HeldCells.Where(cell => cell.ExperimentId == experiment.Id)
            .Select(cell => cell.Cell)
            .ToListAsync(cancellation);
        foreach (Guid[] page in held.Chunk(PageCells))
        {
            await foreach (
                var (_, stored) in ReadAsync(
                    [.. page.Select(cell => new ReplicaRange(Scoped(cell), 0, int.MaxValue))],
                    cancellation
                )
            )
                yield return stored;
        }
    }

    // Nobody can check the replicas in a bundle, so they get keys of their own. Applying this twice gives the key back.
    private Guid Scoped(Guid cell) =>
        experiment.ImportedFrom is not null
            ? Unsafe.BitCast<Vector128<byte>, Guid>(
                Unsafe.BitCast<Guid, Vector128<byte>>(cell) ^ Unsafe.BitCast<Guid, Vector128<byte>>(experiment.Id)
            )
            : cell;

    private sealed record Found(int Place, int Number, short Count, Guid ComputedBy, byte[] Data);
}
