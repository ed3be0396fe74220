namespace SupplyChain.Model.Engine;

/// <summary>One array of a pack. Allocation and memory estimates follow from this.</summary>
/// <param name="Extent">What it has one entry for.</param>
internal abstract record PackArray(Extent Extent)
{
    /// <summary>Every number is below this.</summary>
    public const int Most = 64;

    private static int s_count;

    /// <summary>A copy with other options or first values keeps it, and so is the same array.</summary>
    public int Number { get; } = Interlocked.Increment(ref s_count);

    /// <summary>The options, any of which needs it; none if its model always does.</summary>
    public Features Options { get; init; }

    /// <summary>What stands between real entries where firms lie side by side.</summary>
    public double Padding { get; init; }

    public bool IsUsedBy(Features features) => Options == Features.None || features.HasAny(Options);
}

/// <summary>Writes some consecutive entries of an array as they are in the stationary state, in the graph's order.</summary>
internal delegate void FirstValues(CellLife life, int firstEntry, Span<double> entries);

/// <summary>One array of a cell's state. Starting, moves between packs and checkpoints follow from this.</summary>
internal sealed record StateArray(Extent Extent) : PackArray(Extent)
{
    /// <summary>Null if it starts at zero.</summary>
    public FirstValues? First { get; init; }

    /// <summary>A sum over time, held in doubles in either precision.</summary>
    public bool IsSum { get; init; }

    /// <summary>Whether it can shrink towards zero for ever, through numbers so small that processors slow down on them.</summary>
    public bool Decays { get; init; }

    public int EntryBytes(int elementBytes) => IsSum ? sizeof(double) : elementBytes;
}

/// <summary>An array that describes the network, and so is the same for all cells of a batch.</summary>
/// <param name="Extent">What it has one entry for.</param>
/// <param name="Columns">Each gives an entry by its number in the graph's order. They alternate by rows, so a loop needs one pointer.</param>
internal sealed record SharedArray(Extent Extent, params Func<World, Func<int, double>>[] Columns) : PackArray(Extent);
