namespace SupplyChain.Experiments.Kinds.StressTests;

/// <summary>The figure in which a small supplier that matters stands out, far above the line of direct losses.</summary>
internal static class LossAgainstSize
{
    private const int MostPoints = 1500,
        AlwaysDrawn = 200,
        Labelled = 5;

    public static LineFigure Of(StressTestPlan plan, IReadOnlyList<FirmRisk> ranking)
    {
        // A firm that catches up in full loses only a rounding error, which would stretch the axis over empty decades.
        FirmRisk[] losing =
        [
            .. ranking.Where(firm =>
                firm.Size > 0 && firm.Loss > firm.DirectLoss / 1000 && (firm.DirectLoss > 0 || !plan.Loss.IsOutput)
            ),
        ];
        var drawn = losing.Length <= MostPoints ? losing : Thinned(losing);
        var labelled = losing
            .Take(Math.Max(10, losing.Length / 50))
            .OrderByDescending(firm => firm.Loss / firm.Size)
            .Take(Labelled)
            .ToHashSet();

        // Only in output is the direct loss of equal outages in proportion to size.
        FirmRisk[] ends =
            losing.Length == 0 || !plan.Loss.IsOutput || plan.Outage.OwnSteps is not null
                ? []
                : [losing.MinBy(firm => firm.Size)!, losing.MaxBy(firm => firm.Size)!];
        ChartSeries[] series =
        [
            new(
                losing.Any(firm => firm.Crashed) ? "No crash" : "Loss",
                Points(crashed: false),
                SeriesStyle.Points,
                ChartColour.Blue
            ),
            new("Ends in a crash", Points(crashed: true), SeriesStyle.Points, ChartColour.Red),
            new(
                "Direct loss",
                [.. ends.Select(firm => new ChartPoint(100 * firm.Size, firm.DirectLoss))],
                SeriesStyle.Dashed,
                ChartColour.Grey
            ),
        ];
        return new(
            "Loss against size",
            new("Share of total output, in %", Log: true),
            new($"Loss, in steps of {plan.Loss.Name}", Log: true),
            [.. series.Where(one => one.Points.Count > 0)]
        )
        {
            Caption =
                $"The {(ends.Length == 0 ? $"nearer a {plan.By} is to the top left" : $"higher a {plan.By} stands above the dashed line, which is its own lost output")}, the more it matters for its size."
                + (
                    drawn.Length < losing.Length
                        ? $" Points that overlap are drawn once: {Format.Count(drawn.Length)} stand for {Format.Count(losing.Length)}."
                        : ""
                )
                + (
                    losing.Length < ranking.Count
                        ? $" Left out, with no loss to draw: {Format.Count(ranking.Count - losing.Length)}."
                        : ""
                ),
        };

        ChartPoint[] Points(bool crashed) =>
            [
                .. from firm in drawn
                where firm.Crashed == crashed
                select plan.PointOf(firm, 100 * firm.Size, firm.Loss, labelled.Contains(firm)),
            ];
    }

    // The largest losses, and of the others the largest in each square of a grid over the plot, so that no outlier is lost.
    private static FirmRisk[] Thinned(FirmRisk[] ranked)
    {
        Func<FirmRisk, int> column = Bands(firm => firm.Size!.Value, 60),
            row = Bands(firm => firm.Loss!.Value, 40);
        return
        [
            .. ranked[..AlwaysDrawn],
            .. ranked.Skip(AlwaysDrawn).DistinctBy(firm => (column(firm), row(firm), firm.Crashed)),
        ];

        Func<FirmRisk, int> Bands(Func<FirmRisk, double> value, int count)
        {
            double least = ranked.Min(value),
                width = Math.Max(Math.Log(ranked.Max(value) / least), 1e-9) / count;
            return firm => (int)(Math.Log(value(firm) / least) / width);
        }
    }
}
