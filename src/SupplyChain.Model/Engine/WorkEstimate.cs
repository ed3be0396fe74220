using SupplyChain.Model.Threats;

namespace SupplyChain.Model.Engine;

/// <summary>How long cells take. The same on every machine, whatever its vectors: work is cut into chunks by it, and each worker cuts afresh.</summary>
internal static class WorkEstimate
{
    // Measured, in the units of Simulation.EstimateWork.
    private const double PerFirm = 0.28,
        PerLink = 0.12,
        DrawPerFirm = 0.45,
        PerStep = 12,
        PerThreatChange = 0.4;
    private const double SetUpPerLink = 15,
        SetUpPerCell = 5000;

    /// <summary>The lanes of the widest vector.</summary>
    public static int Lanes(Parameters p) => 64 / Footprint.ElementBytes(p);

    /// <summary>How many replicas of that many cells fill the widest vector, where they have one network and it has room.</summary>
    public static int ReplicasAtOnce(Parameters p, int cells) =>
        p.Network is null || Lanes(p) * WorkingSet(p) > Footprint.BatchBytes ? 1 : Math.Max(1, Lanes(p) / cells);

    public static double Of(Parameters p, int cells)
    {
        long bytes = WorkingSet(p);
        int lanes = Lanes(p),
            mostAlone = Footprint.MostCellsAlone(p, lanes, bytes);
        int alone =
            mostAlone >= lanes ? cells
            : cells % lanes <= mostAlone ? cells % lanes
            : 0;
        double paidLanes = Math.Ceiling((double)(cells - alone) / lanes) * lanes + Footprint.LanesAlone(p) * alone;

        double precision = p.Precision == Precision.Single ? 0.5 : 1;
        double outOfCache = 1 + 0.29 * WideMath.Log(Math.Max(1, bytes / (precision * 200_000.0))) + Math.Min(8, bytes / 10e6);
        double batches = Math.Ceiling((double)cells / Footprint.CellsAtOnce(bytes, lanes));
        double step =
            precision * paidLanes * outOfCache * (PerFirm * p.FirmCount + PerLink * (p.LinkCount * p.Dynamics.LinkCost(p)))
            + precision * batches * DrawPerFirm * Footprint.Draws(p)
            + cells * PerStep;
        double ofCell = SetUpPerCell + 2.0 * p.LinkCount + PerThreatChange * Threat.ChangesIn(p);
        return p.Steps * step + (p.Network is null ? SetUpPerLink * p.LinkCount : 0) + cells * ofCell;
    }

    // A round figure, and not Footprint.CellBytes: declaring another array must not cut stored experiments anew.
    private static long WorkingSet(Parameters p)
    {
        long inputs = p.LinkCount / p.SuppliersPerInput;
        return Footprint.ElementBytes(p) * (16L * p.FirmCount + p.LinkCount + (p.SuppliersPerInput > 1 ? 2 * inputs : inputs))
            + 1024;
    }
}
