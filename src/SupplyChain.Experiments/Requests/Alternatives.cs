namespace SupplyChain.Experiments.Requests;

/// <summary>Other assumptions, under which a result is measured again.</summary>
/// <param name="Parameters">The request's own, with the alternative's changes.</param>
public sealed record Alternative(string Name, Parameters Parameters);

/// <summary>A list of {name, parameters}. A kind that declares it finds them in <see cref="ExperimentRequest.Alternatives"/>.</summary>
public sealed record AlternativesField()
    : RequestField(
        "alternatives",
        "Other assumptions",
        "Each has a name and the parameters that it changes. The result is measured again under each."
    )
{
    public const int MaxCount = 12,
        MaxNameLength = 80;

    public static AlternativesField Instance { get; } =
        new() { IsOptional = true, HasUseIn = economy => economy.Uses("stockScale") };

    /// <summary>The time scales of the replay of Belgium's lockdown.</summary>
    public static JsonObject SlowTimeScales =>
        new()
        {
            ["restockSteps"] = 14,
            ["hiringSteps"] = 56,
            ["firingSteps"] = 28,
        };

    /// <summary>What an alternative may set. The firms and their links stay, so that results can be compared firm by firm.</summary>
    public static IEnumerable<ParameterDefinition> Changeable =>
        ParameterCatalog.All.Where(parameter =>
            parameter.Name is not ("model" or "firms" or "inputs" or "topology" or "tailExponent" or "suppliersPerInput")
        );

    /// <summary>Half and twice the stock, the other rules for needs and pooling, and slow time scales, as far as they change anything.</summary>
    public static JsonArray Usual(Parameters p)
    {
        var network = p.Network;
        var links = Enumerable.Range(0, network?.Links.Count ?? 0);
        bool allCritical = p.AssumedNeed == AssumedNeed.Critical,
            bySector = p.PoolBy == PoolBy.Sector;
        int Inputs(PoolBy poolBy) =>
            links.DistinctBy(link => (network!.Links[link].Customer, network.ProductOf(link, poolBy))).Count();
        (string Name, JsonObject Changes, bool Matters)[] usual =
        [
            ("Half the stock", new() { ["stockScale"] = p.StockScale / 2 }, p.StockScale > 0),
            ("Twice the stock", new() { ["stockScale"] = p.StockScale * 2 }, p.StockScale > 0),
            (
                allCritical ? "Needs by share of costs" : "Every input critical",
                new() { ["assumedNeed"] = allCritical ? "byShare" : "critical" },
                links.Any(link => network!.NeedOf(link) is null)
            ),
            (
                bySector ? "Pooled by product only" : "Pooled by sector",
                new() { ["poolBy"] = bySector ? "product" : "sector" },
                Inputs(PoolBy.Sector) != Inputs(PoolBy.Product)
            ),
            (
                "Slow time scales",
                SlowTimeScales,
                SlowTimeScales.Any(slow => ParameterCatalog.FindNumber(slow.Key)!.Get(p) != (int)slow.Value!)
            ),
        ];
        return
        [
            .. from one in usual where one.Matters select new JsonObject { ["name"] = one.Name, ["parameters"] = one.Changes },
        ];
    }

    /// <summary>The request again with the usual alternatives: "How sure is this?".</summary>
    public static JsonObject AddUsual(ExperimentRequest source)
    {
        var request = source.Json.DeepClone().AsObject();
        request["name"] = $"{Spelling.Shorten(source.Description.Name, Description.MaxNameLength - 25)} (how sure is this?)";
        request[Instance.Name] = Usual(source.Parameters);
        return request;
    }

    /// <summary>The name of the column with the loss under an alternative: lossUnder1 for the first.</summary>
    public static string ColumnOf(int place) => Invariant($"lossUnder{place + 1}");

    public static IEnumerable<Column> Columns(ExperimentRequest request) =>
        request.Alternatives.Select((alternative, place) => new Column(ColumnOf(place), $"Loss: {alternative.Name}"));

    internal static GivenAlternatives? Read(ValueReader? given, Parameters economy)
    {
        const string Shape = "{name, parameters}";
        List<Alternative> found = [];
        foreach (
            var fields in (given?.Items($"a list of {Shape}", MaxCount) ?? [])
                .Select(item => item.Fields(Shape))
                .OfType<ObjectReader>()
        )
        {
            string? name = fields.Required("name", "a few words")?.Text(MaxNameLength)?.Trim();
            if (name == "" || (name is not null && found.Exists(other => other.Name == name)))
                fields.Refuse("name", "must be neither blank nor that of another alternative.");
            var changes = fields.Required("parameters", "the parameters that differ")?.Fields();
            found.Add(new(name ?? "", changes is null ? economy : ParameterReader.Over(economy, changes, Changeable)));
            changes?.RefuseUnknown(other =>
                ParameterCatalog.Find(other) is null ? null : "It is the same under every alternative."
            );
            fields.RefuseUnknown();
        }
        return found.Count == 0 ? null : new(found, JsonNode.Parse(given!.Element.GetRawText())!);
    }

    /// <summary>Each must make a request of its own that the kind accepts.</summary>
    internal static void Check(ExperimentRequest request, Faults faults, Limits limits)
    {
        foreach (var (place, alternative) in request.Alternatives.Index())
        {
            var own = new Faults();
            foreach (var fault in ParameterRules.Check(alternative.Parameters))
                own.Add($"parameters.{fault.Name}", $"parameters.{fault.Message}");
            foreach (
                var parameter in Changeable.Where(one =>
                    request.Json[Instance.Name]![place]!["parameters"]![one.Name] is not null
                )
            )
            {
                if ((request.Kind.WhyUnused(parameter.Name) ?? parameter.WhyUnused(alternative.Parameters)) is { } why)
                    own.Add($"parameters.{parameter.Name}", $"parameters.{ParameterRules.Unused(parameter.Name, why).Message}");
            }
            if (!own.Any)
                request.Kind.Plan(request.Under(alternative)).Check(own, limits);
            foreach (var (field, message) in own.All)
                faults.Add(Invariant($"alternatives[{place}].{field}"), Invariant($"Under alternatives[{place}]: {message}"));
        }
    }
}

/// <summary>The value of an <see cref="AlternativesField"/>, and how the request wrote it.</summary>
internal sealed record GivenAlternatives(IReadOnlyList<Alternative> All, JsonNode Json);
