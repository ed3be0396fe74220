using SupplyChain.Model.Graphs;
using SupplyChain.Model.Networks;

namespace SupplyChain.Experiments.Networks;

/// <summary>A network's degrees, sizes and pieces, in time proportional to its links. Self-supply counts in both degrees.</summary>
public sealed class NetworkProfile
{
    private readonly int[] _firstLink,
        _linksByFirm;

    public NetworkProfile(SupplyNetwork network)
    {
        Network = network;
        int[] suppliers = new int[network.Firms],
            customers = new int[network.Firms];
        foreach (var (supplier, customer) in network.Links)
        {
            suppliers[customer]++;
            customers[supplier]++;
        }
        (Suppliers, Customers) = (suppliers, customers);

        _firstLink = new int[network.Firms + 1];
        for (int firm = 0; firm < network.Firms; firm++)
            _firstLink[firm + 1] = _firstLink[firm] + suppliers[firm] + customers[firm];
        _linksByFirm = new int[2 * network.Links.Count];
        int[] next = [.. _firstLink];
        foreach (var (link, (supplier, customer)) in network.Links.Index())
        {
            _linksByFirm[next[supplier]++] = link;
            _linksByFirm[next[customer]++] = link;
        }

        Output = SumOutput(network);
        Pieces = CountPieces();
    }

    public SupplyNetwork Network { get; }

    /// <summary>How many suppliers each firm has.</summary>
    public IReadOnlyList<int> Suppliers { get; }

    /// <summary>How many customers each firm has, households apart.</summary>
    public IReadOnlyList<int> Customers { get; }

    /// <summary>Each firm's stationary output, as the demand-led model has it by default if the network lacks final demand. Null without flows.</summary>
    public IReadOnlyList<double>? Output { get; }

    /// <summary>The number of groups of firms that no link joins.</summary>
    public int Pieces { get; }

    /// <summary>The positions of the links into and out of a firm.</summary>
    public ArraySegment<int> LinksOf(int firm) => new(_linksByFirm, _firstLink[firm], _firstLink[firm + 1] - _firstLink[firm]);

    /// <summary>The firm at the other end of a link.</summary>
    public int Across(int link, int firm) => Network.Links[link].Supplier + Network.Links[link].Customer - firm;

    private static double[]? SumOutput(SupplyNetwork network)
    {
        if (network.Flows is not { } flows)
            return null;
        if (network.FinalDemand is null)
        {
            double[] assumed = StationaryFlows.Of(Parameters.DemandLed with { Network = network })!.Output;
            return
            [
                .. Enumerable.Range(0, network.Firms).Select(Graph.Of(network).PositionOf).Select(position => assumed[position]),
            ];
        }
        double[] output = [.. network.FinalDemand];
        for (int link = 0; link < flows.Count; link++)
            output[network.Links[link].Supplier] += flows[link];
        return output;
    }

    private int CountPieces()
    {
        bool[] seen = new bool[Network.Firms];
        var waiting = new Stack<int>();
        int pieces = 0;
        for (int start = 0; start < seen.Length; start++)
        {
            if (!Visit(start))
                continue;
            pieces++;
            while (waiting.TryPop(out int firm))
                foreach (int link in LinksOf(firm))
                    Visit(Across(link, firm));
        }
        return pieces;

        bool Visit(int firm)
        {
            if (seen[firm])
                return false;
            waiting.Push(firm);
            return seen[firm] = true;
        }
    }
}
