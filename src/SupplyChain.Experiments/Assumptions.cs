using SupplyChain.Importing.Attributes;
using SupplyChain.Model.Engine;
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
                .DistinctBy(cell => (cell.Network, cell.Model, cell.PoolBy, cell.AssumedNeed))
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
        if (!_economy.Uses("poolBy"))
            return [$"Every link was taken for a critical input of its own, with a buffer of {Value("kappa", "step")}.", Flows()];
        var (inputs, known) = (PooledInputs.Of(_economy)!, _network.FirmAttributes);
        return
        [
            Stake(),
            Hazards(),
            Stock(inputs),
            Needs(inputs),
            Pooling(inputs),
            Flows(),
            Filled("Spare capacity was", "spareCapacity", known.SpareCapacity),
            Filled("Finished goods were", "outputStock", known.OutputStock, "step"),
            Filled("Customers' patience was", "patienceSteps", known.PatienceSteps, "step"),
            Absences(),
            TimeScales(),
        ];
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
            )
            + (
                OverriddenStocks.In(_network, _ => true).Count is > 0 and var links
                    ? $" On {Format.Count(links, "link")}, the link's own stock went before the firm's."
                    : ""
            );
    }

    private string? Stake()
    {
        if (_economy.Stake is not { } stake)
            return null;
        var (known, firms) = (_network.FirmAttributes, stake.Members(_economy).ToList());
        string Without(IReadOnlyList<double?>? column, string what) =>
            firms.Count(firm => column?[firm] is null) is > 0 and var count
                ? $" {what} for {Format.Count(count)} of {Format.Count(firms.Count, "firm")}."
                : "";
        var words = StakeWords.Of(_request)!;
        return $"The stake is the {words.Noun} of {words.Whose}."
            + stake.Of switch
            {
                StakeKind.ValueAdded => Without(
                    known.ValueAdded,
                    "It was taken as output less purchases within the network, which leaves any imports in it,"
                ),
                StakeKind.Margin => Without(known.Margin, "No margin is given, so nothing counts,"),
                StakeKind.Jobs => Without(known.Jobs, "No jobs are given, so nothing counts,"),
                _ => "",
            };
    }

    private string? Hazards()
    {
        if (_economy.Hazards.Count == 0)
            return null;
        if (_request.Grid.Variables.Any(axis => Varied.RootOf(axis.Name) is "hazards" or "hazardSteps"))
            return "The varied hazards struck by chance, and their events were independent of each other.";
        int spared = _economy.Hazards.Any(hazard => hazard is { By: HazardBy.Firm, Rate: null })
            ? _network.FirmAttributes.FailureRate?.Count(rate => rate is null) ?? _network.Firms
            : 0;
        return $"{string.Join(' ', ListParameter.Sentences(_request))} Events were independent of each other."
            + (spared == 0 ? "" : $" No failure rate is given for {Format.Count(spared, "firm")}, so it was taken for 0.");
    }

    private string Needs(PooledInputs inputs)
    {
        var graph = inputs.Graph;
        int assumed = Enumerable
            .Range(0, graph.Inputs)
            .Count(input => inputs.NeedOf(input, Need.Critical) != inputs.NeedOf(input, Need.Optional));
        if (assumed == graph.Inputs && _economy.AssumedNeed == AssumedNeed.Critical)
            return "Every input was assumed to be critical, so a firm stops without any one of them.";
        string source =
            assumed == 0
                ? "The network gave the needs of its inputs"
                : $"Needs were assumed for {Format.Count(assumed)} of {Format.Count(graph.Inputs, "input")}, "
                    + (_economy.AssumedNeed == AssumedNeed.Critical ? "as critical" : "from their shares of the buyer's output");
        if (graph.Inputs == 0 || StationaryState.WhyNone(_economy) is not null)
            return $"{source}.";

        var world = new World(_economy, new(_request.Seed, 0), SimulationOptions.Default, CancellationToken.None);
        var needs =
            from firm in Enumerable.Range(0, graph.Firms)
            from input in Enumerable.Range(graph.FirstInput[firm], graph.InputsOf(firm))
            select world.NeedOf(firm, input);
        return $"{source}: {Format.List(needs.CountBy(need => need).OrderBy(need => need.Key).Select(need => $"{Format.Count(need.Value)} {Json.Word(need.Key)}"))}.";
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

    /// <summary>A parameter that stands in where a column of the firms is blank. Without a unit it is a share.</summary>
    private string? Filled(string subject, string name, IReadOnlyList<double?>? column, string? unit = null) =>
        (column?.Count(value => value is null) ?? _network.Firms) is > 0 and var firms
        && (IsSet(name) || column is not null || unit is null)
            ? $"{subject} assumed for {Format.Count(firms)} of {Format.Count(_network.Firms, "firm")}, at {(unit is null && !IsVaried(name) ? Format.Percent(Number(name)) : Value(name, unit))}."
            : null;

    private string? Absences()
    {
        var (firms, links) = (_network.FirmAttributes, _network.LinkAttributes);
        string[] absent =
        [
            .. from part in new[]
            {
                (What: "lead times", IsThere: links.LeadTimes is not null),
                (What: "finished goods", IsThere: firms.OutputStock is not null || IsSet("outputStock")),
                (What: "customers who wait", IsThere: firms.PatienceSteps is not null || IsSet("patienceSteps")),
                (What: "backup sources", IsThere: links.Backup is not null),
            }
            where !part.IsThere
            select part.What,
        ];
        return absent.Length == 0 ? null : $"There were no {Format.List(absent, "or")}.";
    }

    private string TimeScales() =>
        $"Firms were assumed to restock over {Value("restockSteps", "step")}, and to regain lost capacity over {Value("hiringSteps", "step")}.";

    private double? Number(string name) => ParameterCatalog.FindNumber(name)!.Get(_economy);

    private bool IsSet(string name) => IsVaried(name) || Number(name) > 0;

    private bool IsVaried(string name) => _request.Grid.Variables.Any(variable => variable.Name == name);

    private string Value(string name, string? unit = null) =>
        IsVaried(name) ? $"the varied {name}"
        : Number(name) is var value && unit is null ? Format.Number(value)
        : $"{Format.Number(value)} {_request.Units.Say(value == 1 ? unit! : $"{unit}s")}";
}
