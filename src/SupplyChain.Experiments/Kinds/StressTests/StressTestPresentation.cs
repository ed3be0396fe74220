namespace SupplyChain.Experiments.Kinds.StressTests;

public sealed class StressTestPresentation(StressTestPlan plan) : Presentation(plan)
{
    private const int MostBars = 20,
        RowsInATerminal = 10;

    private Func<int, string> NameOf =>
        field ??= plan is { IsByFirm: true, Request.Parameters.Network: { } network }
            ? ChartPoints.DistinctNames(Enumerable.Range(0, plan.Targets.Count), plan.NameOf, row =>
                network.Labels[plan.Targets[row][0]]
            )
            : plan.NameOf;

    public override async Task<string> HeadlineAsync(IResults results, CancellationToken cancellation) =>
        await plan.RankingAsync(results, cancellation) switch
        {
            [] => "",
            [{ Loss: 0 }, ..] => "no outage causes a loss",
            [var worst, ..] =>
                $"riskiest {plan.By}: {(plan.Request.Parameters.Network is null ? worst.Firm : NameOf(worst.Number))}",
        };

    public override async Task<ResultTable?> TableAsync(IResults results, CancellationToken cancellation)
    {
        string[] columns =
        [
            .. (
                (string[])
                    [
                        "firm",
                        "name",
                        "loss",
                        plan.Request.Parameters.Stake is null ? "lostValue" : "lostStakeValue",
                        "directLoss",
                        "lostDemand",
                        "timeToShortage",
                        "timeToLostSale",
                        "timeToRecover",
                        "crashed",
                        "timeToSurvive",
                    ]
            ).Where(column => plan.Columns.PositionOf(column) >= 0 && (column != "timeToSurvive" || plan.LongestOutage > 0)),
            .. AlternativesField.Columns(plan.Request).Select(column => column.Name),
        ];
        return ResultTable.Of(columns, await LargestAsync(results, "loss", RowsInATerminal, cancellation), row =>
            [.. columns.Select(column => Shown(row, column))]
        );
    }

    public override async Task<Figure> FigureAsync(IResults results, FigureChoice choice, CancellationToken cancellation)
    {
        var measure = Measure.Of(plan.Columns, MeasureOf(choice));
        if (measure.Name == "loss")
            return Losses(await plan.RankingAsync(results, cancellation));
        if (measure.Name == "size")
            return AgainstSize(await plan.RankingAsync(results, cancellation));
        if (measure.Name == "timeToRecover" && plan.FindsLostSales)
            return Exposure(await plan.RankingAsync(results, cancellation));
        var rows = await LargestAsync(results, measure.Name, MostBars, cancellation);
        return new BarFigure(
            measure.Label,
            plan.Columns[0].Label,
            measure.Label,
            [
                .. rows.Select(row => new ChartBar(
                    NameOf((int)row.Index),
                    Shown(row, measure.Name) as double? ?? row.Number(measure.Name)
                )),
            ]
        );
    }

    public override async Task<Findings> FindingsAsync(IResults results, CancellationToken cancellation) =>
        StressTestFindings.Of(plan, await plan.RankingAsync(results, cancellation), (await TableAsync(results, cancellation))!);

    public override async Task<IReadOnlyList<Figure>> FiguresAsync(IResults results, CancellationToken cancellation)
    {
        var ranking = await plan.RankingAsync(results, cancellation);
        return
        [
            Losses(ranking),
            plan.FindsLostSales && Exposure(ranking) is var times && times.HasValues() ? times : AgainstSize(ranking),
        ];
    }

    // With every firm, so that one which ranks high in another test has its bar here too.
    public override async Task<Comparison> ComparisonAsync(IResults results, CancellationToken cancellation) =>
        new([new(plan.Loss.Key, Losses(await plan.RankingAsync(results, cancellation), most: int.MaxValue))]);

    /// <summary>A click reports the row's number.</summary>
    public BarFigure Losses(IReadOnlyList<FirmRisk> ranking, int most = MostBars) =>
        new(
            "The largest losses",
            plan.Columns[0].Label,
            $"Loss, in steps of {plan.Loss.Name}",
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
                plan.Loss.IsOutput
                    ? "A loss of 1 is as much as the whole economy makes in one step."
                    : $"A loss of 1 is one step's worth of {plan.Loss.Name}.",
                ranking.Any(firm => firm.Crashed) ? "After a crash it grows with every step to the horizon." : null,
                Cautions.OnLosses(ranking.Select(firm => firm.Loss))
            ),
        };

    /// <inheritdoc cref="Losses"/>
    public LineFigure AgainstSize(IReadOnlyList<FirmRisk> ranking) => LossAgainstSize.Of(plan, ranking);

    /// <inheritdoc cref="Losses"/>
    public LineFigure Exposure(IReadOnlyList<FirmRisk> ranking) => RecoveryAgainstSurvival.Of(plan, ranking);

    // A loss's value is noise if the loss is.
    private object? Shown(Row row, string column) =>
        column.StartsWith("los", StringComparison.Ordinal)
        && row[column] is double
        && plan.Loss.Shown(row.Number(column is "lostStakeValue" or "lostValue" ? "loss" : column)) == 0
            ? 0.0
            : row[column];

    private static ValueTask<List<Row>> LargestAsync(
        IResults results,
        string column,
        int count,
        CancellationToken cancellation
    ) => results.RowsAsync(cancellation).OrderByDescending(row => row.Number(column)).Take(count).ToListAsync(cancellation);
}
