namespace SupplyChain.Experiments.Replicas;

/// <param name="Reused">Whether another experiment simulated it.</param>
public readonly record struct StoredReplica(Guid Cell, int Replica, ReplicaResult Result, bool Reused = false);

/// <summary>The replicas from <paramref name="From"/> up to, but not including, <paramref name="To"/>.</summary>
public readonly record struct ReplicaRange(Guid Cell, int From, int To);

/// <summary>All stored replicas, as one experiment sees them.</summary>
public interface IReplicaStore
{
    /// <summary>Keeps these cells' replicas for as long as the experiment exists.</summary>
    Task HoldAsync(IReadOnlyList<Guid> cells, CancellationToken cancellation);

    /// <summary>Those that are stored, each with the position of its range, by range and then by replica.</summary>
    IAsyncEnumerable<(int Range, StoredReplica Stored)> ReadAsync(
        IReadOnlyList<ReplicaRange> ranges,
        CancellationToken cancellation
    );

    /// <summary>Stores those that are not stored yet. They take least room if given cell by cell, in their order.</summary>
    Task SaveAsync(IEnumerable<StoredReplica> replicas, CancellationToken cancellation);
}

public static class ReplicaStoreExtensions
{
    /// <summary>For each cell, the stored ones of its first <paramref name="count"/> replicas, up to the first gap.</summary>
    public static async Task<IReadOnlyList<ReplicaResult[]>> LeadingAsync(
        this IReplicaStore store,
        IEnumerable<Guid> cells,
        int count,
        CancellationToken cancellation
    )
    {
        ReplicaRange[] ranges = [.. cells.Select(cell => new ReplicaRange(cell, 0, count))];
        List<ReplicaResult>[] found = [.. ranges.Select(_ => new List<ReplicaResult>())];
        await foreach (var (range, stored) in store.ReadAsync(ranges, cancellation))
        {
            if (stored.Replica == found[range].Count)
                found[range].Add(stored.Result);
        }
        return [.. found.Select(replicas => replicas.ToArray())];
    }
}
