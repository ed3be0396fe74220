namespace SupplyChain.Experiments.Figures;

/// <param name="Colour">As #rrggbb, or #rrggbbaa for a span.</param>
/// <param name="Style">Null for a patch of colour.</param>
/// <param name="Edge">The colour of a curve's outline over a heat map.</param>
/// <param name="Hatch">The position among a heat map's marks of those that it names.</param>
public sealed record LegendEntry(string Label, string Colour, SeriesStyle? Style = null, string? Edge = null, int? Hatch = null)
{
    /// <summary>Upright markers are left out, as they can be labelled above the plot.</summary>
    public static LegendEntry[] Of(Figure figure, Scale x, Scale? y, Palette palette)
    {
        IEnumerable<LegendEntry> Levels(IEnumerable<ChartMarker> markers) =>
            from marker in markers
            where marker is { IsVertical: false, Label: not null } && y!.Share(marker.Value) is >= 0 and <= 1
            select new LegendEntry(marker.Label!, palette[marker.Colour], SeriesStyle.Dashed);

        LegendEntry[] entries = figure switch
        {
            LineFigure lines =>
            [
                .. lines.Series.Count > 1 ? Curves(lines.Series, palette) : [],
                .. Levels(lines.Markers),
                .. from span in lines.Spans
                where span.Label is not null && !(x.Share(span.To) <= 0 || x.Share(span.From) >= 1)
                select new LegendEntry(span.Label!, $"{palette[span.Colour]}38"),
            ],
            HeatFigure map =>
            [
                .. (map.Scale.Categories ?? []).Select(category => new LegendEntry(category.Label, palette[category.Colour])),
                .. Curves(map.Series, Palette.Overlay).Select(entry => entry with { Edge = Palette.Light[ChartColour.Ink] }),
                .. Levels(map.Markers),
                .. from entry in map.Marks.Index()
                where entry.Item is { Hatched: true, Cells.Count: > 0 }
                select new LegendEntry(entry.Item.Label, palette.Grid, Hatch: entry.Index),
            ],
            _ =>
            [
                .. ((BarFigure)figure)
                    .Bars.Where(bar => bar.Group is not null)
                    .Select(bar => new LegendEntry(bar.Group!, palette[bar.Colour])),
            ],
        };
        return [.. entries.Distinct()];
    }

    private static IEnumerable<LegendEntry> Curves(IReadOnlyList<ChartSeries> series, Palette palette) =>
        from pair in series.Zip(palette.Of(series))
        where pair.First.InLegend && pair.First.Points.Any(point => point is { X: not null, Y: not null })
        select new LegendEntry(pair.First.Name, pair.Second, pair.First.Style);
}
