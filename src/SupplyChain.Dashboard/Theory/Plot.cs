using System.Text.RegularExpressions;
using SupplyChain.Dashboard.Charts;
using SupplyChain.Dashboard.Controls;
using SupplyChain.Experiments.Fitting;

namespace SupplyChain.Dashboard.Theory;

/// <summary>Formulas and measurements as charts and pages show them.</summary>
internal static partial class Plot
{
    public static IEnumerable<double> Evenly(double from, double to, int count = 100) =>
        Enumerable.Range(0, count + 1).Select(i => double.Lerp(from, to, (double)i / count));

    public static ChartPoint[] Function(double from, double to, Func<double, double?> y) =>
        [.. Evenly(from, to).Select(x => new ChartPoint(x, y(x)))];

    public static ChartPoint[] Steps(IEnumerable<double> values) =>
        [.. values.Select((value, step) => new ChartPoint(step, value))];

    public static ChartSeries Here(double x, double? y) => new("This economy", [new(x, y)], SeriesStyle.Points, ChartColour.Ink);

    public static ChartPoint At(this Measurement? y, double? x) => new(x, y?.Value, y?.Low, y?.High);

    /// <summary>The value, to as many digits as its interval can bear.</summary>
    public static string Text(this Measurement? measured) => Format.Number(measured?.Value, Digits(measured));

    /// <summary>Such as "0.79 to 0.81", or null where there is no interval to speak of.</summary>
    public static string? IntervalText(this Measurement? measured) =>
        measured switch
        {
            { Low: { } low, High: { } high } when high - low > 1e-9 * Math.Abs(high) =>
                $"{Format.Number(low, Digits(measured))} to {Format.Number(high, Digits(measured))}",
            { Low: { } low, High: null } => $"above {Format.Number(low, 3)}",
            { Low: null, High: { } high } => $"below {Format.Number(high, 3)}",
            _ => null,
        };

    [GeneratedRegex(@"(_[a-z]+|\^(?:−?\d+(?:\.\d+)?|\w))")]
    public static partial Regex Scripts();

    private static int Digits(Measurement? measured) =>
        measured is { Value: not 0 } && measured.High - measured.Low is > 0 and var width
            ? (int)Math.Clamp(Math.Ceiling(Math.Log10(Math.Abs(measured.Value) / width)) + 1, 2, 5)
            : 4;
}
