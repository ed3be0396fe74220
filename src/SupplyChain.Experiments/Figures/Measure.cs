using SupplyChain.Experiments.Results;
using SupplyChain.Experiments.Statistics;

namespace SupplyChain.Experiments.Figures;

/// <summary>A column of a cell that can be drawn, and what it means.</summary>
public sealed record Measure(string Name, string Label, string Meaning)
{
    public static Measure CrashProbability { get; } =
        OfReplicas("crashProbability", "The share of simulated economies in which production collapsed.");

    public static Measure ExcessVolatility { get; } =
        OfReplicas(
            "excessVolatility",
            "How much total output fluctuates, relative to the shocks that drive it. Above 1, the network amplifies them."
        );

    public static IReadOnlyList<Measure> All { get; } =
    [
        CrashProbability,
        ExcessVolatility,
        OfReplicas("settledExcessVolatility", "The excess volatility once the start-up is over, which is from the burn-in on."),
        OfReplicas("output", "What a firm produces in a step, on average, in the economies that survived."),
        OfReplicas("householdFill", "The share of their orders that households received, in the economies that survived."),
        OfReplicas("crashTime", "The step at which production collapsed, on average, in the economies that crashed."),
        OfReplicas("crashTimeVariance", "How much the economies' lifetimes differ. It peaks at the boundary."),
        OfReplicas("skewness", "How lopsided total output is. Below zero, its dips are deeper than its peaks are high."),
        OfReplicas("firmVolatility", "The variance of one firm's output, relative to the square of its output without shocks."),
        OfReplicas("comovement", "How much firms move together. It is 1 if they fluctuate independently."),
    ];

    /// <summary>Whether it is a mean over the replicas that survived, which one whose output explodes would swamp.</summary>
    public bool IsOfSurvivors { get; private init; }

    /// <summary>One of <see cref="All"/>, or else the first.</summary>
    public static Measure Find(string? name) => All.FirstOrDefault(measure => measure.Name == name) ?? CrashProbability;

    /// <summary>Any column as a measure, with its meaning if it is one of a cell's replicas.</summary>
    public static Measure Of(Columns columns, string name)
    {
        string label = columns[columns.PositionOf(name)].Label;
        return All.FirstOrDefault(measure => measure.Name == name && measure.Label == label) ?? new(name, label, "");
    }

    public ChartAxis Axis(bool log = false) => this == CrashProbability ? new(Label, Min: 0, Max: 1) : new(Label, log);

    public ColourScale Scale(bool log = false) => this == CrashProbability ? new(Label, 0, 1) : new(Label, Log: log);

    private static Measure OfReplicas(string name, string meaning) =>
        new(name, CellTally.Columns.First(column => column.Name == name).Label, meaning)
        {
            IsOfSurvivors = !name.StartsWith("crash", StringComparison.Ordinal),
        };
}
