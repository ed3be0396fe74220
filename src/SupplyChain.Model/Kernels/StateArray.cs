using SupplyChain.Model.Engine;

namespace SupplyChain.Model.Kernels;

/// <summary>What an array has one entry for.</summary>
internal enum Extent
{
    Firm,
    Input,

    /// <summary>Each supplier of each input.</summary>
    Link,

    /// <summary>Each step of each link's lead time.</summary>
    Transit,
}

/// <summary>Writes some consecutive entries of an array as they are in the stationary state, in the graph's order.</summary>
internal delegate void FirstValues(CellLife life, Graph graph, int firstEntry, Span<double> entries);

/// <summary>One array of a cell's state. Allocation, starting, moves between packs, checkpoints and memory estimates all follow from this.</summary>
/// <param name="Extent">What it has one entry for.</param>
/// <param name="Models">The models that have it.</param>
internal sealed record StateArray(Extent Extent, Features Models)
{
    private static int s_count;

    public int Number { get; } = s_count++;

    /// <summary>The options, any of which needs it; none if its models always do.</summary>
    public Features Options { get; init; }

    /// <summary>Null if it starts at zero.</summary>
    public FirstValues? First { get; init; }

    /// <summary>What stands between real entries where firms lie side by side.</summary>
    public double Padding { get; init; }

    /// <summary>A sum over time, held in doubles in either precision.</summary>
    public bool IsSum { get; init; }

    /// <summary>Whether it can shrink towards zero for ever, through numbers so small that processors slow down on them.</summary>
    public bool Decays { get; init; }

    public bool IsUsedBy(Features features) => features.HasAny(Models) && (Options == Features.None || features.HasAny(Options));

    public int EntryBytes(int elementBytes) => IsSum ? sizeof(double) : elementBytes;
}

/// <summary>An array that describes the network, and so is the same for all cells of a batch.</summary>
/// <param name="Extent">What it has one entry for.</param>
/// <param name="Models">The models that have it.</param>
/// <param name="Values">Gives each entry by its number in the graph's order.</param>
internal sealed record SharedArray(Extent Extent, Features Models, Func<Economy, Func<int, double>> Values)
{
    private static int s_count;

    public int Number { get; } = s_count++;

    /// <inheritdoc cref="StateArray.Options"/>
    public Features Options { get; init; }

    /// <inheritdoc cref="StateArray.Padding"/>
    public double Padding { get; init; }

    public bool IsUsedBy(Features features) => features.HasAny(Models) && (Options == Features.None || features.HasAny(Options));
}
