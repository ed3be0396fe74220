using System.Runtime.InteropServices;

namespace SupplyChain.Model.Engine;

/// <summary>Zeroed memory aligned to cache lines, outside the garbage collector.</summary>
/// <remarks>
/// Freed blocks are kept for a few seconds, because the next replica needs the same sizes, and in a virtual machine touching
/// fresh pages can cost as much as a hundred steps.
/// </remarks>
internal sealed unsafe class Arena : IDisposable
{
    private const int CacheLine = 64;
    private const long LargestSpare = 16 << 20;

    private static readonly long MostSpareBytes = Footprint.BatchBytes * Environment.ProcessorCount;
    private static readonly TimeSpan SpareFor = TimeSpan.FromSeconds(5);
    private static readonly Dictionary<long, Stack<nint>> Spare = [];
    private static readonly Timer Expiry = NewTimer();
    private static long s_spareBytes,
        s_bytesInUse;

    private readonly List<(nint Address, long Bytes)> _blocks = [];
    private readonly List<GCHandle> _pins = [];

    /// <summary>Holds an array in place for as long as the arena lasts.</summary>
    public T* Pin<T>(T[]? array)
        where T : unmanaged
    {
        _pins.Add(GCHandle.Alloc(array, GCHandleType.Pinned));
        return (T*)_pins[^1].AddrOfPinnedObject();
    }

    /// <summary>In all arenas together, without the spare blocks.</summary>
    public static long BytesInUse => Volatile.Read(ref s_bytesInUse);

    /// <summary>That many elements, rounded up to whole vectors.</summary>
    public Block<T> Take<T>(long elements)
        where T : unmanaged, IWide<T>
    {
        long vectors = (elements + T.Count - 1) / T.Count;
        return new((T*)Take(vectors * sizeof(T)), (nint)vectors);
    }

    public void* Take(long bytes)
    {
        bytes += CacheLine;
        nint block = 0;
        lock (Spare)
        {
            s_bytesInUse += bytes;
            if (Spare.TryGetValue(bytes, out var spare) && spare.TryPop(out block))
                s_spareBytes -= bytes;
        }

        if (block == 0)
            block = (nint)NativeMemory.AllocZeroed((nuint)bytes);
        else
            NativeMemory.Clear((void*)block, (nuint)bytes);
        _blocks.Add((block, bytes));
        return (void*)((block + CacheLine - 1) & -CacheLine);
    }

    public void Dispose()
    {
        lock (Spare)
        {
            foreach (var (block, bytes) in _blocks)
            {
                s_bytesInUse -= bytes;
                if (bytes > LargestSpare)
                {
                    NativeMemory.Free((void*)block);
                    continue;
                }
                if (s_spareBytes + bytes > MostSpareBytes)
                    FreeSpare();
                (CollectionsMarshal.GetValueRefOrAddDefault(Spare, bytes, out _) ??= []).Push(block);
                s_spareBytes += bytes;
            }
        }
        _blocks.Clear();
        _pins.ForEach(pin => pin.Free());
        _pins.Clear();
        Expiry.Change(SpareFor, Timeout.InfiniteTimeSpan);
    }

    private static void FreeSpare()
    {
        lock (Spare)
        {
            foreach (nint block in Spare.Values.SelectMany(blocks => blocks))
                NativeMemory.Free((void*)block);
            Spare.Clear();
            s_spareBytes = 0;
        }
    }

    // A timer would otherwise keep the context of whichever caller came first alive for good.
    private static Timer NewTimer()
    {
        using var detached = ExecutionContext.SuppressFlow();
        return new(_ => FreeSpare());
    }
}
