using SupplyChain.Experiments.Results;
using SupplyChain.Experiments.Statistics;
using SupplyChain.Model;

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

    public static Measure LostOutput { get; } =
        OfReplicas(
            "lostOutput",
            "The production that was lost over the whole run. A loss of 3 is three steps' worth of normal output."
        );

    public static Measure CrashRate { get; } =
        OfReplicas(
            "crashRate",
            "The chance of a crash in one step, once the burn-in is over. Where it is steady, the horizon does not affect it."
        );

    public static IReadOnlyList<Measure> All { get; } =
    [
        CrashProbability,
        LostOutput,
        OfReplicas("lostDemand", "The final demand that was not met over the whole run, in steps' worth of normal final demand."),
        OfReplicas("lowestOutput", "How far total output fell in the worst step, on average. It is 1 if output never dipped."),
        ExcessVolatility,
        OfReplicas("settledExcessVolatility", "The excess volatility once the start-up is over, which is from the burn-in on."),
        OfReplicas("output", "What a firm produces in a step, on average, in the economies that survived."),
        OfReplicas("householdFill", "The share of their orders that households received, in the economies that survived."),
        CrashRate,
        OfReplicas("meanTimeToCrash", "The steps that an economy would last on average, if its crash rate stayed as it is."),
        OfReplicas("crashTime", "The step at which production collapsed, on average, in the economies that crashed."),
        OfReplicas("crashTimeVariance", "How much the economies' lifetimes differ. It peaks at the boundary."),
        OfReplicas("skewness", "How lopsided total output is. Below zero, its dips are deeper than its peaks are high."),
        OfReplicas("firmVolatility", "The variance of one firm's output, relative to the square of its output without shocks."),
        OfReplicas("comovement", "How much firms move together. It is 1 if they fluctuate independently."),
    ];

    /// <summary>Whether one replica whose output explodes would swamp it.</summary>
    public bool IsSwampedByGrowth =>
        Name is not ("lostDemand" or "lowestOutput") && !Name.Contains("crash", StringComparison.OrdinalIgnoreCase);

    public bool NeedsFirmStatistics => Name is "firmVolatility" or "comovement";

    /// <summary>Whether the economy seldom crashes, so that its results are about what it loses. Kinds and pages ask this, not the model.</summary>
    public static bool IsReadByLoss(Parameters economy) => economy.Model == ModelKind.DemandLed;

    /// <summary>What is drawn unless another is chosen.</summary>
    public static Measure UsualFor(Parameters economy) => IsReadByLoss(economy) ? LostOutput : CrashProbability;

    /// <summary>The three measures that say most of an economy. One that is read by its crashes has a choice of the second.</summary>
    public static string[] Leading(Parameters economy, string second) =>
        IsReadByLoss(economy) ? ["lostOutput", "lostDemand", "lowestOutput"] : ["crashProbability", second, "excessVolatility"];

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
        new(name, CellTally.Columns.First(column => column.Name == name).Label, meaning);
}
