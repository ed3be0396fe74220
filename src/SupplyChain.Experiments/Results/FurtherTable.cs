namespace SupplyChain.Experiments.Results;

/// <summary>A table that a kind gives beside its rows. Its routes, its exports and the command line's <c>--table</c> follow from this.</summary>
/// <param name="Name">The last part of its route, such as "firms".</param>
/// <param name="Title">What it holds, in a few words.</param>
public sealed record FurtherTable(string Name, string Title, FurtherTable.Opener OpenAsync)
{
    /// <exception cref="Requests.InvalidRequestException">The experiment has no such table, or cannot add it up that way.</exception>
    public delegate Task<TableRows> Opener(ExperimentPlan plan, IResults results, string? by, CancellationToken cancellation);

    /// <summary>Whether a request asks for it.</summary>
    public Func<ExperimentPlan, bool> IsKeptBy { get; init; } = _ => true;

    /// <summary>The values of <c>by</c> that add its rows up, for a request.</summary>
    public Func<ExperimentPlan, IEnumerable<string>> Groupings { get; init; } = _ => [];

    public static FurtherTable Of(ExperimentKind kind, string name) =>
        kind.Tables.FirstOrDefault(table => table.Name == name)
        ?? throw new Requests.InvalidRequestException(
            "table",
            $"A {kind.Name} has no table {Requests.Spelling.Shorten(name, 40)}."
                + (kind.Tables.Count == 0 ? "" : $" It has {string.Join(" and ", kind.Tables.Select(table => table.Name))}.")
        );
}

public sealed record TableRows(Columns Columns, IAsyncEnumerable<Row> Rows);
