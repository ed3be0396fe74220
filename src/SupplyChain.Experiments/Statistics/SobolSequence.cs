using System.IO.Hashing;
using System.Text;

namespace SupplyChain.Experiments.Statistics;

/// <summary>Points that fill the unit cube far more evenly than random ones. The first 2ⁿ are the most even.</summary>
internal static class SobolSequence
{
    private const int Bits = 32;

    // The direction numbers of S. Joe and F. Y. Kuo (2008), new-joe-kuo-6.21201, from the second dimension on: the inner
    // coefficients of a primitive polynomial as bits, and then as many first numbers as its degree.
    // csharpier-ignore
    private static readonly uint[][] Seeds =
    [
        [0, 1], [1, 1, 3], [1, 1, 3, 1], [2, 1, 1, 1], [1, 1, 1, 3, 3], [4, 1, 3, 5, 13], [2, 1, 1, 5, 5, 17],
        [4, 1, 1, 5, 5, 5], [7, 1, 1, 7, 11, 19], [11, 1, 1, 5, 1, 1], [13, 1, 1, 1, 3, 11], [14, 1, 3, 5, 5, 31],
        [1, 1, 3, 3, 9, 7, 49], [13, 1, 1, 1, 15, 21, 21], [16, 1, 3, 1, 13, 27, 49], [19, 1, 1, 1, 15, 7, 5],
        [22, 1, 3, 1, 15, 13, 25], [25, 1, 1, 5, 5, 19, 61], [1, 1, 3, 7, 11, 23, 15, 103], [4, 1, 3, 7, 13, 13, 15, 69],
        [7, 1, 1, 3, 13, 7, 35, 63], [8, 1, 3, 5, 9, 1, 25, 53], [14, 1, 3, 1, 13, 9, 35, 107], [19, 1, 3, 1, 5, 27, 61, 31],
        [21, 1, 1, 5, 11, 19, 41, 61], [28, 1, 3, 5, 3, 3, 13, 69], [31, 1, 1, 7, 13, 1, 19, 1],
        [32, 1, 3, 7, 5, 13, 19, 59], [37, 1, 1, 3, 9, 25, 29, 41], [41, 1, 3, 5, 13, 23, 1, 55],
        [42, 1, 3, 7, 3, 13, 59, 17], [50, 1, 3, 1, 3, 5, 53, 69], [55, 1, 1, 5, 5, 23, 33, 13],
        [56, 1, 1, 7, 7, 1, 61, 123], [59, 1, 1, 7, 9, 13, 61, 49], [62, 1, 3, 3, 5, 3, 55, 33],
        [14, 1, 3, 1, 15, 31, 13, 49, 245], [21, 1, 3, 5, 15, 31, 59, 63, 97], [22, 1, 3, 1, 11, 11, 11, 77, 249],
        [38, 1, 3, 1, 11, 27, 43, 71, 9], [47, 1, 1, 7, 15, 21, 11, 81, 45], [49, 1, 3, 7, 3, 25, 31, 65, 79],
        [50, 1, 3, 1, 1, 19, 11, 3, 205], [52, 1, 1, 5, 9, 19, 21, 29, 157], [56, 1, 3, 7, 11, 1, 33, 89, 185],
        [67, 1, 3, 3, 3, 15, 9, 79, 71], [70, 1, 3, 7, 11, 15, 39, 119, 27],
    ];

    /// <summary>One coordinate of the first points, each above 0 and below 1.</summary>
    /// <param name="seed">Flips the same digits in every point, which keeps them as even and moves them off the cube's faces.</param>
    public static double[] Coordinates(int dimension, int count, long seed)
    {
        uint[] directions = Directions(dimension);
        uint digits = Shift(seed, dimension);
        double[] coordinates = new double[count];
        for (int point = 0; point < count; point++)
        {
            coordinates[point] = Math.ScaleB(digits + 0.5, -Bits);
            digits ^= directions[int.TrailingZeroCount(point + 1)];
        }
        return coordinates;
    }

    private static uint[] Directions(int dimension)
    {
        if (dimension == 0)
            return [.. Enumerable.Range(1, Bits).Select(bit => 1u << (Bits - bit))];

        uint[] seed = Seeds[dimension - 1],
            directions = new uint[Bits];
        int degree = seed.Length - 1;
        for (int bit = 0; bit < degree; bit++)
            directions[bit] = seed[bit + 1] << (Bits - 1 - bit);
        for (int bit = degree; bit < Bits; bit++)
        {
            directions[bit] = directions[bit - degree] ^ (directions[bit - degree] >> degree);
            for (int back = 1; back < degree; back++)
                directions[bit] ^= ((seed[0] >> (degree - 1 - back)) & 1) * directions[bit - back];
        }
        return directions;
    }

    private static uint Shift(long seed, int dimension) =>
        XxHash32.HashToUInt32(Encoding.ASCII.GetBytes(Invariant($"{seed}/{dimension}")));
}
