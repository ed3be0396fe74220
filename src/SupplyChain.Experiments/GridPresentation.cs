namespace SupplyChain.Experiments;

/// <summary>For a kind with a row for each cell of a grid: a curve along one axis, and a map of two.</summary>
public class GridPresentation(ExperimentPlan plan) : Presentation(plan)
{
    protected ExperimentPlan Plan { get; } = plan;

    protected Grid Grid => Plan.Request.Grid;

    /// <summary>What a page offers to draw, and what is compared.</summary>
    protected virtual IEnumerable<Measure> Measures =>
        Drawable.Where(name => Grid.Find(name) is null).Select(name => Measure.Of(Plan.Columns, name));

    public override void Check(FigureChoice choice)
    {
        base.Check(choice);
        if (Grid.Axes.Count == 0)
            throw new InvalidRequestException("at", "A figure needs an axis, and this experiment has none.");
        if (choice.Varying(Grid) is [_, _, .., var last] varying)
            throw new InvalidRequestException(
                "at",
                Invariant(
                    $"A map shows two axes, and this has {string.Join(", ", varying.Select(axis => axis.Name))}. Fix the others with --at, such as --at {last.Name}={last.Exact(last.Values[0])}."
                )
            );
    }

    /// <param name="isComplete">Whether every cell has its row, so that they can be read in parts side by side.</param>
    public Task<CellTable> CellsAsync(IResults results, bool isComplete, CancellationToken cancellation) =>
        CellTable.LoadAsync(Plan, [.. Measures], results, isComplete, cancellation);

    public override async Task<Figure> FigureAsync(IResults results, FigureChoice choice, CancellationToken cancellation) =>
        new SliceFigures(
            await CellsAsync(results, isComplete: false, cancellation),
            Slice.For(Grid, choice),
            Measure.Of(Plan.Columns, MeasureOf(choice))
        ).Main();

    public override async Task<IReadOnlyList<Figure>> FiguresAsync(IResults results, CancellationToken cancellation) =>
        Grid.Axes.Count == 0 ? [] : await base.FiguresAsync(results, cancellation);

    public override async Task<Comparison> ComparisonAsync(IResults results, CancellationToken cancellation) =>
        new([], await CellsAsync(results, isComplete: false, cancellation));
}
