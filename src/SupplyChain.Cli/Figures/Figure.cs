using System.Globalization;
using System.Text;
using System.Text.Json;
using ScottPlot;
using ScottPlot.TickGenerators;
using SupplyChain.Experiments.Statistics;

namespace SupplyChain.Cli.Figures;

/// <summary>Draws an experiment's main figure without a browser.</summary>
internal static class Figure
{
    private const int Width = 800,
        Height = 560,
        PngScale = 2,
        MaxBars = 25,
        MaxMarkers = 200,
        TicksOnAnAxis = 7;

    private static readonly string[] OkabeIto = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"];

    static Figure()
    {
        const string Name = "DejaVu Sans";
        string file = Path.Combine(AppContext.BaseDirectory, "font", "DejaVuSans.ttf");
        Fonts.AddFontFile(Name, file);
        Fonts.AddFontFile(Name, file, bold: true);
        Fonts.Default = Name;
    }

    public static byte[] Draw(FigureData data, bool svg)
    {
        using var plot = new Plot();
        plot.Add.Palette = new ScottPlot.Palettes.Custom(OkabeIto);
        plot.Title(data.Title);
        plot.Axes.Right.MinimumSize = 24;
        switch (data.Kind)
        {
            case "run":
                Curves(plot, data, "step", []);
                break;
            case "scaling":
                Curves(plot, data, "sigma", data.Axes);
                break;
            case "stress-test":
                Bars(plot, data);
                break;
            case "sweep" or "stability-map" when data.Axes.Count > 1 || data.Measure == "regime":
                MapFigure.Draw(plot, data);
                break;
            case var _ when data.Axes.Count == 0:
                throw new CommandException(ExitCode.BadInput, FigureChoice.NoAxis);
            default:
                Curves(plot, data, data.Axes[0], [.. data.Axes.Skip(1)]);
                break;
        }

        if (svg)
            return Encoding.UTF8.GetBytes(plot.GetSvgXml(Width, Height));
        plot.ScaleFactor = PngScale;
        return plot.GetImageBytes(Width * PngScale, Height * PngScale, ImageFormat.Png);
    }

    public static void Label(IAxis axis, FigureData data, string column)
    {
        axis.Label.Text = data.Label(column);
        axis.Label.Bold = false;
        axis.TickGenerator = Ticks(data.LogAxes.Contains(column));
    }

    public static NumericAutomatic Ticks(bool logarithmic = false) =>
        new()
        {
            TargetTickCount = TicksOnAnAxis,
            LabelFormatter = place =>
                logarithmic
                    ? Math.Pow(10, place).ToString(place < 3 ? "G3" : "0", CultureInfo.InvariantCulture)
                    : (Math.Round(place, 12) + 0.0).ToString("G8", CultureInfo.InvariantCulture),
        };

    private static void Curves(Plot plot, FigureData data, string x, IReadOnlyList<string> curveFor)
    {
        var curves = data
            .Rows.Where(row => row.Number(data.Measure) is not null && row.Number(x) is not null)
            .GroupBy(row => string.Join(", ", curveFor.Select(axis => $"{axis} = {Terminal.Show(row.Field(axis))}")));
        foreach (var curve in curves)
        {
            JsonElement[] points = [.. curve.OrderBy(row => row.Number(x))];
            double[] xs = [.. points.Select(row => data.Place(row, x))],
                ys = [.. points.Select(row => data.Place(row, data.Measure))];
            var line = plot.Add.Scatter(xs, ys);
            (line.LegendText, line.LineWidth, line.MarkerSize) = (curve.Key, 1.5f, xs.Length > MaxMarkers ? 0 : 5);

            var bands = points.Select(row => Interval(row, data.Measure)).ToList();
            if (!bands.Any(band => band.Low < band.High))
                continue;
            var fill = plot.Add.FillY(xs, [.. bands.Select(band => band.Low)], [.. bands.Select(band => band.High)]);
            (fill.FillColor, fill.LineWidth, fill.MarkerSize) = (line.Color.WithAlpha(0.2), 0, 0);
        }
        Label(plot.Axes.Bottom, data, x);
        Label(plot.Axes.Left, data, data.Measure);
        if (curveFor.Count > 0)
            plot.ShowLegend(Edge.Right);
    }

    /// <summary>The 95% interval, from its own columns or from a standard error.</summary>
    private static (double Low, double High) Interval(JsonElement row, string measure)
    {
        double value = row.Number(measure)!.Value,
            half = Wilson.Z * row.Number($"{measure}Error") ?? 0;
        return (row.Number($"{measure}Low") ?? value - half, row.Number($"{measure}High") ?? value + half);
    }

    private static void Bars(Plot plot, FigureData data)
    {
        JsonElement[] firms =
        [
            .. data
                .Rows.Where(row => row.Number(data.Measure) is not null)
                .OrderByDescending(row => row.Number(data.Measure))
                .Take(MaxBars)
                .Reverse(),
        ];
        plot.Add.Bars([.. firms.Select(firm => data.Place(firm, data.Measure))]).Horizontal = true;
        Label(plot.Axes.Bottom, data, data.Measure);
        Label(plot.Axes.Left, data, "firm");
        plot.Axes.Left.SetTicks(
            [.. firms.Select((_, place) => (double)place)],
            [.. firms.Select(firm => Terminal.Show(firm.Field("firm")))]
        );
        plot.Axes.Margins(left: 0);
    }
}
