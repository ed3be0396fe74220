using System.Collections.Concurrent;
using SupplyChain.Experiments.Replicas;

namespace SupplyChain.Experiments.Local;

internal sealed class MemoryReplicaStore : IReplicaStore
{
    private readonly ConcurrentDictionary<(Guid Cell, int Replica), ReplicaResult> _replicas = [];

    public Task HoldAsync(IReadOnlyList<Guid> cells, CancellationToken cancellation) => Task.CompletedTask;

    public IAsyncEnumerable<(int Range, StoredReplica Stored)> ReadAsync(
        IReadOnlyList<ReplicaRange> ranges,
        CancellationToken cancellation
    ) =>
        (
            from range in ranges.Index()
            from replica in Enumerable.Range(range.Item.From, Math.Max(0, range.Item.To - range.Item.From))
            where _replicas.ContainsKey((range.Item.Cell, replica))
            select (range.Index, new StoredReplica(range.Item.Cell, replica, _replicas[(range.Item.Cell, replica)]))
        ).ToAsyncEnumerable();

    public Task SaveAsync(IEnumerable<StoredReplica> replicas, CancellationToken cancellation)
    {
        foreach (var stored in replicas)
            _replicas.TryAdd((stored.Cell, stored.Replica), stored.Result);
        return Task.CompletedTask;
    }
}
