using MathNet.Numerics.Statistics;
using SupplyChain.Experiments.Results;
using SupplyChain.Experiments.Statistics;

namespace SupplyChain.Experiments.Fitting;

/// <summary>A measured number with its 95% interval, where the replicas allow one.</summary>
public sealed record Measurement(double Value, double? Low = null, double? High = null)
{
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

public static class RowMeasurements
{
    /// <summary>A cell's mean of a figure, with the interval that its standard error gives.</summary>
    public static Measurement? Mean(this Row row, string figure) =>
        (row.Number(figure), Wilson.Z * row.Number($"{figure}Error")) is ({ } mean, var half)
            ? new(mean, mean - half, mean + half)
            : null;
}
