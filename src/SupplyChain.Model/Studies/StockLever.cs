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

    /// <param name="flat">The economy.</param>
    /// <param name="holders">The firms that may buy, by number, or null for all.</param>
    public StockLever(FlatNetwork flat, IReadOnlyList<int>? holders = null)
    {
        _flat = flat;
        var asking = holders?.ToHashSet();
        double[] held =
        [
            .. flat.Flow.Select((flow, input) => asking?.Contains(Network.Links[LinksOf(input)[0]].Customer) == false ? 0 : flow),
        ];
        Total = held.Zip(flat.Goal).Sum(input => input.First * input.Second);
        Cost = Array.ConvertAll(held, flow => flow / Total);
        Most =
        [
            .. held.Select(
                (flow, input) => flow < flat.Flow[input] ? 0 : Math.Max(LinksOf(input).Min(MostCover) - flat.Goal[input], 0)
            ),
        ];

        double MostCover(int link) =>
            Network.FirmAttributes.Storable?[Network.Links[link].Supplier] == false
                ? 0
                : Network.LinkAttributes.MaxStock?[link] ?? double.PositiveInfinity;
    }

    /// <summary>The holders' stock today: the sum over their inputs of flow × steps.</summary>
    public double Total { get; }

    /// <summary>One more step of each input, as a share of <see cref="Total"/>.</summary>
    public double[] Cost { get; }

    /// <summary>The most extra steps of each input: what the strictest of its links allows, and 0 for any but the holders'.</summary>
    public double[] Most { get; }

    private SupplyNetwork Network => _flat.Parameters.Network!;

    public double CostOf(double[] extra) => extra.Zip(Cost).Sum(input => input.First * input.Second);

    /// <summary>Raises every stock by the same share, or to its limit. What one cannot take goes to the others.</summary>
    public double[] Evenly(double budget)
    {
        double share = (1 - 1e-12) * budget,
            left = share;
        bool IsFull(int input) => share * _flat.Goal[input] >= Most[input];
        int[] open = [.. Enumerable.Range(0, Cost.Length).Where(input => Cost[input] > 0)];
        while (open.ToLookup(IsFull) is var full && full.Contains(true) && full.Contains(false))
        {
            left -= full[true].Sum(input => Cost[input] * Most[input]);
            open = [.. full[false]];
            share = Math.Max(share, left / open.Sum(input => Cost[input] * _flat.Goal[input]));
        }
        return [.. _flat.Goal.Select((goal, input) => Cost[input] > 0 ? Math.Min(share * goal, Most[input]) : 0)];
    }

    /// <summary>The same goods as another lever's amount on the same network, whose links may be pooled in another way.</summary>
    public double[] SameAs(StockLever other, double[] extra)
    {
        double[] byLink = new double[Network.Links.Count];
        for (int input = 0; input < extra.Length; input++)
        {
            foreach (int link in other.LinksOf(input))
                byLink[link] = extra[input];
        }
        return
        [
            .. Cost.Select(
                (_, input) =>
                    LinksOf(input).Select((link, at) => byLink[link] * _flat.ShareOfInput[_flat.FirstLink[input] + at]).Sum()
            ),
        ];
    }

    public IEnumerable<RaisedStock> Raised(double[] extra) =>
        from input in Enumerable.Range(0, extra.Length)
        where extra[input] > 0
        let link = LinksOf(input)[0]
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

    public ArraySegment<int> LinksOf(int input) =>
        new(_flat.World.Inputs!.NetworkLinks, _flat.FirstLink[input], _flat.FirstLink[input + 1] - _flat.FirstLink[input]);
}
