using static System.Runtime.CompilerServices.MethodImplOptions;

namespace SupplyChain.Model.Numerics;

/// <summary>An array outside the garbage collector, read by whole vectors or by elements. The default one does not exist.</summary>
[method: MethodImpl(AggressiveInlining)]
internal readonly unsafe struct Block<T>(T* start, nint vectors)
    where T : unmanaged, IWide<T>
{
    public readonly T* Start = start;
    public readonly nint Vectors = vectors;

    public bool Exists => Start is not null;

    public Span<T> Span => new(Start, (int)Vectors);

    public ref T this[nint vector]
    {
        [MethodImpl(AggressiveInlining)]
        get
        {
            Bounds.Check(vector, Vectors);
            return ref Start[vector];
        }
    }

    [MethodImpl(AggressiveInlining)]
    public T Broadcast(nint element)
    {
        Bounds.Check(element, Vectors * T.Count);
        return T.Broadcast(Start, element);
    }

    [MethodImpl(AggressiveInlining)]
    public T Gather(int* elements)
    {
        for (int lane = 0; Bounds.AreChecked && lane < T.Count; lane++)
            Bounds.Check(elements[lane], Vectors * T.Count);
        return T.Gather(Start, elements);
    }

    [MethodImpl(AggressiveInlining)]
    public double Read(long element)
    {
        Bounds.Check(element, Vectors * T.Count);
        return T.ElementBytes == sizeof(double) ? ((double*)Start)[element] : ((float*)Start)[element];
    }

    [MethodImpl(AggressiveInlining)]
    public void Write(long element, double value)
    {
        Bounds.Check(element, Vectors * T.Count);
        if (T.ElementBytes == sizeof(double))
            ((double*)Start)[element] = value;
        else
            ((float*)Start)[element] = (float)value;
    }

    /// <summary>The same memory, where it holds doubles whatever the element.</summary>
    [MethodImpl(AggressiveInlining)]
    public Block<OneLane<double>> AsDoubles() => new((OneLane<double>*)Start, Vectors * sizeof(T) / sizeof(double));

    /// <summary>Adds to a vector's worth of sums, in memory that holds doubles.</summary>
    [MethodImpl(AggressiveInlining)]
    public void AddToSums(nint vector, T value)
    {
        Bounds.Check(vector, AsDoubles().Vectors / T.Count);
        T.AddTo((double*)Start + vector * T.Count, value);
    }
}

/// <summary>The tests' build sets this switch, and has every access checked. Elsewhere the compiler leaves the checks out.</summary>
internal static class Bounds
{
    public const string Switch = "SupplyChain.CheckBounds";

    public static readonly bool AreChecked = AppContext.TryGetSwitch(Switch, out bool isOn) && isOn;

    // A call in a kernel would cost it every vector register, and the tests a third of their time.
    [MethodImpl(AggressiveInlining)]
    public static void Check(long index, long count)
    {
        if (AreChecked && (ulong)index >= (ulong)count)
            Throw(index, count);
    }

    private static void Throw(long index, long count) =>
        throw new ArgumentOutOfRangeException(nameof(index), index, $"The array has {count} entries.");
}
