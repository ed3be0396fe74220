using System.Runtime.Intrinsics;

namespace SupplyChain.Model.Engine;

/// <summary>The memory that cells take, and so how many run at once and in which layout. None of it affects a result.</summary>
internal static class Footprint
{
    public const long MostLinks = 2_000_000_000,
        BatchBytes = 64 << 20;

    private const long NoiseBytes = 16 << 20;

    private const Features RequestOptions =
        Features.LostCapacity
        | Features.DemandShocks
        | Features.Goods
        | Features.AdaptiveBuffers
        | Features.FirmStatistics
        | Features.Trace;

    // The runtime calls 512-bit vectors unaccelerated on processors that slow down for them.
    public static int NativeVectorBits { get; } =
        Vector512.IsHardwareAccelerated ? 512
        : Vector256.IsHardwareAccelerated ? 256
        : Vector128.IsHardwareAccelerated ? 128
        : 0;

    public static int ElementBytes(Parameters p) => p.Precision == Precision.Single ? sizeof(float) : sizeof(double);

    /// <summary>Up to this many cells run faster one by one, with vectors across firms, than side by side in one pack.</summary>
    public static int MostCellsAlone(Parameters p, int lanes) => MostCellsAlone(p, lanes, CellBytes(p));

    public static int MostCellsAlone(Parameters p, int lanes, long cellBytes) =>
        lanes * cellBytes > BatchBytes ? int.MaxValue : (int)((lanes - 1) / LanesAlone(p));

    /// <summary>What a cell on its own was measured to cost. Gathers take as long for floats as for doubles, while a lane costs half.</summary>
    public static double LanesAlone(Parameters p) => p.Precision == Precision.Single ? 3 : 2.2;

    public static int CellsAtOnce(Parameters p) => CellsAtOnce(CellBytes(p), NativeLanes(p));

    public static int CellsAtOnce(long cellBytes, int lanes)
    {
        int cells = (int)Math.Clamp(BatchBytes / cellBytes, 1, 1024);
        return cells < lanes ? cells : cells / lanes * lanes;
    }

    /// <summary>The most steps that a pack takes before the next has its turn: enough to pay for bringing it into the cache.</summary>
    public static int BlockSteps(Parameters p) => (int)Math.Clamp(NoiseBytes / (Draws(p) * ElementBytes(p)), 1, 160);

    /// <summary>Blocks begin short, because most crashes come early and their lanes stay empty until the block ends.</summary>
    public static int BlockStepsFrom(int step) => 16 + step / 4;

    /// <summary>The random numbers of one step.</summary>
    public static long Draws(Parameters p) =>
        (p.FirmCount + 16L) * (p.SuppliersPerInput > 1 && p.RewireRate < 1 ? 1 + p.Inputs : 1);

    public static long Bytes(Parameters p, int cells)
    {
        // Each link is named in the graph, among the sliced suppliers, their places and the sales; a trace follows each firm.
        long network = (p.SuppliersPerInput > 1 ? 22 : 16) * p.LinkCount + 150L * p.FirmCount;
        if (p.Network is not null || p.Topology != Topology.Regular)
            network += 28 * p.LinkCount + 80L * p.FirmCount;
        if (p.Dynamics.CountsShares)
            network += 48 * p.LinkCount;

        // The row of the firm with the most inputs is padded to that length.
        if (p.Network is not null)
            network += 28L * NativeLanes(p) * Graph.Of(p.Network).InputsOf(p.FirmCount - 1);

        var features = FeatureSet.Of(p);
        long shared = p.Dynamics.Shared.Sum(array =>
            array.IsUsedBy(features) ? Entries(p, array.Extent) * array.Columns.Length : 0
        );
        int atOnce = Math.Clamp(cells, 1, CellsAtOnce(p));
        int moving = atOnce > MostCellsAlone(p, NativeLanes(p)) ? 2 * NativeLanes(p) : 0;
        return network
            + shared * ElementBytes(p) * (moving > 0 ? 2 : 1)
            + (atOnce + moving) * CellBytes(p)
            + (cells > 1 ? BlockSteps(p) : 1) * Draws(p) * ElementBytes(p)
            + (4 << 20);
    }

    /// <summary>With every option that other cells of its batch may bring, its productivity, its threats and an order for each link.</summary>
    public static long CellBytes(Parameters p)
    {
        var features = FeatureSet.Of(p) | RequestOptions;
        int element = ElementBytes(p);
        long bytes = (p.FirmCount + p.LinkCount) * element + 1024 + (p.HasScheduledThreats ? 21L * p.FirmCount : 0);
        foreach (var array in p.Dynamics.State)
            bytes += array.IsUsedBy(features) ? Entries(p, array.Extent) * array.EntryBytes(element) : 0;
        return bytes;
    }

    private static int NativeLanes(Parameters p) => Math.Max(1, NativeVectorBits / 8 / ElementBytes(p));

    public static long Entries(Parameters p, Extent extent) =>
        (p.Dynamics.CountsShares ? PooledInputs.Of(p) : null)?.Graph.Entries(extent)
        ?? extent switch
        {
            Extent.Firm => p.FirmCount,
            Extent.Input => p.LinkCount / p.SuppliersPerInput,
            Extent.Link => p.LinkCount,
            _ => 0,
        };
}
