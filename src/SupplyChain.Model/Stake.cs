namespace SupplyChain.Model;

/// <summary>What a firm's lost sales are counted in.</summary>
public enum StakeKind
{
    /// <summary>Its value added, or else its output less its purchases. Over all firms, that counts each sale once.</summary>
    ValueAdded,

    /// <summary>Its sales, which count a product again at each stage that it passes.</summary>
    Sales,

    /// <summary>Its margin on its sales, and nothing without one.</summary>
    Margin,

    /// <summary>Its jobs, and nothing without any.</summary>
    Jobs,
}

/// <summary>Whose loss counts, and in what money, in the demand-led model.</summary>
/// <param name="Of">What gives each firm its weight.</param>
public sealed record Stake(StakeKind Of = StakeKind.ValueAdded)
{
    /// <summary>The firms, by number from 0, or null for all.</summary>
    public IReadOnlyList<int>? Firms { get; init; }

    /// <summary>Each firm's weight, by its number: money for a period of the table, or jobs. It is 0 outside the stake.</summary>
    /// <exception cref="ArgumentException">The parameters break <see cref="ParameterRules"/>, or have no stationary state.</exception>
    public double[] WeightsIn(Parameters p, long seed = 1, int replica = 0)
    {
        StationaryState.TotalOutput(Simulation.Validated(p with { Stake = this }));
        var world = new World(p, new(seed, replica), SimulationOptions.Default, CancellationToken.None);
        return Weights(p, world.Graph, world.Flows!);
    }

    internal double[] Weights(Parameters p, Graph graph, StationaryFlows flows)
    {
        double[] weights = new double[graph.Firms];
        foreach (int firm in Members(p))
            weights[firm] = WeightOf(p, firm, flows.Output[graph.PositionOf(firm)], flows.PurchasesOf(graph.PositionOf(firm)));
        return weights;
    }

    internal IEnumerable<int> Members(Parameters p) => Firms ?? Enumerable.Range(0, p.FirmCount);

    // Without flows every firm has some output, and buys the same share of it on each link.
    internal bool IsEmptyIn(Parameters p)
    {
        var (flows, graph) = (StationaryFlows.Of(p), p.Network is null ? null : Graph.Of(p.Network));
        return !Members(p)
            .Any(firm =>
            {
                int position = graph?.PositionOf(firm) ?? firm;
                return WeightOf(
                        p,
                        firm,
                        flows?.Output[position] ?? 1,
                        flows?.PurchasesOf(position) ?? (graph?.InputsOf(position) ?? 0) / p.Productivity
                    ) > 0;
            });
    }

    private double WeightOf(Parameters p, int firm, double output, double purchases) =>
        Of switch
        {
            StakeKind.ValueAdded => p.Network?.FirmAttributes.ValueAdded?[firm] ?? Math.Max(output - purchases, 0),
            StakeKind.Sales => output,
            StakeKind.Margin => p.Network?.FirmAttributes.Margin?[firm] * output ?? 0,
            _ => p.Network?.FirmAttributes.Jobs?[firm] ?? 0,
        };
}
