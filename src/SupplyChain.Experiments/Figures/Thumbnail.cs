namespace SupplyChain.Experiments.Figures;

/// <summary>Cuts a figure down to what a small picture can show.</summary>
public static class Thumbnail
{
    private const int MostCellsAlong = 60,
        MostPoints = 240,
        MostBars = 10;

    public static Figure Of(Figure figure) =>
        figure switch
        {
            HeatFigure map => Of(map),
            LineFigure lines => lines with
            {
                Series = [.. lines.Series.Select(series => series with { Points = Thinned(series.Points) })],
            },
            BarFigure bars => bars with { Bars = [.. bars.Bars.Take(MostBars)] },
            _ => figure,
        };

    private static HeatFigure Of(HeatFigure map)
    {
        int[] columns = Spread(map.Xs.Count, MostCellsAlong),
            rows = Spread(map.Ys.Count, MostCellsAlong);
        return new(
            map.FullTitle(),
            map.X,
            map.Y,
            [.. columns.Select(i => map.Xs[i])],
            [.. rows.Select(i => map.Ys[i])],
            [.. from row in rows from column in columns select map.Values[row * map.Xs.Count + column]],
            map.Scale
        )
        {
            Series =
            [
                .. map
                    .Series.Where(series => series.Style is SeriesStyle.Line or SeriesStyle.LineAndPoints)
                    .Select(series => series with { Points = Thinned(series.Points), Style = SeriesStyle.Line }),
            ],
        };
    }

    // The lowest and the highest point of each stretch, so that no crash is lost.
    private static ChartPoint[] Thinned(IReadOnlyList<ChartPoint> points) =>
        [
            .. from stretch in points.Index().Chunk(Math.Max(1, 2 * points.Count / MostPoints))
            from kept in new[] { stretch.MinBy(entry => entry.Item.Y), stretch.MaxBy(entry => entry.Item.Y) }
                .Distinct()
                .OrderBy(entry => entry.Index)
            select new ChartPoint(kept.Item.X, kept.Item.Y),
        ];

    private static int[] Spread(int count, int most) =>
        [
            .. Enumerable
                .Range(0, Math.Min(count, most))
                .Select(i => count <= most ? i : (int)((long)i * (count - 1) / (most - 1))),
        ];
}
