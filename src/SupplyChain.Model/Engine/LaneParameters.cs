namespace SupplyChain.Model.Engine;

/// <summary>The numbers in which the cells of a pack may differ. All zero describes an empty lane, which stays at zero.</summary>
internal struct LaneParameters<T>
    where T : unmanaged
{
    public T Kappa,
        Omega,
        Demand,
        RewireRate,
        BurnIn;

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
}
