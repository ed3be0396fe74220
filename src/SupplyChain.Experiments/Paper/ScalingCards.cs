using System.Text.Json;
using SupplyChain.Experiments.Scalings;

namespace SupplyChain.Experiments.Paper;

internal static class ScalingCards
{
    public static PaperCard[] All =>
    [
        new("scaling", "Figure 5", "Finite-size scaling of the transition",
            "With ℓ = ln(aN) and v = T/N^ν, the transition sits at σ_c + s(v)/ℓ² and has the width w(v)/ℓ². The labour cap is 1.",
            ["scaling"], e => Form(FitOf(e[0]))),
        new("crash-time-variance", "Figure 6a", "Scaling of the crash-time variance",
            "The variance χ of min(τ, T) falls on one curve when divided by T^g.",
            ["scaling"], e => Variance(FitOf(e[0]))),
    ];

    private static ScalingFit FitOf(Evidence scaling) => scaling.Analysis["fit"].Deserialize<ScalingFit>(Json.Options)!;

    private static Finding[] Form(ScalingFit fit) =>
    [
        Compare("σ_c", 0.7833m, fit.CriticalSigma), Compare("a", 3.75m, fit.A), Compare("ν", 1.5m, fit.Nu),
        Compare("s(0)", 0.825m, fit.ShiftAtZero), Compare("w(0)", 0.18m, fit.WidthAtZero),
    ];

    private static Finding[] Variance(ScalingFit fit) =>
    [
        Compare("g", 1.05m, fit.G),
        Compare("g/2, the exponent of the standard deviation √χ", 1.05m, fit.G with { Value = fit.G.Value / 2, Low = fit.G.Low / 2, High = fit.G.High / 2 }),
    ];

    private static Finding Compare(string quantity, decimal paper, FittedParameter fitted)
    {
        var finding = Finding.Number(quantity, paper, fitted.ToMeasurement());
        return fitted.PinnedDown ? finding : finding with { Verdict = Verdict.Undecided, Note = $"Not pinned down: {fitted.Reason}." };
    }
}
