using SupplyChain.Experiments.Figures;
using SupplyChain.Experiments.Results;

namespace SupplyChain.Experiments.Kinds.StressTests;

public sealed class StressTestPresentation(StressTestPlan plan) : Presentation(plan)
{
    private const int MostBars = 20,
        RowsInATerminal = 10;

    private Func<int, string> NameOf =>
        field ??= plan is { IsByFirm: true, Request.Parameters.Network: { } network }
            ? ChartPoints.DistinctNames(Enumerable.Range(0, network.Labels.Count), plan.NameOf, firm => network.Labels[firm])
            : plan.NameOf;

    public override async Task<string> HeadlineAsync(IResults results, CancellationToken cancellation) =>
        await RankingAsync(results, cancellation) is [var worst, ..]
            ? $"riskiest {plan.By}: {(plan.Request.Parameters.Network is null ? worst.Firm : NameOf(worst.Number))}"
            : "";

    public override async Task<ResultTable?> TableAsync(IResults results, CancellationToken cancellation) =>
        ResultTable.Of(
            await LargestAsync(results, "loss", RowsInATerminal, cancellation),
            [
                .. (
                    (string[])["firm", "name", "loss", "directLoss", "lostDemand", "timeToShortage", "crashed", "timeToSurvive"]
                ).Where(column => plan.Columns.PositionOf(column) >= 0 && (column != "timeToSurvive" || plan.LongestOutage > 0)),
            ]
        );

    public override async Task<Figure> FigureAsync(IResults results, FigureChoice choice, CancellationToken cancellation)
    {
        var measure = Measure.Of(plan.Columns, MeasureOf(choice));
        if (measure.Name == "loss")
            return Losses(await RankingAsync(results, cancellation));
        if (measure.Name == "size")
            return AgainstSize(await RankingAsync(results, cancellation));
        var rows = await LargestAsync(results, measure.Name, MostBars, cancellation);
        return new BarFigure(
            measure.Label,
            plan.Columns[0].Label,
            measure.Label,
            [.. rows.Select(row => new ChartBar(NameOf((int)row.Index), row.Number(measure.Name)))]
        );
    }

    // With every firm, so that one which ranks high in another test has its bar here too.
    public override async Task<Comparison> ComparisonAsync(IResults results, CancellationToken cancellation) =>
        new([new("loss", Losses(await RankingAsync(results, cancellation), most: int.MaxValue))]);

    /// <summary>A click reports the row's number.</summary>
    public BarFigure Losses(IReadOnlyList<FirmRisk> ranking, int most = MostBars) =>
        new(
            "The largest losses",
            plan.Columns[0].Label,
            "Loss, in steps of total output",
            [
                .. from firm in ranking.Take(most)
                select new ChartBar(
                    NameOf(firm.Number),
                    firm.Loss,
                    firm.Crashed ? ChartColour.Red : ChartColour.Blue,
                    firm.Crashed ? "Ends in a crash" : "No crash"
                )
                {
                    Key = firm.Number,
                },
            ]
        )
        {
            Caption = Cautions.Sentences(
                "A loss of 1 is as much as the whole economy makes in one step.",
                ranking.Any(firm => firm.Crashed) ? "After a crash it grows with every step to the horizon." : null,
                Cautions.OnLosses(ranking.Select(firm => firm.Loss))
            ),
        };

    /// <inheritdoc cref="Losses"/>
    public LineFigure AgainstSize(IReadOnlyList<FirmRisk> ranking) => LossAgainstSize.Of(plan, ranking);

    private static async Task<IReadOnlyList<FirmRisk>> RankingAsync(IResults results, CancellationToken cancellation) =>
        FirmRisk.Ranking(await results.RowsAsync(cancellation).ToListAsync(cancellation));

    private static ValueTask<List<Row>> LargestAsync(
        IResults results,
        string column,
        int count,
        CancellationToken cancellation
    ) => results.RowsAsync(cancellation).OrderByDescending(row => row.Number(column)).Take(count).ToListAsync(cancellation);
}
