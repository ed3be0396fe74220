namespace SupplyChain.Experiments.Statistics;

public static class Wilson
{
    /// <summary>The standard normal quantile that leaves 2.5% in each tail.</summary>
    public const double Z = 1.959963984540054;

    /// <summary>Wilson's 95% interval for a probability.</summary>
    public static (double Low, double High) Interval(int successes, int trials)
    {
        double centre = (successes + Z * Z / 2) / (trials + Z * Z);
        double half = Z * Math.Sqrt((double)successes * (trials - successes) / trials + Z * Z / 4) / (trials + Z * Z);
        return (successes == 0 ? 0 : centre - half, successes == trials ? 1 : centre + half);
    }
}
