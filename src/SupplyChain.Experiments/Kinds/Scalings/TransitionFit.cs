using MathNet.Numerics;
using SupplyChain.Experiments.Fitting;

namespace SupplyChain.Experiments.Kinds.Scalings;

/// <summary>Reads a transition's midpoint and width off a logistic curve through the crash probabilities.</summary>
internal static class TransitionFit
{
    // In widths. On lopsided synthetic curves a wider kernel biases the midpoint, and a narrower one makes the width noisy.
    private const double Bandwidth = 0.25;

    /// <summary>The transition among the picked replicas, or null unless the crash probability rises through ½.</summary>
    public static Transition? Of(SigmaLine line, int[] picks, int firms, int steps)
    {
        double[] sigmas = line.Sigmas,
            shares = [.. line.Cells.Select(cell => line.CrashShare(cell, picks))];
        if (Logistic(sigmas, shares, picks.Length) is not var (midpoint, width))
            return null;

        int above = Math.Max(1, Array.FindIndex(sigmas, sigma => sigma >= midpoint));
        double Variance(int cell)
        {
            double mean = line.Mean(cell, picks, replica => replica.CrashTime ?? steps) ?? 0;
            return line.Mean(cell, picks, replica =>
                ((replica.CrashTime ?? steps) - mean) * ((replica.CrashTime ?? steps) - mean)
            ) ?? 0;
        }
        double along = (midpoint - sigmas[above - 1]) / (sigmas[above] - sigmas[above - 1]);
        return new(firms, steps, midpoint, width, double.Lerp(Variance(above - 1), Variance(above), along));
    }

    /// <summary>Fits a logistic curve to all cells, and then again with the weight on those near its midpoint.</summary>
    /// <remarks>
    /// The true curve is lopsided: a few networks crash well before the rest, which then go together. The first fit alone
    /// would put the midpoint too low, by more than its error.
    /// </remarks>
    public static (double Midpoint, double Width)? Logistic(double[] sigmas, double[] shares, int replicas)
    {
        if (sigmas.Length < 2 || shares.Min() >= 0.5 || shares.Max() < 0.5)
            return null;

        // One crash and one survivor, spread over the cells, keep the slope finite when the shares jump from 0 to 1.
        double prior = 1.0 / sigmas.Length;
        double[] observed = [.. shares.Select(share => (share * replicas + prior) / (replicas + 2 * prior))];
        if (Weighted(sigmas, observed, _ => 1) is not var (midpoint, width))
            return null;

        double Nearness(double sigma) => Math.Exp(-0.5 * Math.Pow((sigma - midpoint) / (Bandwidth * width), 2));
        bool resolved = sigmas.Count(sigma => Math.Abs(sigma - midpoint) < 2 * Bandwidth * width) >= 4;
        return (resolved ? Weighted(sigmas, observed, Nearness) : null) ?? (midpoint, width);
    }

    // Maximum likelihood, by reweighted least squares.
    private static (double Midpoint, double Width)? Weighted(double[] sigmas, double[] shares, Func<double, double> weightAt)
    {
        int n = sigmas.Length;
        double centre = (sigmas[0] + sigmas[^1]) / 2,
            span = sigmas[^1] - sigmas[0],
            intercept = 0,
            slope = 0;
        double[] weights = [.. sigmas.Select(sigma => Math.Sqrt(weightAt(sigma)))];
        double[] change = new double[2],
            columns = new double[3 * n];
        for (int iteration = 0; iteration < 100; iteration++)
        {
            for (int i = 0; i < n; i++)
            {
                double x = (sigmas[i] - centre) / span;
                double fitted = SpecialFunctions.Logistic(Math.Clamp(intercept + slope * x, -30, 30));
                double spread = Math.Sqrt(fitted * (1 - fitted));
                columns[i] = weights[i] * spread;
                columns[n + i] = weights[i] * spread * x;
                columns[2 * n + i] = weights[i] * (shares[i] - fitted) / spread;
            }
            LeastSquares.Solve(columns, n, change);
            (intercept, slope) = (intercept + change[0], slope + change[1]);
            if (Math.Abs(change[0]) + Math.Abs(change[1]) < 1e-9)
                break;
        }
        return slope > 0 && Math.Abs(intercept / slope) <= 0.5 ? (centre - span * intercept / slope, 4 * span / slope) : null;
    }
}
