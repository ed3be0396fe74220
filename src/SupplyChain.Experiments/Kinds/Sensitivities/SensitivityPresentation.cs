namespace SupplyChain.Experiments.Kinds.Sensitivities;

public sealed class SensitivityPresentation(SensitivityPlan plan) : GridPresentation(plan)
{
    public override IEnumerable<string> Drawable => plan.Measures.Select(measure => measure.Name);

    protected override IEnumerable<Measure> Measures => Measure.MeasuredIn(Grid.Fixed, plan.FirmStatistics);

    /// <summary>The bars of one measure's analysis, with the parameter that matters most at the top.</summary>
    public static BarFigure Bars(SensitivityAnalysis analysis, string measure)
    {
        static double? Cut(double? share) => share < 0 ? 0 : share;
        var bars = analysis
            .Indices.Where(index => index.Measure == measure)
            .OrderByDescending(index => index.Total)
            .SelectMany(index =>
                new ChartBar[]
                {
                    new(Format.Parameter(index.Parameter), index.Total, ChartColour.Blue, "In all (total index)")
                    {
                        Low = index.TotalLow,
                        High = index.TotalHigh,
                    },
                    new($"{Format.Symbol(index.Parameter)} alone", Cut(index.First), ChartColour.Sky, "Alone (first-order index)")
                    {
                        Low = Cut(index.FirstLow),
                        High = Cut(index.FirstHigh),
                    },
                }
            );
        return new($"What drives it: {Measure.Find(measure).Label}", "Parameter", "Share of the variance", [.. bars])
        {
            Caption =
                "A long bar marks a parameter that matters over its range. The gap between its two bars is what it does only together "
                + $"with others. Lines are 95% intervals, cut off at 0. {analysis.NoteOn(measure)}",
        };
    }

    public override async Task<string> HeadlineAsync(IResults results, CancellationToken cancellation)
    {
        var analysis = await AnalyseAsync(results, cancellation);
        return analysis.Leaders(analysis.MostTelling()) switch
        {
            [] => "",
            [var most] => $"{Format.Symbol(most.Parameter)} matters most for {most.Measure}",
            _ => "too few samples to rank the parameters",
        };
    }

    public override async Task<ResultTable?> TableAsync(IResults results, CancellationToken cancellation)
    {
        var analysis = await AnalyseAsync(results, cancellation);
        static string? Share(double? value) => value is null ? null : Invariant($"{value:0.000}");
        static string? Between(double? low, double? high) => low is null ? null : $"{Share(low)} to {Share(high)}";
        return ResultTable.Of(
            ["measure", "parameter", "first", "95% interval", "total", "95% interval"],
            analysis.Indices,
            index =>
                [
                    index.Measure,
                    index.Parameter,
                    Share(index.First),
                    Between(index.FirstLow, index.FirstHigh),
                    Share(index.Total),
                    Between(index.TotalLow, index.TotalHigh),
                ]
        ) with
        {
            Note = string.Join(
                '\n',
                analysis.Measures.Select(measure =>
                    Cautions.Sentences($"{measure.Measure}:", analysis.Verdict(measure.Measure), measure.Note)
                )
            ),
        };
    }

    public override async Task<Figure> FigureAsync(IResults results, FigureChoice choice, CancellationToken cancellation)
    {
        var analysis = await AnalyseAsync(results, cancellation);
        return Bars(analysis, choice.Measure ?? analysis.MostTelling());
    }

    public override async Task<IReadOnlyList<Figure>> FiguresAsync(IResults results, CancellationToken cancellation) =>
        [.. (await ComparisonAsync(results, cancellation)).Figures.Select(compared => compared.Figure)];

    public override async Task<Findings> FindingsAsync(IResults results, CancellationToken cancellation)
    {
        var analysis = await AnalyseAsync(results, cancellation);
        string Label(string measure) => plan.Request.Units.Say(Measure.Find(measure).Label);
        return new([
            .. analysis.Measures.Select(one =>
                Cautions.Sentences(
                    analysis.Verdict(one.Measure) is [_, ..] verdict ? verdict : $"{Label(one.Measure)}:",
                    one.Note
                )
            ),
        ])
        {
            Numbers =
            [
                .. analysis.Indices.Select(index => new KeyNumber(
                    $"{Label(index.Measure)}: total index of {Format.Symbol(index.Parameter)}",
                    index.Total
                )),
            ],
            Tables =
            [
                ResultTable.Of(
                    ["measure", "parameter", "share alone", "share in all", "from (95%)", "to"],
                    analysis.Indices,
                    index =>
                        [
                            Label(index.Measure),
                            Format.Parameter(index.Parameter),
                            index.First,
                            index.Total,
                            index.TotalLow,
                            index.TotalHigh,
                        ]
                ),
            ],
        };
    }

    public override async Task<Comparison> ComparisonAsync(IResults results, CancellationToken cancellation)
    {
        var analysis = await AnalyseAsync(results, cancellation);
        return new([
            .. from measure in plan.Measures
            orderby measure.Name != analysis.MostTelling()
            select new ComparedFigure(measure.Label, Bars(analysis, measure.Name)),
        ]);
    }

    private async Task<SensitivityAnalysis> AnalyseAsync(IResults results, CancellationToken cancellation) =>
        SensitivityAnalysis.Of(plan, await CellsAsync(results, isComplete: false, cancellation));
}
