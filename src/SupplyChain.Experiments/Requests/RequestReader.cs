using System.Text.Json;
using System.Text.Json.Nodes;
using SupplyChain.Model;

namespace SupplyChain.Experiments.Requests;

/// <summary>Turns the JSON of a request into a plan, or refuses it with every fault that it has.</summary>
public static class RequestReader
{
    /// <summary>Up to the largest whole number that JavaScript and R still read exactly.</summary>
    public static NumberField Seed { get; } =
        new(
            "seed",
            "Seed",
            "The same seed gives the same networks, shocks and digits.",
            new(0, (1L << 53) - 1, Whole: true),
            Default: 1
        );

    /// <summary>The kind chosen, or else the one that a request file names. With neither it is a sweep if it has axes, and a run if not.</summary>
    public static ExperimentKind KindOf(JsonElement body, string? chosen = null)
    {
        var fields = ObjectReader.ForBody(body, new());
        string name = chosen ?? fields["kind"]?.Element.ToString() ?? (fields["axes"] is null ? "run" : "sweep");
        return ExperimentKind.Find(name)
            ?? throw new InvalidRequestException(
                "kind",
                $"kind must be one of {string.Join(", ", ExperimentKind.All.Select(kind => kind.Name))}, but is \"{Spelling.Shorten(name, 40)}\"."
            );
    }

    /// <summary>Reads a new request.</summary>
    /// <exception cref="InvalidRequestException">It has faults, or asks for more than the limits allow.</exception>
    public static async Task<ExperimentPlan> ReadAsync(
        ExperimentKind kind,
        JsonElement body,
        Limits limits,
        INetworkSource? networks = null,
        CancellationToken cancellation = default
    )
    {
        var plan = kind.Plan(await ReadFieldsAsync(kind, body, limits, networks, cancellation));

        var faults = new Faults();
        plan.Check(faults, limits);
        if (!faults.Any && plan.Work > limits.MaxWork)
            faults.Add(
                "body",
                $"The request is too much work: {Limits.Exceeded(plan.Work, "firm-steps", limits.MaxWork, nameof(Limits.MaxWork))}"
            );
        faults.ThrowIfAny();
        return plan;
    }

    /// <summary>Reads a request that was accepted before.</summary>
    public static async Task<ExperimentPlan> ReadStoredAsync(
        string kindName,
        string json,
        INetworkSource? networks,
        CancellationToken cancellation = default
    )
    {
        var kind = ExperimentKind.Find(kindName)
            ?? throw new InvalidDataException($"This release has no experiments of the kind {kindName}.");
        return kind.Plan(await ReadFieldsAsync(kind, JsonElement.Parse(json), Limits.None, networks, cancellation));
    }

    private static async Task<ExperimentRequest> ReadFieldsAsync(
        ExperimentKind kind,
        JsonElement body,
        Limits limits,
        INetworkSource? networks,
        CancellationToken cancellation
    )
    {
        var faults = new Faults();
        var fields = ObjectReader.ForBody(body, faults);
        var json = new JsonObject();
        var values = new Dictionary<RequestField, object?>();

        // A request file says what it is, so that the same file can be posted or given to the command line.
        if (
            fields["kind"] is { } named
            && (named.Element.ValueKind != JsonValueKind.String || ExperimentKind.Find(named.Element.GetString()!) != kind)
        )
            named.RefuseAsNot($"\"{kind.Name}\" here");
        json["kind"] = kind.Name;

        var description = new Description(kind.Title, [], "").Read(fields);
        description.WriteTo(json);
        ReadDeclared([Seed, .. kind.Fields], fields, json, values);
        if (
            values.FirstOrDefault(entry => entry.Key.Name == RequestField.Replicas.Name).Value is double replicas
            && replicas > limits.MaxReplicas
        )
            fields.Refuse(
                RequestField.Replicas.Name,
                $"asks for {Limits.Exceeded(replicas, "replicas", limits.MaxReplicas, nameof(Limits.MaxReplicas))}"
            );

        var gridReader = new GridReader(kind, fields, faults, limits);
        var grid = await gridReader.ReadAsync(networks, cancellation);
        fields.RefuseUnknown(name =>
            name == "axes" ? $"A {kind.Name} has no axes."
            : name is "network" or "outages" || ParameterCatalog.All.Any(parameter => parameter.Name == name)
                ? "It belongs inside parameters."
            : null
        );
        faults.ThrowIfAny();

        json["parameters"] = gridReader.ParametersJson(grid);
        if (kind.Axes.Max > 0)
            json["axes"] = gridReader.AxesJson;
        return new()
        {
            Kind = kind,
            Description = description,
            Seed = (long)(double)values[Seed]!,
            NetworkId = gridReader.NetworkId,
            Grid = grid,
            Json = json,
            Values = values,
        };
    }

    private static void ReadDeclared(
        IEnumerable<RequestField> declared,
        ObjectReader fields,
        JsonObject json,
        Dictionary<RequestField, object?> values
    )
    {
        foreach (var field in declared)
        {
            switch (field)
            {
                case NumberField number:
                    double? value = fields.Number(number);
                    (values[field], json[field.Name]) = (value, value);
                    break;
                case FlagField flag:
                    bool set = fields[field.Name]?.Flag() ?? flag.Default;
                    (values[field], json[field.Name]) = (set, set);
                    break;
                case GroupField group:
                    var child = fields.Child(field.Name);
                    var childJson = new JsonObject();
                    ReadDeclared(group.Fields, child, childJson, values);
                    child.RefuseUnknown();
                    json[field.Name] = childJson;
                    break;
            }
        }
    }
}
