using SupplyChain.Experiments.Fitting;

namespace SupplyChain.Experiments.Kinds.Scalings;

public sealed class ScalingPresentation(ScalingPlan plan) : Presentation(plan)
{
    public override IEnumerable<string> Drawable => base.Drawable.OrderBy(name => name != Measure.CrashProbability.Name);

    /// <summary>A measure against σ, with a curve for each size and horizon.</summary>
    public override async Task<Figure> FigureAsync(IResults results, FigureChoice choice, CancellationToken cancellation)
    {
        var (grid, measure) = (plan.Request.Grid, Measure.Of(plan.Columns, MeasureOf(choice)));
        var lines = await results
            .RowsAsync(cancellation)
            .Where(row => choice.Fixed.All(at => row.Number(at.Axis) == grid.Find(at.Axis)!.Parse(at.Value)))
            .GroupBy(row => (int)(row.Index / ScalingPlan.RowsPerPoint))
            .ToListAsync(cancellation);
        var series = lines.Select(
            (line, i) =>
                new ChartSeries(
                    grid.Describe(line.Key, grid.Axes),
                    [.. line.Select(row => row.Mean(measure.Name).At(row.Number("sigma")))],
                    SeriesStyle.LineAndPoints
                )
                {
                    Shade = i / Math.Max(1.0, lines.Count - 1),
                }
        );
        return new LineFigure(measure.Label, new(Format.Parameter("sigma")), measure.Axis(), [.. series])
        {
            Caption = measure.Meaning,
        };
    }

    public override async Task<Comparison> ComparisonAsync(IResults results, CancellationToken cancellation)
    {
        var figures = new ScalingFigures(await ScalingAnalysis.OfAsync(plan, results, cancellation));
        return new([new("midpoint", figures.Midpoint()), new("width", figures.Width()), new("collapse", figures.Collapse())]);
    }

    public override async Task<IReadOnlyList<Figure>> FiguresAsync(IResults results, CancellationToken cancellation) =>
        [
            .. await base.FiguresAsync(results, cancellation),
            .. (await ComparisonAsync(results, cancellation)).Figures.Select(compared => compared.Figure),
        ];

    public override async Task<Findings> FindingsAsync(IResults results, CancellationToken cancellation)
    {
        var (transitions, fit, _) = await ScalingAnalysis.OfAsync(plan, results, cancellation);
        var critical = fit.CriticalSigma.ToMeasurement();
        return new(
            critical is null
                ? null
                : $"With infinitely many firms the critical shock size σ would be {critical.Text()}{(critical.IntervalText() is { } interval ? $" (95% interval {interval})" : "")}.",
            fit.CriticalSigma.PinnedDown ? null : $"The data do not pin the limit down: {fit.CriticalSigma.Reason}."
        )
        {
            Numbers =
            [
                new("Critical σ with infinitely many firms", critical?.Value),
                .. transitions.Select(
                    (at, point) => new KeyNumber($"Midpoint at {plan.Request.Grid.Describe(point)}", at.Midpoint?.Value)
                ),
            ],
            Tables =
            [
                ResultTable.Of(["firms", "steps", "midpoint σ", "95% interval", "width", "95% interval"], transitions, at =>
                    [at.Firms, at.Steps, at.Midpoint?.Value, at.Midpoint.IntervalText(), at.Width?.Value, at.Width.IntervalText()]
                ),
            ],
        };
    }
}
