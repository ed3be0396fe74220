using System.Text.Json.Serialization;

namespace SupplyChain.Experiments.Results;

/// <summary>The first rows of a table of results, as text for people.</summary>
/// <param name="LeftOut">How many more rows there are.</param>
public sealed record ResultTable(IReadOnlyList<string> Headings, IReadOnlyList<string[]> Rows, int LeftOut, string? Note = null)
{
    private const int MostRows = 40;

    /// <summary>Its heading in a report.</summary>
    [JsonIgnore]
    public string Title { get; init; } = "Main results";

    /// <summary>The cells of <see cref="Rows"/> before they became text.</summary>
    [JsonIgnore]
    public IEnumerable<IEnumerable<object?>> Values { get; private init; } = Rows;

    public static ResultTable Of<T>(IEnumerable<string> headings, IReadOnlyList<T> items, Func<T, IEnumerable<object?>> cells) =>
        new(
            [.. headings],
            [.. items.Take(MostRows).Select(item => cells(item).Select(Show).ToArray())],
            Math.Max(0, items.Count - MostRows)
        )
        {
            Values = items.Take(MostRows).Select(cells),
        };

    public static ResultTable Of(IReadOnlyList<Row> rows, params IReadOnlyList<string> columns) =>
        Of(columns, rows, row => columns.Select(column => row[column]));

    /// <summary>Whole parts in full, smaller numbers to five digits, and a dash for none.</summary>
    public static string Show(object? value) =>
        value switch
        {
            null => "-",
            bool flag => flag ? "true" : "false",
            double number => number.ToString(
                (double.IsInteger(number) || Math.Abs(number) >= 1e4) && Math.Abs(number) < 1e15 ? "0" : "G5",
                CultureInfo.InvariantCulture
            ),
            _ => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
        };
}

/// <param name="Headline">The main result in a few words, or nothing.</param>
/// <param name="Table">Null if the single values of the analysis say it best.</param>
public sealed record ResultSummary(string Headline, ResultTable? Table);
