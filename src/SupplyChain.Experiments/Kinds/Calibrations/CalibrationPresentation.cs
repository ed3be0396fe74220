namespace SupplyChain.Experiments.Kinds.Calibrations;

public sealed class CalibrationPresentation(CalibrationPlan plan) : Presentation(plan)
{
    // A fit that is ahead by less than this share of a baseline's error has shown nothing.
    private const double ClearLead = 0.01;

    public static FurtherTable FitTable { get; } =
        new("fit", "Each observation and its fit", async (plan, results, _, cancellation) =>
            ((CalibrationPlan)plan).Presentation.FitRows(await Calibration.ReadAsync(results, cancellation))
        );

    public override bool IsCheap => true;

    public override IEnumerable<string> Drawable => ["error"];

    /// <summary>The firms that were observed, the largest first.</summary>
    public IEnumerable<(int Firm, string Name)> Firms(Calibration fit) =>
        from one in plan.Observed.Zip(fit.Weights).DistinctBy(one => one.First.Firm)
        where one.First.Firm is not null
        orderby one.Second descending
        select (one.First.Firm!.Value, NameOf(one.First.Firm!.Value));

    public override async Task<string> HeadlineAsync(IResults results, CancellationToken cancellation) =>
        await Calibration.ReadAsync(results, cancellation) is { Analysis: var found }
            ? $"{Points(found.Error)} off where fitted"
                + (found.HeldOutError is { } heldOut ? $", and {Format.Number(heldOut, 3)} where held out" : "")
                + (Unbeaten(found) is [] ? "" : "; does not clearly beat every baseline")
            : "";

    public override async Task<ResultTable?> TableAsync(IResults results, CancellationToken cancellation) =>
        await FindingsAsync(results, cancellation) is { Tables: [_, var values, ..] } findings
            ? values with
            {
                Note = Cautions.Sentences(findings.Answer),
            }
            : null;

    public override async Task<Findings> FindingsAsync(IResults results, CancellationToken cancellation) =>
        await Calibration.ReadAsync(results, cancellation) is { Analysis: var found }
            ? FindingsOf(found)
            : new(
                "There is no fit. If the search has ended, then no economy within the ranges had a stationary state and kept its output finite."
            );

    public override async Task<Figure> FigureAsync(IResults results, FigureChoice choice, CancellationToken cancellation) =>
        Fit(await Calibration.ReadAsync(results, cancellation), firm: null);

    /// <summary>What must be said first, if the fit is no better than a simpler account.</summary>
    private static string Doubt(CalibrationAnalysis found) =>
        Cautions.Sentences(
            Unbeaten(found) is [_, ..] unbeaten
                ? $"On the {(found.HeldOutError is null ? "fitted" : "held-out")} observations, the fit does not clearly beat "
                    + $"{Format.List(unbeaten.Select(baseline => $"“{baseline.Name}” ({Points(baseline.HeldOutError ?? baseline.Error)})"), "or")}."
                : null,
            found.Error >= (1 - ClearLead) * found.Baselines[1].Error
                ? $"The fitted observations are matched as well if no input can ever run short ({Points(found.Baselines[1].Error)}). "
                    + "So they are no evidence for the cascades of shortage on which stress tests and plans rest."
                : null
        );

    private Findings FindingsOf(CalibrationAnalysis found)
    {
        string? Naming(Func<FitRange, bool> among, Func<string, string> sentence) =>
            found.EquallyGood.Where(among).Select(range => $"“{LabelOf(range.Parameter)}”").ToList() is [_, ..] names
                ? sentence(Format.List(names, "or"))
                : null;
        return new(
            Doubt(found),
            $"The best fit is {Points(found.Error)} off the {Format.Count(plan.Observed.Count(one => !plan.IsHeldOut(one)), "observation")} to which it was fitted"
                + (
                    found.HeldOutError is null
                        ? "."
                        : $", and {Points(found.HeldOutError)} off the {Format.Count(plan.Observed.Count(plan.IsHeldOut))} that were held out."
                )
                + " An error is the mean absolute difference in percentage points of normal output, with firms weighted by that output.",
            Cautions.Sentences(
                Naming(
                    range => !range.IsPinnedDown,
                    names => $"The data do not pin down {names}: fits that are about as good cover over a third of the range."
                ),
                found.Others.Max(other => other.HeldOutError) is { } worst && worst > 1.25 * found.HeldOutError && worst > 1
                    ? $"Fits that are about as good are up to {Points(worst)} off where held out, so the best one's figure there may be luck."
                    : null,
                Naming(
                    range => range.IsAtAnEnd,
                    names => $"A wider range for {names} may fit better, as the best value lies at an end."
                )
            )
        )
        {
            Question = "Which values fit the observed output best?",
            Numbers =
            [
                new("Error where fitted, in points", found.Error),
                new("Error where held out, in points", found.HeldOutError),
            ],
            Tables =
            [
                ResultTable.Of(
                    ["account", "error where fitted", "error where held out"],
                    [new("the best fit", found.Error, found.HeldOutError), .. found.Baselines],
                    (FitBaseline one) => [Format.Capital(one.Name), one.Error, one.HeldOutError]
                ) with
                {
                    Title = "The fit and three baselines",
                    Note =
                        "“No shortages possible” is the best fit with every input optional. A fitted observation is carried on to the next, and the last of them through all that are held out.",
                },
                ResultTable.Of(
                    ["parameter", "best", "about as good", "searched", "pinned down"],
                    [.. plan.Ranges.Zip(found.EquallyGood)],
                    one =>
                        [
                            LabelOf(one.First.Name),
                            one.First.Show(one.First.Parse(found.Best[one.First.Name].ToString())!.Value, 3),
                            one.Second.Words is { } words ? Format.List(words) : Between(one.Second.Low, one.Second.High),
                            one.First.Words is { } all
                                ? Format.List(all.Select(word => word.Shown))
                                : Between(one.First.Values.Min(), one.First.Values.Max()),
                            one.Second.IsPinnedDown ? "yes" : "no",
                        ]
                ) with
                {
                    Title = "The values",
                    Note =
                        $"Fits that are at most {Points(found.EquallyGoodUpTo)} off count as about as good. These are the ones that the search found, so the true ranges can only be wider.",
                },
            ],
        };
    }

    /// <param name="firm">Without one, the total if that was observed, and else the weighted mean of the firms that were.</param>
    public LineFigure Fit(Calibration? fit, int? firm)
    {
        bool isMean = firm is null && plan.Observed.All(one => one.Firm is not null);
        var steps = plan
            .Observed.Index()
            .Where(one => (isMean || one.Item.Firm == firm) && fit?.Weights[one.Index] > 0)
            .GroupBy(one => one.Item.Step, one => one.Index)
            .OrderBy(step => step.Key)
            .ToList();
        double? Mean(IEnumerable<int> places, double[]? output) =>
            output is null ? null : 100 * places.Sum(at => fit!.Weights[at] * output[at]) / places.Sum(at => fit!.Weights[at]);
        ChartPoint Fitted(IGrouping<int, int> step) =>
            Array.ConvertAll(fit!.Outputs[..^1], output => Mean(step, output)) is var fits
                ? new(step.Key, fits[0], fits.Min(), fits.Max())
                : default;

        double[] observed = [.. plan.Observed.Select(one => one.Output)];
        return new(
            firm is { } one ? $"The fit for {NameOf(one)}"
                : isMean ? "The fit for all observed firms"
                : "The fit for total output",
            new("Step") { Whole = true },
            new("Output, in % of normal"),
            [
                new("Best fit", steps.ConvertAll(Fitted), SeriesStyle.Line, ChartColour.Blue),
                new(
                    "The request's own parameters",
                    steps.ConvertAll(step => new ChartPoint(step.Key, Mean(step, fit!.Outputs[^1]))),
                    SeriesStyle.Dashed,
                    ChartColour.Orange
                ),
                new(
                    "Observed",
                    steps.ConvertAll(step => new ChartPoint(step.Key, Mean(step, observed))),
                    SeriesStyle.Points,
                    ChartColour.Ink
                ),
            ]
        )
        {
            Spans =
                steps is [.., { Key: var last }] && last >= plan.HoldOutFrom
                    ? [new(plan.HoldOutFrom.Value, last, "Held out")]
                    : [],
            Caption = Cautions.Sentences(
                "The lines join the model's output at the times that were observed. The band spans a few fits that are about as good.",
                isMean
                    ? "Firms are weighted by normal output. Their errors can cancel in this mean, but not in the error that is fitted."
                    : null
            ),
        };
    }

    private static FitBaseline[] Unbeaten(CalibrationAnalysis found) =>
        [
            .. found.Baselines.Where(baseline =>
                (found.HeldOutError ?? found.Error) >= (1 - ClearLead) * (baseline.HeldOutError ?? baseline.Error)
            ),
        ];

    private static string Points(double? error) => $"{Format.Number(error, 3)} points";

    private static string Between(double? low, double? high) => $"{Format.Number(low, 3)} to {Format.Number(high, 3)}";

    private string LabelOf(string range) =>
        plan.Request.Units.Say(Format.List(plan.Request.Grid.Find(range)!.Names.Select(Format.Parameter)));

    private string NameOf(int firm) => plan.Request.Parameters.Network?.NameOf(firm) ?? Invariant($"Firm {firm}");

    private TableRows FitRows(Calibration? fit) =>
        new Columns<(Observation Seen, double Fitted)>([
            new("step", "Step", one => one.Seen.Step, ColumnType.Whole),
            new("firm", "Firm", one => one.Seen.Firm is { } firm ? LabelOf(firm) : null, ColumnType.Text),
            new("observed", "Observed output", one => one.Seen.Output),
            new("fitted", "Fitted output", one => one.Fitted),
            new("heldOut", "Held out", one => plan.IsHeldOut(one.Seen), ColumnType.Flag),
        ]).TableOf(plan.Observed.Zip(fit?.Outputs[0] ?? []));

    private string LabelOf(int firm) => plan.Request.Parameters.Network?.Labels[firm] ?? Format.Exact(firm);
}
