using System.Runtime.CompilerServices;

namespace SupplyChain.Model.Numerics;

/// <summary>What a draw is for. It is part of the generator's counter, so no two purposes share a draw.</summary>
internal enum Purpose : uint
{
    OwnShock = 0,
    CommonShock = 1,
    Network = 2,

    /// <summary>Input k of a firm draws from this plus k.</summary>
    Switching = 256,
}

/// <summary>The counter-based generator Philox4x32-10 (Salmon, Moraes, Dror and Shaw, 2011).</summary>
/// <remarks>The key is the seed and the counter is (index, step, replica, purpose), so any draw can be made on its own.</remarks>
internal readonly unsafe struct Philox(long seed, int replica)
{
    /// <summary>Draws come in groups of 8 counters, each giving two numbers, whatever the vector width.</summary>
    public const int GroupSize = 16;

    private const int Rounds = 10,
        CountersInGroup = GroupSize / 2;

    private static ReadOnlySpan<ulong> LaneNumbers => [0, 1, 2, 3, 4, 5, 6, 7];

    /// <summary>The four words of one counter, as two pairs with the earlier word in the upper half.</summary>
    public (ulong First, ulong Second) Bits(uint index, uint step, Purpose purpose)
    {
        var keys = stackalloc Wide64[2 * Rounds];
        ExpandKey(keys);
        Scramble(
            keys,
            Wide64.AllBits(index),
            Wide64.AllBits(step),
            Wide64.AllBits((uint)replica),
            Wide64.AllBits((uint)purpose),
            out var first,
            out var second
        );
        return (first.Bits, second.Bits);
    }

    /// <summary>Writes uniform draws in [0, 1), with 52 random bits, for whole groups from number <paramref name="first"/> on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization), SkipLocalsInit]
    public void Uniforms<T>(double* draws, int first, int count, int step, Purpose purpose)
        where T : unmanaged, IWide<T>
    {
        T* keys = stackalloc T[2 * Rounds];
        ExpandKey(keys);
        T index = T.AddBits(T.AllBits((uint)first / 2), Unsafe.As<ulong, T>(ref Unsafe.AsRef(in LaneNumbers[0])));
        T stepWord = T.AllBits((uint)step),
            replicaWord = T.AllBits((uint)replica),
            purposeWord = T.AllBits((uint)purpose);
        T one = T.All(1),
            stride = T.AllBits((ulong)T.Count);
        for (int counter = 0; counter < count / 2; counter += T.Count, index = T.AddBits(index, stride))
        {
            Scramble(keys, index, stepWord, replicaWord, purposeWord, out T a, out T b);
            double* pair = draws + FirstOfPair(counter);
            *(T*)pair = ((a >>> 12) ^ one) - one;
            *(T*)(pair + CountersInGroup) = ((b >>> 12) ^ one) - one;
        }
    }

    /// <summary>Writes standard normal draws (Box–Muller), which reach 8.49 standard deviations.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Normals<T>(double* draws, int first, int count, int step, Purpose purpose)
        where T : unmanaged, IWide<T>
    {
        // Short loops let the processor overlap several iterations; one fused loop waits on its own results.
        Uniforms<T>(draws, first, count, step, purpose);
        ToRadii<T>(draws, count);
        for (int counter = 0; counter < count / 2; counter += T.Count)
        {
            double* pair = draws + FirstOfPair(counter);
            T radius = *(T*)pair;
            WideMath.SinCos(*(T*)(pair + CountersInGroup) - T.All(0.5), out T sin, out T cos);
            *(T*)pair = radius * cos;
            *(T*)(pair + CountersInGroup) = radius * sin;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void ToRadii<T>(double* draws, int count)
        where T : unmanaged, IWide<T>
    {
        for (int counter = 0; counter < count / 2; counter += T.Count)
        {
            var draw = (T*)(draws + FirstOfPair(counter));
            *draw = T.Sqrt(T.All(-2) * WideMath.Log(T.All(1) - *draw));
        }
    }

    private static int FirstOfPair(int counter) => counter + (counter & -CountersInGroup);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void ExpandKey<T>(T* keys)
        where T : unmanaged, IWide<T>
    {
        for (uint round = 0; round < Rounds; round++)
        {
            keys[2 * round] = T.AllBits((uint)seed + round * 0x9E3779B9);
            keys[2 * round + 1] = T.AllBits((uint)(seed >> 32) + round * 0xBB67AE85);
        }
    }

    // Each word lives in the lower half of a lane. The upper halves hold leftovers, which the multiplication ignores.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Scramble<T>(T* keys, T w0, T w1, T w2, T w3, out T first, out T second)
        where T : unmanaged, IWide<T>
    {
        T left = T.AllBits(0xD2511F53),
            right = T.AllBits(0xCD9E8D57),
            lowerHalf = T.AllBits(uint.MaxValue);
        for (T* key = keys; key < keys + 2 * Rounds; key += 2)
        {
            T a = T.MultiplyLowerHalves(w0, left),
                b = T.MultiplyLowerHalves(w2, right);
            w0 = w1 ^ key[0] ^ (b >>> 32);
            w2 = w3 ^ key[1] ^ (a >>> 32);
            w1 = b;
            w3 = a;
        }
        first = (w0 << 32) ^ (w1 & lowerHalf);
        second = (w2 << 32) ^ (w3 & lowerHalf);
    }
}
