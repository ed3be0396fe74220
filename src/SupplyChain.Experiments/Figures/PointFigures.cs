namespace SupplyChain.Experiments.Figures;

/// <summary>The figures of a list of points, in which many things change at once.</summary>
public static class PointFigures
{
    public const int MostPoints = 1000;

    private const int MostErrorBars = 40,
        Bins = 10;

    /// <summary>A measure against one variable. A click reports the point's number.</summary>
    /// <param name="cells">The points to show, if not all.</param>
    public static LineFigure Scatter(CellTable table, Measure measure, Axis variable, IEnumerable<int>? cells = null)
    {
        ChartPoint[] all =
        [
            .. from cell in cells ?? Enumerable.Range(0, table.Grid.Count)
            where table.IsOnCurve(measure, cell)
            let x = table.Grid.ValueAtPoint(variable, cell)
            where x is not null
            select table.Point(x.Value, measure, cell),
        ];
        bool few = all.Length <= MostErrorBars;
        var shown = all.Where((_, i) => (long)i * MostPoints % all.Length < MostPoints)
            .Select(point =>
                (few ? point : point with { Low = null, High = null }) with
                {
                    Name = $"Point {Format.Count(point.Key!.Value)}",
                }
            );

        List<ChartSeries> series = [new("Points", [.. shown], SeriesStyle.Points, few ? ChartColour.Blue : ChartColour.Sky)];
        if (!few)
            series.Add(
                new(
                    "Their mean",
                    Means(all),
                    variable.Words is null ? SeriesStyle.LineAndPoints : SeriesStyle.Points,
                    ChartColour.Ink
                )
            );
        return new($"Against {Format.Symbol(variable.Name)}", variable.ToChartAxis(), measure.Axis(), series)
        {
            Caption = Cautions.Sentences(
                table.Grid.Variables.Count > 1
                    ? "The other parameters differ from point to point too, which scatters them."
                    : measure.Meaning,
                measure == Measure.LostOutput ? Cautions.OnLosses(all.Select(point => point.Y)) : null,
                all.Length > MostPoints ? $"{Format.Count(MostPoints)} of the {Format.Count(all.Length)} points are drawn." : null
            ),
        };
    }

    private static ChartPoint[] Means(ChartPoint[] points)
    {
        IEnumerable<ChartPoint>[] alike = [.. points.GroupBy(point => point.X).OrderBy(group => group.Key)];
        var bins = alike.Length <= 2 * Bins ? alike : [.. points.OrderBy(point => point.X).Chunk((points.Length - 1) / Bins + 1)];
        return [.. bins.Select(bin => new ChartPoint(bin.Average(point => point.X), bin.Average(point => point.Y)))];
    }
}
