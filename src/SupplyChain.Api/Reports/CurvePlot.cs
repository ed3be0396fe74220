using ScottPlot;
using Palette = SupplyChain.Experiments.Figures.Palette;

namespace SupplyChain.Api.Reports;

/// <summary>Draws curves and markers, on their own or over a heat map.</summary>
internal static class CurvePlot
{
    public static void Draw(Plot plot, LineFigure figure)
    {
        var (x, y) = figure.Scales();
        foreach (var span in figure.Spans)
            plot
                .Add.HorizontalSpan(
                    x.Place(span.From) ?? x.From,
                    x.Place(span.To) ?? x.To,
                    FigureFile.ColourOf(span.Colour).WithAlpha(0.22)
                )
                .LineWidth = 0;
        AddCurves(plot, x, y, figure.Series, Palette.Light);
        foreach (var label in PointLabel.Of(figure.Series, x, y))
        {
            var text = plot.Add.Text(
                FigureFile.Short(label.Text),
                double.Lerp(x.From, x.To, label.X),
                double.Lerp(y.From, y.To, label.Y)
            );
            text.LabelAlignment = label.Lean switch
            {
                0 => Alignment.LowerLeft,
                1 => Alignment.LowerRight,
                _ => Alignment.LowerCenter,
            };
            (text.OffsetY, text.LabelFontColor) = (-4, FigureFile.ColourOf(ChartColour.Ink));
        }
        plot.AddLegend(LegendEntry.Of(figure, x, y, Palette.Light));
        AddMarkers(plot, x, y, figure.Markers);
        FigureFile.Lay(plot.Axes.Bottom, Padded(x), figure.X.Label);
        FigureFile.Lay(plot.Axes.Left, Padded(y), figure.Y.Label);
    }

    /// <param name="edge">The colour of an outline that makes curves stand out from what lies under them.</param>
    public static void AddCurves(
        Plot plot,
        Scale x,
        Scale y,
        IReadOnlyList<ChartSeries> series,
        Palette palette,
        Color? edge = null
    )
    {
        static double[] Places(Scale scale, double[] shares) =>
            Array.ConvertAll(shares, share => double.Lerp(scale.From, scale.To, share));
        string[] colours = palette.Of(series);
        foreach (var stroke in Stroke.Of(series, x, y))
        {
            var (xs, ys, colour) = (Places(x, stroke.X), Places(y, stroke.Y), Color.FromHex(colours[stroke.Series]));
            if (stroke.Kind == StrokeKind.Band)
            {
                var band = plot.Add.Polygon([.. xs.Zip(ys, (across, up) => new Coordinates(across, up))]);
                (band.FillColor, band.LineWidth) = (colour.WithAlpha(0.2), 0);
                continue;
            }

            void Add(Color ink, double more, SeriesStyle? style)
            {
                var line = plot.Add.Scatter(xs, ys, ink);
                (line.LineWidth, line.MarkerSize) =
                    stroke.Kind == StrokeKind.Dots ? (0, (float)(2 * stroke.Size + more)) : ((float)(stroke.Size + more), 0f);
                line.LinePattern = FigureFile.PatternOf(style);
            }
            var style = stroke.Kind == StrokeKind.Line ? series[stroke.Series].Style : SeriesStyle.Line;
            if (edge is { } dark)
                Add(style is SeriesStyle.Dashed or SeriesStyle.Dotted ? dark.WithAlpha(0.35) : dark, 1.6, null);
            Add(colour, 0, style);
        }
    }

    public static void AddMarkers(Plot plot, Scale x, Scale y, IEnumerable<ChartMarker> markers)
    {
        foreach (var marker in markers.Where(marker => (marker.IsVertical ? x : y).Share(marker.Value) is >= 0 and <= 1))
        {
            var colour = FigureFile.ColourOf(marker.Colour);
            if (marker.IsVertical)
                plot.Add.VerticalLine(x.Place(marker.Value)!.Value, 1.25f, colour, LinePattern.DenselyDashed);
            else
                plot.Add.HorizontalLine(y.Place(marker.Value)!.Value, 1.25f, colour, LinePattern.DenselyDashed);
            if (marker is { IsVertical: true, Label: { } label })
                plot.AddLegend([new(label, Palette.Light[marker.Colour], SeriesStyle.Dashed)]);
        }
    }

    // The frame would cut a point on it in half.
    private static Scale Padded(Scale scale) =>
        scale with
        {
            From = double.Lerp(scale.From, scale.To, -0.02),
            To = double.Lerp(scale.From, scale.To, 1.02),
        };
}
