using SupplyChain.Experiments.Figures;
using SupplyChain.Experiments.Results;

namespace SupplyChain.Experiments.Kinds.StressTests;

public sealed class StressTestPresentation(StressTestPlan plan) : Presentation(plan)
{
    private const int MostBars = 20,
        RowsInATerminal = 10;

    public override async Task<string> HeadlineAsync(IResults results, CancellationToken cancellation) =>
        await RankingAsync(results, cancellation) is [var worst, ..] ? $"riskiest firm: {worst.Firm}" : "";

    public override async Task<ResultTable?> TableAsync(IResults results, CancellationToken cancellation) =>
        ResultTable.Of(
            await LargestAsync(results, "loss", RowsInATerminal, cancellation),
            "firm",
            "loss",
            "crashed",
            "timeToSurvive"
        );

    public override async Task<Figure> FigureAsync(IResults results, FigureChoice choice, CancellationToken cancellation)
    {
        var measure = Measure.Of(plan.Columns, MeasureOf(choice));
        if (measure.Name == "loss")
            return Losses(await RankingAsync(results, cancellation));
        var rows = await LargestAsync(results, measure.Name, MostBars, cancellation);
        return new BarFigure(
            measure.Label,
            "Firm",
            measure.Label,
            [.. rows.Select(row => new ChartBar(Name(row.Text("firm")), row.Number(measure.Name)))]
        );
    }

    // With every firm, so that one which ranks high in another test has its bar here too.
    public override async Task<Comparison> ComparisonAsync(IResults results, CancellationToken cancellation) =>
        new([new("loss", Losses(await RankingAsync(results, cancellation), most: int.MaxValue))]);

    /// <summary>A click reports the firm's number.</summary>
    public BarFigure Losses(IEnumerable<FirmRisk> ranking, int most = MostBars) =>
        new(
            "The largest losses",
            "Firm",
            "Loss, in steps of total output",
            [
                .. from firm in ranking.Take(most)
                select new ChartBar(
                    Name(firm.Firm),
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
            Caption =
                "A loss of 1 is as much as the whole economy makes in one step. After a crash it grows with every step to the horizon.",
        };

    public string Name(string? firm) => plan.Request.Parameters.Network is null ? $"Firm {firm}" : firm ?? "";

    private static async Task<IReadOnlyList<FirmRisk>> RankingAsync(IResults results, CancellationToken cancellation) =>
        FirmRisk.Ranking(await results.RowsAsync(cancellation).ToListAsync(cancellation));

    private static ValueTask<List<Row>> LargestAsync(
        IResults results,
        string column,
        int count,
        CancellationToken cancellation
    ) => results.RowsAsync(cancellation).OrderByDescending(row => row.Number(column)).Take(count).ToListAsync(cancellation);
}
