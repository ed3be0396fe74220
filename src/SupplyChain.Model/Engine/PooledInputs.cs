using System.Runtime.CompilerServices;
using SupplyChain.Model.Kernels;
using SupplyChain.Model.Networks;

namespace SupplyChain.Model.Engine;

/// <summary>A network as the demand-led model reads it: a customer's links with the same product are one input.</summary>
/// <remarks>
/// Firms keep the positions of <see cref="Graph.Of"/>, and so their draws. A firm's inputs run from the most links to the fewest,
/// which wastes least on padding, and an input's links from the smallest flow to the largest.
/// </remarks>
internal sealed class PooledInputs
{
    private static readonly ConditionalWeakTable<SupplyNetwork, PooledInputs> Imported = [];

    private PooledInputs(Graph graph) => Graph = graph;

    private PooledInputs(SupplyNetwork network)
    {
        var plain = Graph.Of(network);
        int[] links = new int[network.Links.Count],
            next = [.. plain.FirstInput];
        for (int link = 0; link < links.Length; link++)
            links[next[plain.PositionOf(network.Links[link].Customer)]++] = link;
        var (firstInput, firstLink) = GroupByProduct(network, plain, links);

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

        bool hasAttributes =
            network.LinkAttributes is not { Stock: null, Needs: null } || network.FirmAttributes.Stock is not null;
        Features =
            FeatureSet.If(Graph.FirstLink is not null, Features.PooledInputs)
            | FeatureSet.If(leadTimes is not null, Features.LeadTimes)
            | FeatureSet.If(hasAttributes, Features.InputAttributes);
        if (hasAttributes)
            (GivenStock, KappaShare, Needs) = ReadAttributes(network);
    }

    public Graph Graph { get; }

    public Features Features { get; }

    /// <summary>For each of the graph's links, its number in the network. Empty on a generated network.</summary>
    public int[] NetworkLinks { get; } = [];

    /// <summary>The distinct lead times above 0.</summary>
    public int[] LeadTimes { get; } = [];

    /// <summary>An input's goal is this + κ × <see cref="KappaShare"/>. Empty without <see cref="Features.InputAttributes"/>.</summary>
    public double[] GivenStock { get; } = [];

    public double[] KappaShare { get; } = [];

    public Need[] Needs { get; } = [];

    public static PooledInputs Of(SupplyNetwork network) => Imported.GetValue(network, static network => new(network));

    public static PooledInputs OneForEachLink(Graph graph) => new(graph);

    public (double Given, double KappaShare) StockOf(int input) =>
        GivenStock.Length == 0 ? (0, 1) : (GivenStock[input], KappaShare[input]);

    public Need NeedOf(int input) => Needs.Length == 0 ? Need.Critical : Needs[input];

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
    private static (int[] FirstInput, int[] FirstLink) GroupByProduct(SupplyNetwork network, Graph plain, int[] links)
    {
        if (network.LinkAttributes.Products is null && network.FirmAttributes.Sectors is null)
            return (plain.FirstInput, [.. Enumerable.Range(0, links.Length + 1)]);

        int[] firstInput = new int[plain.Firms + 1];
        List<int> firstLink = [0];
        for (int firm = 0; firm < plain.Firms; firm++)
        {
            int[] own = links[plain.FirstInput[firm]..plain.FirstInput[firm + 1]];
            foreach (var input in own.GroupBy(network.ProductOf).OrderByDescending(input => input.Count()))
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

    private (double[], double[], Need[]) ReadAttributes(SupplyNetwork network)
    {
        double[] given = new double[Graph.Inputs],
            kappaShare = new double[Graph.Inputs];
        var needs = new Need[Graph.Inputs];
        for (int input = 0; input < Graph.Inputs; input++)
        {
            double total = 0;
            needs[input] = Need.Optional;
            for (int link = Graph.FirstLinkOf(input); link < Graph.FirstLinkOf(input + 1); link++)
            {
                int number = NetworkLinks[link];
                double? stock = network.LinkAttributes.Stock?[number]
                    ?? network.FirmAttributes.Stock?[network.Links[number].Customer];
                total += Weight(link);
                given[input] += Weight(link) * stock ?? 0;
                kappaShare[input] += stock is null ? Weight(link) : 0;
                needs[input] = (Need)Math.Min((int)needs[input], (int)(network.LinkAttributes.Needs?[number] ?? Need.Critical));
            }
            (given[input], kappaShare[input]) = (given[input] / total, kappaShare[input] / total);
        }
        return (given, kappaShare, needs);
    }
}
