namespace SupplyChain.Experiments.Kinds.BufferPlans;

/// <summary>One plan's losses under one set of assumptions: without it, with it, and with its budget spread evenly.</summary>
public sealed record PlanSavings(string Name, double? Today, double? Planned, double? Even)
{
    /// <summary>The share of the loss that it removes, or null if there is no loss.</summary>
    public double? Saved => Today > 0 && 1 - Planned / Today is { } share ? Math.Round(share, 3) + 0.0 : null;

    /// <summary>Under the request's own assumptions, and then under each alternative.</summary>
    public static IReadOnlyList<PlanSavings> Of(BufferPlanner planner, BufferAnalysis analysis, BufferPlan plan)
    {
        var (today, loss) = (analysis.Plans[0], planner.Loss);
        return
        [
            new("As requested", loss.Shown(today.Loss), loss.Shown(plan.Loss), loss.Shown(plan.UniformLoss)),
            .. planner.Request.Alternatives.Select(
                (other, at) =>
                    new PlanSavings(
                        other.Name,
                        loss.Shown(today.LossUnder?[at]),
                        loss.Shown(plan.LossUnder?[at]),
                        loss.Shown(plan.UniformLossUnder?[at])
                    )
            ),
        ];
    }

    /// <summary>What is true of a plan under all the assumptions, or null without alternatives.</summary>
    public static string? WhatHolds(BufferPlanner planner, BufferAnalysis analysis, BufferPlan plan)
    {
        if (Of(planner, analysis, plan) is not { Count: > 1 } all)
            return null;
        string Names(Func<PlanSavings, bool> test) => Format.List(all.Where(test).Select(under => $"“{under.Name}”"));
        var (least, most) = (all.MinBy(under => under.Saved ?? 2)!, all.MaxBy(under => under.Saved)!);
        string unneeded = Names(under => under.Saved is null),
            beaten = Names(under => under.Saved is not null && under.Even < under.Planned - 1e-3 * under.Today);
        return Cautions.Sentences(
            most.Saved is null
                ? null
                : $"Under these {all.Count} sets of assumptions, the plan for {Format.Percent(plan.Budget)} removes between "
                    + $"{Format.Percent(least.Saved)} (“{least.Name}”) and {Format.Percent(most.Saved)} (“{most.Name}”) of the loss.",
            unneeded == "" ? null : $"There is no loss to prevent under {unneeded}.",
            beaten == "" ? "An even spread does better under none." : $"An even spread does better under {beaten}."
        );
    }
}
