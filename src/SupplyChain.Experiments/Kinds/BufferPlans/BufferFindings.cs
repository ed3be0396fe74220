using SupplyChain.Experiments.Kinds.StressTests;

namespace SupplyChain.Experiments.Kinds.BufferPlans;

internal static class BufferFindings
{
    /// <summary>Of the plan that pays best if that is known, and else of the largest.</summary>
    public static Findings Of(BufferPlanner planner, BufferAnalysis analysis, ResultTable budgets)
    {
        if (analysis.Plans is not [var today, .., var largest])
            return new();
        var (loss, units, words) = (planner.Loss, planner.Request.Units, new Purchases(planner));
        double? best = loss.IsIncome ? analysis.BestBudget : null;
        var plan = analysis.Plans.FirstOrDefault(one => one.Budget > 0 && one.Budget == best) ?? largest;
        var saves = PlanSavings.Of(planner, analysis, plan)[0];
        return new(
            $"Today the mean loss is {Format.Number(saves.Today)} {loss.InUnits(saves.Today)}.",
            saves.Saved is null ? "There is no loss to prevent."
                : plan.Inputs is not [var first, ..] ? "More stock does not help."
                : $"With {Format.Percent(plan.ExtraStock)} more stock, placed by the plan, it is {Format.Number(saves.Planned)}, which is {Format.Percent(saves.Saved)} less. "
                    + $"With the budget of {Format.Percent(plan.Budget)} spread evenly it is {Format.Number(saves.Even)}. The largest purchase is {words.What(first)} at {words.Buyer(first)}.",
            best is null ? null
                : best == 0 ? "None of these budgets pays for its holding cost."
                : $"Of these budgets, {Format.Percent(best)} saves most after its holding cost.",
            PlanSavings.WhatHolds(planner, analysis, plan)
        )
        {
            Question =
                $"Where does more stock prevent the most loss{(planner.Outage is { } outage ? $" if one firm is out for {outage.Length}" : "")}?",
            Numbers =
            [
                .. analysis.Plans.Select(one =>
                    loss.Number(
                        units,
                        one == today ? "Today's mean loss" : $"With a budget of {Format.Percent(one.Budget)}: mean loss",
                        loss.Shown(one.Loss)
                    )
                ),
            ],
            Tables =
            [
                budgets with
                {
                    Title = "The budgets",
                    Note = units.Say($"Budgets are shares of today's stock, and losses are in steps of {loss.Name}."),
                },
                ResultTable.Of(["firm", "purchase", $"value, in {units.Say("the table's money")}"], plan.Inputs, bought =>
                    [words.Buyer(bought), words.What(bought), words.InMoney(bought.ExtraStock * analysis.TotalStock)]
                ) with
                {
                    Title = $"What a budget of {Format.Percent(plan.Budget)} buys",
                },
            ],
        };
    }
}
