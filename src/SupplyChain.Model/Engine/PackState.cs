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
            for (nint row = 0; array.Padding != 0 && wiring.Width > 1 && row < block.Vectors; row++)
                block[row] = T.All(array.Padding);
        }
    }

    /// <summary>By <see cref="PackArray.Number"/>.</summary>
    public Block<T>[] Blocks { get; } = new Block<T>[PackArray.Most];

    public Block<T> BlockOf(StateArray array) => Blocks[array.Number];

    /// <summary>An entry, by its place in the <see cref="Wiring"/>; a firm's place is its position.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Read(StateArray array, long place, int lane) => Entries(array, lane)[place];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Write(StateArray array, long place, int lane, double value) => Entries(array, lane)[place] = value;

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
            long total = _world.Graph.Entries(array.Extent);
            for (int run = 0, runs = _wiring.Runs(array.Extent), entry = 0; run < runs; run++)
            {
                for (var (place, count, stride) = _wiring.Run(array.Extent, run); count > 0; count--, place += stride, entry++)
                {
                    if (entry % AtOnce == 0)
                    {
                        _world.Cancellation.ThrowIfCancellationRequested();
                        array.First?.Invoke(life, entry, values[..(int)Math.Min(values.Length, total - entry)]);
                    }
                    entries[place] = values[entry % AtOnce];
                }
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
            for (int run = 0, runs = _wiring.Runs(array.Extent); run < runs; run++)
            {
                var (place, count, stride) = _wiring.Run(array.Extent, run);
                var (from, _, sourceStride) = source._wiring.Run(array.Extent, run);
                for (; count > 0; count--, place += stride, from += sourceStride)
                    ours[place] = theirs[from];
            }
        }
    }

    /// <summary>Zeroes a lane of a pack that has its cells side by side.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Zero(int lane)
    {
        foreach (var array in _used)
        {
            var entries = Entries(array, lane);
            for (long place = 0, places = _wiring.Places(array.Extent); place < places; place++)
                entries[place] = 0;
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
            for (int run = 0; run < _wiring.Runs(array.Extent); run++)
            {
                var (place, count, stride) = _wiring.Run(array.Extent, run);
                for (; count > 0; count--, place += stride)
                    Write(array, place, 0, checkpoint.Exchange(Read(array, place, 0)));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private LaneEntries Entries(StateArray array, int lane) => new(Blocks[array.Number], array.IsSum, _lanes, lane);

    /// <summary>One cell's entries of one array, by their places.</summary>
    [method: MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly struct LaneEntries(Block<T> block, bool isSum, int lanes, int lane)
    {
        public double this[long place]
        {
            [MethodImpl(MethodImplOptions.AggressiveInlining)]
            get => isSum ? block.AsDoubles().Read(place * lanes + lane) : block.Read(place * lanes + lane);
            [MethodImpl(MethodImplOptions.AggressiveInlining)]
            set
            {
                if (isSum)
                    block.AsDoubles().Write(place * lanes + lane, value);
                else
                    block.Write(place * lanes + lane, value);
            }
        }
    }
}
