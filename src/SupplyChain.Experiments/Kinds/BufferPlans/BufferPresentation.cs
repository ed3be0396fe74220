using SupplyChain.Experiments.Figures;
using SupplyChain.Experiments.Results;

namespace SupplyChain.Experiments.Kinds.BufferPlans;

public sealed class BufferPresentation(BufferPlanner planner) : Presentation(planner)
{
    public override IEnumerable<string> Drawable => ["loss"];

    public override async Task<string> HeadlineAsync(IResults results, CancellationToken cancellation)
    {
        var analysis = await planner.ReadAsync(results, cancellation);
        if (analysis.Plans is not [{ Loss: > 0 and var today }, .., var largest])
            return "";
        var plan = analysis.Plans.FirstOrDefault(one => one.Budget > 0 && one.Budget == analysis.BestBudget) ?? largest;
        return plan.Inputs.Count == 0
            ? "more stock does not help"
            : $"{Format.Percent(plan.ExtraStock)} more stock saves {Format.Number(100 * (1 - plan.Loss / today), 2)}% of the loss";
    }

    public override async Task<ResultTable?> TableAsync(IResults results, CancellationToken cancellation)
    {
        var words = new Purchases(planner);
        return ResultTable.Of(
            ["budget", "extraStock", "loss", "uniformLoss", "inputs", "largest purchase"],
            (await planner.ReadAsync(results, cancellation)).Plans,
            plan =>
                [
                    plan.Budget,
                    plan.ExtraStock,
                    plan.Loss,
                    plan.UniformLoss,
                    plan.Inputs.Count,
                    plan.Inputs is [var first, ..] ? words.InWords(first) : null,
                ]
        );
    }

    public override async Task<Figure> FigureAsync(IResults results, FigureChoice choice, CancellationToken cancellation) =>
        LossAgainstBudget(await planner.ReadAsync(results, cancellation));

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
                                plan.Loss,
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
                [.. plans.Select(plan => new ChartPoint(100 * plan.Budget, plan.UniformLoss))],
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
            new("Budget, in % of today's stock", Min: 0),
            new($"Mean loss, in steps of {planner.Lost}", Min: plans.Any(plan => plan.Loss < 0) ? null : 0),
            series
        )
        {
            Markers =
                analysis.BestBudget is { } best && best < plans[^1].Budget
                    ? [ChartMarker.AtX(100 * best, "More stops paying", ChartColour.Green)]
                    : [],
            Caption =
                (
                    analysis.DirectLoss > 0
                        ? "No stock keeps a struck firm going. The loss falls below the dashed line only as far as those firms catch up afterwards. "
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
