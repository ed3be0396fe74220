using SupplyChain.Experiments.Fitting;
using SupplyChain.Experiments.Kinds.Sweeps;
using SupplyChain.Model.Theory;

namespace SupplyChain.Experiments.Paper;

/// <summary>Ways of measuring that several cards share.</summary>
internal static class Measuring
{
    public static Measurement Exact(double value) => new(value, value, value);

    // These two join the intervals' worst cases, which holds however the cells are correlated.
    public static Measurement? Difference(Measurement? a, Measurement? b) =>
        a is null || b is null ? null : new(a.Value - b.Value, a.Low - b.High, a.High - b.Low);

    public static Measurement? Ratio(Measurement? a, Measurement? b) =>
        a is null || b is not { Value: > 0 } ? null
        : b.Low > 0 ? new(a.Value / b.Value, a.Low / b.High, a.High / b.Low)
        : new(a.Value / b.Value);

    public static Finding AgainstTheory(string quantity, Parameters perishable, Evidence line) =>
        Finding.Formula(quantity, "ln ϰ/(2√ln K)", PerishableTheory.SquareRootLaw(perishable), line.CriticalSigma);

    /// <summary>The cell with the largest σ that the power laws were fitted to, or the one with the least.</summary>
    public static Row? EdgeOfFit(Evidence line, bool near) =>
        line.Volatility?.ExcessVolatility is { } law ? line.At("sigma", near ? law.ToSigma : law.FromSigma).Rows.Single() : null;

    public static Finding Exponent(string quantity, decimal paper, PowerLaw? law)
    {
        string range = Invariant($"Fitted from σ = {law?.FromSigma} to {law?.ToSigma}.");
        string? bend = law is { Straight: false, FarExponent.Value: var far, NearExponent.Value: var near }
            ? Invariant($" Not one power law: {far:F2} far from σ_c, {near:F2} near it.").Replace('-', '−')
            : null;
        return Finding.Number(quantity, paper, law?.Exponent).Noting(law is null ? null : range + bend);
    }
}
