using System.Text.Json;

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
        )
        {
            Topic = Topic.Rare,
        };

    /// <summary>The kind chosen, or else the one that a request file names. With neither, its observations, axes, points or ranges tell; with none it is a run.</summary>
    public static ExperimentKind KindOf(JsonElement body, string? chosen = null)
    {
        var fields = ObjectReader.ForBody(body, new());
        string name = chosen
            ?? fields["kind"]?.Element.ToString()
            ?? (
                fields[ObservedField.Instance.Name] is not null ? "calibration"
                : fields["ranges"] is not null ? "sensitivity"
                : (fields["axes"] ?? fields["points"]) is null ? "run"
                : "sweep"
            );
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
        var (plan, faults) = (await ReadImportedAsync(kind, body, limits, networks, cancellation), new Faults());
        plan.CheckNew(faults);
        faults.ThrowIfAny();
        return plan;
    }

    /// <summary>Reads a request that another service, perhaps of an earlier release, is said to have run.</summary>
    /// <exception cref="InvalidRequestException">It has faults, or asks for more than the limits allow.</exception>
    public static async Task<ExperimentPlan> ReadImportedAsync(
        ExperimentKind kind,
        JsonElement body,
        Limits limits,
        INetworkSource? networks,
        CancellationToken cancellation
    )
    {
        var faults = new Faults();
        var request = await ReadFieldsAsync(kind, body, limits, networks, faults, isNew: true, cancellation);
        if (faults.Any)
        {
            FaultsOfTheWhole.AddDespite(faults, request, limits);
            faults.ThrowIfAny();
        }

        // Without flows, a network's stationary state takes a long iteration. The checks find it done, and here it can be stopped.
        if (request.Grid is { Count: 1, Fixed.Network.Flows: null })
            StationaryState.WhyNone(request.Grid[0], cancellation);

        var plan = kind.Plan(request);
        FaultsOfTheWhole.Add(faults, plan, limits);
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
        var faults = new Faults();
        var request = await ReadFieldsAsync(
            kind,
            JsonElement.Parse(json),
            Limits.None,
            networks,
            faults,
            isNew: false,
            cancellation
        );
        faults.ThrowIfAny();
        return kind.Plan(request);
    }

    private static async Task<ExperimentRequest> ReadFieldsAsync(
        ExperimentKind kind,
        JsonElement body,
        Limits limits,
        INetworkSource? networks,
        Faults faults,
        bool isNew,
        CancellationToken cancellation
    )
    {
        var fields = ObjectReader.ForBody(body, faults);
        var json = new JsonObject();

        // A request file says what it is, so that the same file can be posted or given to the command line.
        if (
            fields["kind"] is { } named
            && (named.Element.ValueKind != JsonValueKind.String || ExperimentKind.Find(named.Element.GetString()!) != kind)
        )
            named.RefuseAsNot($"\"{kind.Name}\" here");
        json["kind"] = kind.Name;

        var description = new Description(kind.Title, [], "").Read(fields);
        description.WriteTo(json);
        var gridReader = new GridReader(kind, fields, faults, limits);
        var grid = await gridReader.ReadAsync(networks, cancellation);

        RequestField[] declared = [Seed, .. kind.Fields];
        var units =
            gridReader.NetworkId is { } id && networks is not null ? await networks.UnitsAsync(id, cancellation) : Units.None;
        var values = new FieldReader(grid.Fixed, firmsAreKnown: !faults.Has("parameters.network"), units).Read(declared, fields);

        // A stored request keeps its meaning, whatever its network is told later.
        if (isNew && declared.Contains(RequestField.StepsPerPeriod))
            values[RequestField.StepsPerPeriod] ??= units.StepsPerPeriod();
        values.WriteTo(json, declared, grid.Fixed.Network);
        foreach (
            var field in declared
                .OfType<FirmsField>()
                .Where(field => values[field] is IReadOnlyList<int> firms && firms.Any(firm => firm >= grid.Fixed.FirmCount))
        )
            fields.Refuse(field.Name, Invariant($"must name firms from 0 to {grid.Fixed.FirmCount - 1}."));
        if (
            values.FirstOrDefault(entry => entry.Key.Name == RequestField.Replicas.Name).Value is double replicas
            && replicas > limits.MaxReplicas
        )
            fields.Refuse(RequestField.Replicas.Name, $"asks for {Limits.Exceeded(replicas, "replicas", limits.MaxReplicas)}");

        fields.RefuseUnknown(name =>
            name is "axes" or "points" or "ranges" ? $"A {kind.Name} has no {name}."
            : ParameterCatalog.Find(name) is not null ? "It belongs inside parameters."
            : null
        );

        json["parameters"] = gridReader.ParametersJson(grid);
        if (kind.Axes.Max > 0)
            json[gridReader.Design.Field] = gridReader.Design.Json;
        return new()
        {
            Kind = kind,
            Description = description,
            Seed = (long)values.Number(Seed),
            NetworkId = gridReader.NetworkId,
            VariedNetworks = gridReader.VariedNetworks,
            Units = units.With((double?)values.GetValueOrDefault(RequestField.StepsPerPeriod)),
            Grid = grid,
            Json = json,
            Values = values,
        };
    }
}
