using System.Runtime.Intrinsics;

namespace SupplyChain.Model.Numerics;

/// <summary>What a draw is for. It is part of the generator's counter, so no two purposes share a draw.</summary>
internal enum Purpose : uint
{
    OwnShock = 0,
    CommonShock = 1,
    Network = 2,
    Hazard = 3,

    /// <summary>Input k of a firm draws from this plus k.</summary>
    Switching = 256,
}

/// <summary>The counter-based generator Philox4x32-10 (Salmon, Moraes, Dror and Shaw, 2011).</summary>
/// <remarks>The key is the seed and the counter is (index, step, replica, purpose), so any draw can be made on its own.</remarks>
internal readonly unsafe struct Philox(long seed, int replica)
{
    /// <summary>
    /// Draws come in groups of 8 counters, whatever the vector width: the first 64 bits of each, then the second. That makes
    /// 16 doubles, and two such make 32 floats. A float takes the upper half of the bits, so it is the double draw, rounded.
    /// </summary>
    public const int GroupBytes = 128;

    private const int Rounds = 10,
        CountersInGroup = 8;

    private static ReadOnlySpan<ulong> LaneNumbers => [0, 1, 2, 3, 4, 5, 6, 7];

    /// <summary>The four words of one counter, as two pairs with the earlier word in the upper half.</summary>
    public (ulong First, ulong Second) Bits(uint index, uint step, Purpose purpose)
    {
        ulong* words = stackalloc ulong[2 * CountersInGroup];
        Count<OneLane<double>>(words, (int)index, 1, (int)step, purpose);
        return (words[0], words[CountersInGroup]);
    }

    /// <summary>Writes uniform draws in [0, 1), with every bit of the fraction random, for whole groups from number <paramref name="first"/> on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Uniforms<T>(void* draws, int first, int count, int step, Purpose purpose)
        where T : unmanaged, IWide<T>
    {
        RandomBits<T>(draws, first, count, step, purpose);
        for (T* draw = (T*)draws, end = draw + count / T.Count; draw < end; draw++)
            *draw = Uniform(*draw);
    }

    /// <summary>Writes standard normal draws (Box–Muller), which reach 8.49 standard deviations as doubles and 6.76 as floats.</summary>
    public void Normals<T>(void* draws, int first, int count, int step, Purpose purpose)
        where T : unmanaged, IWide<T>
    {
        // Short loops let the processor overlap several iterations; one fused loop waits on its own results.
        RandomBits<T>(draws, first, count, step, purpose);
        if (T.ElementBytes == sizeof(double))
            ToNormals<T, DoubleFunctions<T>>((T*)draws, count / T.Count / 2);
        else
        {
            SwapMiddleQuarters(draws, count);
            ToNormals<T, SingleFunctions<T>>((T*)draws, count / T.Count / 2);
            SwapMiddleQuarters(draws, count);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static T Uniform<T>(T bits)
        where T : unmanaged, IWide<T> => ((bits >>> (T.ElementBytes == sizeof(double) ? 12 : 9)) ^ T.All(1)) - T.All(1);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void ToNormals<T, TFunctions>(T* draws, int pairs)
        where T : unmanaged, IWide<T>
        where TFunctions : IFunctions<T>
    {
        nint half = GroupBytes / 2 / sizeof(T);
        for (nint pair = 0; pair < pairs; pair++)
        {
            T* radius = draws + pair + (pair & -half);
            *radius = T.All(-2) * TFunctions.LogOfUniform(*radius);
        }
        for (nint pair = 0; pair < pairs; pair++)
        {
            T* radius = draws + pair + (pair & -half);
            TFunctions.SinCos(Uniform(radius[half]) - T.All(0.5), out T sin, out T cos);
            T length = T.Sqrt(*radius);
            radius[half] = length * sin;
            *radius = length * cos;
        }
    }

    // Brings the 16 radii of a group of floats together, and its 16 angles, so that each fills the widest vector.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void SwapMiddleQuarters(void* floats, int count)
    {
        for (Vector256<float>* group = (Vector256<float>*)floats, end = group + count / 8; group < end; group += 4)
            (group[1], group[2]) = (group[2], group[1]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization), SkipLocalsInit]
    private void RandomBits<T>(void* draws, int first, int count, int step, Purpose purpose)
        where T : unmanaged, IWide<T>
    {
        if (T.ElementBytes == sizeof(double))
        {
            Words<T>((ulong*)draws, first, count, step, purpose);
            return;
        }

        const int AtOnce = 256;
        ulong* words = stackalloc ulong[AtOnce];
        var halves = (Vector256<uint>*)draws;
        for (int done = 0; done < count; done += AtOnce)
        {
            int part = Math.Min(AtOnce, count - done);
            Words<T>(words, first + done, part, step, purpose);
            for (Vector256<ulong>* whole = (Vector256<ulong>*)words, end = whole + part / 4; whole < end; whole += 2)
                *halves++ = Vector256.Narrow(whole[0] >>> 32, whole[1] >>> 32);
        }
    }

    // The generator itself always works in lanes of 64 bits, two words to a counter.
    private void Words<T>(ulong* words, int first, int count, int step, Purpose purpose)
        where T : unmanaged, IWide<T>
    {
        if (sizeof(T) == 64)
            Count<Wide512<double>>(words, first / 2, count / 2, step, purpose);
        else if (sizeof(T) == 32)
            Count<Wide256<double>>(words, first / 2, count / 2, step, purpose);
        else if (sizeof(T) == 16)
            Count<Wide128<double>>(words, first / 2, count / 2, step, purpose);
        else
            Count<OneLane<double>>(words, first / 2, count / 2, step, purpose);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization), SkipLocalsInit]
    private void Count<T>(ulong* words, int first, int counters, int step, Purpose purpose)
        where T : unmanaged, IWide<T>
    {
        T* keys = stackalloc T[2 * Rounds];
        for (uint round = 0; round < Rounds; round++)
        {
            keys[2 * round] = T.AllBits((uint)seed + round * 0x9E3779B9);
            keys[2 * round + 1] = T.AllBits((uint)(seed >> 32) + round * 0xBB67AE85);
        }
        T lanes = Unsafe.As<ulong, T>(ref Unsafe.AsRef(in LaneNumbers[0]));
        var start = new Counter<T>(lanes, T.AllBits((uint)step), T.AllBits((uint)replica), T.AllBits((uint)purpose));

        // A round waits on the last, so three vectors take their rounds in turn.
        for (int done = 0; done < counters; done += 3 * T.Count)
        {
            Counter<T> a = start.Plus(first + done),
                b = start.Plus(first + done + T.Count),
                c = start.Plus(first + done + 2 * T.Count);
            for (T* key = keys; key < keys + 2 * Rounds; key += 4)
            {
                a = a.Round(key);
                b = b.Round(key);
                c = c.Round(key);
                a = a.Round(key + 2);
                b = b.Round(key + 2);
                c = c.Round(key + 2);
            }
            a.Write(words, done, counters);
            b.Write(words, done + T.Count, counters);
            c.Write(words, done + 2 * T.Count, counters);
        }
    }

    // Each word lives in the lower half of a lane. The upper halves hold leftovers, which the multiplication ignores.
    [method: MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly struct Counter<T>(T w0, T w1, T w2, T w3)
        where T : unmanaged, IWide<T>
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Counter<T> Plus(int index) => new(T.AddBits(w0, T.AllBits((uint)index)), w1, w2, w3);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Counter<T> Round(T* key)
        {
            T a = T.MultiplyLowerHalves(w0, T.AllBits(0xD2511F53)),
                b = T.MultiplyLowerHalves(w2, T.AllBits(0xCD9E8D57));
            return new(w1 ^ key[0] ^ (b >>> 32), b, w3 ^ key[1] ^ (a >>> 32), a);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Write(ulong* words, int counter, int counters)
        {
            if (counter >= counters)
                return;
            ulong* pair = words + counter + (counter & -CountersInGroup);
            *(T*)pair = (w0 << 32) ^ (w1 & T.AllBits(uint.MaxValue));
            *(T*)(pair + CountersInGroup) = (w2 << 32) ^ (w3 & T.AllBits(uint.MaxValue));
        }
    }
}
