using SupplyChain.Model;

namespace SupplyChain.Archive;

/// <summary>A stored request in words.</summary>
public static class RequestSummary
{
    private const int MostValuesListed = 6;

    public static string KindTitle(this ExperimentView experiment) =>
        ExperimentKind.Find(experiment.Kind)?.Title ?? experiment.Kind;

    public static Guid? NetworkId(this ExperimentView experiment) =>
        experiment.Request.GetProperty("parameters").TryGetProperty("network", out var id) ? id.GetGuid() : null;

    /// <summary>All that decides the results, by name: the axes, the kind's own fields, then the fixed parameters.</summary>
    public static OrderedDictionary<string, Setting> Settings(this ExperimentView experiment, Units? units = null)
    {
        units ??= Units.None;
        var settings = new OrderedDictionary<string, Setting>();
        foreach (var axis in Axes(experiment))
            settings[axis.Name] = new(units.Say(Format.Parameter(axis.Name)), DescribeAxis(axis), axis.Value.GetRawText());
        if (experiment.Request.TryGetProperty("points", out var points))
            settings["points"] = new("Points", DescribePoints(points), points.GetRawText());
        var used = ExperimentKind.Find(experiment.Kind)?.FieldsUsedBy(experiment.Request);
        foreach (var field in used?.Append(Experiments.Requests.RequestReader.Seed) ?? [])
        {
            if (experiment.Request.TryGetProperty(field.Name, out var value))
                settings[field.Name] = new(
                    units.Say(field.Label),
                    field is Experiments.Requests.ObservedField
                        ? Format.Count(value.GetArrayLength(), "observation")
                        : Describe(value, units),
                    value.GetRawText()
                );
        }
        foreach (var parameter in Part(experiment, "parameters"))
        {
            bool isBaseline = settings.ContainsKey(parameter.Name);
            settings[isBaseline ? $"parameters.{parameter.Name}" : parameter.Name] = new(
                Format.Capital(units.Say(Format.Parameter(parameter.Name))) + (isBaseline ? " in the baseline" : ""),
                parameter is { Name: "burnIn", Value.ValueKind: JsonValueKind.Null } ? "T/10" : Describe(parameter.Value, units),
                parameter.Value.GetRawText(),
                parameter.Name == "network" ? experiment.NetworkId() : null
            );
        }
        return settings;
    }

    /// <summary>What sets it apart: its axes, and the parameters that are not at their defaults.</summary>
    public static string SettingsInBrief(this ExperimentView experiment)
    {
        var given = Part(experiment, "parameters").ToList();
        var defaults = Parameters.DefaultsOf(
            Enum.GetValues<ModelKind>()
                .FirstOrDefault(model =>
                    given.Any(parameter => parameter.Name == "model" && parameter.Value.ValueEquals(Json.Word(model)))
                )
        );
        defaults = ExperimentKind.Find(experiment.Kind)?.Defaults(defaults) ?? defaults;

        string? Changed(JsonProperty parameter) =>
            (ParameterCatalog.All.FirstOrDefault(known => known.Name == parameter.Name), parameter.Value) switch
            {
                (_, { ValueKind: JsonValueKind.Null }) or ({ Name: "burnIn" or "crashShare" }, _) => null,
                (NumberParameter number, var value) => value.GetDouble() == number.Get(defaults)
                    ? null
                    : $"{Format.Symbol(number.Name)} = {Describe(value)}",
                (ChoiceParameter choice, var value) => value.ValueEquals(choice.Choices[0]) ? null : value.GetString(),
                _ => parameter.Name == "network" ? null : parameter.Name,
            };
        var axes = experiment.Request.TryGetProperty("points", out var points)
            ? [DescribePoints(points)]
            : Axes(experiment)
                .Select(axis => axis.Name == "network" ? DescribeAxis(axis) : $"{Format.Symbol(axis.Name)} {DescribeAxis(axis)}");
        return string.Join(" · ", axes.Concat(given.Select(Changed).OfType<string>()));
    }

    private static IEnumerable<JsonProperty> Part(ExperimentView experiment, string name) =>
        experiment.Request.TryGetProperty(name, out var part) ? [.. part.EnumerateObject()] : [];

    private static IEnumerable<JsonProperty> Axes(ExperimentView experiment) =>
        Part(experiment, "axes").Concat(Part(experiment, "ranges"));

    private static string DescribePoints(JsonElement points) =>
        $"{Format.Count(points.GetArrayLength(), "point")} of "
        + string.Join(
            ", ",
            points
                .EnumerateArray()
                .SelectMany(point => point.EnumerateObject())
                .Select(field => field.Name)
                .Distinct()
                .Select(Format.Symbol)
        );

    private static string DescribeAxis(JsonProperty named)
    {
        var axis = named.Value;
        if (named.Name == "network")
            return Format.Count(axis.GetArrayLength(), "network");
        if (axis.ValueKind == JsonValueKind.Array)
        {
            double[] values =
            [
                .. axis.EnumerateArray()
                    .Where(value => value.ValueKind == JsonValueKind.Number)
                    .Select(value => value.GetDouble()),
            ];
            return values.Length <= MostValuesListed
                ? Describe(axis)
                : $"{Format.Exact(values.Min())} to {Format.Exact(values.Max())} ({values.Length} values)";
        }
        string range = $"{axis.GetProperty("from")} to {axis.GetProperty("to")}";
        bool log = axis.TryGetProperty("scale", out var scale) && scale.ValueEquals("log");
        return axis.TryGetProperty("step", out var step) ? $"{range} by {step}"
            : axis.TryGetProperty("count", out var count) ? $"{range} ({count} values{(log ? ", log" : "")})"
            : range
                + (log ? " (log)" : "")
                + (
                    axis.TryGetProperty("also", out var also)
                        ? $", with {Format.List(also.EnumerateArray().Select(name => Format.Parameter(name.GetString()!)))}"
                        : ""
                );
    }

    private static string Describe(JsonProperty field, Units? units) =>
        field.Name != "steps" || units?.Step is null ? $"{field.Name} {Describe(field.Value, units)}"
        : field.Value.ValueKind == JsonValueKind.Number ? units.Count((long)field.Value.GetDouble())
        : Describe(field.Value);

    public static string Describe(JsonElement value, Units? units = null) =>
        value.ValueKind switch
        {
            JsonValueKind.Null => "none",
            JsonValueKind.True => "yes",
            JsonValueKind.False => "no",
            JsonValueKind.Array => string.Join(
                value.EnumerateArray().Any(item => item.ValueKind == JsonValueKind.Object) ? "; " : ", ",
                value.EnumerateArray().Select(item => Describe(item, units))
            ),
            JsonValueKind.Object => string.Join(", ", value.EnumerateObject().Select(field => Describe(field, units))),
            _ => value.ToString(),
        };
}

/// <param name="Json">The exact value: two long lists can read the same in words.</param>
public sealed record Setting(string Label, string Text, string Json, Guid? Network = null);
