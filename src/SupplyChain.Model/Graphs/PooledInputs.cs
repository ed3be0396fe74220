using SupplyChain.Model.Networks;

namespace SupplyChain.Model.Graphs;

/// <summary>A network as the demand-led model reads it: a customer's links with the same product are one input.</summary>
/// <remarks>
/// Firms keep the positions of <see cref="Graph.Of"/>, and so their draws. A firm's inputs run from the most links to the fewest,
/// which wastes least on padding, and an input's links from the smallest flow to the largest.
/// </remarks>
internal sealed class PooledInputs
{
    private static readonly ConditionalWeakTable<SupplyNetwork, Lazy<PooledInputs>>[] Imported =
    [
        [],
        [],
    ];

    // Empty where the network gives neither stocks nor needs.
    private readonly (double Given, double KappaShare, Need Said, bool HasUnsaid)[] _attributes = [];

    private PooledInputs(Graph graph) => Graph = graph;

    private PooledInputs(SupplyNetwork network, PoolBy poolBy)
    {
        var plain = Graph.Of(network);
        int[] links = new int[network.Links.Count],
            next = [.. plain.FirstInput];
        for (int link = 0; link < links.Length; link++)
            links[next[plain.PositionOf(network.Links[link].Customer)]++] = link;
        var (firstInput, firstLink) = GroupByProduct(network, poolBy, plain, links);

        var leadTimes = network.LinkAttributes.LeadTimes;
        NetworkLinks = links;
        Graph = plain.WithInputs(
            firstInput,
            firstLink.Length - 1 == links.Length ? null : firstLink,
            Array.ConvertAll(links, link => plain.PositionOf(network.Links[link].Supplier)),
            network.Flows is { } flows ? Array.ConvertAll(links, link => flows[link]) : null,
            leadTimes is null ? null : Array.ConvertAll(links, link => leadTimes[link])
        );
        LeadTimes = [.. (leadTimes ?? []).Distinct().Where(steps => steps > 0)];

        if (
            network.LinkAttributes.Stock is not null
            || links.Any(link => network.NeedOf(link) is not null)
            || network.FirmAttributes.Stock is not null
        )
            _attributes = [.. Enumerable.Range(0, Graph.Inputs).Select(input => ReadAttributes(network, input))];
    }

    public Graph Graph { get; }

    public bool HasAttributes => _attributes.Length > 0;

    /// <summary>For each of the graph's links, its number in the network. Empty on a generated network.</summary>
    public int[] NetworkLinks { get; } = [];

    /// <summary>The distinct lead times above 0.</summary>
    public int[] LeadTimes { get; } = [];

    /// <summary>Null on a generated network.</summary>
    public static PooledInputs? Of(Parameters p) =>
        p.Network is null
            ? null
            : Imported[(int)p.PoolBy].GetValue(p.Network, network => new(() => new(network, p.PoolBy))).Value;

    public static PooledInputs OneForEachLink(Graph graph) => new(graph);

    /// <summary>An input's goal is the given steps + κ × the share of it for which none are given.</summary>
    public (double Given, double KappaShare) StockOf(int input) =>
        HasAttributes ? (_attributes[input].Given, _attributes[input].KappaShare) : (0, 1);

    /// <summary>The strictest need of an input's links, where those that the network gives none have the assumed one.</summary>
    public Need NeedOf(int input, Need assumed) =>
        !HasAttributes ? assumed
        : _attributes[input] is { HasUnsaid: true } some && assumed < some.Said ? assumed
        : _attributes[input].Said;

    /// <summary>Each link's share of its input. The last is what the others leave, so that the kernel's sum is exactly 1.</summary>
    /// <param name="round">Rounds as the kernel's element does.</param>
    public double[] LinkShares(Func<double, double> round)
    {
        double[] shares = new double[Graph.Suppliers.Length];
        for (int input = 0; input < Graph.Inputs; input++)
        {
            int from = Graph.FirstLinkOf(input),
                last = Graph.FirstLinkOf(input + 1) - 1;
            double total = 0,
                sum = 0;
            for (int link = from; link <= last; link++)
                total += Weight(link);
            for (int link = from; link < last; link++)
                sum = round(sum + (shares[link] = round(Weight(link) / total)));
            shares[last] = 1 - sum;
        }
        return shares;
    }

    // Without flows, all of a customer's links carry the same.
    private double Weight(int link) => Graph.Flows?[link] ?? 1;

    /// <summary>Reorders each firm's links into inputs.</summary>
    private static (int[] FirstInput, int[] FirstLink) GroupByProduct(
        SupplyNetwork network,
        PoolBy poolBy,
        Graph plain,
        int[] links
    )
    {
        if (network.LinkAttributes.Products is null && (poolBy == PoolBy.Product || network.FirmAttributes.Sectors is null))
            return (plain.FirstInput, [.. Enumerable.Range(0, links.Length + 1)]);

        int[] firstInput = new int[plain.Firms + 1];
        List<int> firstLink = [0];
        for (int firm = 0; firm < plain.Firms; firm++)
        {
            int[] own = links[plain.FirstInput[firm]..plain.FirstInput[firm + 1]];
            foreach (var input in own.GroupBy(link => network.ProductOf(link, poolBy)).OrderByDescending(input => input.Count()))
            {
                int place = firstLink[^1];
                foreach (int link in input.OrderBy(link => network.Flows?[link] ?? 1))
                    links[place++] = link;
                firstLink.Add(place);
            }
            firstInput[firm + 1] = firstLink.Count - 1;
        }
        return (firstInput, [.. firstLink]);
    }

    private (double, double, Need, bool) ReadAttributes(SupplyNetwork network, int input)
    {
        var (total, given, kappaShare, need, hasUnsaid) = (0.0, 0.0, 0.0, Need.Optional, false);
        foreach (int link in Graph.LinksIn(input))
        {
            int number = NetworkLinks[link];
            double? stock = network.StockOf(number);
            total += Weight(link);
            given += Weight(link) * stock ?? 0;
            kappaShare += stock is null ? Weight(link) : 0;
            need = (Need)Math.Min((int)need, (int)(network.NeedOf(number) ?? Need.Optional));
            hasUnsaid |= network.NeedOf(number) is null;
        }
        return (given / total, kappaShare / total, need, hasUnsaid);
    }
}
