using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using SupplyChain.Model.Numerics;

namespace SupplyChain.Model.Tests.Engine;

public unsafe class NumericsTests
{
    private const double Epsilon = 2.220446049250313e-16;

    /// <summary>The known answers that the generator's authors publish with Random123.</summary>
    [Theory]
    [InlineData(0u, 0u, 0u, 0u, 0UL, 0x6627e8d5_e169c58dUL, 0xbc57ac4c_9b00dbd8UL)]
    [InlineData(~0u, ~0u, ~0u, ~0u, ~0UL, 0x408f276d_41c83b0eUL, 0xa20bc7c6_6d5451fdUL)]
    [InlineData(
        0x243f6a88u,
        0x85a308d3u,
        0x13198a2eu,
        0x03707344u,
        0x299f31d0_a4093822UL,
        0xd16cfe09_94fdccebUL,
        0x5001e420_24126ea1UL
    )]
    public void The_generator_is_Philox4x32_10(
        uint index,
        uint step,
        uint replica,
        uint purpose,
        ulong key,
        ulong first,
        ulong second
    ) => Assert.Equal((first, second), new Philox((long)key, (int)replica).Bits(index, step, (Purpose)purpose));

    [Fact]
    public void A_normal_draw_is_the_Box_Muller_transform_of_its_counters_bits()
    {
        var generator = new Philox(seed: 5, replica: 9);
        double[] draws = Worlds.Draws(generator, 4096, step: 3, Purpose.OwnShock);
        for (int counter = 0; counter < draws.Length / 2; counter++)
        {
            var (first, second) = generator.Bits((uint)counter, 3, Purpose.OwnShock);
            double radius = Math.Sqrt(-2 * Math.Log(1 - Math.ScaleB(first >> 12, -52)));
            double turns = Math.ScaleB(second >> 12, -52) - 0.5;
            Assert.Equal(radius * double.CosPi(2 * turns), draws[counter / 8 * 16 + counter % 8], 1e-14);
            Assert.Equal(radius * double.SinPi(2 * turns), draws[counter / 8 * 16 + counter % 8 + 8], 1e-14);
        }
    }

    [Fact]
    public void Both_tails_of_the_normal_draws_are_as_heavy_as_they_should_be() => AssertTails<Wide256<double>>();

    [Fact]
    public void So_are_those_of_single_precision() => AssertTails<Wide256<float>>();

    [Fact]
    public void The_draws_of_single_precision_are_those_of_double_rounded()
    {
        const int First = 64,
            Count = 608;
        var (generator, doubles, floats) = (new Philox(7, 3), new double[2 * Count], new float[2 * Count]);
        fixed (double* exact = doubles)
        fixed (float* rounded = floats)
        {
            generator.Normals<Wide256<double>>(exact, First, Count, 5, Purpose.OwnShock);
            generator.Normals<Wide512<float>>(rounded, First, Count, 5, Purpose.OwnShock);
            generator.Uniforms<Wide256<double>>(exact + Count, First, Count, 5, Purpose.Switching);
            generator.Uniforms<Wide512<float>>(rounded + Count, First, Count, 5, Purpose.Switching);
        }

        Assert.DoesNotContain(0, doubles);
        Assert.All(doubles.Zip(floats), pair => Assert.Equal(pair.First, pair.Second, 1e-5));
    }

    [Fact]
    public void The_functions_of_floats_are_right_to_their_last_places()
    {
        foreach (float x in Between(-60, 60).Select(x => (float)x))
        {
            Assert.InRange(SingleFunctions<OneLane<float>>.Exp(new(x)).Value / Math.Exp(x) - 1, -4e-7, 4e-7);
            float turns = x / 120;
            SingleFunctions<OneLane<float>>.SinCos(new(turns), out var sin, out var cos);
            Assert.Equal(double.SinPi(2 * turns), sin.Value, 1e-6);
            Assert.Equal(double.CosPi(2 * turns), cos.Value, 1e-6);
        }
        foreach (uint bits in Between(0, 32).Select(power => (uint)(Math.Pow(2, power) - 1)))
        {
            double expected = Math.Log(Math.ScaleB(bits + 0.5, -32));
            Assert.Equal(
                expected,
                SingleFunctions<OneLane<float>>.LogOfUniform(OneLane<float>.AllBits(~bits)).Value,
                2e-7 * (1 - expected)
            );
        }
    }

    [Fact]
    public void This_build_checks_every_access_to_an_array()
    {
        var lanes = stackalloc OneLane<double>[2];
        Block<OneLane<double>> block = new(lanes, 1);

        block.Write(0, 3);

        Assert.Equal(3, block[0].Value);
        Assert.Throws<ArgumentOutOfRangeException>(() => block[1]);
        Assert.Throws<ArgumentOutOfRangeException>(() => block.Read(-1));
    }

    private static void AssertTails<T>()
        where T : unmanaged, IWide<T>
    {
        const int Count = 4096,
            Steps = 15_000;
        double[] thresholds = [1, 2, 3, 3.5, 4, 4.5, 5];
        long[] above = new long[thresholds.Length],
            below = new long[thresholds.Length];
        T* draws = stackalloc T[Count / T.Count];
        for (int step = 0; step < Steps; step++)
        {
            new Philox(1, 0).Normals<T>(draws, 0, Count, step, Purpose.OwnShock);
            for (int index = 0; index < Count; index++)
            {
                double draw = T.ElementBytes == sizeof(double) ? ((double*)draws)[index] : ((float*)draws)[index];
                for (int t = 0; t < thresholds.Length && Math.Abs(draw) > thresholds[t]; t++)
                    (draw > 0 ? above : below)[t]++;
            }
        }

        foreach (var (threshold, upper, lower) in thresholds.Zip(above, below))
        {
            double expected = (double)Count * Steps * Normal.CDF(0, 1, -threshold);
            Assert.Equal(expected, upper, 3.5 * Math.Sqrt(expected));
            Assert.Equal(expected, lower, 3.5 * Math.Sqrt(expected));
        }
    }

    [Fact]
    public void Seeds_replicas_steps_and_purposes_never_share_draws()
    {
        const int Count = 20_000;
        double[][] streams =
        [
            .. from seed in (long[])[1, 2, 1 + (1L << 32)]
            from replica in (int[])[0, 1]
            from step in (int[])[0, 1]
            from purpose in (Purpose[])[Purpose.OwnShock, Purpose.CommonShock]
            select Worlds.Draws(new(seed, replica), Count, step, purpose),
        ];

        Assert.Equal(streams.Length * Count, streams.SelectMany(stream => stream).Distinct().Count());
        Assert.All(streams[1..], other => Assert.Equal(0, Correlation.Pearson(streams[0], other), 4 / Math.Sqrt(Count)));
    }

    [Theory]
    [InlineData(3)]
    [InlineData(700)]
    public void Exp_is_within_two_last_places_of_the_platforms(double reach) =>
        Assert.InRange(Between(-reach, reach).Max(x => Math.Abs(WideMath.Exp(x) / Math.Exp(x) - 1)), 0, 2 * Epsilon);

    [Fact]
    public void Log_is_within_three_last_places_of_the_platforms() =>
        Assert.InRange(Between(-37, 15).Select(Math.Exp).Max(x => Math.Abs(WideMath.Log(x) / Math.Log(x) - 1)), 0, 3 * Epsilon);

    [Fact]
    public void Without_a_shock_productivity_is_exactly_its_mean() => Assert.Equal(1, WideMath.Exp(0));

    private static IEnumerable<double> Between(double from, double to) =>
        ContinuousUniform.Samples(new Random(1), from, to).Take(300_000);
}
