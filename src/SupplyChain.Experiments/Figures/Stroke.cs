namespace SupplyChain.Experiments.Figures;

public enum StrokeKind
{
    Line,
    Dots,

    /// <summary>The outline of a band, to be filled.</summary>
    Band,
    ErrorBar,
}

/// <summary>One piece of a series as it is drawn. Positions are shares of the plot, from its lower left corner.</summary>
/// <param name="Size">A line's width, or the radius of dots, in pixels.</param>
/// <param name="Points">The series' point that each position stands for.</param>
public sealed record Stroke(int Series, StrokeKind Kind, double Size, int[] Points, double[] X, double[] Y)
{
    // Beyond this, dots on a line merge into a smear.
    private const int MostDotsOnALine = 30;
    private const double CapLength = 0.006;

    public static IEnumerable<Stroke> Of(IEnumerable<ChartSeries> series, Scale x, Scale y) =>
        series.SelectMany((one, index) => Of(one, index, x, y));

    private static IEnumerable<Stroke> Of(ChartSeries series, int index, Scale x, Scale y)
    {
        var along = series.HorizontalIntervals ? x : y;
        Spot[] spots =
        [
            .. from entry in series.Points.Index()
            let point = series.IsArea ? entry.Item with { Low = 0, High = entry.Item.Y } : entry.Item
            let at = (X: x.Share(point.X), Y: y.Share(point.Y))
            where at is ({ }, { })
            select new Spot(
                entry.Index,
                at.X!.Value,
                at.Y!.Value,
                along.Share(point.Low) ?? 0,
                point.Low is null ? null : along.Share(point.High)
            ),
        ];
        Stroke Through(StrokeKind kind, double size, Spot[] own) =>
            new(
                index,
                kind,
                size,
                [.. own.Select(spot => spot.Point)],
                [.. own.Select(spot => spot.X)],
                [.. own.Select(spot => spot.Y)]
            );

        bool scattered = series.Style == SeriesStyle.Points;
        foreach (var stretch in scattered ? [spots] : Unbroken(spots))
        {
            if (!scattered && stretch.Length > 1)
                yield return Through(StrokeKind.Line, spots.Length > 300 ? 1.25 : 2, stretch);
            bool dotted =
                scattered
                || stretch.Length == 1
                || (series.Style == SeriesStyle.LineAndPoints && series.Points.Count <= MostDotsOnALine);
            if (dotted && Array.FindAll(stretch, spot => spot.IsInView) is { Length: > 0 } dots)
                yield return Through(StrokeKind.Dots, dots.Length > 200 ? 2.5 : 3.5, dots);
        }

        foreach (var stretch in Unbroken(spots.Where(spot => spot.High is not null)))
        {
            if (!scattered && !series.HorizontalIntervals && stretch.Length > 1)
            {
                yield return Through(
                    StrokeKind.Band,
                    0,
                    [
                        .. stretch.Select(spot => spot with { Y = spot.High!.Value }),
                        .. stretch.Reverse().Select(spot => spot with { Y = spot.Low }),
                    ]
                );
                continue;
            }
            foreach (var spot in stretch.Where(spot => spot.IsInView && spot.High - spot.Low > CapLength))
            {
                double from = Math.Clamp(spot.Low, 0, 1),
                    to = Math.Clamp(spot.High!.Value, 0, 1),
                    middle = series.HorizontalIntervals ? spot.Y : spot.X;
                double[] ends = [from, from, from, to, to, to],
                    caps = [middle - CapLength, middle + CapLength, middle, middle, middle - CapLength, middle + CapLength];
                var (xs, ys) = series.HorizontalIntervals ? (ends, caps) : (caps, ends);
                yield return new(index, StrokeKind.ErrorBar, 1.1, [.. Enumerable.Repeat(spot.Point, ends.Length)], xs, ys);
            }
        }
    }

    // The points of an unbroken stretch are all as far from their places in this list.
    private static IEnumerable<Spot[]> Unbroken(IEnumerable<Spot> spots) =>
        spots.Index().GroupBy(entry => entry.Item.Point - entry.Index, entry => entry.Item, (_, stretch) => stretch.ToArray());

    private readonly record struct Spot(int Point, double X, double Y, double Low, double? High)
    {
        public bool IsInView => X is >= 0 and <= 1 && Y is >= 0 and <= 1;
    }
}
