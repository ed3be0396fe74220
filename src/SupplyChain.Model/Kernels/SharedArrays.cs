using SupplyChain.Model.Engine;
using SupplyChain.Model.Networks;
using static SupplyChain.Model.Kernels.Features;

namespace SupplyChain.Model.Kernels;

/// <summary>Every array that the cells of a batch read in common.</summary>
internal static class SharedArrays
{
    private static readonly List<SharedArray> Declared = [];

    /// <summary>Each firm's final demand, as a multiple of the lane's. In the demand-led model, as a share of the firm's output.</summary>
    public static readonly SharedArray Households = Add(new(Extent.Firm, AnyModel, economy => economy switch
            {
                { Flows: null } => _ => 1,
                { IsDemandLed: true } => firm => SplitOutput(economy, firm).Households,
                _ => firm => economy.Flows.Households[firm] / economy.Unit,
            }));

    /// <summary>Each input's flow over its customer's output.</summary>
    public static readonly SharedArray Coefficient = Add(
        new(Extent.Input, Inventory, economy => input => economy.Flows!.Coefficients[input]) { Options = Flows }
    );

    /// <summary>The share of a firm's output that goes to other firms.</summary>
    public static readonly SharedArray Sales = Add(
        new(Extent.Firm, DemandLed, economy => firm => SplitOutput(economy, firm).Sales)
    );

    /// <summary>A firm's share of total output.</summary>
    public static readonly SharedArray Size = Add(
        new(Extent.Firm, DemandLed, economy => firm => economy.Flows!.Output[firm] / economy.Flows.TotalOutput)
    );

    /// <summary>A firm's own spare capacity, or −1 where the lane's applies.</summary>
    public static readonly SharedArray OwnSpare = Add(
        new(Extent.Firm, DemandLed, economy =>
            firm => economy.Shape.Network?.FirmAttributes.SpareCapacity?[economy.Graph.FirmAt(firm)] ?? -1
        )
    );

    /// <summary>A link's flow over its supplier's output.</summary>
    public static readonly SharedArray ShareOfSupplier = Add(new(Extent.Link, DemandLed, economy =>
        {
            double[] flows = economy.Flows!.ByLink(economy.Graph);
            return link => flows[link] > 0 ? flows[link] / economy.Flows.Output[economy.Graph.Suppliers[link]] : 0;
        }));

    /// <summary>A link's flow over its input's.</summary>
    public static readonly SharedArray ShareOfInput = Add(new(Extent.Link, DemandLed, economy =>
        {
            double[] shares = economy.Inputs!.LinkShares(economy.Round);
            return link => shares[link];
        })
    { Options = Features.PooledInputs });

    /// <summary>The steps of stock that the network gives for an input.</summary>
    public static readonly SharedArray GivenStock = Add(
        new(Extent.Input, DemandLed, economy => input => economy.Inputs!.GivenStock[input]) { Options = InputAttributes }
    );

    /// <summary>The share of an input for which it gives none, so that κ applies.</summary>
    public static readonly SharedArray KappaShare = Add(
        new(Extent.Input, DemandLed, economy => input => economy.Inputs!.KappaShare[input]) { Options = InputAttributes }
    );

    /// <summary>An input limits output to slope × stock + floor.</summary>
    public static readonly SharedArray NeedSlope = Add(
        new(Extent.Input, DemandLed, economy => input => LimitOf(economy.Inputs!.Needs[input]).Slope)
        {
            Options = InputAttributes,
            Padding = 1,
        }
    );

    /// <inheritdoc cref="NeedSlope"/>
    public static readonly SharedArray NeedFloor = Add(
        new(Extent.Input, DemandLed, economy => input => LimitOf(economy.Inputs!.Needs[input]).Floor)
        {
            Options = InputAttributes,
        }
    );

    public static IReadOnlyList<SharedArray> All => Declared;

    public static (double Slope, double Floor) LimitOf(Need need) =>
        need switch
        {
            Need.Critical => (1, 0),
            Need.Important => (0.5, 0.5),
            _ => (0, double.PositiveInfinity),
        };

    // The larger share is 1 less the smaller, so that they add up to exactly 1 and the first state holds to the bit.
    private static (double Sales, double Households) SplitOutput(Economy economy, int firm)
    {
        var flows = economy.Flows!;
        if (flows.Output[firm] == 0)
            return (0, 1);
        double households = economy.Round(flows.Households[firm] / flows.Output[firm]),
            sales = economy.Round(flows.Sales[firm] / flows.Output[firm]);
        return households < sales ? (1 - households, households) : (sales, 1 - sales);
    }

    private static SharedArray Add(SharedArray array)
    {
        Declared.Add(array);
        return array;
    }
}
