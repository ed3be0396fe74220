using SupplyChain.Model.Engine;

namespace SupplyChain.Experiments.Kinds.Runs;

/// <summary>One column of a run, with few enough points to draw.</summary>
public sealed record ThinnedSeries(string Name, IReadOnlyList<int> Steps, IReadOnlyList<double> Values)
{
    /// <summary>The attachment holds an array of these.</summary>
    public const string AttachmentName = "series";
}

/// <summary>Keeps the lowest and the highest point of each stretch of a series, so that thinning loses no dip and no peak.</summary>
public sealed class SeriesThinner(string name, int maxStretches = 1024)
{
    private readonly MergingBuckets<(Point Low, Point High)> _stretches = new(maxStretches, (earlier, later) =>
        (
            later.Low.Value < earlier.Low.Value ? later.Low : earlier.Low,
            later.High.Value > earlier.High.Value ? later.High : earlier.High
        )
    );

    private Point? _first,
        _last;

    public void Add(int step, double? value)
    {
        if (value is null)
            return;
        var point = new Point(step, value.Value);
        (_first, _last) = (_first ?? point, point);
        _stretches.Add((point, point));
    }

    public ThinnedSeries ToSeries()
    {
        Point[] points =
        [
            .. _stretches
                .Buckets.SelectMany(stretch => new Point?[] { stretch.Low, stretch.High })
                .Append(_first)
                .Append(_last)
                .OfType<Point>()
                .DistinctBy(point => point.Step)
                .OrderBy(point => point.Step),
        ];
        return new(name, [.. points.Select(point => point.Step)], [.. points.Select(point => point.Value)]);
    }

    internal void Exchange(Checkpoint checkpoint)
    {
        (_first, _last) = checkpoint.Exchange(new Ends(_first, _last));
        _stretches.Exchange(checkpoint, checkpoint.Exchange);
    }

    private readonly record struct Ends(Point? First, Point? Last);

    private readonly record struct Point(int Step, double Value);
}
