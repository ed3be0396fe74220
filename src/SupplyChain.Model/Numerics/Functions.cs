using static SupplyChain.Model.Numerics.WideMath;

namespace SupplyChain.Model.Numerics;

/// <summary>The functions whose constants and lengths of series depend on the element.</summary>
internal interface IFunctions<T>
    where T : unmanaged, IWide<T>
{
    static abstract T Exp(T x);

    /// <summary>The logarithm of a uniform draw in (0, 1] that is made from these random bits.</summary>
    static abstract T LogOfUniform(T bits);

    /// <summary>The sine and cosine of up to half a turn either way.</summary>
    static abstract void SinCos(T turns, out T sin, out T cos);
}

internal readonly struct DoubleFunctions<T> : IFunctions<T>
    where T : unmanaged, IWide<T>
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Exp(T x) => WideMath.Exp(x);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T LogOfUniform(T bits) => Log(T.All(1) - Philox.Uniform(bits));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void SinCos(T turns, out T sin, out T cos) => WideMath.SinCos(turns, out sin, out cos);
}

/// <summary>The methods of <see cref="WideMath"/>, with the series cut where a float's digits end.</summary>
internal readonly struct SingleFunctions<T> : IFunctions<T>
    where T : unmanaged, IWide<T>
{
    private const double Ln2 = 0.6931471805599453,
        TwoToThe23 = 1 << 23;
    private const uint OneBits = 0x3F80_0000,
        RootHalfBits = 0x3F35_04F3;

    /// <summary>For |x| below 87.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Exp(T x)
    {
        T rounder = T.All(1.5 * TwoToThe23);
        T rounded = T.Fma(x, T.All(1 / Ln2), rounder),
            n = rounded - rounder;
        T r = T.Fma(n, T.All((float)Ln2 - Ln2), T.Fma(n, T.All(-Ln2), x));

        T sum = T.Fma(T.Fma(T.All(1.0 / 720), r, T.All(1.0 / 120)), r, T.All(1.0 / 24));
        return T.AddBits(Horner(sum, r, 1.0 / 6, 0.5, 1, 1), rounded << 23);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T LogOfUniform(T bits)
    {
        // 1 − u, as in double. A fraction holds 23 of the 32 bits; the other nine refine the small draws, the normal's tails.
        bits ^= T.AllBits(uint.MaxValue);
        T x = T.Fma(Philox.Uniform(bits << 23) + T.All(1.0 / 1024), T.All(1 / TwoToThe23), Philox.Uniform(bits));

        T carried = T.AddBits(x, T.AllBits(OneBits - RootHalfBits));
        T n = ((carried >>> 23) ^ T.All(TwoToThe23)) - T.All(TwoToThe23 + 127);
        T m = T.AddBits(carried & T.AllBits((1U << 23) - 1), T.AllBits(RootHalfBits));
        T s = (m - T.All(1)) / (m + T.All(1));
        return T.Fma(n, T.All(Ln2), Horner(T.All(2.0 / 9), s * s, 2.0 / 7, 2.0 / 5, 2.0 / 3, 2) * s);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void SinCos(T turns, out T sin, out T cos)
    {
        T x = turns * T.All(Math.PI / 2),
            square = x * x;
        T s = x * Horner(T.All(1.0 / 362880), square, -1.0 / 5040, 1.0 / 120, -1.0 / 6, 1),
            c = Horner(T.All(1.0 / 40320), square, -1.0 / 720, 1.0 / 24, -0.5, 1);

        T halfSin = (s + s) * c,
            halfCos = (c - s) * (c + s);
        sin = (halfSin + halfSin) * halfCos;
        cos = (halfCos - halfSin) * (halfCos + halfSin);
    }
}
