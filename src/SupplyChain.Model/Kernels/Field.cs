namespace SupplyChain.Model.Kernels;

/// <summary>The arrays of a pack's state. A pack holds only those that its model and options use.</summary>
internal enum Field
{
    /// <summary>ŷ, by firm as are all up to <see cref="Stock"/>.</summary>
    Target,

    /// <summary>f, the share of its orders that a firm met.</summary>
    Fill,

    /// <summary>The most that a firm can produce in this step.</summary>
    Cap,

    /// <summary>g.</summary>
    Unsold,

    /// <summary>The stock up to which a firm ordered each input.</summary>
    Level,

    /// <summary>What production took from each input.</summary>
    Used,

    /// <summary>y, where something other than the totals needs it.</summary>
    Made,

    /// <summary>The target that <see cref="Made"/> aimed at, for a trace.</summary>
    Planned,

    /// <summary>D, in the perishable model.</summary>
    Demand,

    /// <summary>exp(−ξ) of the last step, in the perishable model.</summary>
    InverseShock,

    /// <summary>The cap that outages set.</summary>
    Ceiling,

    /// <summary>A firm's own buffer.</summary>
    Kappa,

    /// <summary>Production at the end of the burn-in.</summary>
    Origin,

    /// <summary>The sum of production's distances from <see cref="Origin"/>.</summary>
    Distances,

    /// <summary>The sum of their squares.</summary>
    Squares,

    /// <summary>By input: z·S/a, the output that the stock is enough for at mean productivity.</summary>
    Stock,

    /// <summary>By input: the number of the candidate that supplies it.</summary>
    Choice,
}
