namespace SupplyChain.Experiments.Requests;

/// <summary>How a request writes a structured parameter that is a list of objects. Reading, writing, OpenAPI and the form follow from its fields.</summary>
public abstract class ListParameter(string name)
{
    private const int MaxEntries = 1000;

    public static IReadOnlyList<ListParameter> All { get; } = [new OutageList(), new ShockList(), new HazardList()];

    public StructuredParameter Definition { get; } = (StructuredParameter)ParameterCatalog.Find(name)!;

    public string Name => Definition.Name;

    /// <summary>What one entry is called, such as "Shock".</summary>
    public string Noun => Definition.Label.TrimEnd('s');

    /// <summary>The fields of one entry.</summary>
    public abstract IReadOnlyList<RequestField> Fields { get; }

    /// <summary>The texts with which a form begins a new entry.</summary>
    public abstract JsonObject Suggest(Parameters economy);

    /// <summary>An entry in a sentence, where its fields alone are hard to picture.</summary>
    public virtual string? Describe(JsonObject entry, Parameters economy, Units units) => null;

    /// <summary>Those sentences for all of a request's entries.</summary>
    public static IEnumerable<string> Sentences(ExperimentRequest request) =>
        from list in All
        from entry in (request.Json["parameters"]![list.Name]?.AsArray() ?? []).OfType<JsonObject>()
        let sentence = list.Describe(entry, request.Parameters, request.Units)
        where sentence is not null
        select entry["name"] is { } name ? $"{name}: {char.ToLowerInvariant(sentence[0])}{sentence[1..]}" : sentence;

    /// <summary>Adds those that an economy has, and its stake, to a request's <c>parameters</c>.</summary>
    public static void WriteAll(Parameters economy, JsonObject parameters)
    {
        foreach (var list in All.Where(list => list.Definition.IsGiven(economy)))
            parameters[list.Name] = new JsonArray([
                .. list.EntriesOf(economy).Select(entry => entry.WriteTo([], list.Fields, economy.Network)),
            ]);
        StakeFields.Write(economy, parameters);
    }

    internal Parameters Read(ValueReader given, Parameters economy, FieldReader reader)
    {
        string shape = $"{{{string.Join(", ", Fields.Select(field => field.Name))}}}";
        List<FieldValues> entries = [];
        foreach (var item in given.Items($"a list of {shape}", MaxEntries) ?? [])
        {
            if (item.Fields(shape) is not { } fields)
                continue;
            entries.Add(reader.Read(Fields, fields));
            Check(entries[^1], fields);
            fields.RefuseUnknown();
        }
        return With(economy, entries);
    }

    internal abstract IEnumerable<FieldValues> EntriesOf(Parameters economy);

    internal abstract Parameters With(Parameters economy, IEnumerable<FieldValues> entries);

    /// <summary>Refuses fields that contradict each other in a way that <see cref="With"/> would hide.</summary>
    private protected virtual void Check(FieldValues entry, ObjectReader given) { }
}
