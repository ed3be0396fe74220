using System.Text.Json.Serialization;

namespace SupplyChain.Experiments.Figures;

/// <summary>An end that is left null fits the data. A line figure widens both ends to round numbers.</summary>
public sealed record ChartAxis(string Label, bool Log = false, double? Min = null, double? Max = null)
{
    /// <summary>Puts ticks on whole numbers only.</summary>
    public bool Whole { get; init; }

    /// <summary>If set, the axis shows these words, and a value is a position in this list.</summary>
    public IReadOnlyList<string>? Words { get; init; }
}

/// <summary>Colours that colour-blind readers can tell apart (Okabe and Ito's), adjusted for each theme.</summary>
public enum ChartColour
{
    Blue,
    Orange,
    Green,
    Purple,
    Sky,
    Red,
    Ink,
    Grey,
}

public enum SeriesStyle
{
    Line,
    LineAndPoints,
    Points,
    Dashed,
    Dotted,
}

/// <summary>A point, with the ends of its interval. A null or non-finite coordinate leaves a gap.</summary>
public readonly record struct ChartPoint(double? X, double? Y, double? Low = null, double? High = null)
{
    /// <summary>Names the point on hover.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Name { get; init; }

    /// <summary>Is written beside the point. Give it to few.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Label { get; init; }

    /// <summary>What a click on the point reports. Without one, it cannot be picked.</summary>
    [JsonIgnore]
    public int? Key { get; init; }
}

/// <summary>
/// A curve, drawn in the order of its points. Intervals are a band, or error bars for <see cref="SeriesStyle.Points"/>.
/// </summary>
public sealed record ChartSeries(
    string Name,
    IReadOnlyList<ChartPoint> Points,
    SeriesStyle Style = SeriesStyle.Line,
    ChartColour? Colour = null
)
{
    /// <summary>A place from 0 to 1 on an ordered scale, in place of a colour, for a family of curves.</summary>
    public double? Shade { get; init; }

    /// <summary>The points' intervals are along x, and drawn as error bars.</summary>
    public bool HorizontalIntervals { get; init; }

    /// <summary>Fills the space between the curve and zero, as for a histogram.</summary>
    public bool IsArea { get; init; }

    public bool InLegend { get; init; } = true;
}

/// <summary>A labelled line across the plot.</summary>
public sealed record ChartMarker(bool IsVertical, double Value, string? Label, ChartColour Colour)
{
    public static ChartMarker AtX(double x, string? label = null, ChartColour colour = ChartColour.Ink) =>
        new(true, x, label, colour);

    public static ChartMarker AtY(double y, string? label = null, ChartColour colour = ChartColour.Ink) =>
        new(false, y, label, colour);
}

/// <summary>A shaded stretch of the x axis. Its label goes in the legend.</summary>
public sealed record ChartSpan(double From, double To, string? Label = null, ChartColour Colour = ChartColour.Grey);

public sealed record ChartCategory(string Label, ChartColour Colour);

/// <summary>How a heat map's values become colours.</summary>
public sealed record ColourScale(string Label, double? Min = null, double? Max = null, bool Log = false)
{
    /// <summary>Blue below zero and red above, in place of the viridis scale.</summary>
    public bool Diverging { get; init; }

    /// <summary>If set, each value is a position in this list, and a legend replaces the colour bar.</summary>
    public IReadOnlyList<ChartCategory>? Categories { get; init; }
}

/// <summary>Cells that are hatched and named in the legend, by their positions in the heat map's values.</summary>
public sealed record CellMarks(string Label, IReadOnlyList<int> Cells)
{
    /// <summary>If false, the cells are only named on hover.</summary>
    public bool Hatched { get; init; } = true;

    public static CellMarks Where(string label, int[] plane, Func<int, bool> isMarked) =>
        new(label, [.. Enumerable.Range(0, plane.Length).Where(place => isMarked(plane[place]))]);
}

/// <summary>A further figure shown on hover, in the order of the heat map's values.</summary>
public sealed record CellDetail(string Label, IReadOnlyList<double?> Values);

/// <summary>A bar. Bars with the same <paramref name="Group"/> share an entry in the legend.</summary>
public sealed record ChartBar(string Label, double? Value, ChartColour Colour = ChartColour.Blue, string? Group = null)
{
    /// <summary>The ends of its interval.</summary>
    public double? Low { get; init; }

    public double? High { get; init; }

    /// <summary>What a click on the bar reports, if not its position.</summary>
    [JsonIgnore]
    public int? Key { get; init; }
}
