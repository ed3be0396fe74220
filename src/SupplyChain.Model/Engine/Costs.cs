using System.Runtime.Intrinsics;
using SupplyChain.Model.Numerics;

namespace SupplyChain.Model.Engine;

/// <summary>What the two layouts cost in time and memory, and so which one to use. None of it affects a result.</summary>
internal static class Costs
{
    public const long MostLinks = 2_000_000_000,
        BatchBytes = 64 << 20;

    private const long NoiseBytes = 16 << 20;
    private const int WidestLanes = 8;

    // Measured, in the units of Simulation.EstimateWork.
    private const double PerFirm = 0.28,
        PerLink = 0.12,
        AloneFactor = 2.2,
        DrawPerFirm = 0.45,
        PerStep = 12;
    private const double SetUpPerLink = 15,
        SetUpPerCell = 5000;

    // The runtime calls 512-bit vectors unaccelerated on processors that slow down for them.
    public static int NativeLanes { get; } =
        Vector512.IsHardwareAccelerated ? 8
        : Vector256.IsHardwareAccelerated ? 4
        : Vector128.IsHardwareAccelerated ? 2
        : 1;

    /// <summary>Up to this many cells run faster one by one, with vectors across firms, than side by side in one pack.</summary>
    public static int MostCellsAlone(Parameters p, int lanes) =>
        lanes * CellBytes(p) > BatchBytes ? int.MaxValue : (int)((lanes - 1) / AloneFactor);

    public static int CellsAtOnce(Parameters p) => CellsAtOnce(p, NativeLanes);

    private static int CellsAtOnce(Parameters p, int lanes)
    {
        int cells = (int)Math.Clamp(BatchBytes / CellBytes(p), 1, 1024);
        return cells < lanes ? cells : cells / lanes * lanes;
    }

    /// <summary>The most steps that a pack takes before the next has its turn: enough to pay for bringing it into the cache.</summary>
    public static int BlockSteps(Parameters p) => (int)Math.Clamp(NoiseBytes / DrawBytes(p), 1, 160);

    /// <summary>Blocks begin short, because most crashes come early and their lanes stay empty until the block ends.</summary>
    public static int BlockStepsFrom(int step) => 16 + step / 4;

    public static long Bytes(Parameters p, int cells)
    {
        // Each link is named in the graph, among the sliced suppliers and among the sales; a trace adds two arrays by firm.
        long network = (p.SuppliersPerInput > 1 ? 16 : 12) * p.LinkCount + 40L * p.FirmCount;
        if (p.Network is not null || p.Topology != Topology.Regular)
            network += 36 * p.LinkCount + 80L * p.FirmCount;

        // The row of the firm with the most inputs is padded to that length.
        if (p.Network is not null)
            network += 28L * NativeLanes * Graph.Of(p.Network).InputsOf(p.FirmCount - 1);
        int atOnce = Math.Clamp(cells, 1, CellsAtOnce(p));
        int moving = atOnce > MostCellsAlone(p, NativeLanes) ? 2 * NativeLanes : 0;
        return network + (atOnce + moving) * CellBytes(p) + (cells > 1 ? BlockSteps(p) : 1) * DrawBytes(p) + (4 << 20);
    }

    /// <summary>The same on every machine, whatever its vectors: work is cut into chunks by it, and each worker cuts afresh.</summary>
    public static double Work(Parameters p, int cells)
    {
        int lanes = WidestLanes,
            mostAlone = MostCellsAlone(p, lanes);
        int alone =
            mostAlone >= lanes ? cells
            : cells % lanes <= mostAlone ? cells % lanes
            : 0;
        double paidLanes = Math.Ceiling((double)(cells - alone) / lanes) * lanes + AloneFactor * alone;

        double links = p.LinkCount * (p.SuppliersPerInput > 1 ? 1.5 : 1);
        double outOfCache = 1 + 0.29 * WideMath.Log(Math.Max(1, CellBytes(p) / 200_000.0)) + Math.Min(8, CellBytes(p) / 10e6);
        double batches = Math.Ceiling((double)cells / CellsAtOnce(p, lanes));
        double step =
            paidLanes * outOfCache * (PerFirm * p.FirmCount + PerLink * links)
            + batches * DrawPerFirm * DrawBytes(p) / sizeof(double)
            + cells * PerStep;
        return p.Steps * step + (p.Network is null ? SetUpPerLink * p.LinkCount : 0) + cells * (SetUpPerCell + 2.0 * p.LinkCount);
    }

    // With every option on, and a row of orders for each link as a cell on its own needs.
    private static long CellBytes(Parameters p)
    {
        long inputs = p.LinkCount / p.SuppliersPerInput;
        return sizeof(double) * (16L * p.FirmCount + p.LinkCount + (p.SuppliersPerInput > 1 ? 2 * inputs : inputs)) + 1024;
    }

    private static long DrawBytes(Parameters p) =>
        sizeof(double) * (p.FirmCount + 16L) * (p.SuppliersPerInput > 1 && p.RewireRate < 1 ? 1 + p.Inputs : 1);
}
