using System.Runtime.CompilerServices;
using System.Text;
using System.Text.RegularExpressions;
using ScottPlot;
using ScottPlot.Hatches;
using Palette = SupplyChain.Experiments.Figures.Palette;

namespace SupplyChain.Api.Reports;

/// <summary>Draws a figure without a browser.</summary>
public static class FigureFile
{
    private const int Width = 860,
        Height = 580,
        PngScale = 2,
        MostLetters = 70,
        TitleLetters = 80;

    static FigureFile()
    {
        const string Name = "DejaVu Sans";
        string file = Path.Combine(AppContext.BaseDirectory, "font", "DejaVuSans.ttf");
        Fonts.AddFontFile(Name, file);
        Fonts.AddFontFile(Name, file, bold: true);
        Fonts.Default = Name;
    }

    /// <param name="figure">One that has values.</param>
    /// <param name="name">The experiment's, if it is to stand above the figure.</param>
    // ScottPlot shares its fonts between plots.
    [MethodImpl(MethodImplOptions.Synchronized)]
    public static byte[] Draw(Figure figure, string name, bool svg, int height = Height)
    {
        using var plot = new Plot();
        plot.Title(string.Join('\n', [Short(name, TitleLetters), .. Wrapped(figure.FullTitle(), TitleLetters)]).Trim());
        plot.Axes.Right.MinimumSize = 28;
        plot.Grid.MajorLineColor = Color.FromHex(Palette.Light.Grid);
        if (figure is HeatFigure map)
            HeatPlot.Draw(plot, map);
        else if (figure is BarFigure bars)
            DrawBars(plot, bars);
        else
            CurvePlot.Draw(plot, (LineFigure)figure);

        if (plot.Legend.ManualItems.Count > 0)
        {
            (plot.Legend.OutlineWidth, plot.Legend.ShadowColor) = (0, Colors.Transparent);
            plot.ShowLegend(Edge.Bottom);
        }
        if (svg)
            return Encoding.UTF8.GetBytes(plot.GetSvgXml(Width, height));
        plot.ScaleFactor = PngScale;
        return plot.GetImageBytes(Width * PngScale, height * PngScale, ImageFormat.Png);
    }

    internal static Color ColourOf(ChartColour colour) => Color.FromHex(Palette.Light[colour]);

    internal static void Lay(IAxis axis, Scale scale, string label)
    {
        (axis.Label.Text, axis.Label.Bold, axis.Min, axis.Max) = (label, false, scale.From, scale.To);
        axis.SetTicks([.. scale.Ticks.Select(tick => tick.Place)], [.. scale.Ticks.Select(tick => Short(tick.Text, 40))]);
    }

    internal static LinePattern PatternOf(SeriesStyle? style) =>
        style switch
        {
            SeriesStyle.Dashed => LinePattern.DenselyDashed,
            SeriesStyle.Dotted => LinePattern.Dotted,
            _ => LinePattern.Solid,
        };

    internal static IHatch HatchOf(int kind) =>
        kind % 3 == 2
            ? new ScottPlot.Hatches.Grid(rotate: true)
            : new Striped(kind % 3 == 0 ? StripeDirection.DiagonalUp : StripeDirection.DiagonalDown);

    internal static void AddLegend(this Plot plot, IEnumerable<LegendEntry> entries)
    {
        foreach (var entry in entries)
        {
            // White shows only against its dark edge, which this legend cannot draw.
            var colour = Color.FromHex(entry is { Colour: "#ffffff", Edge: { } edge } ? edge : entry.Colour);
            var item = new LegendItem { LabelText = Short(entry.Label) };
            if (entry.Style is null)
                (item.FillColor, item.FillHatch, item.FillHatchColor) = (
                    colour,
                    entry.Hatch is { } kind ? HatchOf(kind) : null,
                    ColourOf(ChartColour.Grey)
                );
            else if (entry.Style != SeriesStyle.Points)
                (item.LineColor, item.LineWidth, item.LinePattern) = (colour, 2, PatternOf(entry.Style));
            if (entry.Style is SeriesStyle.Points or SeriesStyle.LineAndPoints)
                (item.MarkerColor, item.MarkerShape, item.MarkerSize) = (colour, MarkerShape.FilledCircle, 6);
            plot.Legend.ManualItems.Add(item);
        }
    }

    // XML has no way to write most control characters.
    internal static string Short(string text, int letters = MostLetters) =>
        string.Concat(Spelling.Shorten(text, letters).Select(c => char.IsControl(c) ? ' ' : c));

    private static IEnumerable<string> Wrapped(string text, int letters) =>
        Regex.Matches(text, $@"\S.{{0,{letters - 1}}}(?=\s|$)|\S{{{letters}}}").Select(line => Short(line.Value, letters));

    private static void DrawBars(Plot plot, BarFigure figure)
    {
        ChartBar[] upwards = [.. figure.Bars.Reverse()];
        var bars = upwards.Select(
            (bar, place) =>
                new Bar
                {
                    Position = place,
                    Value = bar.Value ?? 0,
                    FillColor = ColourOf(bar.Colour),
                    LineWidth = 0,
                    Size = 0.7,
                }
        );
        plot.Add.Bars(bars.ToList()).Horizontal = true;
        foreach (var (place, bar) in upwards.Index())
        {
            if (bar is { Low: { } low, High: { } high })
                plot.Add.Line(low, place, high, place).Color = ColourOf(ChartColour.Ink);
        }
        plot.AddLegend(LegendEntry.Of(figure, figure.ValueScale(), null, Palette.Light));
        Lay(plot.Axes.Bottom, figure.ValueScale(), figure.ValueLabel);
        Lay(
            plot.Axes.Left,
            new(
                false,
                -0.6,
                upwards.Length - 0.4,
                [.. upwards.Select((bar, place) => new SupplyChain.Experiments.Figures.Tick(place, bar.Label))]
            ),
            figure.CategoryLabel
        );
    }
}
