namespace SupplyChain.Experiments.Replicas;

internal enum Origin : byte
{
    Missing,
    Unsaved,
    Stored,
}

/// <summary>The replicas of one cell that a chunk has asked for. Threads may set different replicas at once.</summary>
internal sealed class KnownCell(Guid key, Parameters parameters, int firstAsked)
{
    private int _first = firstAsked;
    private ReplicaResult[] _results = [];
    private Origin[] _origins = [];

    public Guid Key => key;

    public Parameters Parameters => parameters;

    public void MakeRoom(int first, int count)
    {
        int from = Math.Min(first, _first),
            length = Math.Max(first + count, _first + _results.Length) - from;
        if (length == _results.Length)
            return;
        var (results, origins) = (new ReplicaResult[length], new Origin[length]);
        _results.CopyTo(results, _first - from);
        _origins.CopyTo(origins, _first - from);
        (_first, _results, _origins) = (from, results, origins);
    }

    public ReadOnlySpan<Origin> Origins(int first, int count) => _origins.AsSpan(first - _first, count);

    public ReplicaResult[] Results(int first, int count) => _results.AsSpan(first - _first, count).ToArray();

    /// <summary>Says whether it was missing.</summary>
    public bool TrySet(int replica, in ReplicaResult result, Origin origin)
    {
        if (_origins[replica - _first] != Origin.Missing)
            return false;
        (_results[replica - _first], _origins[replica - _first]) = (result, origin);
        return true;
    }

    /// <summary>The unsaved ones in their order, which count as stored from then on.</summary>
    public IEnumerable<StoredReplica> TakeUnsaved()
    {
        for (int i = 0; i < _results.Length; i++)
        {
            if (_origins[i] != Origin.Unsaved)
                continue;
            _origins[i] = Origin.Stored;
            yield return new(key, _first + i, _results[i]);
        }
    }
}
