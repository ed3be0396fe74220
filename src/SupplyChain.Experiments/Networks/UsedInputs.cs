using SupplyChain.Importing.Attributes;
using SupplyChain.Model.DemandLed;
using SupplyChain.Model.Engine;
using SupplyChain.Model.Graphs;
using SupplyChain.Model.Networks;

namespace SupplyChain.Experiments.Networks;

/// <summary>A link as the demand-led model uses it. Its stock and its need are those of the whole input that it is part of.</summary>
/// <param name="Link">Its place among the network's links, from 0.</param>
/// <param name="Suppliers">How many links the input has.</param>
public sealed record UsedLink(
    int Link,
    string Supplier,
    string Product,
    int Suppliers,
    double? Flow,
    int LeadTime,
    double Stock,
    bool StockIsAssumed,
    Need Need,
    bool NeedIsAssumed
);

/// <summary>Asks the model what it makes of a network's links.</summary>
public sealed class UsedInputs
{
    private readonly CellLife _life;

    public UsedInputs(Parameters economy)
    {
        // Without flows, a dense network has a stationary state only if its firms are productive enough.
        if (economy.Network!.Flows is null && StationaryState.WhyNone(economy) is not null)
            economy = economy with { Productivity = 2 * Graph.Of(economy.Network).Leontief.Radius };
        _life = new(economy, new(economy, new(0, 0), SimulationOptions.Default, CancellationToken.None));
    }

    /// <summary>The same from words. Those that are left out have the defaults of a request.</summary>
    /// <exception cref="InvalidRequestException">A word is wrong.</exception>
    public static IEnumerable<UsedLink> Of(SupplyNetwork network, string firm, string? poolBy, string? assumedNeed)
    {
        string label = new NameIndex(network).Find(firm)
            ?? throw new InvalidRequestException(
                nameof(firm),
                $"firm must be a firm's label or name. {Spelling.Nearest(firm, network.Labels)}".Trim()
            );
        var economy = Parameters.DemandLed with { Network = network };
        economy = economy with
        {
            PoolBy = Choice(nameof(poolBy), poolBy, economy.PoolBy),
            AssumedNeed = Choice(nameof(assumedNeed), assumedNeed, economy.AssumedNeed),
        };
        return new UsedInputs(economy).Of(network.Labels.TakeWhile(other => other != label).Count());

        static T Choice<T>(string name, string? word, T usual)
            where T : struct, Enum =>
            Enum.GetValues<T>().ToDictionary(value => Json.Word(value)) is var known
            && known.TryGetValue(word ?? Json.Word(usual), out var chosen)
                ? chosen
                : throw new InvalidRequestException(name, $"{name} must be {Format.List(known.Keys, "or")}.");
    }

    /// <summary>A firm's links, input by input.</summary>
    public IEnumerable<UsedLink> Of(int firm)
    {
        var (world, inputs, graph, network) = (_life.World, _life.World.Inputs!, _life.World.Graph, _life.Parameters.Network!);
        int position = graph.PositionOf(firm);
        return from input in Enumerable.Range(graph.FirstInput[position], graph.InputsOf(position))
               let links = inputs.NetworkLinks[graph.FirstLinkOf(input)..graph.FirstLinkOf(input + 1)]
               orderby links.Min()
               from link in links.Order()
               select new UsedLink(
                   link,
                   network.Labels[network.Links[link].Supplier],
                   network.ProductOf(link, _life.Parameters.PoolBy),
                   links.Length,
                   network.Flows?[link],
                   network.LinkAttributes.LeadTimes?[link] ?? 0,
                   DemandLedModel.StockGoal(_life, input),
                   inputs.StockOf(input).KappaShare > 0,
                   world.NeedOf(position, input),
                   inputs.NeedOf(input, Need.Critical) != inputs.NeedOf(input, Need.Optional)
               );
    }
}
