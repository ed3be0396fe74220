using System.Text.Json.Serialization;

namespace SupplyChain.Experiments.Figures;

/// <summary>What a figure shows, apart from how it is drawn. The dashboard and the command line both draw from this.</summary>
[JsonPolymorphic(TypeDiscriminatorPropertyName = "type")]
[JsonDerivedType(typeof(LineFigure), "line")]
[JsonDerivedType(typeof(HeatFigure), "heat")]
[JsonDerivedType(typeof(BarFigure), "bar")]
public abstract record Figure(string Title)
{
    /// <summary>How to read it, in whole sentences.</summary>
    public string? Caption { get; init; }

    /// <summary>The values at which further axes are held, such as "κ = 2.6".</summary>
    public string? HeldAt { get; init; }

    public string FullTitle() => string.IsNullOrEmpty(HeldAt) ? Title : $"{Title} at {HeldAt}";

    /// <summary>The caption, and what the scale cannot show.</summary>
    public string FullCaption() =>
        Cautions.Sentences(
            Caption,
            OnLogScale().Any(value => value <= 0)
                ? "A log scale cannot show values of zero or below, so they are left blank."
                : null
        );

    public abstract bool HasValues();

    private protected virtual IEnumerable<double?> OnLogScale() => [];
}

/// <summary>Curves and scattered points, with their intervals, lines across the plot and shaded spans.</summary>
public sealed record LineFigure(string Title, ChartAxis X, ChartAxis Y, IReadOnlyList<ChartSeries> Series) : Figure(Title)
{
    public IReadOnlyList<ChartMarker> Markers { get; init; } = [];

    public IReadOnlyList<ChartSpan> Spans { get; init; } = [];

    public override bool HasValues() => Series.Any(series => series.Points.Any(point => point is { X: not null, Y: not null }));

    public (Scale X, Scale Y) Scales() => (Scale.Round(X, Extent(alongX: true), 7), Scale.Round(Y, Extent(alongX: false), 5));

    private protected override IEnumerable<double?> OnLogScale() =>
        Y.Log ? Series.SelectMany(series => series.Points, (_, point) => point.Y) : [];

    private IEnumerable<double?> Extent(bool alongX)
    {
        var across = alongX ? Y : X;
        foreach (var series in Series)
            foreach (var point in series.Points)
            {
                var (own, other) = alongX ? (point.X, point.Y) : (point.Y, point.X);
                if (other < across.Min || other > across.Max)
                    continue;
                yield return own;
                if (series.HorizontalIntervals != alongX)
                    continue;
                yield return point.Low;
                yield return point.High;
            }
    }
}

/// <summary>A grid of coloured cells on true-to-scale axes, with curves on top.</summary>
/// <param name="Xs">The centres of the columns, in any order and at any spacing.</param>
/// <param name="Values">A cell's place here is <c>row * Xs.Count + column</c>. Null leaves it blank.</param>
public sealed record HeatFigure(
    string Title,
    ChartAxis X,
    ChartAxis Y,
    IReadOnlyList<double> Xs,
    IReadOnlyList<double> Ys,
    IReadOnlyList<double?> Values,
    ColourScale Scale
) : Figure(Title)
{
    public IReadOnlyList<CellMarks> Marks { get; init; } = [];

    public IReadOnlyList<CellDetail> Details { get; init; } = [];

    /// <summary>Names that are too many for the axis, shown on hover in place of the rows' y values.</summary>
    public IReadOnlyList<string>? RowNames { get; init; }

    public IReadOnlyList<ChartSeries> Series { get; init; } = [];

    public IReadOnlyList<ChartMarker> Markers { get; init; } = [];

    /// <summary>What a click on each cell reports, if not its place.</summary>
    [JsonIgnore]
    public IReadOnlyList<int>? Keys { get; init; }

    public int KeyAt(int place) => Keys?[place] ?? place;

    public int? PlaceOf(int? key) =>
        key is null ? null : Enumerable.Range(0, Values.Count).Where(place => KeyAt(place) == key).Cast<int?>().FirstOrDefault();

    public override bool HasValues() => Values.Any(value => value is not null);

    private protected override IEnumerable<double?> OnLogScale() => Scale.Log ? Values : [];
}

/// <summary>Horizontal bars, the first at the top.</summary>
/// <param name="CategoryLabel">What each bar stands for, such as "Firm".</param>
/// <param name="ValueLabel">What their length measures.</param>
public sealed record BarFigure(string Title, string CategoryLabel, string ValueLabel, IReadOnlyList<ChartBar> Bars)
    : Figure(Title)
{
    public override bool HasValues() => Bars.Any(bar => bar.Value is not null);

    public Scale ValueScale() =>
        Scale.Round(new(ValueLabel), Bars.SelectMany(bar => new[] { 0, bar.Value, bar.Low, bar.High }), 5);
}
