using SupplyChain.Model.Threats;

namespace SupplyChain.Model.Engine;

/// <summary>A pack's <see cref="StateArray"/>s, and all that is done to a cell's entries regardless of what they mean.</summary>
internal sealed class PackState<T>
    where T : unmanaged, IWide<T>
{
    private const int AtOnce = 1024;

    private readonly World _world;
    private readonly Wiring _wiring;
    private readonly int _lanes;
    private readonly StateArray[] _used;

    public PackState(Batch batch, Wiring wiring, int lanes, Arena arena)
    {
        (_world, _wiring, _lanes) = (batch.World, wiring, lanes);
        _used = [.. _world.Dynamics.State.Where(array => array.IsUsedBy(batch.Features))];
        foreach (var array in _used)
        {
            var block = Blocks[array.Number] = arena.Take<T>(
                wiring.Places(array.Extent) * lanes * array.EntryBytes(T.ElementBytes) / T.ElementBytes
            );
            if (array.Padding != 0 && wiring.Width > 1)
                block.Span.Fill(T.All(array.Padding));
        }
    }

    /// <summary>By <see cref="PackArray.Number"/>.</summary>
    public Block<T>[] Blocks { get; } = new Block<T>[PackArray.Most];

    public Block<T> BlockOf(StateArray array) => Blocks[array.Number];

    /// <summary>Puts a lane in a cell's stationary state.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization), SkipLocalsInit]
    public void Start(CellLife life, int lane, bool laneIsZero)
    {
        Span<double> values = stackalloc double[AtOnce];
        foreach (var array in _used)
        {
            if (array.First is null && laneIsZero)
                continue;
            values.Clear();
            var entries = Entries(array, lane);
            for (int entry = 0; entry < entries.Count; entry++)
            {
                if (entry % AtOnce == 0)
                {
                    _world.Cancellation.ThrowIfCancellationRequested();
                    array.First?.Invoke(life, entry, values[..Math.Min(AtOnce, entries.Count - entry)]);
                }
                entries[entry] = values[entry % AtOnce];
            }
        }
    }

    /// <summary>Brings a lane's ceilings and demand to a step.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Expose(CellLife life, int lane, ThreatTimeline threats, int step)
    {
        Block<T> ceilings = BlockOf(StateArrays.Ceiling),
            changes = BlockOf(StateArrays.DemandChange);
        foreach (int firm in threats.MoveTo(step))
        {
            if (ceilings.Exists && threats.Ceilings[firm] is var share)
                ceilings.Write((long)firm * _lanes + lane, share <= 1 ? share * life.NormalState(firm) : share);
            if (changes.Exists)
                changes.Write((long)firm * _lanes + lane, threats.DemandChanges[firm]);
        }
    }

    /// <summary>Copies a lane from a pack of either layout.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Copy(PackState<T> source, int sourceLane, int lane)
    {
        foreach (var array in _used)
        {
            var (ours, theirs) = (Entries(array, lane), source.Entries(array, sourceLane));
            for (int entry = 0; entry < ours.Count; entry++)
                ours[entry] = theirs[entry];
        }
    }

    /// <summary>Zeroes a lane of a pack that has its cells side by side.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Zero(int lane)
    {
        foreach (var array in _used)
        {
            var entries = Entries(array, lane);
            for (int entry = 0; entry < entries.Count; entry++)
                entries[entry] = 0;
        }
    }

    /// <summary>Zeroes what has decayed below a bound.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ZeroBelow(double bound)
    {
        T least = T.All(bound);
        foreach (var array in _used)
        {
            var block = Blocks[array.Number];
            for (nint row = 0; array.Decays && row < block.Vectors; row++)
                block[row] = T.IfLess(block[row], least, default, block[row]);
        }
    }

    /// <summary>Saves or restores the only cell, in the graph's order, so that a machine with other vectors can go on from it.</summary>
    public void Exchange(Checkpoint checkpoint)
    {
        foreach (var array in _used)
        {
            var entries = Entries(array, 0);
            for (int entry = 0; entry < entries.Count; entry++)
                entries[entry] = checkpoint.Exchange(entries[entry]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public LaneEntries Entries(StateArray array, int lane) =>
        new(BlockOf(array), array.IsSum, _wiring.PlacesOf(array.Extent), (int)_world.Graph.Entries(array.Extent), _lanes, lane);

    /// <summary>One cell's entries of one array, in the graph's order.</summary>
    [method: MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly struct LaneEntries(Block<T> block, bool isSum, int[]? places, int count, long lanes, int lane)
    {
        public int Count => count;

        public double this[int entry]
        {
            [MethodImpl(MethodImplOptions.AggressiveInlining)]
            get => isSum ? block.AsDoubles().Read(IndexOf(entry)) : block.Read(IndexOf(entry));
            [MethodImpl(MethodImplOptions.AggressiveInlining)]
            set
            {
                if (isSum)
                    block.AsDoubles().Write(IndexOf(entry), value);
                else
                    block.Write(IndexOf(entry), value);
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private long IndexOf(int entry) => (places?[entry] ?? entry) * lanes + lane;
    }
}
