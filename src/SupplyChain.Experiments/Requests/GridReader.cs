using SupplyChain.Model.Networks;

namespace SupplyChain.Experiments.Requests;

/// <summary>Reads <c>parameters</c> and what is varied, which only make sense together.</summary>
internal sealed class GridReader(ExperimentKind kind, ObjectReader body, Faults faults, Limits limits)
{
    // The other parameters that a conflict depends on. If one of them was refused, its default stands in and the conflict is not real.
    private static readonly Dictionary<string, string[]> ConflictsDependOn = new()
    {
        ["firms"] = ["firms", "inputs", "network"],
        ["burnIn"] = ["burnIn", "steps"],
        ["kappaMax"] = ["kappaMax", "psi"],
        ["outages"] = ["steps", "firms", "network"],
        ["shocks"] = ["steps", "firms", "network"],
        ["stake"] = ["stake", "firms", "network"],
        ["hazards"] = ["firms", "network"],
        ["precision"] = ["kappa", "stockScale"],
    };

    private readonly ObjectReader _parameters = body.Child("parameters");
    private readonly Dictionary<Guid, SupplyNetwork> _variedNetworks = [];

    public Guid? NetworkId { get; private set; }

    public IReadOnlyDictionary<Guid, SupplyNetwork> VariedNetworks => _variedNetworks;

    public Design Design { get; private set; } = null!;

    private bool NetworksAreKnown => !IsRefused(Varied.Network);

    public async Task<Grid> ReadAsync(INetworkSource? networks, CancellationToken cancellation)
    {
        var network = await ReadNetworkAsync(networks, cancellation);
        Design = new DesignReader(kind, body, faults, limits).Read();
        await LoadVariedNetworksAsync(networks, cancellation);

        var economies = Foundations()
            .ToDictionary(
                key => key,
                key => ReadFixed(key.Model, key.Network is { } id ? _variedNetworks.GetValueOrDefault(Guid.Parse(id)) : network)
            );
        var first = economies.Values.First();
        FixedParameters? under = economies.Count == 1 ? null : (model, id) => economies.GetValueOrDefault((model, id), first);
        // What an entry needs and leaves to its range, a baseline takes from the middle.
        foreach (
            var range in Design.Variables.Where(range =>
                Design.KeepsFixed && range.Names.Any(name => Varied.PathOf(name) is not null && IsRefused(name))
            )
        )
            first = range.Parameter.Set(first, range.ValueAt(0.5));
        foreach (string name in Design.Names)
            CheckAgainstFixed(name, first);

        var grid = Design.Points is { } count
            ? Grid.OfPoints(first, Design.Variables, count, under)
            : new(first, Design.Variables, under);
        Parameters[] corners = [.. grid.Corners()];
        RefuseUnused(corners);

        // A list has no corners that speak for the rest, so its plan checks every point.
        RefuseConflicts(grid.IsList ? [] : corners);
        return grid;
    }

    /// <summary>Every fixed parameter that has a use, with its value.</summary>
    public JsonObject ParametersJson(Grid grid)
    {
        var json = new JsonObject();
        Parameters[] corners = [.. grid.Corners()];
        foreach (
            var parameter in ParameterCatalog.All.Where(parameter =>
                !Design.Replaces(parameter.Name) && WhyUnused(parameter.Name, corners) is null
            )
        )
        {
            json[parameter.Name] = parameter switch
            {
                ChoiceParameter { Name: Varied.Model } choice => choice.Choices[
                    _parameters[choice.Name]?.Choice(choice.Choices) ?? choice.Get(kind.Defaults(Parameters.Inventory))
                ],
                ChoiceParameter choice => choice.Choices[choice.Get(grid.Fixed)],
                NumberParameter number
                    when _parameters[number.Name] is not null || (Design.KeepsFixed && Design.Names.Contains(number.Name)) =>
                    number.Get(grid.Fixed),
                // A default that follows an axis, as burnIn follows steps, has no one value.
                NumberParameter number when corners.Select(number.Get).Distinct().ToArray() is [var only] => only,
                _ => null,
            };
        }
        if (NetworkId is not null)
            json["network"] = NetworkId.ToString();
        ListParameter.WriteAll(grid.Fixed, json);
        if (_variedNetworks.Count > 0)
            KeepFirmsAsGiven(json);
        foreach (string name in Design.Names.Where(Design.Replaces))
        {
            if (Varied.PathOf(name) is var (list, entry, field))
                ((json[list.Name] as JsonArray)?.ElementAtOrDefault(entry) as JsonObject)?.Remove(field.Name);
        }
        return json;
    }

    // A firm's name on one network may be its label on another, so neither may be written for the other.
    private void KeepFirmsAsGiven(JsonObject json)
    {
        foreach (
            string name in ParameterCatalog
                .Structures.Select(parameter => parameter.Name)
                .Where(name => json.ContainsKey(name) && !faults.Any)
        )
            json[name] = JsonNode.Parse(_parameters[name]!.Element.GetRawText());
    }

    private async Task<SupplyNetwork?> ReadNetworkAsync(INetworkSource? networks, CancellationToken cancellation)
    {
        if (_parameters["network"] is not { } given || given.NetworkId() is not { } id)
            return null;

        NetworkId = id;
        var network = networks is null ? null : await networks.LoadAsync(id, cancellation);
        if (network is null)
            given.Refuse($"is {id}, and no network has that id.");
        return network;
    }

    private async Task LoadVariedNetworksAsync(INetworkSource? networks, CancellationToken cancellation)
    {
        if (Design.Variables.FirstOrDefault(variable => variable.Name == Varied.Network) is not { } axis)
            return;
        if (networks is null or SingleNetwork)
        {
            RefuseVaried(Varied.Network, "names a service's networks, so it can be varied only there.");
            return;
        }

        var names = new List<string>();
        foreach (var id in axis.Words!.Select(word => Guid.Parse(word.Text)))
        {
            if (await networks.LoadAsync(id, cancellation) is { } network)
                _variedNetworks[id] = network;
            else
                RefuseVaried(Varied.Network, $"has {id}, and no network has that id.");
            names.Add(await networks.NameAsync(id, cancellation) ?? id.ToString());
        }
        var named = axis with
        {
            Words =
            [
                .. axis.Words!.Zip(names, (word, name) =>
                    word with
                    {
                        Shown = names.Count(other => other == name) > 1 ? $"{name} (…{word.Text[^4..]})" : name,
                    }
                ),
            ],
        };
        Design = Design with { Variables = [.. Design.Variables.Select(variable => variable == axis ? named : variable)] };
    }

    /// <summary>Each model and network on which some cell stands. Null is the one in <c>parameters</c>.</summary>
    private IEnumerable<(string? Model, string? Network)> Foundations()
    {
        IEnumerable<string?> Words(string name) =>
            Design.Variables.FirstOrDefault(variable => variable.Name == name) is { } axis
                ? axis.Values.Select(value => double.IsNaN(value) ? null : axis.Exact(value))
                : Enumerable.Repeat<string?>(null, Design.Points ?? 1);
        return Design.Points is null
            ? Words(Varied.Model).SelectMany(_ => Words(Varied.Network), (model, network) => (model, network))
            : Words(Varied.Model).Zip(Words(Varied.Network)).Distinct();
    }

    private Parameters ReadFixed(string? model, SupplyNetwork? network)
    {
        var parameters = ParameterReader.Read(_parameters, defaults =>
            kind.Defaults(
                (model is null ? defaults : Parameters.DefaultsOf(Enum.Parse<ModelKind>(model, ignoreCase: true))) with
                {
                    Network = network,
                }
            )
        );
        if (model is not null)
            parameters = parameters with { Model = Enum.Parse<ModelKind>(model, ignoreCase: true) };
        var reader = new FieldReader(parameters, NetworksAreKnown);
        foreach (var list in ListParameter.All)
            parameters = _parameters[list.Name] is { } given ? list.Read(given, parameters, reader) : parameters;
        parameters = parameters with { Stake = StakeFields.Read(_parameters, reader) };
        if (kind.OutlastsHazards && parameters.Hazards.Count > 0 && _parameters["steps"] is null)
            parameters = parameters with { Steps = 2 * parameters.HazardSteps };

        _parameters.RefuseUnknown(name =>
            name == "seed" || kind.Fields.Any(field => field.Name == name) ? "It belongs beside parameters, not inside." : null
        );
        return parameters;
    }

    private void CheckAgainstFixed(string name, Parameters economy)
    {
        if (Varied.PathOf(name) is not var (list, entry, field))
        {
            if (Design.Replaces(name) && _parameters[name] is not null)
                RefuseVaried(name, "is also given in parameters. Keep one of the two.");
        }
        else if (list.EntriesOf(economy).ToList() is var entries && entry >= entries.Count)
            RefuseVaried(
                name,
                Invariant($"names no entry: they are numbered from 0, and parameters.{list.Name} has {entries.Count}.")
            );
        else if (entries[entry][field] is NumbersByFirm)
            RefuseVaried(name, Invariant($"is given for each firm. Vary {list.Name}[{entry}].scale instead."));
        else if (Design.Replaces(name) || Design.KeepsFixed)
            faults.Withdraw($"parameters.{name}");
    }

    private void RefuseVaried(string name, string reason) => faults.Refuse($"{Design.Field}.{name}", reason);

    private bool IsRefused(string name) =>
        faults.Has($"parameters.{name}") || faults.Has($"{Design.Field}.{name}") || faults.Has("points");

    private void RefuseUnused(Parameters[] corners)
    {
        IEnumerable<string> inUse =
        [
            .. ParameterCatalog.All.Select(parameter => parameter.Name).Where(name => _parameters[name] is not null),
            .. ParameterCatalog.Structures.Where(parameter => parameter.IsGiven(corners[0])).Select(parameter => parameter.Name),
            .. Design.Names.Where(name => Varied.PathOf(name) is null),
        ];
        foreach (string name in inUse)
        {
            if (WhyUnused(name, corners) is { } reason)
                Add(ParameterRules.Unused(name, reason));
        }
    }

    private string? WhyUnused(string name, Parameters[] corners)
    {
        var whyUnused = ParameterCatalog.Find(name)!.WhyUnused;
        return kind.WhyUnused(name) ?? (corners.All(corner => whyUnused(corner) is not null) ? whyUnused(corners[0]) : null);
    }

    private void RefuseConflicts(Parameters[] corners)
    {
        // An option that only some models have is at fault in the cells of the others.
        bool variesWords = Design.Variables.Any(axis => axis.Words is not null);
        var conflicts = corners
            .SelectMany(corner => variesWords ? ParameterRules.Check(corner) : ParameterRules.Conflicts(corner))
            .Where(fault => !ConflictsDependOn.GetValueOrDefault(fault.Name, []).Any(IsRefused));
        foreach (var fault in conflicts.ToList())
            Add(fault);

        long links = corners.Max(corner => (long?)corner.LinkCount) ?? 0;
        if (links > limits.MaxLinks)
            Add(
                new(
                    corners[0].Network is null ? "firms" : "network",
                    $"{(corners[0].Network is null ? "firms × inputs gives" : "network has")} {Limits.Exceeded(links, "links", limits.MaxLinks)}"
                )
            );
    }

    private void Add(ParameterFault fault)
    {
        // A message begins with the path of what it is about, which may lie inside the parameter.
        string path = fault.Message.Split(' ')[0],
            parent = Design.Variables.Any(variable => variable.Name == path) ? Design.Field : "parameters";
        faults.Add($"{parent}.{path}", $"{parent}.{fault.Message}");
    }
}
