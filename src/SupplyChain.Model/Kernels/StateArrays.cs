using static SupplyChain.Model.Kernels.Features;

namespace SupplyChain.Model.Kernels;

/// <summary>Every array of a cell's state. A pack holds only those that its model and options use.</summary>
/// <remarks>The paper's models count in output. The demand-led model counts in shares of a firm's or a link's own normal flow.</remarks>
internal static class StateArrays
{
    private static readonly List<StateArray> Declared = [];
    private static readonly FirstValue One = (_, _, _) => 1;

    /// <summary>ŷ, or the last demand d in the demand-led model.</summary>
    public static readonly StateArray Target = Add(
        new(Extent.Firm, AnyModel) { First = (life, firm, _) => life.NormalState(firm), Decays = true }
    );

    /// <summary>f, the share of other firms' orders that a firm met.</summary>
    public static readonly StateArray Fill = Add(new(Extent.Firm, AnyModel) { First = One, Decays = true });

    /// <summary>The most that a firm can produce in this step.</summary>
    public static readonly StateArray Cap = Add(new(Extent.Firm, Inventory));

    /// <summary>g.</summary>
    public static readonly StateArray Unsold = Add(new(Extent.Firm, Inventory) { Decays = true });

    /// <summary>What a firm's last orders were sized on: the stock to reach, or in the demand-led model its demand.</summary>
    public static readonly StateArray Level = Add(
        new(Extent.Firm, Inventory | DemandLed) { First = (life, _, _) => life.IsDemandLed ? 1 : 0 }
    );

    /// <summary>What production took from each input.</summary>
    public static readonly StateArray Used = Add(new(Extent.Firm, Inventory | DemandLed) { First = Level.First });

    /// <summary>y, where something other than the totals needs it.</summary>
    public static readonly StateArray Made = Add(new(Extent.Firm, AnyModel) { Options = Perishable | Switching | Trace });

    /// <summary>The output that the scarcest input is enough for, at mean productivity.</summary>
    public static readonly StateArray Limit = Add(new(Extent.Firm, Inventory | DemandLed) { Options = DemandLed | Trace });

    /// <summary>The target that <see cref="Made"/> aimed at.</summary>
    public static readonly StateArray Planned = Add(new(Extent.Firm, AnyModel) { Options = Trace });

    /// <summary>The share of all its orders, households' too, that a firm met.</summary>
    public static readonly StateArray Served = Add(new(Extent.Firm, AnyModel) { Options = Trace });

    /// <summary>D.</summary>
    public static readonly StateArray Demand = Add(new(Extent.Firm, Perishable));

    /// <summary>exp(−ξ) of the last step.</summary>
    public static readonly StateArray InverseShock = Add(new(Extent.Firm, Perishable) { First = One });

    /// <summary>The cap that outages and supply shocks set.</summary>
    public static readonly StateArray Ceiling = Add(
        new(Extent.Firm, Inventory | DemandLed) { Options = LostCapacity, First = (_, _, _) => double.PositiveInfinity }
    );

    /// <summary>The sum of the demand shocks' effects on a firm.</summary>
    public static readonly StateArray DemandChange = Add(new(Extent.Firm, DemandLed) { Options = DemandShocks });

    /// <summary>l.</summary>
    public static readonly StateArray Workforce = Add(new(Extent.Firm, DemandLed) { First = One, Decays = true });

    /// <summary>h, by which customers share their orders among an input's suppliers.</summary>
    public static readonly StateArray Standing = Add(
        new(Extent.Firm, DemandLed)
        {
            Options = PooledInputs,
            First = One,
            Decays = true,
        }
    );

    /// <summary>A firm's own buffer.</summary>
    public static readonly StateArray Kappa = Add(
        new(Extent.Firm, Inventory) { Options = AdaptiveBuffers, First = (life, _, _) => life.Parameters.Kappa }
    );

    /// <summary>Production at the end of the burn-in.</summary>
    public static readonly StateArray Origin = Add(new(Extent.Firm, AnyModel) { Options = FirmStatistics });

    /// <summary>The sum of production's distances from <see cref="Origin"/>.</summary>
    public static readonly StateArray Distances = Add(new(Extent.Firm, AnyModel) { Options = FirmStatistics, IsSum = true });

    /// <summary>The sum of their squares.</summary>
    public static readonly StateArray Squares = Add(new(Extent.Firm, AnyModel) { Options = FirmStatistics, IsSum = true });

    /// <summary>The output that the stock is enough for. An endless one is never the scarcest and never ordered, so it can pad.</summary>
    public static readonly StateArray Stock = Add(
        new(Extent.Input, Inventory | DemandLed)
        {
            // A step of the inventory model begins by letting the stock perish, which makes this κ(1 − ψ)·y*.
            First = (life, firm, input) =>
                life.IsDemandLed ? life.StockGoal(input) : life.Parameters.Kappa * life.NormalState(firm),
            Padding = double.PositiveInfinity,
            Decays = true,
        }
    );

    /// <summary>The number of the candidate that supplies an input.</summary>
    public static readonly StateArray Choice = Add(new(Extent.Input, Inventory | Perishable) { Options = Switching });

    /// <summary>P* − P: how much less than normal is on its way.</summary>
    public static readonly StateArray TransitGap = Add(new(Extent.Input, DemandLed) { Options = LeadTimes });

    /// <summary>The last order on a link.</summary>
    public static readonly StateArray LinkOrder = Add(
        new(Extent.Link, DemandLed) { Options = PooledInputs | LeadTimes, First = One }
    );

    /// <summary>The shipments on their way: a ring for each link, as long as its lead time.</summary>
    public static readonly StateArray Shipments = Add(new(Extent.Transit, DemandLed) { Options = LeadTimes, First = One });

    public static IReadOnlyList<StateArray> All => Declared;

    private static StateArray Add(StateArray array)
    {
        Declared.Add(array);
        return array;
    }
}
