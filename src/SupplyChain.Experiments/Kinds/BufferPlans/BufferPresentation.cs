namespace SupplyChain.Experiments.Kinds.BufferPlans;

public sealed class BufferPresentation(BufferPlanner planner) : Presentation(planner)
{
    public override IEnumerable<string> Drawable => ["loss"];

    public override async Task<string> HeadlineAsync(IResults results, CancellationToken cancellation)
    {
        var analysis = await planner.Report.ReadAsync(results, cancellation);
        if (analysis.Plans is not [{ Loss: > 0 and var today }, .., var largest])
            return "";
        if (planner.Loss.Shown(today) == 0)
            return "there is no loss to prevent";
        var plan = analysis.Plans.FirstOrDefault(one =>
            one.Budget > 0 && planner.Loss.IsIncome && one.Budget == analysis.BestBudget
        ) ?? largest;
        return plan.Inputs.Count == 0
            ? "more stock does not help"
            : $"{Format.Percent(plan.ExtraStock)} more stock saves {Format.Number(100 * (1 - plan.Loss / today), 2)}% of the loss";
    }

    public override async Task<ResultTable?> TableAsync(IResults results, CancellationToken cancellation)
    {
        var words = new Purchases(planner);
        string[] others = [.. AlternativesField.Columns(planner.Request).Select(column => column.Name)];
        return ResultTable.Of(
            ["budget", "extraStock", "loss", "uniformLoss", .. others, "inputs", "largest purchase"],
            (await planner.Report.ReadAsync(results, cancellation)).Plans,
            plan =>
                [
                    plan.Budget,
                    plan.ExtraStock,
                    planner.Loss.Shown(plan.Loss),
                    planner.Loss.Shown(plan.UniformLoss),
                    .. others.Select((_, at) => (object?)planner.Loss.Shown(plan.LossUnder?[at])),
                    plan.Inputs.Count,
                    plan.Inputs is [var first, ..] ? words.InWords(first) : null,
                ]
        );
    }

    public override async Task<Figure> FigureAsync(IResults results, FigureChoice choice, CancellationToken cancellation) =>
        LossAgainstBudget(await planner.Report.ReadAsync(results, cancellation));

    public override async Task<Findings> FindingsAsync(IResults results, CancellationToken cancellation) =>
        BufferFindings.Of(
            planner,
            await planner.Report.ReadAsync(results, cancellation),
            (await TableAsync(results, cancellation))!
        );

    public override async Task<Comparison> ComparisonAsync(IResults results, CancellationToken cancellation) =>
        new([new(planner.Loss.Key, await FigureAsync(results, FigureChoice.Usual, cancellation))]);

    /// <summary>A click reports the plan's place.</summary>
    public LineFigure LossAgainstBudget(BufferAnalysis analysis)
    {
        var plans = analysis.Plans;
        List<ChartSeries> series =
        [
            new(
                analysis.IsFinal ? "Placed by the plan" : "Best plan so far",
                [
                    .. plans.Select(
                        (plan, place) =>
                            new ChartPoint(
                                100 * plan.Budget,
                                planner.Loss.Shown(plan.Loss),
                                plan.Loss - 1.96 * plan.LossError,
                                plan.Loss + 1.96 * plan.LossError
                            )
                            {
                                Key = place,
                            }
                    ),
                ],
                SeriesStyle.LineAndPoints,
                ChartColour.Blue
            ),
            new(
                "Spread evenly",
                [.. plans.Select(plan => new ChartPoint(100 * plan.Budget, planner.Loss.Shown(plan.UniformLoss)))],
                SeriesStyle.LineAndPoints,
                ChartColour.Orange
            ),
        ];
        if (analysis.DirectLoss > 0)
            series.Add(
                new(
                    "The struck firms' own loss",
                    [new(0, analysis.DirectLoss), new(100 * plans[^1].Budget, analysis.DirectLoss)],
                    SeriesStyle.Dashed,
                    ChartColour.Grey
                )
            );

        return new(
            "Loss against budget",
            new($"Budget, in % of {(planner.Holders is null ? "today's" : "the holders' own")} stock", Min: 0),
            new(
                $"Mean loss, in steps of {planner.Loss.Name}",
                Min: plans.Any(plan => planner.Loss.Shown(plan.Loss) < 0) ? null : 0
            ),
            series
        )
        {
            Markers =
                planner.Loss.IsIncome && analysis.BestBudget is { } best && best < plans[^1].Budget
                    ? [ChartMarker.AtX(100 * best, "More stops paying", ChartColour.Green)]
                    : [],
            Caption =
                (
                    analysis.DirectLoss > 0
                        ? "No stock keeps a struck firm going. The loss falls below the dashed line only as far as those firms sell finished goods, or catch up afterwards. "
                        : ""
                )
                + (
                    planner.Request.Parameters.IsRandom
                        ? "The final losses are those of replicas that the search did not see, with 95% intervals."
                        : ""
                ),
        };
    }
}
