using MathNet.Numerics;
using SupplyChain.Experiments.Fitting;

namespace SupplyChain.Experiments.Scalings;

/// <summary>Reads a transition's midpoint and width off a logistic curve through the crash probabilities.</summary>
internal static class TransitionFit
{
    /// <summary>The transition among the picked replicas, or null unless the crash probability rises through ½.</summary>
    public static Transition? Of(SigmaLine line, int[] picks, int firms, int steps)
    {
        double[] sigmas = line.Sigmas, shares = [.. line.Cells.Select(cell => line.CrashShare(cell, picks))];
        if (Logistic(sigmas, shares, picks.Length) is not var (midpoint, width)) return null;

        int above = Math.Max(1, Array.FindIndex(sigmas, sigma => sigma >= midpoint));
        double Variance(int cell)
        {
            double mean = line.Mean(cell, picks, replica => replica.CrashTime ?? steps) ?? 0;
            return line.Mean(cell, picks, replica => ((replica.CrashTime ?? steps) - mean) * ((replica.CrashTime ?? steps) - mean)) ?? 0;
        }
        double along = (midpoint - sigmas[above - 1]) / (sigmas[above] - sigmas[above - 1]);
        return new(firms, steps, midpoint, width, double.Lerp(Variance(above - 1), Variance(above), along));
    }

    /// <summary>Maximum likelihood with Firth's correction, which stays finite when the shares jump straight from 0 to 1.</summary>
    public static (double Midpoint, double Width)? Logistic(double[] sigmas, double[] shares, int replicas)
    {
        if (sigmas.Length < 2 || shares.Min() >= 0.5 || shares.Max() < 0.5) return null;
        double centre = (sigmas[0] + sigmas[^1]) / 2, span = sigmas[^1] - sigmas[0], intercept = 0, slope = 0;
        double[] x = [.. sigmas.Select(sigma => (sigma - centre) / span)], fitted = new double[sigmas.Length];

        for (int iteration = 0; iteration < 200; iteration++)
        {
            double i00 = 0, i01 = 0, i11 = 0, score0 = 0, score1 = 0;
            for (int i = 0; i < x.Length; i++)
            {
                fitted[i] = SpecialFunctions.Logistic(intercept + slope * x[i]);
                double weight = replicas * fitted[i] * (1 - fitted[i]);
                (i00, i01, i11) = (i00 + weight, i01 + weight * x[i], i11 + weight * x[i] * x[i]);
            }
            double determinant = i00 * i11 - i01 * i01;
            for (int i = 0; i < x.Length; i++)
            {
                double leverage = replicas * fitted[i] * (1 - fitted[i]) * (i11 - 2 * i01 * x[i] + i00 * x[i] * x[i]) / determinant;
                double residual = replicas * (shares[i] - fitted[i]) + leverage * (0.5 - fitted[i]);
                (score0, score1) = (score0 + residual, score1 + residual * x[i]);
            }

            double step0 = (i11 * score0 - i01 * score1) / determinant, step1 = (i00 * score1 - i01 * score0) / determinant;
            (intercept, slope) = (intercept + step0, slope + step1);
            if (Math.Abs(step0) + Math.Abs(step1) < 1e-9) break;
        }

        double midpoint = centre - span * intercept / slope;
        return slope > 0 && midpoint >= sigmas[0] && midpoint <= sigmas[^1] ? (midpoint, 4 * span / slope) : null;
    }
}
