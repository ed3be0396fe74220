namespace SupplyChain.Experiments.Kinds.StressTests;

/// <summary>How far a firm's rank and loss move between the request's assumptions and its alternatives.</summary>
/// <param name="BestRank">The nearest to 1. A firm that causes no loss ranks last.</param>
public sealed record RankSpread(int BestRank, int WorstRank, double? LowestLoss, double? HighestLoss)
{
    private const int Top = 5;

    /// <summary>The ranking with each firm's <see cref="FirmRisk.Spread"/>.</summary>
    internal static IReadOnlyList<FirmRisk> AddTo(IReadOnlyList<FirmRisk> ranking, CountedLoss counted)
    {
        if (ranking is not [{ LossUnder.Count: var alternatives }, ..])
            return ranking;
        double?[][] losses = [.. ranking.Select(firm => firm.LossUnder!.Prepend(firm.Loss).Select(counted.Shown).ToArray())];
        int[][] ranks = [.. ranking.Select(_ => new int[alternatives + 1])];
        for (int under = 0; under <= alternatives; under++)
        {
            foreach (
                var (place, firm) in Enumerable.Range(0, ranking.Count).OrderByDescending(firm => losses[firm][under]).Index()
            )
                ranks[firm][under] = losses[firm][under] == 0 ? ranking.Count : place + 1;
        }
        return
        [
            .. ranking.Select(
                (firm, at) => firm with { Spread = new(ranks[at].Min(), ranks[at].Max(), losses[at].Min(), losses[at].Max()) }
            ),
        ];
    }

    /// <summary>What is true of the ranking under all the assumptions, or null without alternatives.</summary>
    internal static string? WhatHolds(StressTestPlan plan, IReadOnlyList<FirmRisk> ranking)
    {
        if (ranking is not [{ Spread: { } first } worst, ..])
            return null;
        int top = Math.Clamp(ranking.Count / 2, 1, Top);
        string Names(Func<RankSpread, bool> test) =>
            Format.List(ranking.Where(firm => test(firm.Spread!)).Select(firm => plan.NameOf(firm.Number)));
        string leaders = Names(spread => spread.BestRank == 1),
            steady = Names(spread => spread.WorstRank <= top);
        double?[] means =
        [
            ranking.Average(firm => firm.Loss),
            .. plan.Request.Alternatives.Select((_, at) => ranking.Average(firm => firm.LossUnder![at])),
        ];
        return Figures.Cautions.Sentences(
            first.WorstRank == 1
                    ? $"Under all {means.Length} sets of assumptions, the riskiest {plan.By} is {plan.NameOf(worst.Number)}."
                : leaders == "" ? null
                : $"No {plan.By} is the riskiest under all {means.Length} sets of assumptions. First under some: {leaders}.",
            top == 1 ? null
                : steady == "" ? $"None is always among the first {top}."
                : $"Always among the first {top}: {steady}.",
            $"The mean loss is between {Format.Number(plan.Loss.Shown(means.Min()), 3)} and {Format.Number(plan.Loss.Shown(means.Max()), 3)} "
                + plan.Request.Units.Say($"steps of {plan.Loss.Name}.")
        );
    }
}
