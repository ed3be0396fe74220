using SupplyChain.Model.Engine;
using SupplyChain.Model.Graphs;
using static SupplyChain.Model.Engine.StateArrays;

namespace SupplyChain.Model.DemandLed;

/// <summary>Every array of the demand-led model, with its value at rest. Each is a share of a firm's or a link's own normal flow.</summary>
internal static class Arrays
{
    private const Features Pooled = Features.PooledInputs;

    /// <summary>l.</summary>
    public static readonly StateArray Workforce = OfFirm(Features.None);

    /// <summary>h, by which customers share their orders among an input's suppliers.</summary>
    public static readonly StateArray Standing = OfFirm(Pooled);

    /// <summary>The standing as <see cref="Rules{T}.Weight"/> gives it.</summary>
    public static readonly StateArray Weight = new(Extent.Firm) { Options = Pooled, First = One };

    /// <summary>The fill ratio times the weight with which those orders were placed.</summary>
    public static readonly StateArray WeightedFill = OfFirm(Pooled);

    /// <summary>P* − P: how much less than normal is on its way.</summary>
    public static readonly StateArray TransitGap = new(Extent.Input) { Options = Features.LeadTimes };

    /// <summary>The last order for an input, for each unit of a supplier's <see cref="Weight"/>.</summary>
    public static readonly StateArray LastOrder = new(Extent.Input) { Options = Pooled | Features.LeadTimes, First = One };

    /// <summary>The shipments on their way: for each lead time, a ring of that many steps, each with a place for every such link.</summary>
    public static readonly StateArray Shipments = new(Extent.Transit) { Options = Features.LeadTimes, First = One };

    /// <summary>The shares of a firm's output that go to households, and to other firms.</summary>
    public static readonly SharedArray Households = new(Extent.Firm, world => firm => SplitOutput(world, firm).Households),
        Sales = new(Extent.Firm, world => firm => SplitOutput(world, firm).Sales);

    /// <summary>A firm's share of total output.</summary>
    public static readonly SharedArray Size = new(Extent.Firm, world =>
        firm => world.Flows!.Output[firm] / world.Flows.TotalOutput
    );

    /// <summary>A firm's own spare capacity, or −1 where the lane's applies.</summary>
    public static readonly SharedArray OwnSpare = new(Extent.Firm, world =>
        firm => world.Shape.Network?.FirmAttributes.SpareCapacity?[world.Graph.FirmAt(firm)] ?? -1
    );

    /// <summary>A link's flow over its supplier's output.</summary>
    public static readonly SharedArray ShareOfSupplier = new(Extent.Link, world =>
    {
        double[] flows = world.Flows!.ByLink(world.Graph);
        return link => flows[link] > 0 ? flows[link] / world.Flows.Output[world.Graph.Suppliers[link]] : 0;
    });

    /// <summary>φ, a link's flow over its input's.</summary>
    public static readonly SharedArray ShareOfInput = new(Extent.Link, world => world.Inputs!.LinkShares(world.Round).ElementAt)
    {
        Options = Pooled,
    };

    /// <summary>The steps of stock that the network gives for an input, and the share of it for which κ applies instead.</summary>
    public static readonly SharedArray GivenStock = OfInput((inputs, input) => inputs.StockOf(input).Given),
        KappaShare = OfInput((inputs, input) => inputs.StockOf(input).KappaShare);

    /// <summary>An input limits output to slope × stock + floor.</summary>
    public static readonly SharedArray NeedSlope = OfInput((inputs, input) => inputs.LimitOf(input).Slope) with { Padding = 1 },
        NeedFloor = OfInput((inputs, input) => inputs.LimitOf(input).Floor);

    public static IReadOnlyList<StateArray> State { get; } =
    [
        .. (StateArray[])[Target, Fill, Level with { First = One }, Used with { First = One }, Made, Limit, Planned, Served],
        .. (StateArray[])[Ceiling, DemandChange, Workforce, Standing, Weight, WeightedFill, Origin, Distances, Squares],
        .. (StateArray[])[Stock with { First = FirstStocks }, TransitGap, LastOrder, Shipments],
    ];

    public static IReadOnlyList<SharedArray> Shared { get; } =
    [Households, Sales, Size, OwnSpare, ShareOfSupplier, ShareOfInput, GivenStock, KappaShare, NeedSlope, NeedFloor];

    private static StateArray OfFirm(Features options) =>
        new(Extent.Firm)
        {
            Options = options,
            First = One,
            Decays = true,
        };

    private static SharedArray OfInput(Func<PooledInputs, int, double> value) =>
        new(Extent.Input, world => input => value(world.Inputs!, input)) { Options = Features.InputAttributes };

    private static void FirstStocks(CellLife life, int input, Span<double> stocks)
    {
        for (int k = 0; k < stocks.Length; k++)
            stocks[k] = DemandLedModel.StockGoal(life, input + k);
    }

    // The larger share is 1 less the smaller, so that they add up to exactly 1 and the first state holds to the bit.
    private static (double Sales, double Households) SplitOutput(World world, int firm)
    {
        var flows = world.Flows!;
        if (flows.Output[firm] == 0)
            return (0, 1);
        double households = world.Round(flows.Households[firm] / flows.Output[firm]),
            sales = world.Round(flows.Sales[firm] / flows.Output[firm]);
        return households < sales ? (1 - households, households) : (sales, 1 - sales);
    }
}
