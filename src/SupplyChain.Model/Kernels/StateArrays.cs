using System.Runtime.CompilerServices;
using SupplyChain.Model.Engine;
using static SupplyChain.Model.Kernels.Features;

namespace SupplyChain.Model.Kernels;

/// <summary>Every array of a cell's state. A pack holds only those that its model and options use.</summary>
/// <remarks>The paper's models count in output. The demand-led model counts in shares of a firm's or a link's own normal flow.</remarks>
internal static class StateArrays
{
    private static readonly List<StateArray> Declared = [];
    private static readonly FirstValues One = Everywhere(_ => 1);

    /// <summary>ŷ, or the last demand d in the demand-led model.</summary>
    public static readonly StateArray Target = Add(
        new(Extent.Firm, AnyModel) { First = (life, _, firm, entries) => life.WriteNormalStates(firm, entries), Decays = true }
    );

    /// <summary>f, the share of other firms' orders that a firm met.</summary>
    public static readonly StateArray Fill = Add(new(Extent.Firm, AnyModel) { First = One, Decays = true });

    /// <summary>The most that a firm can produce in this step.</summary>
    public static readonly StateArray Cap = Add(new(Extent.Firm, Inventory));

    /// <summary>g.</summary>
    public static readonly StateArray Unsold = Add(new(Extent.Firm, Inventory) { Decays = true });

    /// <summary>What a firm's last orders were sized on: the stock to reach, or in the demand-led model its demand.</summary>
    public static readonly StateArray Level = Add(
        new(Extent.Firm, Inventory | DemandLed) { First = Everywhere(life => life.IsDemandLed ? 1 : 0) }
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
        new(Extent.Firm, Inventory | DemandLed) { Options = LostCapacity, First = Everywhere(_ => double.PositiveInfinity) }
    );

    /// <summary>The sum of the demand shocks' effects on a firm.</summary>
    public static readonly StateArray DemandChange = Add(new(Extent.Firm, DemandLed) { Options = DemandShocks });

    /// <summary>l.</summary>
    public static readonly StateArray Workforce = Add(new(Extent.Firm, DemandLed) { First = One, Decays = true });

    /// <summary>h, by which customers share their orders among an input's suppliers.</summary>
    public static readonly StateArray Standing = Add(
        new(Extent.Firm, DemandLed)
        {
            Options = Features.PooledInputs,
            First = One,
            Decays = true,
        }
    );

    /// <summary>The standing, but at least a millionth, so that some supplier always gets the order.</summary>
    public static readonly StateArray Weight = Add(new(Extent.Firm, DemandLed) { Options = Features.PooledInputs, First = One });

    /// <summary>The fill ratio times the weight with which those orders were placed.</summary>
    public static readonly StateArray WeightedFill = Add(
        new(Extent.Firm, DemandLed)
        {
            Options = Features.PooledInputs,
            Decays = true,
            First = One,
        }
    );

    /// <summary>A firm's own buffer.</summary>
    public static readonly StateArray Kappa = Add(
        new(Extent.Firm, Inventory) { Options = AdaptiveBuffers, First = Everywhere(life => life.Parameters.Kappa) }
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
            First = FirstStocks,
            Padding = double.PositiveInfinity,
            Decays = true,
        }
    );

    /// <summary>The number of the candidate that supplies an input.</summary>
    public static readonly StateArray Choice = Add(new(Extent.Input, Inventory | Perishable) { Options = Switching });

    /// <summary>P* − P: how much less than normal is on its way.</summary>
    public static readonly StateArray TransitGap = Add(new(Extent.Input, DemandLed) { Options = LeadTimes });

    /// <summary>The last order for an input, for each unit of a supplier's <see cref="Weight"/>.</summary>
    public static readonly StateArray LastOrder = Add(
        new(Extent.Input, DemandLed) { Options = Features.PooledInputs | LeadTimes, First = One }
    );

    /// <summary>The shipments on their way: for each lead time, a ring of that many steps, each with a place for every such link.</summary>
    public static readonly StateArray Shipments = Add(new(Extent.Transit, DemandLed) { Options = LeadTimes, First = One });

    public static IReadOnlyList<StateArray> All => Declared;

    private static FirstValues Everywhere(Func<CellLife, double> value) => (life, _, _, entries) => entries.Fill(value(life));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void FirstStocks(CellLife life, Graph graph, int input, Span<double> stocks)
    {
        if (life.IsDemandLed)
        {
            for (int k = 0; k < stocks.Length; k++)
                stocks[k] = life.StockGoal(input + k);
            return;
        }

        // A step begins by letting the stock perish, which makes this κ(1 − ψ)·y*.
        int firm = graph.FirstInput.AsSpan().BinarySearch(input) is var found && found < 0 ? ~found - 1 : found;
        for (int k = 0; k < stocks.Length; firm++)
        {
            double stock = life.Parameters.Kappa * life.NormalState(firm);
            for (int end = Math.Min(stocks.Length, graph.FirstInput[firm + 1] - input); k < end; k++)
                stocks[k] = stock;
        }
    }

    private static StateArray Add(StateArray array)
    {
        Declared.Add(array);
        return array;
    }
}
