using System.Runtime.CompilerServices;
using SupplyChain.Model.Engine;
using SupplyChain.Model.Numerics;

namespace SupplyChain.Model.Kernels;

/// <summary>A pack's <see cref="StateArrays"/>, and all that is done to a cell's entries regardless of what they mean.</summary>
internal sealed class PackState<T>
    where T : unmanaged, IWide<T>
{
    private readonly Economy _economy;
    private readonly Wiring _wiring;
    private readonly int _lanes;
    private readonly StateArray[] _used;

    public PackState(Batch batch, Wiring wiring, int lanes, Arena arena)
    {
        (_economy, _wiring, _lanes) = (batch.Economy, wiring, lanes);
        _used = [.. StateArrays.All.Where(array => array.IsUsedBy(batch.Features))];
        foreach (var array in _used)
        {
            var block = Blocks[array.Number] = arena.Take<T>(
                wiring.Places(array.Extent) * lanes * array.EntryBytes(T.ElementBytes) / T.ElementBytes
            );
            for (nint row = 0; array.Padding != 0 && wiring.Width > 1 && row < block.Vectors; row++)
                block[row] = T.All(array.Padding);
        }
    }

    /// <summary>By <see cref="StateArray.Number"/>.</summary>
    public Block<T>[] Blocks { get; } = new Block<T>[StateArrays.All.Count];

    /// <summary>An entry, by its place in the <see cref="Wiring"/>; a firm's place is its position.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Read(StateArray array, long place, int lane) =>
        array.IsSum
            ? Blocks[array.Number].AsDoubles().Read(place * _lanes + lane)
            : Blocks[array.Number].Read(place * _lanes + lane);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Write(StateArray array, long place, int lane, double value)
    {
        if (array.IsSum)
            Blocks[array.Number].AsDoubles().Write(place * _lanes + lane, value);
        else
            Blocks[array.Number].Write(place * _lanes + lane, value);
    }

    /// <summary>Puts a lane in a cell's stationary state.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Start(CellLife life, int lane, bool laneIsZero)
    {
        foreach (var array in _used)
        {
            for (int run = 0, entry = 0; (array.First is not null || !laneIsZero) && run < _wiring.Runs(array.Extent); run++)
            {
                _economy.Cancellation.ThrowIfCancellationRequested();
                var (place, count, stride) = _wiring.Run(array.Extent, run);
                for (; count > 0; count--, place += stride, entry++)
                    Write(array, place, lane, array.First?.Invoke(life, array.Extent == Extent.Firm ? entry : run, entry) ?? 0);
            }
        }
    }

    /// <summary>Copies a lane from a pack of either layout.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Copy(PackState<T> source, int sourceLane, int lane)
    {
        foreach (var array in _used)
        {
            for (int run = 0; run < _wiring.Runs(array.Extent); run++)
            {
                var (place, count, stride) = _wiring.Run(array.Extent, run);
                var (from, _, sourceStride) = source._wiring.Run(array.Extent, run);
                for (; count > 0; count--, place += stride, from += sourceStride)
                    Write(array, place, lane, source.Read(array, from, sourceLane));
            }
        }
    }

    /// <summary>Zeroes a lane of a pack that has its cells side by side.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Zero(int lane)
    {
        foreach (var array in _used)
        {
            for (long place = 0, places = _wiring.Places(array.Extent); place < places; place++)
                Write(array, place, lane, 0);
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
}
