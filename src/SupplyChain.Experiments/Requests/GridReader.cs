using System.Text.Json;
using System.Text.Json.Nodes;
using SupplyChain.Model;
using SupplyChain.Model.Networks;
using static System.FormattableString;

namespace SupplyChain.Experiments.Requests;

/// <summary>Reads <c>parameters</c> and <c>axes</c>, which only make sense together.</summary>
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
        ["precision"] = ["kappa", "stockScale"],
    };

    private readonly ObjectReader _parameters = body.Child("parameters");
    private readonly List<Axis> _axes = [];

    public Guid? NetworkId { get; private set; }

    public JsonObject AxesJson { get; } = [];

    public async Task<Grid> ReadAsync(INetworkSource? networks, CancellationToken cancellation)
    {
        var parameters = ReadFixed(await ReadNetworkAsync(networks, cancellation));
        if (kind.Axes.Max > 0)
            ReadAxes();

        var grid = new Grid(parameters, _axes);
        Parameters[] corners = [.. grid.Corners()];
        RefuseUnused(corners);
        RefuseConflicts(corners);
        return grid;
    }

    /// <summary>Every fixed parameter that has a use, with its value.</summary>
    public JsonObject ParametersJson(Grid grid)
    {
        var json = new JsonObject();
        Parameters[] corners = [.. grid.Corners()];
        foreach (
            var parameter in ParameterCatalog.All.Where(parameter =>
                grid.Find(parameter.Name) is null && WhyUnused(parameter.Name, corners) is null
            )
        )
        {
            json[parameter.Name] = parameter switch
            {
                ChoiceParameter choice => choice.Choices[choice.Get(grid.Fixed)],
                // A default that follows an axis, as burnIn follows steps, has no one value.
                NumberParameter number when corners.Select(number.Get).Distinct().ToArray() is [var only] => only,
                _ => null,
            };
        }
        if (NetworkId is not null)
            json["network"] = NetworkId.ToString();
        ListParameter.WriteAll(grid.Fixed, json);
        return json;
    }

    private async Task<SupplyNetwork?> ReadNetworkAsync(INetworkSource? networks, CancellationToken cancellation)
    {
        if (_parameters["network"] is not { } given)
            return null;
        if (given.Element.ValueKind != JsonValueKind.String || !Guid.TryParse(given.Element.GetString(), out var id))
        {
            given.RefuseAsNot("the id of an imported network");
            return null;
        }

        NetworkId = id;
        var network = networks is null ? null : await networks.LoadAsync(id, cancellation);
        if (network is null)
            given.Refuse($"is {id}, and no network has that id.");
        return network;
    }

    private Parameters ReadFixed(SupplyNetwork? network)
    {
        var parameters = ParameterReader.Read(_parameters, defaults => kind.Defaults(defaults with { Network = network }));
        var reader = new FieldReader(parameters, firmsAreKnown: !faults.Has("parameters.network"));
        foreach (var list in ListParameter.All)
            parameters = _parameters[list.Name] is { } given ? list.Read(given, parameters, reader) : parameters;

        _parameters.RefuseUnknown(name =>
            name == "seed" || kind.Fields.Any(field => field.Name == name) ? "It belongs beside parameters, not inside." : null
        );
        return parameters;
    }

    private void ReadAxes()
    {
        var given = body.Child("axes");
        var rule = kind.Axes;
        string[] names = [.. given.Names];
        if ((names.Length < rule.Min || names.Length > rule.Max) && !faults.Has("axes"))
            body.Refuse(
                "axes",
                rule.Required.Count == rule.Max
                    ? $"must be exactly {string.Join(" and ", rule.Required)}."
                    : Invariant($"must have {rule.Min} to {rule.Max} axes, such as \"kappa\": [2, 3], but has {names.Length}.")
            );
        foreach (string name in rule.Required.Except(names))
            given.Refuse(name, $"is required in a {kind.Name}.");

        double cells = 1;
        foreach (string name in names.Take(rule.Max))
        {
            if (ParameterCatalog.FindNumber(name) is not { } parameter)
                given.Refuse(
                    name,
                    $"is not a numeric parameter. {Spelling.Suggest(name, ParameterCatalog.Numbers.Select(number => number.Name))}"
                );
            else if (_parameters[name] is not null)
                given.Refuse(name, "is also given in parameters. Keep one of the two.");
            else if (
                given.Required(name, "a list or a range") is { } value
                && AxisReader.Read(parameter, value, limits) is var (axis, json)
            )
            {
                cells *= axis.Values.Count;
                if (cells <= limits.MaxCells)
                    _axes.Add(axis);
                AxesJson[name] = json;
            }
        }
        if (cells > limits.MaxCells)
            body.Refuse("axes", $"give {Limits.Exceeded(cells, "cells", limits.MaxCells, nameof(Limits.MaxCells))}");
    }

    private void RefuseUnused(Parameters[] corners)
    {
        IEnumerable<string> inUse =
        [
            .. ParameterCatalog.All.Select(parameter => parameter.Name).Where(name => _parameters[name] is not null),
            .. ParameterCatalog.Structures.Where(parameter => parameter.IsGiven(corners[0])).Select(parameter => parameter.Name),
            .. _axes.Select(axis => axis.Name),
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
        var conflicts = corners
            .SelectMany(ParameterRules.Conflicts)
            .Where(fault =>
                !ConflictsDependOn
                    .GetValueOrDefault(fault.Name, [])
                    .Any(name => faults.Has($"parameters.{name}") || faults.Has($"axes.{name}"))
            );
        foreach (var fault in conflicts.ToList())
            Add(fault);

        long links = corners.Max(corner => corner.LinkCount);
        if (links > limits.MaxLinks)
            Add(
                new(
                    NetworkId is null ? "firms" : "network",
                    $"{(NetworkId is null ? "firms × inputs gives" : "network has")} {Limits.Exceeded(links, "links", limits.MaxLinks, nameof(Limits.MaxLinks))}"
                )
            );
    }

    private void Add(ParameterFault fault)
    {
        string parent = AxesJson.ContainsKey(fault.Name) ? "axes" : "parameters";

        // A message begins with the path of what it is about, which may lie inside the parameter.
        faults.Add($"{parent}.{fault.Message.Split(' ')[0]}", $"{parent}.{fault.Message}");
    }
}
