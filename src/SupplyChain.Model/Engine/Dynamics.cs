namespace SupplyChain.Model.Engine;

/// <summary>All that the engine knows of a model.</summary>
internal abstract class Dynamics
{
    /// <summary>In the order of a checkpoint, so a new array goes last and belongs to a new option.</summary>
    public abstract IReadOnlyList<StateArray> State { get; }

    public abstract IReadOnlyList<SharedArray> Shared { get; }

    /// <summary>Whether it pools links into inputs, and counts each flow as a share of its normal level instead of in output.</summary>
    public virtual bool CountsShares => false;

    /// <summary>Whether a productivity factor is exp(ξ), instead of z_i/z with its mean of 1.</summary>
    public virtual bool HasRawFactors => false;

    public abstract Features OwnFeatures(Parameters p);

    /// <summary>What a link costs in a step, against one of the plain inventory model. Measured.</summary>
    public abstract double LinkCost(Parameters p);

    /// <summary>A cell's numbers, where the kernel counts output in that unit.</summary>
    public abstract LaneParameters<double> LaneOf(Parameters p, World world, double unit);

    /// <summary>What a unit of each input's stock holds of its good, as a weight (null for 1) times a unit; and the mean buffer.</summary>
    public abstract (double[]? Weights, double Unit, double Kappa) StockOf(CellLife life);

    public abstract Kernel<T> KernelFor<T, TLayout>(Pack<T> pack)
        where T : unmanaged, IWide<T>
        where TLayout : ILayout<T>;
}
