using SupplyChain.Archive.Access;
using SupplyChain.Experiments.Kinds.BufferPlans;

namespace SupplyChain.Archive.Networks;

public static class AppliedPlans
{
    /// <summary>Stores the experiment's network anew, with the stocks of one of its buffer plans.</summary>
    /// <param name="budget">Or with levers the spend. May be left out if there is only one above 0.</param>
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
        var (plan, levers) = (experiment.Plan, experiment.Plan as ProtectionPlanner);
        if ((levers?.Basis ?? plan) is not BufferPlanner planner)
            throw new InvalidRequestException(
                "id",
                $"Only a buffer plan can be applied to its network, but this experiment is a {plan.Request.Kind.Name}."
            );
        var (field, amounts) = levers is null ? ("budget", planner.Budgets) : ("spend", levers.Spends);
        budget ??= amounts is [var only] ? only : null;
        if (budget is not { } chosen || !amounts.Contains(chosen))
            throw new InvalidRequestException(
                field,
                $"{field} must be one of {string.Join(", ", amounts.Select(known => Format.Exact(known)))}."
            );
        var analysis = await BufferAnalysis.ReadAsync(experiment.Results, cancellation);
        if (!analysis.IsFinal)
            throw new RefusedException(
                Refusal.Conflict,
                "The search is not finished, so its plans are not measured yet. Wait for it, or resume it."
            );

        var (mix, stock) = (
            analysis.Protection?.First(one => one.Spend == chosen),
            analysis.Plans.FirstOrDefault(one => one.Budget == chosen)
        );
        var source = plan.Request.NetworkId is { } id ? await store.FindAsync(id, cancellation) : null;
        string extra = mix is null
                ? $"{Format.Percent(stock!.ExtraStock)} more stock"
                : $"protection for {Format.Number(mix.Spent, 3)}",
            note =
                $"The buffer plan \"{experiment.View.Name}\" gave it {extra}, {(mix is null ? $"on {Format.Count(stock!.Inputs.Count, "input")}" : $"in {Format.Count(mix.Purchases.Count, "purchase")}")}.";
        name ??= $"{Spelling.Shorten(source?.Name ?? "A random network", Description.MaxNameLength - 40)}, with {extra}";
        return await store.SaveAsync(
            new(mix is null ? planner.Apply(stock!) : levers!.Apply(mix), source?.Warnings ?? [], [.. source?.Notes ?? [], note]),
            name,
            caller,
            source?.Id,
            null,
            once: true,
            cancellation
        );
    }
}
