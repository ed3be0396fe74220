namespace SupplyChain.Model.Engine;

/// <summary>The numbers in which the cells of a pack may differ. All zero describes an empty lane, which does no harm.</summary>
internal struct LaneParameters<T>
    where T : unmanaged
{
    public T Omega,
        Demand,
        RewireRate,
        BurnIn;

    /// <summary>κ, which in the demand-led model is already multiplied by <see cref="StockScale"/>.</summary>
    public T Kappa;

    /// <summary>1 − ψ.</summary>
    public T Keep;

    /// <summary>Turns a supplier's sum of orders, counted in its customers' output, into demand for its own good.</summary>
    public T Coupling;

    /// <summary>z·L₀: the labour cap, counted in output as stocks are.</summary>
    public T Labour;

    /// <summary>The rule by which firms choose their buffers. Untrimmed is 1 − trim.</summary>
    public T Untrimmed,
        Fear,
        KappaMin,
        KappaMax;

    public T StockScale,
        SpareCapacity;

    /// <summary>The inverses of the demand-led model's time scales, and 0 for never.</summary>
    public T RestockRate,
        ResourcingRate,
        HiringRate,
        FiringRate,
        BackupRate;

    /// <summary>1 where nobody is ever let go, and else 0.</summary>
    public T LeastWorkforce;

    /// <summary>Where the network gives none: the finished goods, already scaled, and the share of waiting demand that a step keeps.</summary>
    public T OutputStock,
        Patience;

    /// <summary>How far a struck firm's spare capacity may take it above its ceiling: 0, or without end.</summary>
    public T AboveCeiling;
}

internal static class LaneParameters
{
    /// <summary>Writes one cell's numbers to its lane among that many, and so to the whole vector if it is the only one.</summary>
    public static unsafe void Write<T>(LaneParameters<T>* vectors, LaneParameters<double> values, int lane, int lanes)
        where T : unmanaged, IWide<T>
    {
        Block<T> block = new((T*)vectors, sizeof(LaneParameters<T>) / sizeof(T));
        for (int index = lane; index < block.Vectors * T.Count; index += lanes)
            block.Write(index, ((double*)&values)[index / T.Count]);
    }
}
