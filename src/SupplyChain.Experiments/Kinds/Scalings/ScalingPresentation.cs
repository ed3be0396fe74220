using SupplyChain.Experiments.Figures;
using SupplyChain.Experiments.Fitting;
using SupplyChain.Experiments.Requests;
using SupplyChain.Experiments.Results;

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
}
