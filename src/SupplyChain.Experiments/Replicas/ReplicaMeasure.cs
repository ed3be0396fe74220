using System.Reflection;

namespace SupplyChain.Experiments.Replicas;

/// <summary>A figure of <see cref="ReplicaResult"/>. Storage, a cell's means and columns, charts and OpenAPI follow from <see cref="All"/>.</summary>
/// <param name="tag">Its place among a replica's stored figures, which never changes. A new measure takes the next.</param>
/// <param name="name">Its column, and its property in <see cref="ReplicaResult"/>.</param>
public sealed class ReplicaMeasure(int tag, string name, string label, string meaning)
{
    private readonly Getter _get = PropertyOf(name).GetMethod!.CreateDelegate<Getter>();
    private readonly Setter _set = PropertyOf(name).SetMethod!.CreateDelegate<Setter>();

    private delegate double? Getter(ref ReplicaResult replica);

    private delegate void Setter(ref ReplicaResult replica, double? value);

    /// <summary>In the order in which menus offer them.</summary>
    public static IReadOnlyList<ReplicaMeasure> All { get; } =
    [
        new(
            10,
            "lostStake",
            "Lost stake, in steps of its normal amount",
            "The value added, sales, margin or work that the stake's firms lost over the whole run. A loss of 3 is three steps' worth."
        )
        {
            IsLoss = true,
            IsBounded = true,
            IsMeasuredIn = economy => economy.Stake is not null,
        },
        new(
            0,
            "lostOutput",
            "Lost output, in steps of normal output",
            "The production that was lost over the whole run. A loss of 3 is three steps' worth of normal output."
        )
        {
            IsLoss = true,
        },
        new(
            8,
            "lostDemand",
            "Lost demand, in steps of normal demand",
            "The final demand that was not met over the whole run, in steps' worth of normal final demand."
        )
        {
            IsLoss = true,
            IsBounded = true,
        },
        new(
            9,
            "lowestOutput",
            "Lowest output, as a share of normal",
            "How far total output fell in the worst step, on average. It is 1 if output never dipped."
        )
        {
            IsLoss = true,
            IsBounded = true,
        },
        new(
            2,
            "excessVolatility",
            "Excess volatility R",
            "How much total output fluctuates, relative to the shocks that drive it. Above 1, the network amplifies them."
        ),
        new(
            3,
            "settledExcessVolatility",
            "Settled excess volatility",
            "The excess volatility once the start-up is over, which is from the burn-in on."
        ),
        new(1, "output", "Mean output of a firm", "What a firm produces in a step, on average, in the economies that survived."),
        new(
            5,
            "householdFill",
            "Share of household demand met",
            "The share of their orders that households received, in the economies that survived."
        ),
        new(
            4,
            "skewness",
            "Skewness of output",
            "How lopsided total output is. Below zero, its dips are deeper than its peaks are high."
        ),
        new(
            6,
            "firmVolatility",
            "Single-firm volatility",
            "The variance of one firm's output, relative to the square of its output without shocks."
        )
        {
            NeedsFirmStatistics = true,
        },
        new(7, "comovement", "Comovement", "How much firms move together. It is 1 if they fluctuate independently.")
        {
            NeedsFirmStatistics = true,
        },
    ];

    internal static ReplicaMeasure[] ByTag { get; } = [.. All.OrderBy(measure => measure.Tag)];

    public int Tag => tag;

    public string Name => name;

    public string Label => label;

    public string Meaning => meaning;

    /// <summary>Whether a cell's mean is over all replicas, and missing if any lacks the figure. Otherwise it is over the survivors.</summary>
    public bool IsLoss { get; private init; }

    /// <summary>Whether it stays in bounds in a replica whose output explodes.</summary>
    public bool IsBounded { get; private init; }

    public bool NeedsFirmStatistics { get; private init; }

    public Func<Parameters, bool> IsMeasuredIn { get; private init; } = _ => true;

    public double? Of(ref ReplicaResult replica) => _get(ref replica);

    internal void Set(ref ReplicaResult replica, double value) => _set(ref replica, value);

    private static PropertyInfo PropertyOf(string name) =>
        typeof(ReplicaResult).GetProperty(char.ToUpperInvariant(name[0]) + name[1..])!;
}
