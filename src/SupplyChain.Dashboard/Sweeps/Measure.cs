using SupplyChain.Dashboard.Charts;
using SupplyChain.Experiments.Statistics;

namespace SupplyChain.Dashboard.Sweeps;

/// <summary>A figure of a cell that can be drawn, and what it means.</summary>
public sealed record Measure(string Name, string Meaning)
{
    public static Measure CrashProbability { get; } =
        new("crashProbability", "The share of simulated economies in which production collapsed.");

    public static Measure ExcessVolatility { get; } =
        new(
            "excessVolatility",
            "How much total output fluctuates, relative to the shocks that drive it. Above 1, the network amplifies them."
        );

    public static IReadOnlyList<Measure> All { get; } =
    [
        CrashProbability,
        ExcessVolatility,
        new("settledExcessVolatility", "Excess volatility once the start-up is over, which is from the burn-in on."),
        new("output", "What a firm produces in a step, on average, in the economies that survived."),
        new("householdFill", "The share of their orders that households received, in the economies that survived."),
        new("crashTime", "The step at which production collapsed, on average, in the economies that crashed."),
        new("crashTimeVariance", "How much the economies' lifetimes differ. It peaks at the boundary."),
        new("skewness", "Below zero, dips in total output are deeper than its peaks are high."),
        new("firmVolatility", "The variance of one firm's output, relative to the square of its output without shocks."),
        new("comovement", "1 if firms fluctuate independently, and more as they move together."),
    ];

    public string Label => CellTally.Columns.First(column => column.Name == Name).Label;

    public bool IsOfSurvivors => !Name.StartsWith("crash", StringComparison.Ordinal);

    public string IntervalMeaning =>
        this == CrashProbability ? "Bands are 95% intervals."
        : CellTally.Columns.Any(column => column.Name == $"{Name}Error") ? "Bands are ± 1.96 standard errors."
        : "";

    public static Measure Find(string? name) => All.FirstOrDefault(measure => measure.Name == name) ?? CrashProbability;

    public ChartAxis Axis(bool log = false) => this == CrashProbability ? new(Label, Min: -0.03, Max: 1.03) : new(Label, log);

    public ColourScale Scale(bool log = false) => this == CrashProbability ? new(Label, 0, 1) : new(Label, Log: log);
}
