using SupplyChain.Experiments.Fitting;

namespace SupplyChain.Experiments.Kinds.Sensitivities;

/// <summary>The shares of a function's variance that are due to one of its arguments: alone, and with all its interactions.</summary>
internal sealed record SobolIndices(Measurement First, Measurement Total)
{
    /// <summary>
    /// Saltelli's (2010) first-order estimator and Jansen's total one, with intervals from resampling the samples. Null if the
    /// function does not vary.
    /// </summary>
    /// <param name="samples">Each holds the function at a point A, at A with each argument in turn taken from B, and at B.</param>
    public static SobolIndices[]? Of(IReadOnlyList<double[]> samples)
    {
        if (Estimate(samples, Resampling.Everyone(samples.Count)) is not { } estimates)
            return null;
        var refits = Array.ConvertAll(Resampling.Draw(samples.Count), picks => Estimate(samples, picks));
        return
        [
            .. estimates.Select(
                (estimate, argument) =>
                    new SobolIndices(
                        Measurement.OfRefits(estimate.First, refits.Select(refit => refit?[argument].First)),
                        Measurement.OfRefits(estimate.Total, refits.Select(refit => refit?[argument].Total))
                    )
            ),
        ];
    }

    /// <summary>Over the points A and B, which are the independent ones.</summary>
    public static (double Mean, double Variance) Spread(IReadOnlyList<double[]> samples, int[] picks)
    {
        double mean = picks.Average(pick => samples[pick][0] + samples[pick][^1]) / 2;
        return (mean, picks.Average(pick => Square(samples[pick][0] - mean) + Square(samples[pick][^1] - mean)) / 2);
    }

    private static (double First, double Total)[]? Estimate(IReadOnlyList<double[]> samples, int[] picks)
    {
        // Rounding error has a variance too, but its shares mean nothing.
        var (mean, variance) = Spread(samples, picks);
        if (variance <= Square(1e-10 * Math.Max(1, Math.Abs(mean))))
            return null;

        var sums = new (double First, double Total)[samples[0].Length - 2];
        foreach (double[] sample in picks.Select(pick => samples[pick]))
        {
            for (int argument = 0; argument < sums.Length; argument++)
            {
                double change = sample[argument + 1] - sample[0];
                sums[argument].First += (sample[^1] - mean) * change;
                sums[argument].Total += change * change / 2;
            }
        }
        return Array.ConvertAll(sums, sum => (sum.First / picks.Length / variance, sum.Total / picks.Length / variance));
    }

    private static double Square(double value) => value * value;
}
