namespace SupplyChain.Experiments.Kinds.BufferPlans;

public static class PlanTrial
{
    /// <summary>The request that meets a stored network with what the plans were made for: a risk, a stress test, a run, or one cell of a sweep.</summary>
    public static JsonObject Trial(this Planner planner, Guid network, string name)
    {
        var (planned, problem) = (planner.Request.Json, planner.Problem);
        var kind = ExperimentKind.Find(
            problem.Parameters.Hazards.Count > 0 ? "risk"
            : problem.IsRandom ? "sweep"
            : problem.InTurn is null ? "run"
            : "stress-test"
        )!;
        var parameters = planned["parameters"]!.DeepClone().AsObject();
        foreach (
            var unused in ParameterCatalog.All.Where(parameter =>
                (parameter.WhyUnused(problem.Parameters) ?? kind.WhyUnused(parameter.Name)) is not null
            )
        )
            parameters.Remove(unused.Name);
        parameters["network"] = network.ToString();

        var request = new JsonObject
        {
            ["kind"] = kind.Name,
            ["name"] = name,
            ["seed"] = planner.Request.Seed,
            ["parameters"] = parameters,
        };
        foreach (
            string field in kind
                .Fields.Select(field => field.Name)
                .Where(field => planned[field] is not null && field != AlternativesField.Instance.Name)
        )
            request[field] = planned[field]!.DeepClone();
        if (kind.Axes.Max > 0)
        {
            request["axes"] = new JsonObject { ["sigma"] = new JsonArray(problem.Parameters.Sigma) };
            parameters.Remove("sigma");
        }
        return request;
    }
}
