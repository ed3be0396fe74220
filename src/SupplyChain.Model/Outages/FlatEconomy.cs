using SupplyChain.Model.Engine;
using SupplyChain.Model.Kernels;

namespace SupplyChain.Model.Outages;

/// <summary>A demand-led economy's constants as plain arrays, in the graph's order and in the kernel's shares of normal flow.</summary>
internal sealed class FlatEconomy
{
    /// <summary>A supplier that can deliver nothing keeps this standing.</summary>
    public const double LeastStanding = 1e-6;

    public FlatEconomy(Parameters p, long seed)
    {
        Parameters = p = p with { Precision = Precision.Double };
        var economy = new Economy(p, new(seed, 0), SimulationOptions.Default, CancellationToken.None);
        var (graph, inputs, life) = (economy.Graph, economy.Inputs!, new CellLife(p, economy));
        (Graph, NetworkLinks, Rates) = (graph, inputs.NetworkLinks, life.Lane);
        (TotalOutput, TotalDemand) = (economy.Flows!.TotalOutput, economy.Flows.TotalDemand);

        Size = Each(Firms, SharedArrays.Size.Values(economy));
        Sales = Each(Firms, SharedArrays.Sales.Values(economy));
        Households = Each(Firms, SharedArrays.Households.Values(economy));
        Spare = Array.ConvertAll(Each(Firms, SharedArrays.OwnSpare.Values(economy)), own => own < 0 ? p.SpareCapacity : own);

        FirstLink = Each(Inputs + 1, graph.FirstLinkOf);
        Goal = Each(Inputs, life.StockGoal);
        Slope = Each(Inputs, input => SharedArrays.LimitOf(inputs.NeedOf(input)).Slope);
        Floor = Each(Inputs, input => SharedArrays.LimitOf(inputs.NeedOf(input)).Floor);
        double[] flows = economy.Flows.ByLink(graph);
        Flow = Each(Inputs, input => new ArraySegment<double>(flows, FirstLink[input], graph.LinksOf(input)).Sum());

        ShareOfSupplier = Each(Links, SharedArrays.ShareOfSupplier.Values(economy));
        ShareOfInput = Each(Links, SharedArrays.ShareOfInput.Values(economy));
        FirstShipment = new int[Links + 1];
        for (int link = 0; link < Links; link++)
            FirstShipment[link + 1] = FirstShipment[link] + (graph.LeadTimes?[link] ?? 0);
    }

    public Parameters Parameters { get; }

    public Graph Graph { get; }

    public LaneParameters<double> Rates { get; }

    public int Firms => Graph.Firms;

    public int Inputs => Graph.Inputs;

    public int Links => Graph.Suppliers.Length;

    public double TotalOutput { get; }

    public double TotalDemand { get; }

    /// <inheritdoc cref="SharedArrays.Size"/>
    public double[] Size { get; }

    /// <inheritdoc cref="SharedArrays.Sales"/>
    public double[] Sales { get; }

    /// <summary>The share of a firm's output that goes to households.</summary>
    public double[] Households { get; }

    public double[] Spare { get; }

    /// <summary>Input u has the links from FirstLink[u] up to FirstLink[u + 1].</summary>
    public int[] FirstLink { get; }

    /// <summary>The steps of each input that its firm aims to hold.</summary>
    public double[] Goal { get; }

    /// <inheritdoc cref="SharedArrays.NeedSlope"/>
    public double[] Slope { get; }

    /// <inheritdoc cref="SharedArrays.NeedSlope"/>
    public double[] Floor { get; }

    /// <summary>Each input's normal flow, in the table's unit.</summary>
    public double[] Flow { get; }

    /// <inheritdoc cref="PooledInputs.NetworkLinks"/>
    public int[] NetworkLinks { get; }

    /// <inheritdoc cref="SharedArrays.ShareOfSupplier"/>
    public double[] ShareOfSupplier { get; }

    /// <inheritdoc cref="SharedArrays.ShareOfInput"/>
    public double[] ShareOfInput { get; }

    /// <summary>Where each link's ring of shipments begins. It is as long as the link's lead time.</summary>
    public int[] FirstShipment { get; }

    public int LeadTime(int link) => FirstShipment[link + 1] - FirstShipment[link];

    public (int From, int To) LinksOf(int firm) => (FirstLink[Graph.FirstInput[firm]], FirstLink[Graph.FirstInput[firm + 1]]);

    private static T[] Each<T>(int count, Func<int, T> value) => [.. Enumerable.Range(0, count).Select(value)];
}
