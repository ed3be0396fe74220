using SupplyChain.Experiments.Figures;
using SupplyChain.Experiments.Results;

namespace SupplyChain.Experiments.Kinds.Sensitivities;

public sealed class SensitivityPresentation(SensitivityPlan plan) : GridPresentation(plan)
{
    public override IEnumerable<string> Drawable => plan.Measures.Select(measure => measure.Name);

    protected override IEnumerable<Measure> Measures =>
        Measure.All.Where(measure => plan.FirmStatistics || !measure.NeedsFirmStatistics);

    /// <summary>The bars of one measure's analysis, with the parameter that matters most at the top.</summary>
    public static BarFigure Bars(SensitivityAnalysis analysis)
    {
        static double? Cut(double? share) => share < 0 ? 0 : share;
        var bars = analysis
            .Indices.OrderByDescending(index => index.Total)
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
        return new(
            $"What drives it: {Measure.Find(analysis.Measures[0].Measure).Label}",
            "Parameter",
            "Share of the variance",
            [.. bars]
        )
        {
            Caption =
                "A long bar marks a parameter that matters over its range. The gap between its two bars is what it does only together "
                + $"with others. Lines are 95% intervals, cut off at 0. {analysis.Measures[0].Note}",
        };
    }

    public override async Task<string> HeadlineAsync(IResults results, CancellationToken cancellation) =>
        (await AnalyseAsync(results, Drawable.First(), cancellation)).Indices.MaxBy(index => index.Total) switch
        {
            { IsVague: true } => "too few samples to rank the parameters",
            { Total: not null } most => $"{Format.Symbol(most.Parameter)} matters most for {most.Measure}",
            _ => "",
        };

    public override async Task<ResultTable?> TableAsync(IResults results, CancellationToken cancellation)
    {
        var analysis = SensitivityAnalysis.Of(plan, await CellsAsync(results, isComplete: false, cancellation));
        static string? Share(double? value) => value is null ? null : FormattableString.Invariant($"{value:0.000}");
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
            Note = string.Join('\n', analysis.Measures.Select(measure => $"{measure.Measure}: {measure.Note}")),
        };
    }

    public override async Task<Figure> FigureAsync(IResults results, FigureChoice choice, CancellationToken cancellation) =>
        Bars(await AnalyseAsync(results, MeasureOf(choice), cancellation));

    public override async Task<Comparison> ComparisonAsync(IResults results, CancellationToken cancellation)
    {
        var table = await CellsAsync(results, isComplete: false, cancellation);
        return new([
            .. plan.Measures.Select(measure => new ComparedFigure(
                measure.Label,
                Bars(SensitivityAnalysis.Of(plan, table, measure))
            )),
        ]);
    }

    private async Task<SensitivityAnalysis> AnalyseAsync(IResults results, string measure, CancellationToken cancellation) =>
        SensitivityAnalysis.Of(plan, await CellsAsync(results, isComplete: false, cancellation), Measure.Find(measure));
}
