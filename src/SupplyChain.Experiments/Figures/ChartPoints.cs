using SupplyChain.Experiments.Fitting;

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
        new(Format.Parameter(axis.Name), axis.IsLogarithmic)
        {
            Whole = axis.Parameter.Range.Whole,
            Words = axis.Words?.Select(word => word.Shown).ToList(),
        };

    /// <summary>Names each of some things, and adds its id where another has the same name: bars are matched by their names.</summary>
    public static Func<T, string> DistinctNames<T>(IEnumerable<T> all, Func<T, string> name, Func<T, string> id)
    {
        var shared = all.CountBy(name).Where(count => count.Value > 1).Select(count => count.Key).ToHashSet();
        return one => shared.Contains(name(one)) ? $"{name(one)} ({id(one)})" : name(one);
    }

    /// <summary>Nothing lies between two words, so no line joins them.</summary>
    public static SeriesStyle Style(this Axis along) => along.Words is null ? SeriesStyle.LineAndPoints : SeriesStyle.Points;

    /// <summary>
    /// Names and colours the curve for one of an axis's values: a shade for a number, and a colour of its own for a word. That
    /// depends on the value alone, so it is the same in every chart, whichever other curves are drawn.
    /// </summary>
    public static ChartSeries AsOneOf(this ChartSeries curve, Axis? family, double value) =>
        curve with
        {
            Name = family?.Words?[(int)value].Shown ?? family?.Describe(value) ?? curve.Name,
            Colour = family?.Words is null ? null : (ChartColour)value,
            Shade = family is { Words: null, Values: { Count: > 1 } all }
                ? all.Count(other => other < value) / (all.Count - 1.0)
                : null,
        };
}
