using MathNet.Numerics.Statistics;
using SupplyChain.Experiments.Statistics;

namespace SupplyChain.Experiments.Fitting;

/// <summary>A measured number with its 95% interval, where the replicas allow one.</summary>
public sealed record Measurement(double Value, double? Low = null, double? High = null)
{
    /// <summary>A column's value with its 95% interval: that of its Low and High columns, or else that of its standard error.</summary>
    public static Measurement? Read(string name, Func<string, double?> column) =>
        (column(name), Wilson.Z * column($"{name}Error")) is ({ } value, var half)
            ? new(value, column($"{name}Low") ?? value - half, column($"{name}High") ?? value + half)
            : null;

    /// <summary>The estimate of a rising function of this one.</summary>
    public Measurement Map(Func<double, double> rising) =>
        new(rising(Value), Low is { } low ? rising(low) : null, High is { } high ? rising(high) : null);

    /// <summary>A fit with the middle 95% of its refits. It has no interval if over a tenth of those failed.</summary>
    internal static Measurement OfRefits(double value, IEnumerable<double?> refits)
    {
        double?[] all = [.. refits];
        double[] found = [.. all.OfType<double>().Where(double.IsFinite).Order()];
        return found.Length == 0 || found.Length < 0.9 * all.Length
            ? new(value)
            : new(
                value,
                Math.Min(value, SortedArrayStatistics.Quantile(found, 0.025)),
                Math.Max(value, SortedArrayStatistics.Quantile(found, 0.975))
            );
    }
}

public static class Measurements
{
    /// <summary>A cell's mean of a figure, with its interval.</summary>
    public static Measurement? Mean(this Row row, string figure) => Measurement.Read(figure, row.Number);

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

    private static int Digits(Measurement? measured) =>
        measured is { Value: not 0 } && measured.High - measured.Low is > 0 and var width
            ? (int)Math.Clamp(Math.Ceiling(Math.Log10(Math.Abs(measured.Value) / width)) + 1, 2, 5)
            : 4;
}
