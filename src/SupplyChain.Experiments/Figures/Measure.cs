using SupplyChain.Experiments.Replicas;
using SupplyChain.Experiments.Statistics;

namespace SupplyChain.Experiments.Figures;

/// <summary>A column of a cell that can be drawn, and what it means.</summary>
public sealed record Measure(string Name, string Label, string Meaning)
{
    public static IReadOnlyList<Measure> All { get; } =
    [
        OfCrashes("crashProbability", "The share of simulated economies in which production collapsed."),
        .. ReplicaMeasure.All.Select(figure => new Measure(figure.Name, figure.Label, figure.Meaning) { Figure = figure }),
        OfCrashes(
            "crashRate",
            "The chance of a crash in one step, once the burn-in is over. Where it is steady, the horizon does not affect it."
        ),
        OfCrashes("meanTimeToCrash", "The steps that an economy would last on average, if its crash rate stayed as it is."),
        OfCrashes("crashTime", "The step at which production collapsed, on average, in the economies that crashed."),
        OfCrashes("crashTimeVariance", "How much the economies' lifetimes differ. It peaks at the boundary."),
    ];

    public static Measure CrashProbability => All[0];

    public static Measure ExcessVolatility => Find("excessVolatility");

    public static Measure LostOutput => Find("lostOutput");

    public static Measure CrashRate => Find("crashRate");

    /// <summary>Whether one replica whose output explodes would swamp it.</summary>
    public bool IsSwampedByGrowth => Figure?.IsBounded != true && !Name.Contains("crash", StringComparison.OrdinalIgnoreCase);

    public bool NeedsFirmStatistics => Figure?.NeedsFirmStatistics == true;

    private ReplicaMeasure? Figure { get; init; }

    /// <summary>Whether the economy seldom crashes, so that its results are about what it loses. Kinds and pages ask this, not the model.</summary>
    public static bool IsReadByLoss(Parameters economy) => economy.Model == ModelKind.DemandLed;

    /// <summary>Those that the cells of an experiment have.</summary>
    public static IEnumerable<Measure> MeasuredIn(Parameters economy, bool firmStatistics = true) =>
        All.Where(measure => (firmStatistics || !measure.NeedsFirmStatistics) && measure.Figure?.IsMeasuredIn(economy) != false);

    /// <summary>What is drawn unless another is chosen.</summary>
    public static Measure UsualFor(Parameters economy) => Find(Leading(economy, "output")[0]);

    /// <summary>The three measures that say most of an economy. One that is read by its crashes has a choice of the second.</summary>
    public static string[] Leading(Parameters economy, string second) =>
        economy.Stake is not null ? ["lostStake", "lostOutput", "lostDemand"]
        : IsReadByLoss(economy) ? ["lostOutput", "lostDemand", "lowestOutput"]
        : ["crashProbability", second, "excessVolatility"];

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

    private static Measure OfCrashes(string name, string meaning) =>
        new(name, CellTally.Columns.First(column => column.Name == name).Label, meaning);
}
