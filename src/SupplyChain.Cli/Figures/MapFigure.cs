using System.Text.Json;
using ScottPlot;

namespace SupplyChain.Cli.Figures;

/// <summary>Cells as coloured rectangles, true to scale on uneven axes, with a sweep's boundary on top.</summary>
internal static class MapFigure
{
    private static readonly Color NoValue = Color.FromHex("#c8c8c8");

    private static readonly Dictionary<string, Color> Regimes = new()
    {
        ["stable"] = Color.FromHex("#009e73"),
        ["oscillating"] = Color.FromHex("#f0e442"),
        ["unstable"] = Color.FromHex("#d55e00"),
    };

    public static void Draw(Plot plot, FigureData data)
    {
        if (data.Axes is not [var x, var y])
            throw new CommandException(
                ExitCode.Failed,
                $"A map needs results that vary along two axes, and these have {string.Join(", ", data.Axes)}."
            );

        var colourOf = data.Measure == "regime" ? ByRegime(plot) : ByValue(plot, data);
        var (across, up) = (Spans(data, x), Spans(data, y));
        foreach (var row in data.Rows)
        {
            var ((left, right), (bottom, top)) = (across[data.Place(row, x)], up[data.Place(row, y)]);
            var cell = plot.Add.Rectangle(left, right, bottom, top);

            // An outline of the same colour hides the seams that smoothing leaves between neighbours.
            (cell.FillColor, cell.LineColor, cell.LineWidth) = (colourOf(row), colourOf(row), 0.7f);
        }
        if (data.Rows.Any(row => colourOf(row) == NoValue))
            plot.Legend.ManualItems.Add(new() { LabelText = "no value", FillColor = NoValue });

        JsonElement[] boundary =
        [
            .. data
                .Boundary.Where(line => x == "sigma" && line.Number("criticalSigma") is not null)
                .OrderBy(line => line.Number(y)),
        ];
        if (boundary.Length > 0)
        {
            double[] sigmas =
            [
                .. boundary
                    .Select(line => line.Number("criticalSigma")!.Value)
                    .Select(sigma => data.LogAxes.Contains(x) ? Math.Log10(sigma) : sigma),
            ];
            var line = plot.Add.Scatter(sigmas, [.. boundary.Select(point => data.Place(point, y))], Color.FromHex("#ff5a3c"));
            (line.LegendText, line.LineWidth) = ("critical σ", 2.5f);
        }

        Figure.Label(plot.Axes.Bottom, data, x);
        Figure.Label(plot.Axes.Left, data, y);
        plot.Axes.SetLimits(
            across.Values.Min(span => span.From),
            across.Values.Max(span => span.To),
            up.Values.Min(span => span.From),
            up.Values.Max(span => span.To)
        );
        plot.HideGrid();
        plot.ShowLegend(Alignment.UpperLeft);
    }

    private static Func<JsonElement, Color> ByRegime(Plot plot)
    {
        plot.Legend.ManualItems.AddRange(
            Regimes.Select(regime => new LegendItem { LabelText = regime.Key, FillColor = regime.Value })
        );
        return row => Regimes.GetValueOrDefault(row.Field("regime").ToString(), NoValue);
    }

    private static Func<JsonElement, Color> ByValue(Plot plot, FigureData data)
    {
        double[] values = [.. data.Rows.Select(row => row.Number(data.Measure)).OfType<double>()];
        var scale =
            data.Measure == "crashProbability"
                ? new Scale(0, 1)
                : new Scale(values.Min(), values.Max() > values.Min() ? values.Max() : values.Min() + 1);
        var bar = plot.Add.ColorBar(scale);
        (bar.Label, bar.LabelStyle.Bold) = (data.Label(data.Measure), false);
        bar.Axis.TickGenerator = Figure.Ticks();
        plot.Axes.Right.MinimumSize = 0;
        return row => row.Number(data.Measure) is { } value ? scale.Colormap.GetColor(value, scale.GetRange()) : NoValue;
    }

    /// <summary>Each value's cell reaches half-way to its neighbours.</summary>
    private static Dictionary<double, (double From, double To)> Spans(FigureData data, string axis)
    {
        double[] places = [.. data.Rows.Select(row => data.Place(row, axis)).Distinct().Order()];
        double[] padded = [2 * places[0] - places[1], .. places, 2 * places[^1] - places[^2]];
        return places
            .Index()
            .ToDictionary(
                place => place.Item,
                place => ((padded[place.Index] + place.Item) / 2, (place.Item + padded[place.Index + 2]) / 2)
            );
    }

    private sealed class Scale(double min, double max) : IHasColorAxis
    {
        public IColormap Colormap { get; set; } = new ScottPlot.Colormaps.Viridis();

        public ScottPlot.Range GetRange() => new(min, max);
    }
}
