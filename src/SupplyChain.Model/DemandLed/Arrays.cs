using SupplyChain.Model.Networks;
using static SupplyChain.Model.Engine.StateArrays;

namespace SupplyChain.Model.DemandLed;

/// <summary>Every array of the demand-led model, with its value at rest. Each is a share of a firm's or a link's own normal flow.</summary>
internal static class Arrays
{
    /// <summary>The columns of <see cref="Terms"/>, and their number.</summary>
    public const int GivenStock = 0,
        KappaShare = 1,
        Slope = 2,
        Floor = 3,
        TermCount = 4;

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

    /// <summary>H* − H, the finished goods that a firm lacks, and Q, the final demand that waits for it.</summary>
    public static readonly StateArray GoodsGap = new(Extent.Firm) { Options = Features.Goods, Decays = true },
        Waiting = new(Extent.Firm) { Options = Features.Goods, Decays = true };

    /// <summary>b, what the outside source sends, and the input's whole last order.</summary>
    public static readonly StateArray Backup = new(Extent.Input) { Options = Features.Backup, Decays = true },
        Asked = new(Extent.Input) { Options = Features.Backup, First = One };

    /// <summary>Below 0 where a firm has just lost a sale.</summary>
    public static readonly StateArray SaleMargin = new(Extent.Firm) { Options = Features.WatchedSales };

    /// <summary>The shares of a firm's output that go to households, and to other firms.</summary>
    public static readonly SharedArray Households = new(Extent.Firm, world => firm => SplitOutput(world, firm).Households),
        Sales = new(Extent.Firm, world => firm => SplitOutput(world, firm).Sales);

    /// <summary>A firm's share of total output.</summary>
    public static readonly SharedArray Size = new(Extent.Firm, world =>
        firm => world.Flows!.Output[firm] / world.Flows.TotalOutput
    );

    /// <summary>A firm's share of the stake.</summary>
    public static readonly SharedArray StakeShare = new(Extent.Firm, world =>
    {
        double[] weights = world.Shape.Stake!.Weights(world.Shape, world.Graph, world.Flows!);
        double total = weights.Sum();
        return firm => weights[world.Graph.FirmAt(firm)] / total;
    })
    { Options = Features.Stake };

    /// <summary>A firm's own spare capacity, finished goods and patience, or −1 where the lane's applies.</summary>
    public static readonly SharedArray OwnSpare = Own(Features.None, (firms, firm) => firms.SpareCapacity?[firm]),
        OwnOutputStock = Own(Features.Goods, (firms, firm) => firms.OutputStock?[firm]),
        OwnPatience = Own(Features.Goods, (firms, firm) => DemandLedModel.KeptWaiting(firms.PatienceSteps?[firm]));

    /// <summary>The share of an input that its outside source can take over.</summary>
    public static readonly SharedArray MostBackup = new(Extent.Input, world =>
    {
        var (shares, backup) = (world.Inputs!.LinkShares(share => share), world.Shape.Network!.LinkAttributes.Backup!);
        return input => world.Graph.LinksIn(input).Sum(link => shares[link] * backup[world.Inputs.NetworkLinks[link]] ?? 0);
    })
    { Options = Features.Backup };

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

    /// <summary>The steps of stock given for an input, the share for which κ applies instead, and its limit's slope and floor.</summary>
    public static readonly SharedArray Terms = new(
        Extent.Input,
        world => input => world.Inputs!.StockOf(input).Given,
        world => input => world.Inputs!.StockOf(input).KappaShare,
        world => input => world.LimitOf(world.Graph.Buyers[input], input).Slope,
        world => input => world.LimitOf(world.Graph.Buyers[input], input).Floor
    )
    {
        Options = Features.InputAttributes,
        Padding = 1,
    };

    public static IReadOnlyList<StateArray> State { get; } =
    [
        .. (StateArray[])[Target, Fill, Level with { First = One }, Used with { First = One }, Made, Limit, Planned, Served],
        .. (StateArray[])[Ceiling, DemandChange, Workforce, Standing, Weight, WeightedFill, Origin, Distances, Squares],
        .. (StateArray[])[Stock with { First = FirstStocks }, TransitGap, LastOrder, Shipments],
        .. (StateArray[])[Sold, GoodsGap, Waiting, Backup, Asked, SaleMargin],
    ];

    public static IReadOnlyList<SharedArray> Shared { get; } =
    [
        .. (SharedArray[])[Households, Sales, Size, StakeShare, OwnSpare, OwnOutputStock, OwnPatience, MostBackup],
        .. (SharedArray[])[ShareOfSupplier, ShareOfInput, Terms],
    ];

    private static StateArray OfFirm(Features options) =>
        new(Extent.Firm)
        {
            Options = options,
            First = One,
            Decays = true,
        };

    private static SharedArray Own(Features options, Func<FirmAttributes, int, double?> value) =>
        new(Extent.Firm, world =>
            firm => value(world.Shape.Network?.FirmAttributes ?? FirmAttributes.None, world.Graph.FirmAt(firm)) ?? -1
        )
        {
            Options = options,
        };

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
