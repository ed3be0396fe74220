using ScottPlot;
using SupplyChain.Experiments.Figures;
using Palette = SupplyChain.Experiments.Figures.Palette;

namespace SupplyChain.Cli.Figures;

/// <summary>Draws curves and markers, on their own or over a heat map.</summary>
internal sealed class CurvePlot(Plot plot, Scale x, Scale y)
{
    private const int MostDotsOnALine = 30;

    public static void Draw(Plot plot, LineFigure figure)
    {
        var (x, y) = figure.Scales();
        foreach (var span in figure.Spans)
        {
            var shaded = plot.Add.HorizontalSpan(
                x.Place(span.From) ?? x.From,
                x.Place(span.To) ?? x.To,
                FigureFile.ColourOf(span.Colour).WithAlpha(0.22)
            );
            shaded.LineWidth = 0;
        }
        foreach (var span in figure.Spans.Where(span => span.Label is not null).DistinctBy(span => span.Label))
            plot.AddPatch(span.Label!, FigureFile.ColourOf(span.Colour).WithAlpha(0.22));

        var curves = new CurvePlot(plot, x, y);
        foreach (var (series, colour) in figure.Series.Zip(Palette.Light.Of(figure.Series)))
            curves.Add(series with { InLegend = series.InLegend && figure.Series.Count > 1 }, Color.FromHex(colour));
        curves.Add(figure.Markers);
        FigureFile.Lay(plot.Axes.Bottom, x, figure.X.Label);
        FigureFile.Lay(plot.Axes.Left, y, figure.Y.Label);
    }

    /// <param name="edge">The colour of an outline that makes the curve stand out from what lies under it.</param>
    public void Add(ChartSeries series, Color colour, Color? edge = null)
    {
        double[] xs = [.. series.Points.Select(point => x.Place(point.X) ?? double.NaN)],
            ys = [.. series.Points.Select(point => y.Place(point.Y) ?? double.NaN)];
        int[] drawn = [.. Enumerable.Range(0, xs.Length).Where(i => !double.IsNaN(xs[i] + ys[i]))];
        if (drawn.Length == 0)
            return;

        AddIntervals(series, drawn, xs, ys, colour);
        bool dots =
            series.Style == SeriesStyle.Points
            || drawn.Length == 1
            || (series.Style == SeriesStyle.LineAndPoints && xs.Length <= MostDotsOnALine);
        float width =
            series.Style == SeriesStyle.Points ? 0
            : xs.Length > 300 ? 1.25f
            : 2;
        var pattern = series.Style switch
        {
            SeriesStyle.Dashed => LinePattern.DenselyDashed,
            SeriesStyle.Dotted => LinePattern.Dotted,
            _ => LinePattern.Solid,
        };
        if (edge is { } dark)
        {
            var outline = plot.Add.Scatter(xs, ys, dark);
            (outline.LineWidth, outline.MarkerSize) = (
                width > 0 && pattern.Equals(LinePattern.Solid) ? width + 1.6f : 0,
                dots ? 8 : 0
            );
        }
        var line = plot.Add.Scatter(xs, ys, colour);
        (line.LineWidth, line.LinePattern, line.MarkerSize) = (width, pattern, dots ? 6 : 0);

        foreach (int i in drawn.Where(i => series.Points[i].Label is not null))
        {
            var text = plot.Add.Text(FigureFile.Short(series.Points[i].Label!, 30), xs[i], ys[i]);
            (text.LabelAlignment, text.OffsetY, text.LabelFontColor) = (
                Alignment.LowerCenter,
                -4,
                FigureFile.ColourOf(ChartColour.Ink)
            );
        }
        if (!series.InLegend)
            return;

        // White shows only against its dark edge, which a legend cannot draw.
        var shown = colour == Colors.White ? edge ?? colour : colour;
        plot.Legend.ManualItems.Add(
            new()
            {
                LabelText = FigureFile.Short(series.Name),
                LineColor = shown,
                LineWidth = width,
                LinePattern = pattern,
                MarkerColor = shown,
                MarkerShape = dots ? MarkerShape.FilledCircle : MarkerShape.None,
                MarkerSize = 6,
            }
        );
    }

    public void Add(IEnumerable<ChartMarker> markers)
    {
        foreach (var marker in markers)
        {
            var (scale, colour) = (marker.IsVertical ? x : y, FigureFile.ColourOf(marker.Colour));
            if (scale.Place(marker.Value) is not { } place || place < scale.From || place > scale.To)
                continue;
            if (marker.IsVertical)
                plot.Add.VerticalLine(place, 1.25f, colour, LinePattern.DenselyDashed);
            else
                plot.Add.HorizontalLine(place, 1.25f, colour, LinePattern.DenselyDashed);
            if (marker.Label is { } label)
                plot.Legend.ManualItems.Add(
                    new()
                    {
                        LabelText = FigureFile.Short(label),
                        LineColor = colour,
                        LineWidth = 1.25f,
                        LinePattern = LinePattern.DenselyDashed,
                    }
                );
        }
    }

    private void AddIntervals(ChartSeries series, int[] drawn, double[] xs, double[] ys, Color colour)
    {
        var along = series.HorizontalIntervals ? x : y;
        var intervals = (
            from i in drawn
            let point = series.IsArea ? series.Points[i] with { Low = 0, High = series.Points[i].Y } : series.Points[i]
            where point is { Low: not null, High: not null }
            select (At: i, Low: along.Place(point.Low) ?? along.From, High: along.Place(point.High) ?? along.From)
        ).ToList();

        // Points in an unbroken stretch are all as far from their place in this list.
        foreach (var stretch in intervals.Index().GroupBy(entry => entry.Item.At - entry.Index, entry => entry.Item))
        {
            if (series.Style != SeriesStyle.Points && !series.HorizontalIntervals && stretch.Count() > 1)
            {
                var band = plot.Add.FillY(
                    [.. stretch.Select(at => xs[at.At])],
                    [.. stretch.Select(at => at.Low)],
                    [.. stretch.Select(at => at.High)]
                );
                (band.FillColor, band.LineWidth, band.MarkerSize) = (colour.WithAlpha(0.2), 0, 0);
                continue;
            }
            foreach (var (at, low, high) in stretch)
            {
                var bar = series.HorizontalIntervals
                    ? plot.Add.Line(low, ys[at], high, ys[at])
                    : plot.Add.Line(xs[at], low, xs[at], high);
                bar.Color = colour;
            }
        }
    }
}
