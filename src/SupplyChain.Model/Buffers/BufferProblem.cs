using SupplyChain.Model.Networks;
using SupplyChain.Model.Outages;

namespace SupplyChain.Model.Buffers;

/// <summary>One input whose stock a plan raises.</summary>
/// <param name="Firm">The firm that holds it, by its number in the network.</param>
/// <param name="Link">One of the input's links in the network.</param>
/// <param name="Stock">The new cover, in steps of use.</param>
/// <param name="ExtraSteps">How much of that is new.</param>
/// <param name="Flow">The input's normal flow, in the table's unit.</param>
internal readonly record struct RaisedStock(int Firm, int Link, double Stock, double ExtraSteps, double Flow);

/// <summary>A demand-led economy, what could go wrong in it, and the mean loss that extra stock is to lower.</summary>
/// <remarks>A plan is the extra steps of each input, in the order of <see cref="Economy"/>. A scenario is one outage or one replica.</remarks>
internal sealed class BufferProblem
{
    /// <param name="p">The economy. A random network is replica 0's, in every scenario.</param>
    /// <param name="seed">Its seed.</param>
    /// <param name="inTurn">An outage that each of its firms gets in turn, or null for the economy's own shocks.</param>
    /// <param name="replicas">How many replicas a loss is the mean of, if there are random shocks.</param>
    /// <param name="countsDemand">Whether the loss is of final demand, and not of output.</param>
    public BufferProblem(Parameters p, long seed, Outage? inTurn, int replicas, bool countsDemand)
    {
        Network = Simulation.NetworkOf(p, seed);
        Economy = new(p with { Network = Network, Topology = Topology.Regular }, seed);
        (Parameters, Seed, InTurn, CountsDemand) = (
            Economy.Parameters with
            {
                Precision = p.Precision,
            },
            seed,
            inTurn,
            countsDemand
        );
        Scenarios = inTurn?.Firms.Count ?? (IsRandom ? replicas : 1);
        TotalStock = Economy.Flow.Zip(Economy.Goal).Sum(input => input.First * input.Second);
        Cost = Array.ConvertAll(Economy.Flow, flow => flow / TotalStock);
    }

    public Parameters Parameters { get; }

    public SupplyNetwork Network { get; }

    public FlatEconomy Economy { get; }

    public long Seed { get; }

    public Outage? InTurn { get; }

    public bool CountsDemand { get; }

    public bool IsRandom => Parameters.Sigma > 0;

    public int Scenarios { get; }

    /// <summary>Today's stock: the sum over inputs of flow × steps.</summary>
    public double TotalStock { get; }

    /// <summary>One more step of each input, as a share of <see cref="TotalStock"/>.</summary>
    public double[] Cost { get; }

    /// <summary>Turns a share of total output into a share of what the loss is counted in.</summary>
    public double LossUnit => CountsDemand ? Economy.TotalOutput / Economy.TotalDemand : 1;

    /// <summary>The network in which each of these inputs, named by its firm and product, has that many steps of cover.</summary>
    public static SupplyNetwork WithStock(
        SupplyNetwork network,
        double stockScale,
        IReadOnlyDictionary<(int Firm, string Product), double> cover
    ) =>
        network.With(
            links: network.LinkAttributes with
            {
                Stock =
                [
                    .. network.Links.Select(
                        (link, number) =>
                            cover.TryGetValue((link.Customer, network.ProductOf(number)), out double steps)
                                ? steps / stockScale
                                : network.LinkAttributes.Stock?[number]
                    ),
                ],
            }
        );

    public double CostOf(double[] plan) => plan.Zip(Cost).Sum(input => input.First * input.Second);

    /// <summary>The plan that raises every stock by the same share.</summary>
    public double[] Evenly(double budget) =>
        [.. Economy.Goal.Select((goal, input) => Cost[input] > 0 ? (1 - 1e-12) * budget * goal : 0)];

    public IEnumerable<RaisedStock> Raised(double[] plan) =>
        from input in Enumerable.Range(0, plan.Length)
        where plan[input] > 0
        let link = Economy.NetworkLinks[Economy.FirstLink[input]]
        select new RaisedStock(
            Network.Links[link].Customer,
            link,
            Economy.Goal[input] + plan[input],
            plan[input],
            Economy.Flow[input]
        );

    /// <summary>The losses of some scenarios, as a stress test or a sweep gives them on the network with the plan applied.</summary>
    public double[] Losses(double[] plan, int first, int count, CancellationToken cancellation)
    {
        var cover = Raised(plan).ToDictionary(input => (input.Firm, Network.ProductOf(input.Link)), input => input.Stock);
        var p = Parameters with { Network = WithStock(Network, Parameters.StockScale, cover) };
        if (InTurn is { } outage)
        {
            int[][] targets = [.. outage.Firms.Skip(first).Take(count).Select(firm => (int[])[firm])];
            var effects = new OutageStudy(p, Seed, outage.Steps, outage.Capacity).Run(targets, new(), cancellation);
            return Array.ConvertAll(effects, effect => (CountsDemand ? effect.LostDemand : effect.Loss) ?? double.NaN);
        }
        return
        [
            .. from replica in Enumerable.Range(first, count)
            let result = Simulation.Run(p, Seed, replica, cancellation: cancellation)
            select (CountsDemand ? result.LostDemand : result.LostOutput) ?? double.NaN,
        ];
    }

    /// <summary>The mean loss of the struck firms themselves while they are struck, which no stock can prevent.</summary>
    public double DirectLoss()
    {
        if (InTurn is { } outage)
            return Math.Min(outage.Steps, Parameters.Steps)
                * outage.Firms.Average(firm => Own(Economy.Graph.PositionOf(firm), outage.Capacity, 0));
        var shocks = new ShockPath(Economy);
        double loss = 0;
        for (int step = 0; step < Parameters.Steps; step++)
        {
            shocks.MoveTo(step);
            for (int firm = 0; firm < Economy.Firms; firm++)
                loss += Own(firm, shocks.Ceilings[firm], shocks.DemandChanges[firm]);
        }
        return loss;

        double Own(int firm, double ceiling, double demandChange) =>
            LossUnit
            * Economy.Size[firm]
            * Math.Max((CountsDemand ? Economy.Households[firm] * Math.Max(1 + demandChange, 0) : 1) - ceiling, 0);
    }
}
