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
        new(Format.Parameter(axis.Name), axis.IsLogarithmic)
        {
            Whole = axis.Parameter.Range.Whole,
            Words = axis.Words?.Select(word => word.Shown).ToList(),
        };

    /// <summary>Nothing lies between two words, so no line joins them.</summary>
    public static SeriesStyle Style(this Axis along) => along.Words is null ? SeriesStyle.LineAndPoints : SeriesStyle.Points;

    /// <summary>Colours one of the curves for an axis's values: in rising shades for numbers, and in distinct colours for words.</summary>
    public static ChartSeries AsOneOf(this ChartSeries curve, Axis? family, int place, int count) =>
        family?.Words is not null
            ? curve with
            {
                Colour = (ChartColour)place,
            }
            : curve with
            {
                Shade = count > 1 ? place / (count - 1.0) : null,
            };
}
