using SupplyChain.Model;
using SupplyChain.Model.DemandLed;
using SupplyChain.Model.Engine;
using SupplyChain.Model.Networks;

namespace SupplyChain.Experiments.Networks;

/// <summary>A link as the demand-led model uses it. Its stock and its need are those of the whole input that it is part of.</summary>
internal sealed record UsedLink(
    int Link,
    int Input,
    string Product,
    int Suppliers,
    double Flow,
    double Stock,
    bool StockIsAssumed,
    Need Need,
    bool NeedIsAssumed
);

/// <summary>Asks the model what it makes of a network's links.</summary>
internal sealed class UsedInputs(Parameters economy)
{
    private readonly CellLife _life = new(economy, new(economy, new(0, 0), SimulationOptions.Default, CancellationToken.None));

    public IEnumerable<UsedLink> Of(int firm)
    {
        var (world, inputs, graph) = (_life.World, _life.World.Inputs!, _life.World.Graph);
        int position = graph.PositionOf(firm);
        return from input in Enumerable.Range(graph.FirstInput[position], graph.InputsOf(position))
            from link in Enumerable.Range(graph.FirstLinkOf(input), graph.LinksOf(input))
            let number = inputs.NetworkLinks[link]
            orderby number
            select new UsedLink(
                number,
                input,
                economy.Network!.ProductOf(number, economy.PoolBy),
                graph.LinksOf(input),
                world.Flows!.FlowOf(graph, link, position),
                DemandLedModel.StockGoal(_life, input),
                inputs.StockOf(input).KappaShare > 0,
                world.NeedOf(position, input),
                inputs.NeedOf(input, Need.Critical) != inputs.NeedOf(input, Need.Optional)
            );
    }
}
