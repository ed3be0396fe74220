using SupplyChain.Model.Networks;

namespace SupplyChain.Model.Graphs;

/// <summary>A stationary state that all cells share. Everything is by position in the network's <see cref="Graph"/>.</summary>
internal sealed class StationaryFlows
{
    private static readonly ConditionalWeakTable<SupplyNetwork, StationaryFlows> Latest = [];

    private readonly Graph _graph;
    private readonly (double Demand, double? InputShare, double Productivity) _dependOn;
    private double[]? _coefficients;

    private StationaryFlows(Parameters p, Graph graph, double[] households, double[] output)
    {
        (_dependOn, _graph, Households, Output, Sales) = (DependOn(p), graph, households, output, new double[graph.Firms]);
        for (int firm = 0; firm < graph.Firms; firm++)
        {
            for (int link = graph.FirstInput[firm]; link < graph.FirstInput[firm + 1]; link++)
            {
                // What a firm with no output to speak of buys is in effect final demand.
                double flow = FlowOf(graph, link, firm);
                (Buys(firm, flow) ? Sales : Households)[graph.Suppliers[link]] += flow;
            }
        }
        TotalOutput = Output.Sum();
        TotalDemand = Households.Sum();
    }

    public double[] Households { get; }

    public double[] Sales { get; }

    public double[] Output { get; }

    public double TotalOutput { get; }

    public double TotalDemand { get; }

    /// <summary>Each link's flow over its customer's output.</summary>
    public double[] Coefficients => _coefficients ??= ByLink(_graph, (flow, customer) => flow / Output[customer]);

    /// <summary>The parameters that shape it, with zero for those that do not.</summary>
    public static (double Demand, double? InputShare, double Productivity) DependOn(Parameters p) =>
        p.Network switch
        {
            { FinalDemand: not null } => default,
            { Flows: not null } => p.EffectiveInputShare is { } share ? (0, share, 0) : (p.Demand, null, 0),
            _ => p.Model == ModelKind.DemandLed ? (p.Demand, null, p.Productivity) : default,
        };

    /// <summary>A network with flows is its own stationary state. Null for any other.</summary>
    public static StationaryFlows? Of(Parameters p)
    {
        if (p.Network is not { Flows: not null } network)
            return null;
        if (Latest.TryGetValue(network, out var known) && known._dependOn == DependOn(p))
            return known;

        var graph = Graph.Of(network);
        double[] households = FinalDemand(p, network, graph),
            output = [.. households];
        for (int link = 0; link < graph.Suppliers.Length; link++)
            output[graph.Suppliers[link]] += graph.Flows![link];
        Latest.AddOrUpdate(network, known = new(p, graph, households, output));
        return known;
    }

    /// <summary>The demand-led model's, where each link carries its customer's output over the productivity.</summary>
    public static StationaryFlows WithoutFlows(Parameters p, Graph graph, CancellationToken cancellation) =>
        new(
            p,
            graph,
            [.. Enumerable.Repeat(p.Demand, graph.Firms)],
            p.Network is null && p.Topology == Topology.Regular
                ? [.. Enumerable.Repeat(StationaryState.MeanOutput(p), graph.Firms)]
                : [.. graph.Leontief.Solve(StationaryState.InputPerOutput(p), cancellation).Select(output => output * p.Demand)]
        );

    /// <summary>Each link's flow, in the order of a graph that has the same firms in the same positions.</summary>
    public double[] ByLink(Graph graph) => ByLink(graph, (flow, _) => flow);

    /// <summary>The flow of a link of such a graph.</summary>
    public double FlowOf(Graph graph, int link, int customer) => graph.Flows?[link] ?? Output[customer] / _dependOn.Productivity;

    public double PurchasesOf(int firm) =>
        Enumerable.Range(_graph.FirstInput[firm], _graph.InputsOf(firm)).Sum(link => FlowOf(_graph, link, firm));

    private static double[] FinalDemand(Parameters p, SupplyNetwork network, Graph graph)
    {
        double[] purchases = new double[graph.Firms],
            sales = new double[graph.Firms],
            demand = new double[graph.Firms];
        for (int link = 0; network.FinalDemand is null && link < network.Links.Count; link++)
        {
            purchases[network.Links[link].Customer] += network.Flows![link];
            sales[network.Links[link].Supplier] += network.Flows[link];
        }
        for (int firm = 0; firm < graph.Firms; firm++)
        {
            demand[graph.PositionOf(firm)] = network.FinalDemand?[firm]
                ?? network.FirmAttributes.FinalDemand?[firm]
                ?? (p.EffectiveInputShare is { } share ? Math.Max(purchases[firm] / share - sales[firm], 0) : p.Demand);
        }
        return demand;
    }

    private double[] ByLink(Graph graph, Func<double, int, double> value)
    {
        double[] values = new double[graph.Suppliers.Length];
        for (int firm = 0, link = 0; firm < graph.Firms; firm++)
        {
            for (int end = graph.FirstLinkOf(graph.FirstInput[firm + 1]); link < end; link++)
            {
                double flow = FlowOf(graph, link, firm);
                values[link] = Buys(firm, flow) ? value(flow, firm) : 0;
            }
        }
        return values;
    }

    private bool Buys(int firm, double flow) => Output[firm] > 1e-100 * flow;
}
