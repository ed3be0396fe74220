using static SupplyChain.Model.Engine.Features;

namespace SupplyChain.Model.Engine;

/// <summary>The arrays that several models have, or that the engine itself reads or writes.</summary>
internal static class StateArrays
{
    public static readonly FirstValues One = (_, _, entries) => entries.Fill(1);

    /// <summary>What a firm sizes its next orders on: ŷ, or d in the demand-led model.</summary>
    public static readonly StateArray Target = new(Extent.Firm)
    {
        First = (life, firm, entries) => life.WriteNormalStates(firm, entries),
        Decays = true,
    };

    /// <summary>f, the share of other firms' orders that a firm met.</summary>
    public static readonly StateArray Fill = new(Extent.Firm) { First = One, Decays = true };

    /// <summary>What a firm's last orders were sized on.</summary>
    public static readonly StateArray Level = new(Extent.Firm);

    /// <summary>What production took from each input.</summary>
    public static readonly StateArray Used = new(Extent.Firm);

    /// <summary>y, where something other than the totals needs it.</summary>
    public static readonly StateArray Made = new(Extent.Firm) { Options = Switching | Trace };

    /// <summary>q, where finished goods set it apart from y.</summary>
    public static readonly StateArray Sold = new(Extent.Firm) { Options = Goods };

    /// <summary>The output that the scarcest input is enough for, at mean productivity.</summary>
    public static readonly StateArray Limit = new(Extent.Firm);

    /// <summary>The target that <see cref="Made"/> aimed at.</summary>
    public static readonly StateArray Planned = new(Extent.Firm) { Options = Trace };

    /// <summary>The share of all its orders, households' too, that a firm met.</summary>
    public static readonly StateArray Served = new(Extent.Firm) { Options = Trace };

    /// <summary>The cap that outages and supply shocks set.</summary>
    public static readonly StateArray Ceiling = new(Extent.Firm)
    {
        Options = LostCapacity,
        First = (_, _, entries) => entries.Fill(double.PositiveInfinity),
    };

    /// <summary>The sum of the demand shocks' effects on a firm.</summary>
    public static readonly StateArray DemandChange = new(Extent.Firm) { Options = DemandShocks };

    /// <summary>A firm's own buffer.</summary>
    public static readonly StateArray Kappa = new(Extent.Firm)
    {
        Options = AdaptiveBuffers,
        First = (life, _, entries) => entries.Fill(life.Parameters.Kappa),
    };

    /// <summary>Production at the end of the burn-in.</summary>
    public static readonly StateArray Origin = new(Extent.Firm) { Options = FirmStatistics };

    /// <summary>The sums of production's distances from <see cref="Origin"/>, and of their squares.</summary>
    public static readonly StateArray Distances = new(Extent.Firm) { Options = FirmStatistics, IsSum = true },
        Squares = new(Extent.Firm) { Options = FirmStatistics, IsSum = true };

    /// <summary>The output that the stock is enough for. An endless one is never the scarcest and never ordered, so it can pad.</summary>
    public static readonly StateArray Stock = new(Extent.Input) { Padding = double.PositiveInfinity, Decays = true };

    /// <summary>The number of the candidate that supplies an input.</summary>
    public static readonly StateArray Choice = new(Extent.Input) { Options = Switching };
}
