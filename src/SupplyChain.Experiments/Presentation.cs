using System.Text.Json;

namespace SupplyChain.Experiments;

/// <summary>What a kind says of its results: in the archive's list, in a terminal, in a report, in figures and beside other experiments.</summary>
public abstract class Presentation(ExperimentPlan plan)
{
    /// <summary>A list must not read a million rows for one line of text or one small picture.</summary>
    public const int MostRowsForAList = 50_000;

    /// <summary>Whether the headline and the main figure cost little enough for a list.</summary>
    public virtual bool IsCheap => plan.ExpectedRows.Places <= MostRowsForAList;

    /// <summary>The columns that the main figure can show, its usual one first.</summary>
    public virtual IEnumerable<string> Drawable =>
        from column in plan.Columns
        where column.Type is ColumnType.Number or ColumnType.Whole
        orderby plan.Request.Grid.Columns.Contains(column)
        select column.Name;

    /// <summary>The main result in a few words, such as "crashed at step 412", or nothing.</summary>
    public virtual Task<string> HeadlineAsync(IResults results, CancellationToken cancellation) => Task.FromResult("");

    /// <summary>The main results for a terminal, or null to list the single values of the analysis.</summary>
    public virtual Task<ResultTable?> TableAsync(IResults results, CancellationToken cancellation) =>
        Task.FromResult<ResultTable?>(null);

    /// <summary>By default its headline, and the numbers of its analysis.</summary>
    public virtual async Task<Findings> FindingsAsync(IResults results, CancellationToken cancellation) =>
        new(await HeadlineAsync(results, cancellation) is [_, ..] headline ? $"{Format.Capital(headline)}." : null)
        {
            Numbers =
            [
                .. from field in Json.Leaves(
                    JsonSerializer.SerializeToElement(await plan.AnalyseAsync(results, cancellation), Json.Options)
                )
                where field.Value.ValueKind == JsonValueKind.Number
                select new KeyNumber(Format.Words(field.Path), field.Value.GetDouble()),
            ],
        };

    /// <summary>Refuses a figure that no results could give, before there are any.</summary>
    /// <exception cref="Requests.InvalidRequestException">It says what to choose instead.</exception>
    public virtual void Check(FigureChoice choice) => choice.Check(plan.Request.Grid, [.. Drawable]);

    /// <summary>The main figure, which files and the archive's pictures show. The choice has passed <see cref="Check"/>.</summary>
    public abstract Task<Figure> FigureAsync(IResults results, FigureChoice choice, CancellationToken cancellation);

    /// <summary>What its report shows, and its page if the dashboard has no view of its own for the kind.</summary>
    public virtual async Task<IReadOnlyList<Figure>> FiguresAsync(IResults results, CancellationToken cancellation) =>
        [await FigureAsync(results, FigureChoice.Usual, cancellation)];

    /// <summary>What can be set against other experiments.</summary>
    public virtual async Task<Comparison> ComparisonAsync(IResults results, CancellationToken cancellation) =>
        new([.. (await FiguresAsync(results, cancellation)).Select(figure => new ComparedFigure(figure.Title, figure))]);

    protected string MeasureOf(FigureChoice choice) => choice.Measure ?? Drawable.First();
}

/// <param name="Figures">Each is laid over those of the same name in other experiments of the kind.</param>
/// <param name="Cells">Compared with the cells of any other kind, along the axes and in the measures that they share.</param>
public sealed record Comparison(IReadOnlyList<ComparedFigure> Figures, CellTable? Cells = null)
{
    /// <summary>Each replica's loss, to be set against the same replica of another experiment of the kind.</summary>
    public double[]? Losses { get; init; }
}

/// <param name="Relative">The same as a share of total output without shocks, which lets economies of different sizes be compared.</param>
public sealed record ComparedFigure(string Name, Figure Figure, Figure? Relative = null);
