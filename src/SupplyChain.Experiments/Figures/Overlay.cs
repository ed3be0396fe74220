namespace SupplyChain.Experiments.Figures;

/// <summary>One experiment's figure in a comparison.</summary>
public sealed record Layer(string Letter, string Name, ChartColour Colour, Figure Figure)
{
    /// <summary>Names one of its curves, or all of it, with the slice that its figure shows.</summary>
    public string LabelOf(string? curve = null) =>
        string.Join(", ", new[] { curve, Figure.HeldAt }.Where(part => !string.IsNullOrEmpty(part))) is [_, ..] which
            ? $"{Letter} ({which}): {Name}"
            : $"{Letter}: {Name}";
}

/// <summary>Lays the same figure of several experiments over each other.</summary>
public static class Overlay
{
    private const int MostBars = 30;

    private static readonly SeriesStyle[] Dashes = [SeriesStyle.Line, SeriesStyle.Dashed, SeriesStyle.Dotted];

    /// <summary>One figure for curves or bars. Maps would hide each other, so they stay apart, as do curves along different axes.</summary>
    public static IEnumerable<Figure> Of(IReadOnlyList<Layer> layers) =>
        layers.All(layer => layer.Figure is BarFigure) ? [Bars(layers)]
        : layers.All(layer => layer.Figure is LineFigure)
            ? layers.GroupBy(layer => ((LineFigure)layer.Figure).X.Label).Select(alike => Lines([.. alike]))
        : layers.Select(layer => layer.Figure with { Title = $"{layer.Letter}: {layer.Figure.Title}" });

    private static LineFigure Lines(IReadOnlyList<Layer> layers)
    {
        LineFigure[] figures = [.. layers.Select(layer => (LineFigure)layer.Figure)];
        var series = layers
            .Zip(figures)
            .SelectMany(pair =>
                pair.Second.Series.Select(
                    (one, i) =>
                        one with
                        {
                            Name = pair.First.LabelOf(pair.Second.Series.Count == 1 ? null : one.Name),
                            Colour = pair.First.Colour,
                            Shade = null,
                            Style = i > 0 && one.Style != SeriesStyle.Points ? Dashes[i % Dashes.Length] : one.Style,
                        }
                )
            );
        return new(
            figures[0].Title,
            Joined(figures.Select(figure => figure.X)),
            Joined(figures.Select(figure => figure.Y)),
            [.. series]
        )
        {
            Caption = figures[0].Caption,
        };
    }

    private static ChartAxis Joined(IEnumerable<ChartAxis> axes) =>
        axes.Aggregate(
            (a, b) =>
                a with
                {
                    Log = a.Log && b.Log,
                    Min = a.Min is { } least && b.Min is { } other ? Math.Min(least, other) : null,
                    Max = a.Max is { } most && b.Max is { } another ? Math.Max(most, another) : null,
                }
        );

    private static BarFigure Bars(IReadOnlyList<Layer> layers)
    {
        var byLabel = layers
            .Select(layer => (Layer: layer, Bars: ((BarFigure)layer.Figure).Bars.ToLookup(bar => bar.Label)))
            .ToList();
        var bars =
            from label in layers
                .SelectMany(layer => ((BarFigure)layer.Figure).Bars)
                .OrderByDescending(bar => bar.Value)
                .Select(bar => bar.Label)
                .Distinct()
                .Take(MostBars / layers.Count)
            from one in byLabel
            select (one.Bars[label].FirstOrDefault() ?? new(label, null)) with
            {
                Label = $"{label} ({one.Layer.Letter})",
                Colour = one.Layer.Colour,
                Group = one.Layer.LabelOf(),
            };
        return (BarFigure)layers[0].Figure with
        {
            Bars = [.. bars],
            Caption =
                "Bars are matched by name, and ranked by their largest value in any of the experiments. A name that one lacks has no bar.",
        };
    }
}
