using System.Globalization;

namespace SupplyChain.Importing.Sheets;

/// <summary>Rows and columns as a layout and a spreadsheet name them. Here, rows count from 1 and columns from 0.</summary>
public static partial class Ranges
{
    public static string Letter(int column) => (column < 26 ? "" : Letter(column / 26 - 1)) + (char)('A' + column % 26);

    /// <summary>"C5:BN68".</summary>
    public static string Square(int top, int left, int bottom, int right) =>
        Invariant($"{Letter(left)}{top}:{Letter(right)}{bottom}");

    /// <summary>"5:6|9", or none.</summary>
    public static string OfRows(IEnumerable<int> rows) =>
        Runs(rows, row => row.ToString(CultureInfo.InvariantCulture), _ => false);

    /// <summary>"BP:BT|BV", or none. A letter that is also a header is written "B:B".</summary>
    public static string OfColumns(IEnumerable<int> columns, Func<string, bool> isHeader) => Runs(columns, Letter, isHeader);

    internal static string OfColumns(IEnumerable<int> columns, IReadOnlyList<SheetRow> headers) =>
        OfColumns(columns, letter => Headed(letter, headers).Any());

    internal static (int Top, int Left, int Bottom, int Right)? Square(this ImportOptions options, string option = "square")
    {
        if (options[option] is not { } text || options.IsNone(option))
            return null;
        var parts = Corners().Match(text.Replace("$", "", StringComparison.Ordinal)).Groups;
        return
            parts[0].Success
            && (Number(parts[2]), Column(parts[1]), Number(parts[4]), Column(parts[3])) is var square
            && square.Item1 <= square.Item3
            && square.Item2 <= square.Item4
            ? square
            : throw Refusal(
                option,
                $"{option} must be a range from the top left to the bottom right, such as C5:BN68, but is {Wording.Quote(text)}."
            );
    }

    internal static List<int> Rows(this ImportOptions options, string option) =>
        [
            .. Items(options, option)
                .SelectMany(item => item.Split(','))
                .SelectMany(item =>
                    RowRun().Match(item.Trim()) is { Success: true, Groups: var ends }
                    && Run(Number(ends[1]), Number(ends[ends[2].Success ? 2 : 1])) is { } run
                        ? run
                        : throw Refusal(
                            option,
                            $"{option} must be numbers of rows, such as 5 or 5:6|9, but has {Wording.Quote(item)}."
                        )
                )
                .Distinct(),
        ];

    /// <summary>The columns that an option names, by header or else by letter.</summary>
    /// <param name="mayBe">Which of the columns with such a header are meant.</param>
    internal static List<int> Columns(
        this ImportOptions options,
        string option,
        IReadOnlyList<SheetRow> headers,
        Func<int, bool>? mayBe = null
    ) =>
        [
            .. Items(options, option)
                .SelectMany(item =>
                    Headed(item, headers).Where(mayBe ?? (_ => true)).ToList() is [_, ..] named ? named
                    : Lettered(item) is { } lettered
                    && (headers.Count == 0 || lettered.Max() < Math.Max(4, headers.Max(row => row.Cells.Length) + 2))
                        ? lettered
                    : throw Refusal(
                        option,
                        $"There is no column {Wording.Quote(item)} for {option}; the header has {Wording.List(headers.SelectMany(row => row.Filled).Distinct())}."
                    )
                )
                .Distinct(),
        ];

    /// <summary>The one column that an option names, if it does.</summary>
    internal static int? Column(this ImportOptions options, string option, SheetRow header) =>
        options.Columns(option, [header]) is [var column, ..] ? column : null;

    /// <summary>A header is a better name for a column than its letter, as it may move, if it is the only one of its kind.</summary>
    internal static string NameOf(this SheetRow header, int column) =>
        header[column].Text is { Length: > 0 and < 200 } text
        && !text.Contains('|')
        && !text.Equals(ImportOptions.None, StringComparison.OrdinalIgnoreCase)
        && Headed(text, [header]).Count() == 1
            ? text
            : OfColumns([column], [header]);

    internal static IEnumerable<int> Headed(string name, IReadOnlyList<SheetRow> headers)
    {
        string key = Labels.Key(name);
        return headers.SelectMany(row =>
            Enumerable.Range(0, row.Cells.Length).Where(column => Labels.Key(row[column].Text) == key)
        );
    }

    /// <summary>The columns of "C", "C:F" or "C,F"; null for any other text.</summary>
    internal static List<int>? Lettered(string text)
    {
        var runs = text.Split(',')
            .Select(item =>
                ColumnRun().Match(item.Trim()) is { Success: true, Groups: var ends }
                    ? Run(Column(ends[1]), Column(ends[ends[2].Success ? 2 : 1]))
                    : null
            )
            .ToList();
        return runs.Contains(null) ? null : [.. runs.SelectMany(run => run!)];
    }

    internal static NetworkImportException Refusal(string option, string cause) =>
        new(new ImportFault(cause) { Option = option });

    private static string[] Items(ImportOptions options, string option) =>
        options.IsNone(option)
            ? []
            : options[option]?.Split('|', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries) ?? [];

    private static IEnumerable<int>? Run(int first, int last) =>
        last - first is >= 0 and <= Sheet.MaxColumns ? Enumerable.Range(first, last - first + 1) : null;

    private static string Runs(IEnumerable<int> places, Func<int, string> name, Func<string, bool> isTaken)
    {
        var runs = places
            .Distinct()
            .Order()
            .Index()
            .GroupBy(each => each.Item - each.Index, each => each.Item)
            .Select(run =>
                run.Count() == 1 && !isTaken(name(run.First())) ? name(run.First()) : $"{name(run.First())}:{name(run.Last())}"
            );
        return string.Join('|', runs.DefaultIfEmpty(ImportOptions.None));
    }

    private static int Number(Group digits) => int.Parse(digits.Value, CultureInfo.InvariantCulture);

    private static int Column(Group letters) => letters.Value.Aggregate(0, (number, letter) => number * 26 + (letter & 31)) - 1;

    [GeneratedRegex(@"^([A-Za-z]{1,3})([1-9][0-9]{0,8})\s*:\s*([A-Za-z]{1,3})([1-9][0-9]{0,8})$")]
    private static partial Regex Corners();

    [GeneratedRegex("^([1-9][0-9]{0,8})(?:[:-]([1-9][0-9]{0,8}))?$")]
    private static partial Regex RowRun();

    [GeneratedRegex("^([A-Za-z]{1,3})(?::([A-Za-z]{1,3}))?$")]
    private static partial Regex ColumnRun();
}
