using SupplyChain.Experiments.Kinds.Risks;
using SupplyChain.Experiments.Kinds.StressTests;

namespace SupplyChain.Experiments.Kinds.Calibrations;

/// <summary>The requests that put a calibration's best fit to use, with the fits that are about as good as alternatives.</summary>
public sealed class FitFollowUps(CalibrationPlan plan, Calibration fit)
{
    private readonly Parameters _best = plan.EconomyAt(fit.Places[0]);

    public JsonObject Run()
    {
        var run = FollowUps.Run(plan.Request, _best, 0);
        run["name"] = Name("run");
        return run;
    }

    public JsonObject StressTest()
    {
        var request = Of(new StressTestKind(), "sigma");
        request["outage"] = new JsonObject { ["steps"] = StressTestKind.OutageSteps.SuggestedFor!(_best) };
        return request;
    }

    /// <summary>With the calibration's hazards, or else the network's failure rates, or else a usual hazard. Null in a model without any.</summary>
    public JsonObject? Risk()
    {
        if (!_best.Uses("hazards"))
            return null;
        var kind = new RiskKind();
        var request = Of(kind, "shocks", "outages", "steps");
        var usual = JsonNode.Parse(kind.Suggestion)!["parameters"]!["hazards"]!.DeepClone();
        if (_best.Network?.FirmAttributes is { FailureRate: not null, TimeToRecover: not null })
            usual = new JsonArray(new JsonObject { ["name"] = "Plant failure" });
        request["parameters"]!["hazards"] ??= usual;
        return request;
    }

    private JsonObject Of(ExperimentKind kind, params string[] leftOut)
    {
        bool Keeps(string name) => kind.WhyUnused(name) is null && !leftOut.Contains(name);
        JsonObject ParametersAt(double[] place, Func<string, bool> keeps) =>
            new(
                FollowUps.Run(plan.Request, plan.EconomyAt(place), 0)["parameters"]!
                    .AsObject()
                    .Where(one => keeps(one.Key))
                    .Select(one => KeyValuePair.Create(one.Key, one.Value?.DeepClone()))
            );

        var (parameters, others) = (ParametersAt(fit.Places[0], Keeps), new JsonArray());
        if (_best.Network is not null && _best.Uses("stake"))
            parameters["stake"] = new JsonObject { ["of"] = Json.Word(StakeKind.ValueAdded) };
        var fitted = plan
            .Ranges.SelectMany(range => range.Names)
            .Intersect(AlternativesField.Changeable.Select(one => one.Name))
            .Where(Keeps)
            .ToHashSet();
        foreach (var (at, place) in fit.Places.Index().Skip(1).Where(_ => fitted.Count > 0))
            others.Add(
                new JsonObject { ["name"] = Invariant($"Fit {at + 1}"), ["parameters"] = ParametersAt(place, fitted.Contains) }
            );
        return new()
        {
            ["kind"] = kind.Name,
            ["name"] = Name(kind.Title.ToLowerInvariant()),
            ["seed"] = plan.Request.Seed,
            ["parameters"] = parameters,
            [AlternativesField.Instance.Name] = others,
        };
    }

    private string Name(string what) => FollowUps.Name(plan.Request, $"{what} of the best fit");
}
