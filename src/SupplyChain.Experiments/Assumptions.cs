using SupplyChain.Experiments.Requests;
using SupplyChain.Model;
using SupplyChain.Model.Graphs;
using SupplyChain.Model.Networks;

namespace SupplyChain.Experiments;

/// <summary>What an imported network gave an economy, and what was assumed in its place.</summary>
public sealed class Assumptions
{
    private readonly ExperimentRequest _request;
    private readonly Parameters _economy;
    private readonly SupplyNetwork _network;

    private Assumptions(ExperimentRequest request, Parameters economy) =>
        (_request, _economy, _network) = (request, economy, economy.Network!);

    /// <summary>A few sentences, or none on a random network.</summary>
    public static string[] Of(ExperimentRequest request)
    {
        string[][] cases =
        [
            .. request
                .Grid.Corners()
                .Where(cell => cell.Network is not null)
                .DistinctBy(cell => (cell.Network, cell.Model))
                .Select(cell => new Assumptions(request, cell).Sentences().OfType<string>().ToArray()),
        ];
        return
        [
            .. cases
                .SelectMany(sentences => sentences)
                .Distinct()
                .Select(sentence => cases.All(other => other.Contains(sentence)) ? sentence : $"In some cells: {sentence}"),
        ];
    }

    /// <summary>The links that share an input with others, by what made them one.</summary>
    internal static (int BySector, int ByProduct) PooledLinks(SupplyNetwork network, PooledInputs inputs)
    {
        var graph = inputs.Graph;
        var named = (
            from input in Enumerable.Range(0, graph.Inputs)
            where graph.LinksOf(input) > 1
            from link in Enumerable.Range(graph.FirstLinkOf(input), graph.LinksOf(input))
            select network.LinkAttributes.Products?[inputs.NetworkLinks[link]] is not null
        )
            .CountBy(hasProduct => hasProduct)
            .ToDictionary();
        return (named.GetValueOrDefault(false), named.GetValueOrDefault(true));
    }

    private string?[] Sentences()
    {
        if (_economy.Model != ModelKind.DemandLed)
            return [$"Every link was taken for a critical input of its own, with a buffer of {Value("kappa", "step")}.", Flows()];
        var inputs = PooledInputs.Of(_economy)!;
        return [Stock(inputs), Needs(inputs), Pooling(inputs), Flows(), SpareCapacity(), Absences(), TimeScales()];
    }

    private string Stock(PooledInputs inputs)
    {
        int all = inputs.Graph.Inputs,
            assumed = Enumerable.Range(0, all).Count(input => inputs.StockOf(input).KappaShare > 0);
        return (
                assumed == 0
                    ? $"The network gave the stock of all {Format.Count(all, "input")}."
                    : $"Stock was assumed for {Format.Count(assumed)} of {Format.Count(all, "input")}, at {Value("kappa", "step")}{(IsVaried("kappa") ? "" : " of use")}."
            )
            + (
                _economy.StockScale == 1 && !IsVaried("stockScale")
                    ? ""
                    : $" Every stock was multiplied by {Value("stockScale")}."
            );
    }

    private string Needs(PooledInputs inputs)
    {
        var needs = Enumerable
            .Range(0, inputs.Graph.Inputs)
            .CountBy(input => inputs.NeedOf(input, Need.Critical))
            .OrderBy(need => need.Key);
        string counts = InWords(needs.Select(need => $"{Format.Count(need.Value)} {Json.Word(need.Key)}"));
        return _network.LinkAttributes.Needs is not null
            ? $"The network gave the needs of its inputs: {counts}."
            : "Every input was assumed to be critical, so a firm stops without any one of them.";
    }

    private string? Pooling(PooledInputs inputs)
    {
        var (bySector, byProduct) = PooledLinks(_network, inputs);
        string[] reasons =
        [
            .. from pooled in new[]
            {
                (Links: bySector, Why: "their suppliers share a sector"),
                (Links: byProduct, Why: "they carry the same product"),
            }
            where pooled.Links > 0
            select $"{Format.Count(pooled.Links, "link")} {(pooled.Links == 1 ? "was" : "were")} pooled because {pooled.Why}.",
        ];
        return reasons.Length == 0 ? "No supplier could stand in for another." : string.Join(' ', reasons);
    }

    private string? Flows() =>
        _network switch
        {
            { Flows: null } => "The network has no flows, so each firm was assumed to buy equally from its suppliers.",
            { FinalDemand: not null } => null,
            _ when _economy.EffectiveInputShare is not null =>
                $"The network lacks final demand, so it was derived by taking a firm's purchases for a share of its output: {Value("inputShare")}.",
            _ => $"The network lacks final demand, so households were assumed to order {Value("demand")} of each good.",
        };

    private string? SpareCapacity() =>
        Lacking(_network.FirmAttributes.SpareCapacity) is > 0 and var firms
            ? $"Spare capacity was assumed for {Format.Count(firms)} of {Format.Count(_network.Firms, "firm")}, at {(IsVaried("spareCapacity") ? Value("spareCapacity") : Format.Percent(_economy.SpareCapacity))}."
            : null;

    private string? Absences()
    {
        (bool Absent, string What)[] parts = [(_network.LinkAttributes.LeadTimes is null, "lead times")];
        return parts.Any(part => part.Absent)
            ? $"There were no {InWords(parts.Where(part => part.Absent).Select(part => part.What), "or")}."
            : null;
    }

    private string TimeScales() =>
        $"Firms were assumed to restock over {Value("restockSteps", "step")}, and to regain lost capacity over {Value("hiringSteps", "step")}.";

    private int Lacking(IReadOnlyList<double?>? column) => column?.Count(value => value is null) ?? _network.Firms;

    private bool IsVaried(string name) => _request.Grid.Variables.Any(variable => variable.Name == name);

    private string Value(string name, string? unit = null) =>
        IsVaried(name) ? $"the varied {name}"
        : ParameterCatalog.FindNumber(name)!.Get(_economy) is var value && unit is null ? Format.Number(value)
        : $"{Format.Number(value)} {_request.Units.Say(value == 1 ? unit! : $"{unit}s")}";

    private static string InWords(IEnumerable<string> items, string conjunction = "and") =>
        items.ToArray() is [_, .., var last] all ? $"{string.Join(", ", all[..^1])} {conjunction} {last}" : string.Concat(items);
}
