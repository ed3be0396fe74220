using SupplyChain.Experiments.Fitting;
using SupplyChain.Experiments.Kinds.Sweeps;

namespace SupplyChain.Experiments.Paper;

/// <summary>Ways of measuring that several cards share.</summary>
internal static class Readings
{
    public static Measurement Exact(double value) => new(value, value, value);

    // These two join the intervals' worst cases, which holds however the cells are correlated.
    public static Measurement? Difference(Measurement? a, Measurement? b) =>
        a is null || b is null ? null : new(a.Value - b.Value, a.Low - b.High, a.High - b.Low);

    public static Measurement? Ratio(Measurement? a, Measurement? b) =>
        a is null || b is not { Value: > 0 } ? null
        : b.Low > 0 ? new(a.Value / b.Value, a.Low / b.High, a.High / b.Low)
        : new(a.Value / b.Value);

    /// <summary>The cell with the largest σ that the power laws were fitted to, or the one with the least.</summary>
    public static Row? EdgeOfFit(IEnumerable<Row> line, VolatilityLine? fits, bool near) =>
        fits?.ExcessVolatility is { } law
            ? line.FirstOrDefault(row => row.Number("sigma") == (near ? law.ToSigma : law.FromSigma))
            : null;

    public static Finding Exponent(string quantity, decimal paper, PowerLaw? law) =>
        Finding.Number(quantity, paper, law?.Exponent) with
        {
            Note = law is null
                ? null
                : Invariant($"Fitted from σ = {law.FromSigma} to {law.ToSigma}.")
                    + (
                        law.Straight == false
                            ? Invariant(
                                    $" Not one power law: {law.FarExponent?.Value:F2} far from σ_c, {law.NearExponent?.Value:F2} near it."
                                )
                                .Replace('-', '−')
                            : ""
                    ),
        };

    /// <summary>The largest σ_c at any buffer of a sweep over σ and κ.</summary>
    public static (double Kappa, Measurement? Sigma) HighestBoundary(Evidence sweep) =>
        sweep
            .Axis("kappa")
            .Select(kappa => (kappa, Sigma: sweep.CriticalSigma("kappa", kappa)))
            .MaxBy(entry => entry.Sigma?.Value ?? 0);

    /// <summary>Where the last buffer stops being safe, be it by crashes or by the loss of its stationary state.</summary>
    public static Measurement? LargestSafeSigma(Evidence sweep)
    {
        double? Last(string probability) =>
            sweep.Rows.Where(row => row.Number(probability) < 0.5).Max(row => row.Number("sigma"));
        double? After(double? sigma) => sweep.Axis("sigma").Where(value => value > sigma).Min(value => (double?)value);
        return (Last("crashProbability") + After(Last("crashProbability"))) / 2 is { } edge
            ? new(edge, Last("crashProbabilityHigh"), After(Last("crashProbabilityLow")))
            : null;
    }

    /// <summary>Tests that nothing is safe from that σ on, by the cell there that crashes least.</summary>
    public static Finding CrashesBeyond(Evidence sweep, double sigma)
    {
        var safest = sweep
            .Rows.Where(row => row.Number("sigma") >= sigma && row.Number("replicas") > 0)
            .MinBy(row => row.Number("crashProbability"));
        var probability = safest is null
            ? null
            : new Measurement(
                safest.Number("crashProbability")!.Value,
                safest.Number("crashProbabilityLow"),
                safest.Number("crashProbabilityHigh")
            );
        return Finding.Claim(Invariant($"Least crash probability at σ ≥ {sigma:G3}"), "above ½", probability, p => p > 0.5);
    }
}
