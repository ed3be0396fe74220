using SupplyChain.Experiments.Kinds.Sensitivities;
using SupplyChain.Experiments.Statistics;

namespace SupplyChain.Experiments.Tests.Sensitivities;

public class SobolTests
{
    private static SobolIndices[]? IndicesOf(Func<double[], double> function, int arguments, int samples, long seed = 1)
    {
        var axes = Enumerable.Range(0, 2 * arguments).Select(axis => SobolSequence.Coordinates(axis, samples, seed)).ToArray();
        double At(int sample, int place) =>
            function([
                .. Enumerable
                    .Range(0, arguments)
                    .Select(i => axes[place == i + 1 || place > arguments ? arguments + i : i][sample]),
            ]);
        return SobolIndices.Of([
            .. Enumerable
                .Range(0, samples)
                .Select(sample => Enumerable.Range(0, arguments + 2).Select(place => At(sample, place)).ToArray()),
        ]);
    }

    private static double Ishigami(double[] unit)
    {
        double[] x = Array.ConvertAll(unit, u => Math.PI * (2 * u - 1));
        return Math.Sin(x[0]) * (1 + 0.1 * Math.Pow(x[2], 4)) + 7 * Math.Pow(Math.Sin(x[1]), 2);
    }

    [Fact]
    public void The_sequence_begins_as_published_and_every_coordinate_fills_its_strata()
    {
        // Undoing the seed's flips leaves the published points.
        static double[] Plain(int dimension)
        {
            uint[] digits = [.. SobolSequence.Coordinates(dimension, 8, 1).Select(u => (uint)Math.ScaleB(u, 32))];
            return [.. digits.Select(each => Math.ScaleB(each ^ digits[0], -32))];
        }

        Assert.Equal([0, 0.5, 0.25, 0.75, 0.375, 0.875, 0.125, 0.625], Plain(1));
        Assert.Equal([0, 0.5, 0.25, 0.75, 0.625, 0.125, 0.875, 0.375], Plain(2));
        Assert.All(Enumerable.Range(0, 48), dimension =>
            Assert.Equal(1024, SobolSequence.Coordinates(dimension, 1024, 7).DistinctBy(u => (int)(u * 1024)).Count())
        );
    }

    [Fact]
    public void Ishigamis_indices_are_found_whatever_is_added_to_the_function()
    {
        var indices = IndicesOf(x => 1e6 + Ishigami(x), 3, 4096)!;

        Assert.All(indices.Zip([0.3139, 0.4424, 0]), pair => Assert.Equal(pair.Second, pair.First.First.Value, 0.01));
        Assert.All(indices.Zip([0.5576, 0.4424, 0.2437]), pair => Assert.Equal(pair.Second, pair.First.Total.Value, 0.01));
    }

    [Fact]
    public void The_indices_of_Sobols_g_function_are_found_in_24_dimensions()
    {
        double[] a = [0, 1, 4.5, 9, .. Enumerable.Repeat(99.0, 20)],
            parts = Array.ConvertAll(a, each => 1 / (3 * (1 + each) * (1 + each)));
        double product = parts.Aggregate(1.0, (all, part) => all * (1 + part));

        var indices = IndicesOf(
            x => x.Zip(a).Aggregate(1.0, (all, at) => all * (Math.Abs(4 * at.First - 2) + at.Second) / (1 + at.Second)),
            24,
            2048
        )!;

        Assert.All(indices.Zip(parts), pair =>
        {
            Assert.Equal(pair.Second / (product - 1), pair.First.First.Value, 0.02);
            Assert.Equal(pair.Second * product / (1 + pair.Second) / (product - 1), pair.First.Total.Value, 0.02);
        });
    }

    [Fact]
    public void The_intervals_of_a_small_sample_cover_the_truth_and_say_something()
    {
        var totals = Enumerable.Range(0, 40).Select(seed => IndicesOf(Ishigami, 3, 128, seed)![1].Total).ToList();

        Assert.InRange(totals.Count(total => total.Low < 0.4424 && total.High > 0.4424), 38, 40);
        Assert.All(totals, total => Assert.InRange(total.High!.Value - total.Low!.Value, 0.05, 0.4));
    }

    [Fact]
    public void Rounding_error_has_no_indices() => Assert.Null(IndicesOf(x => x[0] * 0.1 * 10 - x[0], 2, 64));
}
