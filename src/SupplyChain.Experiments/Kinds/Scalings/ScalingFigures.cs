using SupplyChain.Experiments.Statistics;

namespace SupplyChain.Experiments.Kinds.Scalings;

/// <summary>The figures of a scaling's analysis, each with a series for each size.</summary>
public sealed record ScalingFigures(ScalingAnalysis Analysis)
{
    private static readonly ChartAxis ScaledSigma = new("(σ − σₘ) / W"),
        V = new("Scaled horizon v", Log: true),
        Horizon = new("Steps T", Log: true);

    private string? Caveat =>
        Analysis.Fit is { A.PinnedDown: true, Nu.PinnedDown: true }
            ? null
            : "The data do not settle the constants a and ν. This is drawn with the best values, and others would stretch both axes.";

    public IEnumerable<Figure> All() =>
        new[] { Collapse(), VarianceCollapse(), Shift(), ScaledWidth(), Midpoint(), Width() }.Where(figure => figure.HasValues());

    public LineFigure Collapse() =>
        new(
            "Collapse of the crash probability",
            ScaledSigma,
            Measure.CrashProbability.Axis(),
            BySize(point => point.Collapse.Select(cell => new ChartPoint(cell.ScaledSigma, cell.CrashProbability)))
        )
        {
            Caption =
                "Each curve is moved to its own midpoint and stretched by its own width. If they then coincide, the transition has one shape at every size and horizon.",
        };

    public LineFigure VarianceCollapse() =>
        new(
            "Collapse of the crash-time variance",
            ScaledSigma,
            new("χ / Tᵍ", Min: 0),
            BySize(point => point.Collapse.Select(cell => new ChartPoint(cell.ScaledSigma, cell.ScaledVariance)))
        )
        {
            Caption =
                "χ measures how much the economies' lifetimes differ, with a survivor counted as lasting all T steps. It peaks where some economies crash early and others survive.",
        };

    public LineFigure Shift() =>
        new("Shift s(v)", V, new("Scaled shift s"), [.. BySize(point => [point.S.At(point.V)]), Fitted(at => at.S)])
        {
            Caption = Caveat,
        };

    public LineFigure ScaledWidth() =>
        new("Width w(v)", V, new("Scaled width w"), [.. BySize(point => [point.W.At(point.V)]), Fitted(at => at.W)])
        {
            Caption = Caveat,
        };

    public LineFigure Midpoint() =>
        new(
            "Midpoint against the horizon",
            Horizon,
            new("σₘ"),
            BySize(point => [point.Midpoint.At(point.Steps)], SeriesStyle.LineAndPoints)
        )
        {
            Caption = "The midpoint is the shock size at which half of the economies crash.",
        };

    public LineFigure Width() =>
        new(
            "Width against the horizon",
            Horizon,
            new("W", Min: 0),
            BySize(point => [point.Width.At(point.Steps)], SeriesStyle.LineAndPoints)
        )
        {
            Caption =
                "The width is roughly the range of σ over which economies go from all surviving to all crashing. At a sharp boundary it shrinks as N grows.",
        };

    private ChartSeries[] BySize(Func<ScalingPoint, IEnumerable<ChartPoint>> points, SeriesStyle style = SeriesStyle.Points)
    {
        var sizes = Analysis
            .Transitions.Where(point => point.Status == CrossingStatus.Found)
            .OrderBy(point => point.Firms)
            .ThenBy(point => point.Steps)
            .GroupBy(point => point.Firms)
            .ToList();
        return
        [
            .. sizes.Select(
                (size, i) =>
                    new ChartSeries($"N = {Format.Count(size.Key)}", [.. size.SelectMany(points)], style)
                    {
                        Shade = i / Math.Max(1.0, sizes.Count - 1),
                    }
            ),
        ];
    }

    private ChartSeries Fitted(Func<ScalingFunctions, double?> read) =>
        new("Fit", [.. Analysis.Functions.Select(at => new ChartPoint(at.V, read(at)))], SeriesStyle.Dashed, ChartColour.Ink);
}
