namespace SupplyChain.Model.Numerics;

/// <summary>Elementary functions of doubles, with a fixed order of operations. The platform's own differ in their last bits.</summary>
internal static class WideMath
{
    private const double Ln2 = 0.6931471805599453,
        Ln2Remainder = 2.3190468138462996e-17;
    private const ulong OneBits = 0x3FF0_0000_0000_0000,
        RootHalfBits = 0x3FE6_A09E_667F_3BCD;

    public static double Exp(double x) => Exp(new OneLane<double>(x)).Value;

    public static double Log(double x) => Log(new OneLane<double>(x)).Value;

    /// <summary>eˣ for |x| below 700, as 2ⁿ·eʳ with |r| at most ln 2 / 2.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Exp<T>(T x)
        where T : unmanaged, IWide<T>
    {
        // Adding 1.5·2⁵² rounds to a whole number and leaves that number in the lowest bits.
        T rounder = T.All(6755399441055744.0);
        T rounded = T.Fma(x, T.All(1 / Ln2), rounder),
            n = rounded - rounder;
        T r = T.Fma(n, T.All(-Ln2Remainder), T.Fma(n, T.All(-Ln2), x));

        T sum = T.Fma(T.All(1.0 / 6227020800), r, T.All(1.0 / 479001600));
        sum = Horner(sum, r, 1.0 / 39916800, 1.0 / 3628800, 1.0 / 362880, 1.0 / 40320);
        sum = Horner(sum, r, 1.0 / 5040, 1.0 / 720, 1.0 / 120, 1.0 / 24);
        sum = Horner(sum, r, 1.0 / 6, 0.5, 1, 1);
        return T.AddBits(sum, rounded << 52);
    }

    /// <summary>ln x for a positive normal x, as n·ln 2 + 2·artanh((m − 1)/(m + 1)) with m between √½ and √2.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Log<T>(T x)
        where T : unmanaged, IWide<T>
    {
        const double twoToThe52 = 4503599627370496.0;
        T carried = T.AddBits(x, T.AllBits(OneBits - RootHalfBits));
        T n = ((carried >>> 52) ^ T.All(twoToThe52)) - T.All(twoToThe52 + 1023);
        T m = T.AddBits(carried & T.AllBits((1UL << 52) - 1), T.AllBits(RootHalfBits));

        T s = (m - T.All(1)) / (m + T.All(1)),
            square = s * s;
        T sum = T.Fma(T.All(2.0 / 19), square, T.All(2.0 / 17));
        sum = Horner(sum, square, 2.0 / 15, 2.0 / 13, 2.0 / 11, 2.0 / 9);
        sum = Horner(sum, square, 2.0 / 7, 2.0 / 5, 2.0 / 3, 2);
        return T.Fma(n, T.All(Ln2), sum * s);
    }

    /// <summary>The sine and cosine of up to half a turn either way: series at a quarter of the angle, doubled twice.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void SinCos<T>(T turns, out T sin, out T cos)
        where T : unmanaged, IWide<T>
    {
        T x = turns * T.All(Math.PI / 2),
            square = x * x;
        T s = T.Fma(T.All(-1.0 / 1307674368000), square, T.All(1.0 / 6227020800));
        s = Horner(s, square, -1.0 / 39916800, 1.0 / 362880, -1.0 / 5040, 1.0 / 120);
        s = T.Fma(T.Fma(s, square, T.All(-1.0 / 6)), square * x, x);
        T c = Horner(T.All(1.0 / 20922789888000), square, -1.0 / 87178291200, 1.0 / 479001600, -1.0 / 3628800, 1.0 / 40320);
        c = Horner(c, square, -1.0 / 720, 1.0 / 24, -0.5, 1);

        T halfSin = (s + s) * c,
            halfCos = (c - s) * (c + s);
        sin = (halfSin + halfSin) * halfCos;
        cos = (halfCos - halfSin) * (halfCos + halfSin);
    }

    /// <summary>Four more terms of a polynomial.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Horner<T>(T sum, T x, double a, double b, double c, double d)
        where T : unmanaged, IWide<T> => T.Fma(T.Fma(T.Fma(T.Fma(sum, x, T.All(a)), x, T.All(b)), x, T.All(c)), x, T.All(d));
}
