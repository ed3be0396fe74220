using SupplyChain.Model.DemandLed;
using SupplyChain.Model.Networks;

namespace SupplyChain.Model.Studies;

/// <summary>One input whose stock a plan raises.</summary>
/// <param name="Firm">The firm that holds it, by its number in the network.</param>
/// <param name="Product">What the input is.</param>
/// <param name="Stock">The new cover, in steps of use.</param>
/// <param name="ExtraSteps">How much of that is new.</param>
/// <param name="Share">The same as a share of today's stock.</param>
internal readonly record struct RaisedStock(int Firm, string Product, double Stock, double ExtraSteps, double Share);

/// <summary>What a plan can buy, at what cost, and how it is applied. An amount is the extra steps of each input, in the graph's order.</summary>
internal sealed class StockLever
{
    private readonly FlatNetwork _flat;

    public StockLever(FlatNetwork flat)
    {
        (_flat, Total) = (flat, flat.Flow.Zip(flat.Goal).Sum(input => input.First * input.Second));
        Cost = Array.ConvertAll(flat.Flow, flow => flow / Total);
    }

    /// <summary>Today's stock: the sum over inputs of flow × steps.</summary>
    public double Total { get; }

    /// <summary>One more step of each input, as a share of <see cref="Total"/>.</summary>
    public double[] Cost { get; }

    private SupplyNetwork Network => _flat.Parameters.Network!;

    public double CostOf(double[] extra) => extra.Zip(Cost).Sum(input => input.First * input.Second);

    /// <summary>Raises every stock by the same share.</summary>
    public double[] Evenly(double budget) =>
        [.. _flat.Goal.Select((goal, input) => Cost[input] > 0 ? (1 - 1e-12) * budget * goal : 0)];

    public IEnumerable<RaisedStock> Raised(double[] extra) =>
        from input in Enumerable.Range(0, extra.Length)
        where extra[input] > 0
        let link = _flat.World.Inputs!.NetworkLinks[_flat.FirstLink[input]]
        select new RaisedStock(
            Network.Links[link].Customer,
            Network.ProductOf(link, _flat.Parameters.PoolBy),
            _flat.Goal[input] + extra[input],
            extra[input],
            extra[input] * _flat.Flow[input] / Total
        );

    /// <summary>The network in which each of these inputs has its new cover.</summary>
    public SupplyNetwork Apply(IEnumerable<RaisedStock> raised)
    {
        var cover = raised.ToLookup(
            input => (input.Firm, input.Product),
            input => (double?)input.Stock / _flat.Parameters.StockScale
        );
        var stock = Network.Links.Select(
            (link, number) =>
                cover[(link.Customer, Network.ProductOf(number, _flat.Parameters.PoolBy))].FirstOrDefault()
                ?? Network.LinkAttributes.Stock?[number]
        );
        return Network.With(links: Network.LinkAttributes with { Stock = [.. stock] });
    }
}
