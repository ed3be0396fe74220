namespace SupplyChain.Experiments.Kinds.Runs;

public sealed class RunPresentation(RunPlan plan) : Presentation(plan)
{
    // Only thinned series are read, however long the run.
    public override bool IsCheap => true;

    public override IEnumerable<string> Drawable => base.Drawable.Where(name => name != "step");

    public override async Task<string> HeadlineAsync(IResults results, CancellationToken cancellation)
    {
        var (run, units) = (await RunFigures.LoadAsync(plan, results, cancellation), plan.Request.Units);
        return run.Summary switch
        {
            { CrashTimes.Count: > 1 and var crashes } => $"crashed {Format.Count(crashes)} times",
            { CrashTime: { } step } => $"crashed {units.When(step)}",
            { Outcome: Outcome.Runaway } => "ran away",
            { Outcome: null } => "",
            { LostOutput: { } lost, LowestOutput: { } lowest } when Measure.IsReadByLoss(plan.Request.Parameters) =>
                $"lost {Format.Number(run.Summary.LostStake ?? lost, 3)} {units.Say("steps")} of {StakeWords.Of(plan.Request)?.Noun ?? "output"}; lowest {(run.Summary.LostStake is null ? "" : "output ")}{Format.Percent(Math.Round(lowest, 4))} of normal"
                    + (
                        Dip.Of(run) is not { } dip ? ""
                        : dip.RecoveredBy is { } back ? $"; recovered by {units.At(back)}"
                        : "; not recovered"
                    ),
            _ => "survived",
        };
    }

    public override async Task<Figure> FigureAsync(IResults results, FigureChoice choice, CancellationToken cancellation)
    {
        var figures = await RunFigures.LoadAsync(plan, results, cancellation);
        return choice.Measure is { } name ? figures.Panel(name) : figures.Output();
    }

    public override async Task<IReadOnlyList<Figure>> FiguresAsync(IResults results, CancellationToken cancellation)
    {
        var run = await RunFigures.LoadAsync(plan, results, cancellation);
        if (
            await FirmLosses.LoadAsync(plan, results, cancellation) is not { } losses
            || !Measure.IsReadByLoss(plan.Request.Parameters)
        )
            return [run.Output(), .. run.Panels().Take(2)];
        var worst = await LossFigures.SharesAsync(plan, results, [.. LossFigures.HardestHit(losses.Firms).Take(6)], cancellation);
        return
        [
            run.Output(),
            LossFigures.Largest(losses.Firms, "firm", StakeWords.Of(plan.Request)),
            LossFigures.OverTime(run, "Output of the firms that lost most", worst),
        ];
    }

    public override async Task<Findings> FindingsAsync(IResults results, CancellationToken cancellation)
    {
        var (run, units) = (await RunFigures.LoadAsync(plan, results, cancellation), plan.Request.Units);
        var (words, summary) = (new RunWords(run), run.Summary);
        if (summary.Outcome is null)
            return new();

        var firms = (await FirmLosses.LoadAsync(plan, results, cancellation))?.Firms ?? [];
        string counted = firms is [var any, ..] ? units.Say(LossFigures.CountedIn(any, words.Stake)) : "";
        KeyNumber[] numbers =
        [
            new($"{words.Stake?.Lost}, in {words.Stake?.ValueUnit}", summary.LostStakeValue),
            new(units.Say($"{words.Stake?.Lost}, in steps' worth"), summary.LostStake),
            new(units.Say("Output lost, in the table's money"), summary.LostValue),
            new(units.Say("Output lost, in steps of normal output"), summary.LostOutput),
            new(units.Say("Final demand not met, in steps"), summary.LostDemand),
            new("Lowest output, % of normal", 100 * summary.LowestOutput),
            new(units.Say("Step of the crash"), summary.CrashTime),
            new(Measure.ExcessVolatility.Label, words.IsScenario ? null : summary.ExcessVolatility),
        ];
        return new(
            units.Say($"{words.Headline}. {words.Explanation}"),
            summary is { StruckFirmsLoss: { } own, OtherFirmsLoss: { } rest } && !words.Restarted ? words.Split(own, rest) : null,
            Cautions.OnLosses(summary.LostOutput)
        )
        {
            Question = words.Question,
            Numbers = [.. numbers.Where(number => number.Value is not null)],
            Losses = new("firm", counted, firms.Select(firm => (firm.Label, firm.Name, firm.Counted))),
            Tables =
            [
                ResultTable.Of(
                    [
                        "firm",
                        counted,
                        "lowest output, % of normal",
                        units.Say("first short in step"),
                        "for want of supplies from",
                    ],
                    [.. LossFigures.HardestHit(firms)],
                    firm =>
                        [
                            firm.Name,
                            firm.Counted,
                            100 * firm.LowestOutput,
                            firm.FirstShortage?.Step,
                            firm.FirstShortage is { } want ? firms[want.Supplier].Name : null,
                        ]
                ) with
                {
                    Title = "Who lost most",
                },
            ],
        };
    }

    public override async Task<Comparison> ComparisonAsync(IResults results, CancellationToken cancellation)
    {
        var figures = await RunFigures.LoadAsync(plan, results, cancellation);
        LineFigure? Relative(string name, LineFigure panel) =>
            RunFigures.IsInGoods(name) && figures.Summary.StationaryTotalOutput is { } unit
                ? panel with
                {
                    Y = panel.Y with { Label = $"{panel.Title}, as a share" },
                    Series = [figures.Curve(name, unit)],
                }
                : null;
        return new([
            .. from line in figures.Series
            let panel = figures.Panel(line.Name)
            select new ComparedFigure(line.Name, panel, Relative(line.Name, panel)),
        ]);
    }
}
