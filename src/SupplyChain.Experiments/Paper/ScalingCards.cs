using System.Text.Json;
using SupplyChain.Experiments.Fitting;
using SupplyChain.Experiments.Kinds.Scalings;
using static SupplyChain.Experiments.Paper.Measuring;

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
            new("scaling", "Figure 5", "Finite-size scaling of the transition", Topics.Size)
            {
                Claim = "With ℓ = ln(aN) and v = T/N^ν, the transition sits at σ_c + s(v)/ℓ² and has the width w(v)/ℓ².",
                Readings = Reading.OfLabour,
                Measure = e => Form(Read(e[0])),
                Figures = e => Panels(new(Read(e[0]))),
            },
            new("large-scaling", "Appendix B", "Where the transition settles in large economies", Topics.Size)
            {
                Claim =
                    "Over a short horizon, the midpoint falls towards σ_c = 0.7833 as the economy grows, and the width shrinks, both as 1/ℓ² with ℓ = ln(3.75 N).",
                Readings = Reading.OfLabour,
                Measure = e => Limit(Read(e[0])),
                Figures = e =>
                    [
                        AgainstSize(Read(e[0]), "Midpoint", point => point.Midpoint, PapersMidpoint),
                        AgainstSize(Read(e[0]), "Width", point => point.Width, PapersWidth),
                    ],
            },
            new("crash-time-variance", "Figure 6a", "Scaling of the crash-time variance", Topics.Size)
            {
                Claim = "The variance χ of min(τ, T) falls on one curve when divided by T^g.",
                Presets = ["scaling"],
                Readings = Reading.OfLabour,
                Measure = e => Variance(Read(e[0]).Fit),
                Figures = e => [new ScalingFigures(Read(e[0])).VarianceCollapse()],
            },
        ];

    public static double PapersWidth(double firms) => (double)Width / Math.Pow(Math.Log((double)A * firms), 2);

    private static double PapersMidpoint(double firms) => (double)CriticalSigma + (double)(Shift / Width) * PapersWidth(firms);

    private static ScalingAnalysis Read(Evidence scaling) => scaling.Analysis.Deserialize<ScalingAnalysis>(Json.Options)!;

    private static Figure[] Panels(ScalingFigures all) => [all.Collapse(), all.Shift(), all.ScaledWidth()];

    /// <summary>The transitions at the shortest horizon, in rising size. There v is nearest to 0.</summary>
    private static ScalingPoint[] Shortest(ScalingAnalysis analysis) =>
        [.. analysis.Transitions.GroupBy(point => point.Steps).MinBy(horizon => horizon.Key)!.OrderBy(point => point.Firms)];

    private static Finding[] Form(ScalingAnalysis analysis) =>
        [
            Compare("σ_c", CriticalSigma, analysis.Fit.CriticalSigma),
            Compare("a", A, analysis.Fit.A),
            Compare("ν", Nu, analysis.Fit.Nu),
            Compare("s(0)", Shift, analysis.Fit.ShiftAtZero),
            Compare("w(0)", Width, analysis.Fit.WidthAtZero),
            .. Predicted(Shortest(analysis)[^1]),
        ];

    // The paper's own constants predict the transition at small v outright, which needs no fit of ours.
    private static IEnumerable<Finding> Predicted(ScalingPoint point)
    {
        string where = Invariant($"at N = {point.Firms:#,0}, T = {point.Steps:#,0}");
        yield return Finding.Formula($"Midpoint {where}", "σ_c + s(0)/ℓ²", PapersMidpoint(point.Firms), point.Midpoint);
        yield return Finding.Formula($"Width {where}", "w(0)/ℓ²", PapersWidth(point.Firms), point.Width);
    }

    private static Finding[] Limit(ScalingAnalysis analysis)
    {
        var (few, many) = (Shortest(analysis)[0], Shortest(analysis)[^1]);
        string range = Invariant($"from N = {few.Firms:#,0} to {many.Firms:#,0}");
        double shrinks = PapersWidth(many.Firms) / PapersWidth(few.Firms);
        return
        [
            Compare("σ_c", CriticalSigma, analysis.Fit.CriticalSigma),
            Finding.Above($"Fall of the midpoint {range}", 0, Difference(few.Midpoint, many.Midpoint)),
            Finding.Formula($"Share of the width that is left {range}", "ratio of 1/ℓ²", shrinks, Ratio(many.Width, few.Width)),
            .. Predicted(many),
        ];
    }

    private static LineFigure AgainstSize(
        ScalingAnalysis analysis,
        string name,
        Func<ScalingPoint, Measurement?> read,
        Func<double, double> paper
    )
    {
        var points = Shortest(analysis);
        ChartSeries[] curves =
        [
            new(
                Invariant($"Measured at T = {points[0].Steps:#,0}"),
                [.. points.Select(at => read(at).At(at.Firms))],
                SeriesStyle.Points
            ),
            new(
                "The paper's formula",
                [.. points.Select(at => new ChartPoint(at.Firms, paper(at.Firms)))],
                SeriesStyle.Dotted,
                ChartColour.Ink
            ),
        ];
        return new($"{name} against N", new(Format.Parameter("firms"), Log: true), new(name), curves);
    }

    private static IEnumerable<Finding> Variance(ScalingFit fit)
    {
        var half = fit.G with { Value = fit.G.Value / 2, Low = fit.G.Low / 2, High = fit.G.High / 2 };
        return [Compare("g", 1.05m, fit.G), Compare("g/2, the exponent of the standard deviation √χ", 1.05m, half)];
    }

    private static Finding Compare(string quantity, decimal paper, FittedParameter fitted)
    {
        var finding = Finding.Number(quantity, paper, fitted.ToMeasurement());
        return fitted.PinnedDown
            ? finding
            : new(quantity, finding.Paper, finding.Measured, Verdict.Undecided, $"Not pinned down: {fitted.Reason}.");
    }
}
