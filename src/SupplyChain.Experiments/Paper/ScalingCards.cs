using System.Text.Json;
using SupplyChain.Experiments.Kinds.Scalings;

namespace SupplyChain.Experiments.Paper;

internal static class ScalingCards
{
    private const decimal CriticalSigma = 0.7833m,
        A = 3.75m,
        Nu = 1.5m,
        Shift = 0.825m,
        Width = 0.18m;

    public static PaperCard[] All =>
        [
            new(
                "scaling",
                "Figure 5",
                "Finite-size scaling of the transition",
                "With ℓ = ln(aN) and v = T/N^ν, the transition sits at σ_c + s(v)/ℓ² and has the width w(v)/ℓ². The labour cap is 1.",
                ["scaling"],
                e => Form(Read(e[0]))
            )
            {
                Topic = Topics.Size,
                Figures = e => Panels(new(Read(e[0]))),
            },
            new(
                "crash-time-variance",
                "Figure 6a",
                "Scaling of the crash-time variance",
                "The variance χ of min(τ, T) falls on one curve when divided by T^g.",
                ["scaling"],
                e => Variance(Read(e[0]).Fit)
            )
            {
                Topic = Topics.Size,
                Figures = e => [new ScalingFigures(Read(e[0])).VarianceCollapse()],
            },
        ];

    private static ScalingAnalysis Read(Evidence scaling) => scaling.Analysis.Deserialize<ScalingAnalysis>(Json.Options)!;

    private static Figure[] Panels(ScalingFigures all) => [all.Collapse(), all.Shift(), all.ScaledWidth()];

    private static Finding[] Form(ScalingAnalysis analysis)
    {
        // The paper's own parameters predict the transition at small v outright, which needs no fit of ours.
        var point = analysis.Transitions.MinBy(point => point.Steps / Math.Pow(point.Firms, (double)Nu))!;
        double scale = Math.Pow(Math.Log((double)A * point.Firms), -2);
        string where = Invariant($"at N = {point.Firms:#,0}, T = {point.Steps:#,0}");
        var fit = analysis.Fit;
        return
        [
            Compare("σ_c", CriticalSigma, fit.CriticalSigma),
            Compare("a", A, fit.A),
            Compare("ν", Nu, fit.Nu),
            Compare("s(0)", Shift, fit.ShiftAtZero),
            Compare("w(0)", Width, fit.WidthAtZero),
            Finding.Formula($"Midpoint {where}", "σ_c + s(0)/ℓ²", (double)CriticalSigma + (double)Shift * scale, point.Midpoint),
            Finding.Formula($"Width {where}", "w(0)/ℓ²", (double)Width * scale, point.Width),
        ];
    }

    private static Finding[] Variance(ScalingFit fit) =>
        [
            Compare("g", 1.05m, fit.G),
            Compare(
                "g/2, the exponent of the standard deviation √χ",
                1.05m,
                fit.G with
                {
                    Value = fit.G.Value / 2,
                    Low = fit.G.Low / 2,
                    High = fit.G.High / 2,
                }
            ),
        ];

    private static Finding Compare(string quantity, decimal paper, FittedParameter fitted)
    {
        var finding = Finding.Number(quantity, paper, fitted.ToMeasurement());
        return fitted.PinnedDown
            ? finding
            : finding with
            {
                Verdict = Verdict.Undecided,
                Note = $"Not pinned down: {fitted.Reason}.",
            };
    }
}
