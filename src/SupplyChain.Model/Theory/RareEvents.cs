using MathNet.Numerics;

namespace SupplyChain.Model.Theory;

/// <summary>The perishable model's second way to crash: single large shocks wear the mean target down.</summary>
public static class RareEvents
{
    private const double LargestSigma = 5;

    /// <summary>h(y): the mean target y changes by ω·h(y) in a step. Needs σ above 0.</summary>
    public static double Drift(Parameters p, double meanTarget)
    {
        double demand = p.Demand + p.Kappa * meanTarget / PerishableTheory.Zeta(p);
        return demand * ShareMet(p, Math.Log(p.Kappa * meanTarget / demand)) - meanTarget;
    }

    /// <summary>The σ at which h loses its positive root. Null with alternative suppliers, or if it keeps it up to σ = 5.</summary>
    public static double? CriticalSigma(Parameters p)
    {
        if (p.SuppliersPerInput > 1)
            return null;
        if (p.Kappa <= 1)
            return 0;
        double low = 0,
            high = LargestSigma;
        if (HasRoot(p with { Sigma = high }))
            return null;
        while (high - low > 1e-9)
        {
            double middle = (low + high) / 2;
            if (HasRoot(p with { Sigma = middle }))
                low = middle;
            else
                high = middle;
        }
        return low;
    }

    // h = demand·(share − f), and y runs over the positive numbers as f runs from 0 to ζ/ϰ. The share never exceeds 1,
    // so the search is for the largest share/f over ln(ϰf) ≤ ln min(ϰ, ζ), on ever finer grids.
    private static bool HasRoot(Parameters p)
    {
        const int Points = 24;
        double high = Math.Log(Math.Min(p.Kappa, PerishableTheory.Zeta(p))),
            low = Math.Min(high, 0) - 1;
        double Margin(double logCover) => ShareMet(p, logCover) * p.Kappa * Math.Exp(-logCover) - 1;
        while (high - low > 1e-6)
        {
            double step = (high - low) / Points;
            double best = Enumerable.Range(0, Points + 1).Select(i => low + i * step).MaxBy(Margin);
            if (Margin(best) >= 0)
                return true;
            (low, high) = (Math.Max(low, best - step), Math.Min(high, best + step));
        }
        return false;
    }

    // The mean share of its demand that a firm can plan for, given ln(ϰf).
    private static double ShareMet(Parameters p, double logCover)
    {
        double sigma = p.Sigma * Math.Sqrt(1 - p.Persistence),
            u = logCover / sigma;
        double stillMet = Math.Exp(2 * logCover + sigma * sigma) * SpecialFunctions.Erfc(u + sigma);
        return 1 - p.Inputs / 2.0 * (SpecialFunctions.Erfc(u) - stillMet);
    }
}
