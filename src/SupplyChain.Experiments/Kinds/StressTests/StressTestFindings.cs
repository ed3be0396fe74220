namespace SupplyChain.Experiments.Kinds.StressTests;

internal static class StressTestFindings
{
    /// <summary>In money where that is known.</summary>
    public static KeyNumber Number(this CountedLoss loss, Units units, string what, double? steps) =>
        loss.ValueOfAStep is { } value
            ? new($"{what} of {loss.Key}, in {loss.ValueUnit}", steps * value)
            : new($"{what}, in {units.Say("steps")} of {loss.Key}", steps);

    public static Findings Of(StressTestPlan plan, IReadOnlyList<FirmRisk> ranking, ResultTable largest)
    {
        var (loss, units) = (plan.Loss, plan.Request.Units);
        string Name(FirmRisk firm) => plan.NameOf(firm.Number);
        string[] Those(Func<FirmRisk, bool> test) => [.. ranking.Where(test).Select(Name)];
        string? Say(string[] names, string what) =>
            names is []
                ? null
                : $"{what}: {Format.List(names.Length > 5 ? [.. names[..4], $"{Format.Count(names.Length - 4)} others"] : names)}.";
        return new(
            ranking switch
            {
                [] => null,
                [{ Loss: 0 }, ..] => "No outage causes a loss.",
                [var worst, ..] => Cautions.Sentences(
                    $"The riskiest {plan.By} is {Name(worst)}. Its outage costs {Format.Number(worst.Loss)} {loss.InUnits(worst.Loss)}.",
                    Say([.. ranking.Skip(1).Take(3).Where(firm => firm.Loss > 0).Select(Name)], "Next in the ranking")
                ),
            },
            Say(Those(firm => firm.Crashed), "The whole economy crashes without any one of these"),
            Say(Those(firm => firm.RecoversInTime == false), "Sales are lost before these can recover"),
            plan.WhatHolds(ranking)
        )
        {
            Question = $"Which {plan.By} does most harm if it is out for {plan.Outage.Length}, {plan.Outage.Detail}?",
            Numbers =
            [
                loss.Number(units, "Largest loss", ranking.Max(firm => firm.Loss)),
                loss.Number(units, "Mean loss", ranking.Average(firm => firm.Loss)),
            ],
            Losses = new(
                plan.By,
                loss.Number(units, "Loss", null).Label,
                ranking.Select(firm => (firm.Firm, Name(firm), firm.Loss * (loss.ValueOfAStep ?? 1)))
            ),
            Tables =
            [
                largest with
                {
                    LeftOut = ranking.Count - largest.Rows.Count,
                    Note =
                        $"Losses are in {units.Say("steps")} of {loss.Name}, times in {units.Say("steps")}, and values in {loss.ValueUnit}.",
                },
            ],
        };
    }
}
