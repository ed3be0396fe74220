namespace SupplyChain.Model.Theory;

/// <summary>Closed forms for the perishable model, for many firms with many inputs.</summary>
/// <remarks>
/// Persistence ρ and M alternative suppliers shrink the worst shock by √((1−ρ)/M). The common share of shocks and the
/// switching rate play no part in this theory.
/// </remarks>
public static class PerishableTheory
{
    /// <summary>ζ = ζ₀·exp(−σ²), the productivity that orders are sized with.</summary>
    public static double Zeta(Parameters p) => StationaryState.Zeta(p);

    /// <summary>y*, or null where ϰ ≥ ζ.</summary>
    public static double? Output(Parameters p) =>
        Zeta(p) is var zeta && zeta > p.Kappa ? zeta * p.Demand / (zeta - p.Kappa) : null;

    /// <summary>Whether the theory has a transition at all: it has none once M exceeds log₂ K.</summary>
    public static bool HasTransition(Parameters p) => p.SuppliersPerInput <= Math.Log2(p.Inputs);

    /// <summary>σ_c, the largest shocks that the buffer absorbs: 0 for ϰ ≤ 1, otherwise null without a transition.</summary>
    public static double? CriticalSigma(Parameters p) =>
        p.Kappa <= 1 ? 0
        : HasTransition(p) ? SquareRootLaw(p)
        : null;

    /// <summary>σ_c(1)·√M, carried on beyond the M at which the transition is expected to vanish. Infinite for K = 1.</summary>
    public static double SquareRootLaw(Parameters p) => p.Kappa <= 1 ? 0 : Math.Log(p.Kappa) / (2 * WorstShock(p));

    /// <summary>ϰ_c, the smallest buffer that absorbs the shocks. It is 1 without a transition.</summary>
    public static double CriticalKappa(Parameters p) => HasTransition(p) ? Math.Exp(2 * p.Sigma * WorstShock(p)) : 1;

    /// <summary>γ = ϰ/ϰ_c, the factor by which the worst supplier recovers each step.</summary>
    public static double Gamma(Parameters p) => p.Kappa / CriticalKappa(p);

    /// <summary>η = ln γ, the distance from the transition; positive on the resilient side.</summary>
    public static double Eta(Parameters p) => Math.Log(Gamma(p));

    /// <summary>
    /// σ_max, beyond which no buffer is both large enough for the shocks and small enough for a stationary state.
    /// </summary>
    public static double MaxSigma(Parameters p)
    {
        double worst = HasTransition(p) ? WorstShock(p) : 0;
        return p.Productivity <= 1 ? 0 : Math.Sqrt(worst * worst + Math.Log(p.Productivity)) - worst;
    }

    /// <summary>σ_c/(σ − σ_c), the steps until targets begin to fall, or null unless σ exceeds σ_c.</summary>
    public static double? CrashTime(Parameters p) =>
        CriticalSigma(p) is { } critical && p.Sigma > critical ? critical / (p.Sigma - critical) : null;

    /// <summary>The mean-field map, from the stationary state on, without end. Empty where there is no stationary state.</summary>
    public static IEnumerable<MeanFieldState> MeanField(Parameters p)
    {
        if (Output(p) is not { } target)
            yield break;
        double zeta = Zeta(p),
            gamma = Gamma(p),
            ratio = 1;
        while (true)
        {
            yield return new(target, ratio);
            double demand = p.Demand + p.Kappa * target / zeta;
            double fill = target / demand;
            target += p.Omega * (demand * Math.Min(1, p.Kappa * ratio * fill * fill) - target);
            ratio = Math.Min(1, gamma * ratio * fill);
        }
    }

    /// <summary>The factor by which persistence and alternative suppliers shrink the shocks that matter.</summary>
    internal static double Damping(Parameters p) => Math.Sqrt((1 - p.Persistence) / p.SuppliersPerInput);

    // Half of the typical worst change in log productivity among a firm's suppliers, in units of σ.
    private static double WorstShock(Parameters p) => Damping(p) * Math.Sqrt(Math.Log(p.Inputs));
}

/// <summary>One step of the mean-field map.</summary>
/// <param name="MeanTarget">ȳ, the mean production target.</param>
/// <param name="WorstSupplierRatio">r, the output of a firm's worst supplier over the mean target.</param>
public readonly record struct MeanFieldState(double MeanTarget, double WorstSupplierRatio);
