using MathNet.Numerics.Distributions;
using SupplyChain.Experiments.Fitting;

namespace SupplyChain.Experiments.Statistics;

public enum RateTrend
{
    /// <summary>The crashes give no reason to think that the rate changes.</summary>
    Steady,
    Falling,
    Rising,
}

/// <summary>Crashes for each step at risk, from the burn-in on, as running sums. A step's age counts from the burn-in.</summary>
/// <param name="CrashAges">The sum of the ages at which the crashes came.</param>
/// <param name="Steps">The steps at risk; <paramref name="Ages"/> and <paramref name="SquaredAges"/> are sums over them.</param>
public record struct CrashRate(int EarlyCrashes, int Crashes, double CrashAges, double Steps, double Ages, double SquaredAges)
{
    private const int FewestCrashesForATrend = 10;

    // The 1% level, since a sweep tests hundreds of cells.
    private const double TrendScore = 2.576;

    public static IReadOnlyList<Column> Columns { get; } =
    [
        new("crashRate", "Crashes for each step at risk"),
        new("crashRateLow", "Crash rate, lower 95% bound"),
        new("crashRateHigh", "Crash rate, upper 95% bound"),
        new("crashRateTrend", "Whether the crash rate changes with time", ColumnType.Text),
        new("earlyCrashes", "Crashes before the burn-in", ColumnType.Whole),
        new("meanTimeToCrash", "Mean time to a crash, at that rate"),
        new("meanTimeToCrashLow", "Mean time to a crash, lower 95% bound"),
        new("meanTimeToCrashHigh", "Mean time to a crash, upper 95% bound"),
    ];

    /// <summary>With Garwood's exact interval for a Poisson count. Null if no replica reached the burn-in.</summary>
    public readonly Measurement? Rate =>
        Steps == 0
            ? null
            : new(Crashes / Steps, CountBound(Crashes, 0.025) / Steps, Math.Min(1, CountBound(Crashes + 1, 0.975) / Steps));

    /// <summary>The score test of a rate that is exponential in age: whether crashes come earlier or later than the steps at risk.</summary>
    public readonly RateTrend? Trend
    {
        get
        {
            double meanAge = Ages / Steps,
                variance = Crashes * (1 - Crashes / Steps) * (SquaredAges / Steps - meanAge * meanAge);
            if (Crashes < FewestCrashesForATrend || variance <= 0)
                return null;
            return ((CrashAges - Crashes * meanAge) / Math.Sqrt(variance)) switch
            {
                < -TrendScore => RateTrend.Falling,
                > TrendScore => RateTrend.Rising,
                _ => RateTrend.Steady,
            };
        }
    }

    public static CrashRate Of(IEnumerable<ReplicaResult> replicas, int burnIn)
    {
        var rate = new CrashRate();
        foreach (var replica in replicas)
            rate.Add(replica, burnIn);
        return rate;
    }

    /// <summary>A replica is at risk up to and including the step of its crash, or else the last that was simulated.</summary>
    public void Add(in ReplicaResult replica, int burnIn)
    {
        double steps = Math.Max(0, (replica.CrashTime + 1 ?? replica.StepsSimulated) - burnIn);
        if (replica.CrashTime < burnIn)
            EarlyCrashes++;
        else if (replica.CrashTime is not null)
            (Crashes, CrashAges) = (Crashes + 1, CrashAges + steps - 1);
        Steps += steps;
        Ages += (steps - 1) * steps / 2;
        SquaredAges += (steps - 1) * steps * (2 * steps - 1) / 6;
    }

    internal readonly void WriteTo(Row row)
    {
        (row["earlyCrashes"], row["crashRateTrend"]) = (EarlyCrashes, Trend);
        if (Rate is not { } rate)
            return;
        (row["crashRate"], row["crashRateLow"], row["crashRateHigh"]) = (rate.Value, rate.Low, rate.High);
        (row["meanTimeToCrash"], row["meanTimeToCrashLow"], row["meanTimeToCrashHigh"]) = (
            1 / rate.Value,
            1 / rate.High,
            1 / rate.Low
        );
    }

    // Seven digits hide that the logarithm differs between platforms.
    private static double CountBound(int shape, double quantile) =>
        shape == 0 ? 0 : Format.Rounded(Gamma.InvCDF(shape, 1, quantile), 7);
}
