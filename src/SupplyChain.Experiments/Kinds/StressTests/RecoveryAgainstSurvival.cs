namespace SupplyChain.Experiments.Kinds.StressTests;

/// <summary>Simchi-Levi's exposure analysis: a firm below the diagonal cannot recover before a sale is lost.</summary>
internal static class RecoveryAgainstSurvival
{
    private const int MostPoints = 1500,
        Labelled = 5;

    public static LineFigure Of(StressTestPlan plan, IReadOnlyList<FirmRisk> ranking)
    {
        FirmRisk[] known = [.. ranking.Where(firm => firm is { TimeToRecover: not null, LosesASale: not null })],
            drawn = [.. known.Take(MostPoints)];
        var labelled = drawn.Where(firm => firm.RecoversInTime == false).Take(Labelled).ToHashSet();
        double end = Math.Min(plan.LongestOutage, known.Max(firm => firm.TimeToRecover) ?? 0);
        ChartSeries[] series =
        [
            new("Cannot recover in time", Points(false), SeriesStyle.Points, ChartColour.Red),
            new("Recovers in time", Points(true), SeriesStyle.Points, ChartColour.Blue),
            new("Not known: try longer outages", Points(null), SeriesStyle.Points, ChartColour.Grey),
            new("Just in time", end == 0 ? [] : [new(0, 0), new(end, end)], SeriesStyle.Dashed, ChartColour.Grey),
        ];
        return new(
            "Recovery against survival",
            new("Time to recover, in steps", Min: 0),
            new("Time to survive, in steps", Min: 0),
            [.. series.Where(one => one.Points.Count > 0)]
        )
        {
            Caption = Cautions.Sentences(
                $"Below the dashed line, a sale is lost before the {plan.By} is back.",
                drawn.Any(firm => firm.LosesASale == false)
                    ? $"Those whose outages lose no sale are drawn at the longest tried, {Format.Count(plan.LongestOutage)}."
                    : null,
                drawn.Length < known.Length ? $"Only the {Format.Count(drawn.Length)} largest losses are drawn." : null,
                known.Length < ranking.Count
                    ? $"Left out, with no time to recover: {Format.Count(ranking.Count - known.Length)}."
                    : null
            ),
        };

        ChartPoint[] Points(bool? inTime) =>
            [
                .. from firm in drawn
                where firm.RecoversInTime == inTime
                select plan.PointOf(firm, firm.TimeToRecover, firm.TimeToLostSale ?? plan.LongestOutage, labelled.Contains(firm)),
            ];
    }
}
