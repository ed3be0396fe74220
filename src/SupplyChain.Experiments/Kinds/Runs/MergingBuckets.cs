using System.Runtime.InteropServices;
using SupplyChain.Model.Engine;

namespace SupplyChain.Experiments.Kinds.Runs;

/// <summary>
/// Summarises a sequence of unknown length in a bounded number of equal buckets, by merging neighbours whenever they run out.
/// A run that crashes early thus keeps every step, whatever its horizon.
/// </summary>
/// <param name="capacity">An even number.</param>
internal sealed class MergingBuckets<T>(int capacity, Func<T, T, T> merge)
{
    private readonly List<T> _buckets = [];
    private long _itemsPerBucket = 1;
    private long _items;

    public IReadOnlyList<T> Buckets => _buckets;

    /// <param name="exchangeBucket">Is given the default in place of a bucket that has yet to be read.</param>
    public void Exchange(Checkpoint checkpoint, Func<T, T> exchangeBucket)
    {
        (_itemsPerBucket, _items) = checkpoint.Exchange((_itemsPerBucket, _items));
        CollectionsMarshal.SetCount(_buckets, checkpoint.Exchange(_buckets.Count));
        for (int i = 0; i < _buckets.Count; i++)
            _buckets[i] = exchangeBucket(_buckets[i]);
    }

    public void Add(T item)
    {
        if (_items == capacity * _itemsPerBucket)
        {
            for (int i = 0; i < capacity / 2; i++)
                _buckets[i] = merge(_buckets[2 * i], _buckets[2 * i + 1]);
            _buckets.RemoveRange(capacity / 2, capacity / 2);
            _itemsPerBucket *= 2;
        }

        if (_items++ % _itemsPerBucket == 0)
            _buckets.Add(item);
        else
            _buckets[^1] = merge(_buckets[^1], item);
    }
}
