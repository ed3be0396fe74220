using SupplyChain.Experiments.Fitting;
using SupplyChain.Experiments.Requests;

namespace SupplyChain.Experiments.Figures;

/// <summary>Formulas, measurements and axes as parts of figures.</summary>
public static class ChartPoints
{
    public static IEnumerable<double> Evenly(double from, double to, int count = 100) =>
        Enumerable.Range(0, count + 1).Select(i => double.Lerp(from, to, (double)i / count));

    public static ChartPoint[] Function(double from, double to, Func<double, double?> y) =>
        [.. Evenly(from, to).Select(x => new ChartPoint(x, y(x) is { } value && double.IsFinite(value) ? value : null))];

    public static ChartPoint At(this Measurement? y, double? x) => new(x, y?.Value, y?.Low, y?.High);

    public static ChartAxis ToChartAxis(this Axis axis) =>
        new(Format.Parameter(axis.Name), axis.IsLogarithmic) { Whole = axis.Parameter.Range.Whole };
}
