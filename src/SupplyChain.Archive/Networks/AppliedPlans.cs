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
        var plan = experiment.Plan;
        if (plan is not Planner planner)
            throw new InvalidRequestException(
                "id",
                $"Only a buffer plan can be applied to its network, but this experiment is a {plan.Request.Kind.Name}."
            );
        var (field, amounts) = (planner.AmountName, planner.Amounts);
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

        var (network, extra, spread) = planner.Apply(analysis, chosen);
        var source = plan.Request.NetworkId is { } id ? await store.FindAsync(id, cancellation) : null;
        string note = $"The buffer plan \"{experiment.View.Name}\" gave it {extra}, {spread}.";
        name ??= $"{Spelling.Shorten(source?.Name ?? "A random network", Description.MaxNameLength - 40)}, with {extra}";
        return await store.SaveAsync(
            new(network, source?.Warnings ?? [], [.. source?.Notes ?? [], note]),
            name,
            caller,
            source?.Id,
            null,
            once: true,
            cancellation
        );
    }
}
