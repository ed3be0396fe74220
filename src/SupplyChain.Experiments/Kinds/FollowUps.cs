using SupplyChain.Experiments.Kinds.Runs;
using SupplyChain.Experiments.Statistics;

namespace SupplyChain.Experiments.Kinds;

/// <summary>The requests that a finished experiment leads to. They keep its seed, so stored replicas are reused.</summary>
public static class FollowUps
{
    private const int PartsOfARefinedGap = 4;

    /// <summary>The same experiment with another number of replicas or of samples.</summary>
    public static JsonObject WithMore(ExperimentRequest source, NumberField field, int count)
    {
        var request = Renamed(source, string.Create(CultureInfo.InvariantCulture, $"{count} {field.Name}"));
        request[field.Name] = count;
        return request;
    }

    /// <summary>The same sweep with more values of σ wherever a line crosses ½, or null if none does.</summary>
    public static JsonObject? Refined(ExperimentRequest sweep, IEnumerable<Crossing> crossings)
    {
        double[] critical = [.. crossings.Select(crossing => crossing.Sigma).OfType<double>()];
        double[] values = [.. sweep.Grid.Find("sigma")?.Values.Order() ?? Enumerable.Empty<double>()];
        double[] added =
        [
            .. from gap in values.Zip(values.Skip(1))
            where critical.Any(sigma => sigma >= gap.First && sigma <= gap.Second)
            from part in Enumerable.Range(1, PartsOfARefinedGap - 1)
            select Math.Round(gap.First + (gap.Second - gap.First) * part / PartsOfARefinedGap, 12),
        ];
        if (added.Length == 0)
            return null;

        var request = Renamed(sweep, "refined");
        request["axes"]!["sigma"] = Json.ToNode(values.Union(added).Order());
        return request;
    }

    /// <summary>The run that is one replica of a cell, of a sweep or of any other kind.</summary>
    public static JsonObject Run(ExperimentRequest source, Parameters cell, int replica, int maxRows = 100_000)
    {
        var parameters = new JsonObject();
        foreach (var parameter in ParameterCatalog.All.Where(parameter => parameter.WhyUnused(cell) is null))
        {
            parameters[parameter.Name] = parameter is ChoiceParameter choice
                ? choice.Choices[choice.Get(cell)]
                : ((NumberParameter)parameter).Get(cell);
        }
        if (
            cell.Network is not null
            && (source.NetworkId ?? source.VariedNetworks.First(entry => entry.Value == cell.Network).Key) is var network
        )
            parameters["network"] = network.ToString();
        ListParameter.WriteAll(cell, parameters);

        var where = source
            .Grid.Variables.Select(axis => axis.Parameter.Get(cell) is { } value ? $"{axis.Name} {axis.Exact(value)}" : null)
            .OfType<string>()
            .Append(Invariant($"replica {replica}"));
        return new()
        {
            ["kind"] = "run",
            ["name"] = Name(source, Spelling.Shorten(string.Join(", ", where), Description.MaxNameLength / 2)),
            ["tags"] = Json.ToNode(source.Description.Tags),
            ["seed"] = source.Seed,
            [RunKind.Replica.Name] = replica,
            [RunKind.Every.Name] = (cell.Steps - 1) / maxRows + 1,
            ["parameters"] = parameters,
        };
    }

    /// <summary>A replica's events, as a request writes shocks.</summary>
    /// <exception cref="InvalidRequestException">The experiment has no such replica, or no hazards that all its cells share.</exception>
    public static JsonArray Disruptions(ExperimentRequest source, int replica)
    {
        if (
            source.Parameters.Hazards.Count == 0
            || source.Grid.Variables.Any(axis => Varied.RootOf(axis.Name) is "hazards" or "hazardSteps" or "network" or "firms")
        )
            throw new InvalidRequestException(
                "id",
                "Only a risk, a plan or a sweep whose cells all have the same hazards has disruptions to list."
            );
        if (replica < 0)
            throw new InvalidRequestException("replica", "replica must be 0 or more.");
        var (parameters, events) = (new JsonObject(), Simulation.EventsOf(source.Parameters, source.Seed, replica));
        ListParameter.WriteAll(source.Parameters with { Shocks = [.. events.Select(one => one.Shock)] }, parameters);
        return parameters["shocks"]?.DeepClone().AsArray() ?? [];
    }

    private static JsonObject Renamed(ExperimentRequest source, string change)
    {
        var request = source.Json.DeepClone().AsObject();
        request["name"] = Name(source, change);
        return request;
    }

    internal static string Name(ExperimentRequest source, string change) =>
        $"{Spelling.Shorten(source.Description.Name, Description.MaxNameLength - change.Length - 4)} ({change})";
}
