using SupplyChain.Archive.Access;
using SupplyChain.Experiments;
using SupplyChain.Experiments.Kinds.BufferPlans;
using SupplyChain.Experiments.Requests;

namespace SupplyChain.Archive.Networks;

public static class AppliedPlans
{
    /// <summary>Stores the experiment's network anew, with the stocks of one of its buffer plans.</summary>
    /// <param name="budget">May be left out if there is only one above 0.</param>
    /// <exception cref="InvalidRequestException">The experiment has no such plan.</exception>
    /// <exception cref="RefusedException">Its search is not finished.</exception>
    public static async Task<NetworkView> ApplyPlanAsync(
        this NetworkStore store,
        OpenedExperiment experiment,
        double? budget,
        string? name,
        Caller caller,
        CancellationToken cancellation = default
    )
    {
        caller.MustWrite();
        if (experiment.Plan is not BufferPlanner planner)
            throw new InvalidRequestException(
                "id",
                $"Only a buffer plan can be applied to its network, but this experiment is a {experiment.Plan.Request.Kind.Name}."
            );
        budget ??= planner.Budgets is [var only] ? only : null;
        if (budget is not { } chosen || !planner.Budgets.Contains(chosen))
            throw new InvalidRequestException(
                "budget",
                $"budget must be one of {string.Join(", ", planner.Budgets.Select(known => Format.Exact(known)))}."
            );
        var analysis = await planner.ReadAsync(experiment.Results, cancellation);
        if (!analysis.IsFinal || analysis.Plans.FirstOrDefault(plan => plan.Budget == chosen) is not { } plan)
            throw new RefusedException(
                Refusal.Conflict,
                "The search is not finished, so its plans are not measured yet. Wait for it, or resume it."
            );

        var source = planner.Request.NetworkId is { } id ? await store.FindAsync(id, cancellation) : null;
        string extra = $"{Format.Percent(plan.ExtraStock)} more stock",
            note = $"The buffer plan \"{experiment.View.Name}\" gave it {extra}, on {Format.Count(plan.Inputs.Count, "input")}.";
        name ??= $"{Spelling.Shorten(source?.Name ?? "A random network", Description.MaxNameLength - 40)}, with {extra}";
        return await store.SaveAsync(
            new(planner.Apply(plan), source?.Warnings ?? [], [.. source?.Notes ?? [], note]),
            name,
            caller,
            source?.Id,
            null,
            once: true,
            cancellation
        );
    }
}
