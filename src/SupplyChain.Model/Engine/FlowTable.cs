using System.Runtime.CompilerServices;
using SupplyChain.Model.Networks;

namespace SupplyChain.Model.Engine;

/// <summary>A network with flows, read as the stationary state. Everything is by position in its <see cref="Graph"/>.</summary>
internal sealed class FlowTable
{
    private static readonly ConditionalWeakTable<SupplyNetwork, FlowTable> Latest = [];

    private readonly double _demand;

    private FlowTable(SupplyNetwork network, double demand)
    {
        var graph = Graph.Of(network);
        double[] flows = graph.Flows!;
        _demand = demand;
        Households = new double[graph.Firms];
        for (int firm = 0; firm < graph.Firms; firm++)
            Households[graph.PositionOf(firm)] = network.FinalDemand?[firm] ?? demand;

        Output = [.. Households];
        for (int input = 0; input < flows.Length; input++)
            Output[graph.Suppliers[input]] += flows[input];

        Weights = new double[flows.Length];
        for (int firm = 0; firm < graph.Firms; firm++)
        {
            for (int input = graph.FirstInput[firm]; input < graph.FirstInput[firm + 1]; input++)
            {
                // What a firm with no output to speak of buys is in effect final demand.
                if (Output[firm] > 1e-100 * flows[input])
                    Weights[input] = flows[input] / Output[firm];
                else
                    Households[graph.Suppliers[input]] += flows[input];
            }
        }
        TotalOutput = Output.Sum();
        TotalDemand = Households.Sum();
    }

    public double[] Households { get; }

    public double[] Output { get; }

    /// <summary>Each input's flow over its customer's output.</summary>
    public double[] Weights { get; }

    public double TotalOutput { get; }

    public double TotalDemand { get; }

    public static FlowTable? Of(Parameters p)
    {
        if (p.Network is not { Flows: not null } network)
            return null;
        if (!Latest.TryGetValue(network, out var table) || (network.FinalDemand is null && table._demand != p.Demand))
            Latest.AddOrUpdate(network, table = new(network, p.Demand));
        return table;
    }
}
