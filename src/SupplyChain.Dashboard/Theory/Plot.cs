using System.Text.RegularExpressions;

namespace SupplyChain.Dashboard.Theory;

/// <summary>What the theory's charts and formulas share.</summary>
internal static partial class Plot
{
    public static ChartPoint[] Steps(IEnumerable<double> values) =>
        [.. values.Select((value, step) => new ChartPoint(step, value))];

    public static ChartSeries Here(double x, double? y) => new("This economy", [new(x, y)], SeriesStyle.Points, ChartColour.Ink);

    [GeneratedRegex(@"(_[a-z]+|\^(?:−?\d+(?:\.\d+)?|\w))")]
    public static partial Regex Scripts();
}
