namespace SupplyChain.Experiments.Kinds.Risks;

public sealed class RiskPresentation(RiskPlan plan) : Presentation(plan)
{
    private const int MostBars = 12;

    public RiskWords Words => field ??= new(plan.Request);

    public override bool IsCheap => true;

    public override IEnumerable<string> Drawable => ["loss"];

    public override async Task<string> HeadlineAsync(IResults results, CancellationToken cancellation) =>
        await RiskPlan.ReadAsync(results, cancellation) is { } risk
            ? $"expected loss of {Words.Lost}: {Words.Number(risk.Mean)} a {Words.Period}, and {Words.Number(risk.Quantiles[2].Loss)} once in 20"
            : "";

    public override async Task<ResultTable?> TableAsync(IResults results, CancellationToken cancellation) =>
        await RiskPlan.ReadAsync(results, cancellation) is { } risk
            ? ResultTable.Of(
                ["figure", $"loss of {Words.Lost}", "note"],
                Figures(risk).Concat(Differences(risk)).ToList(),
                line => [line.Item1, line.Item2, line.Item3]
            ) with
            {
                Note = risk.Cautions.Count == 0 ? null : string.Join(' ', risk.Cautions),
            }
            : null;

    public override async Task<Findings> FindingsAsync(IResults results, CancellationToken cancellation) =>
        await RiskPlan.ReadAsync(results, cancellation) is not { } risk
            ? new()
            : new(
                $"Over {Format.Count(risk.Replicas, $"simulated {Words.Period}")}, the expected loss of {Words.Lost}, is {Words.Number(risk.Mean, risk.MeanError)} a {Words.Period}. "
                    + $"One {Words.Period} in 20 loses {Words.Number(risk.Quantiles[2].Loss)} or more, and those lose {Words.Number(risk.TailMean)} on average.",
                risk.Contributions is [var first, ..]
                    ? $"The largest cause is {first.Hazard} ({NameOf(first.Firm)}), with {Format.Percent(Math.Round(first.Share, 2))} of the expected loss."
                    : null,
                string.Join(' ', risk.Cautions)
            )
            {
                Tables = [(await TableAsync(results, cancellation))! with { Note = null }],
                Question = $"How bad is a bad {Words.Period}? {string.Join(' ', ListParameter.Sentences(plan.Request))}",
                Numbers =
                [
                    new($"Expected loss of {Words.Lost}", Words.Shown(risk.Mean)),
                    new($"1-in-20 loss of {Words.Lost}", Words.Shown(risk.Quantiles[2].Loss)),
                    new($"Mean of the worst 5% of losses of {Words.Lost}", Words.Shown(risk.TailMean)),
                ],
            };

    public override async Task<Figure> FigureAsync(IResults results, FigureChoice choice, CancellationToken cancellation) =>
        BadPeriods(await RiskPlan.ReadAsync(results, cancellation));

    public override async Task<IReadOnlyList<Figure>> FiguresAsync(IResults results, CancellationToken cancellation) =>
        await RiskPlan.ReadAsync(results, cancellation) is { } risk ? [BadPeriods(risk), Causes(risk)] : [];

    public override async Task<Comparison> ComparisonAsync(IResults results, CancellationToken cancellation) =>
        await base.ComparisonAsync(results, cancellation) is { Figures.Count: > 0 } comparison
            ? comparison with
            {
                Losses = await results
                    .RowsAsync(cancellation)
                    .Select(row => Words.Shown(row.Number("loss")) ?? double.NaN)
                    .ToArrayAsync(cancellation),
            }
            : new([]);

    /// <summary>The four figures that a board asks for.</summary>
    public IEnumerable<(string Label, string Value, string Note)> Figures(RiskAnalysis risk) =>
        [
            ($"Expected loss a {Words.Period}", Words.Number(risk.Mean), Interval(risk.Mean, risk.MeanError)),
            .. from quantile in risk.Quantiles.Skip(2)
            select (
                $"1-in-{Format.Number(1 / (1 - quantile.Share), 3)} loss",
                Words.Number(quantile.Loss),
                quantile.High is null
                    ? $"too few {Words.Period}s to say"
                    : $"95% interval {Words.Number(quantile.Low)} to {Words.Number(quantile.High)}"
            ),
            ("Mean of the worst 5%", Words.Number(risk.TailMean), Interval(risk.TailMean, risk.TailMeanError)),
        ];

    /// <summary>"Plant failure, North smelter: 45 days from day 20", the longest first.</summary>
    public IEnumerable<string> EventsOf(int replica) =>
        from one in Simulation
            .EventsOf(plan.Request.Parameters, plan.Request.Seed, replica)
            .OrderByDescending(one => one.Shock.Steps)
        let hazard = HazardList.NameOf(plan.Request.Parameters, one.Hazard)
        select $"{hazard}, {NameOf(one.Struck)}: {plan.Request.Units.Count(one.Shock.Steps)} from {plan.Request.Units.At(one.Shock.From)}";

    public LineFigure BadPeriods(RiskAnalysis? risk) =>
        Words.BadPeriods(
            Words.Curve("Chance", risk?.Exceedance ?? [], ChartColour.Blue),
            new(
                $"The worst {Words.Period}s",
                [
                    .. (risk?.Worst ?? []).Select(
                        (bad, rank) =>
                            new ChartPoint(Words.Shown(bad.Loss), 100.0 * (rank + 1) / risk!.Replicas)
                            {
                                Key = bad.Replica,
                                Name = $"Replica {Format.Count(bad.Replica)}",
                            }
                    ),
                ],
                SeriesStyle.Points,
                ChartColour.Red
            )
        );

    public BarFigure Causes(RiskAnalysis risk)
    {
        var hazards = risk
            .Contributions.GroupBy(one => one.Hazard, (name, same) => (Name: name, Share: same.Sum(one => one.Share)))
            .OrderByDescending(one => one.Share)
            .ToList();
        return new(
            "What contributes most",
            "Struck",
            "Share of the expected loss, in %",
            [
                .. risk
                    .Contributions.Take(MostBars)
                    .Select(one => new ChartBar(
                        NameOf(one.Firm),
                        100 * one.Share,
                        (ChartColour)(hazards.FindIndex(hazard => hazard.Name == one.Hazard) % 8),
                        one.Hazard
                    )),
            ]
        )
        {
            Caption =
                $"Each event was run alone, and its {Words.Period}'s loss shared in proportion"
                + (
                    risk.AttributedReplicas < risk.Replicas
                        ? $", in the first {Format.Count(risk.AttributedReplicas, Words.Period)}. "
                        : ". "
                )
                + string.Concat(
                    hazards.Take(MostBars).Select(one => $"{one.Name}: {Format.Percent(Math.Round(one.Share, 3))}. ")
                ),
        };
    }

    private IEnumerable<(string, string, string)> Differences(RiskAnalysis risk) =>
        risk.Alternatives.Select(other =>
            (
                $"Expected loss: {other.Name}",
                Words.Number(other.Mean),
                $"a difference of {Words.Number(other.Difference, other.DifferenceError)}"
            )
        );

    private string Interval(double mean, double error) =>
        $"95% interval {Words.Number(mean - Statistics.Wilson.Z * error)} to {Words.Number(mean + Statistics.Wilson.Z * error)}";

    private string NameOf(string? struck) =>
        struck is null ? "all at once"
        : plan.Request.Parameters.Network is not { } network ? $"Firm {struck}"
        : network.Labels.Index().FirstOrDefault(firm => firm.Item == struck) is { Item: not null } firm
            ? network.NameOf(firm.Index)
        : struck;
}
