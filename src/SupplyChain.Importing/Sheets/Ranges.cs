using System.Globalization;

namespace SupplyChain.Importing.Sheets;

/// <summary>Rows and columns as a layout and a spreadsheet name them. Here, rows count from 1 and columns from 0.</summary>
public static partial class Ranges
{
    public static string Letter(int column) => (column < 26 ? "" : Letter(column / 26 - 1)) + (char)('A' + column % 26);

    /// <summary>"C5:BN68".</summary>
    public static string Square(int top, int left, int bottom, int right) => $"{Letter(left)}{top}:{Letter(right)}{bottom}";

    /// <summary>"5:6|9", or none.</summary>
    public static string OfRows(IEnumerable<int> rows) =>
        Runs(rows, row => row.ToString(CultureInfo.InvariantCulture), _ => false);

    /// <summary>"BP:BT|BV", or none. A letter that is also a header is written "B:B".</summary>
    internal static string OfColumns(IEnumerable<int> columns, IReadOnlyList<SheetRow> headers) =>
        Runs(columns, Letter, letter => headers.Any(row => row.Headed(letter).Count > 0));

    internal static (int Top, int Left, int Bottom, int Right)? Square(this ImportOptions options, string option = "square")
    {
        if (options[option] is not { } text || options.IsNone(option))
            return null;
        var parts = Corners().Match(text.Replace("$", "", StringComparison.Ordinal)).Groups;
        var (top, bottom) = (Number(parts[2].Value), Number(parts[4].Value));
        var (left, right) = (Column(parts[1].Value), Column(parts[3].Value));
        return parts[0].Success && top <= bottom && left <= right
            ? (top, left, bottom, right)
            : throw Refusal(
                option,
                $"{option} must be a range from the top left to the bottom right, such as C5:BN68, but is {Quote(text)}."
            );
    }

    internal static List<int> Rows(this ImportOptions options, string option) =>
        Places(options, option, item =>
            Listed(item, RowRun(), Number)
            ?? throw Refusal(option, $"{option} must be numbers of rows, such as 5 or 5:6|9, but has {Quote(item)}.")
        );

    /// <summary>The columns that an option names, by header or else by letter.</summary>
    /// <param name="mayBe">Which of the columns with such a header are meant.</param>
    internal static List<int> Columns(
        this ImportOptions options,
        string option,
        IReadOnlyList<SheetRow> headers,
        Func<int, bool>? mayBe = null
    ) => Places(options, option, item =>
        {
            if (headers.SelectMany(row => row.Headed(item)).Where(mayBe ?? (_ => true)).ToList() is [_, ..] named)
                return named;
            if (Lettered(item) is { } found && !(found.Max() >= headers.Max(row => (int?)Math.Max(4, row.Cells.Length + 2))))
                return found;
            string present = List(headers.SelectMany(row => row.Filled).Distinct());
            throw Refusal(option, $"There is no column {Quote(item)} for {option}; the header has {present}.");
        });

    /// <summary>The one column that an option names, if it does.</summary>
    internal static int? Column(this ImportOptions options, string option, SheetRow header) =>
        options.Columns(option, [header]) is [var column, ..] ? column : null;

    /// <summary>A header is a better name for a column than its letter, as it may move, if it is the only one of its kind.</summary>
    internal static string NameOf(this SheetRow header, int column) =>
        header[column].Text is { Length: > 0 and < 200 } text
        && !text.Contains('|')
        && !text.Equals(ImportOptions.None, StringComparison.OrdinalIgnoreCase)
        && header.Headed(text).Count == 1
            ? text
            : OfColumns([column], [header]);

    /// <summary>The columns of "C", "C:F" or "C,F"; null for any other text.</summary>
    internal static List<int>? Lettered(string text) => Listed(text, ColumnRun(), Column);

    /// <summary>The column of "C", or of the cell "C5".</summary>
    internal static int Column(string text) =>
        text.TakeWhile(char.IsAsciiLetter).Aggregate(0, (sum, letter) => sum * 26 + (letter & 31)) - 1;

    private static int Number(string digits) => int.Parse("0" + digits, CultureInfo.InvariantCulture);

    private static List<int> Places(ImportOptions options, string option, Func<string, List<int>> read) =>
        options.Has(option)
            ? [.. options[option]!.Split('|', StringSplitOptions.TrimEntries).Except([""]).SelectMany(read).Distinct()]
            : [];

    private static List<int>? Listed(string text, Regex run, Func<string, int> place)
    {
        var places = new List<int>();
        foreach (var ends in text.Split(',').Select(item => run.Match(item.Trim()).Groups))
        {
            var (first, last) = (place(ends[1].Value), place(ends[ends[2].Success ? 2 : 1].Value));
            if (!ends[0].Success || last - first is < 0 or > Sheet.MaxColumns)
                return null;
            places.AddRange(Enumerable.Range(first, last - first + 1));
        }
        return places;
    }

    private static string Runs(IEnumerable<int> places, Func<int, string> name, Func<string, bool> isTaken)
    {
        var runs =
            from place in places.Distinct().Order().Index()
            group name(place.Item) by place.Item - place.Index into run
            select run.Count() == 1 && !isTaken(run.First()) ? run.First() : $"{run.First()}:{run.Last()}";
        return string.Join('|', runs.DefaultIfEmpty(ImportOptions.None));
    }

    [GeneratedRegex(@"^([A-Za-z]{1,3})([1-9][0-9]{0,8})\s*:\s*([A-Za-z]{1,3})([1-9][0-9]{0,8})$")]
    private static partial Regex Corners();

    [GeneratedRegex("^([1-9][0-9]{0,8})(?:[:-]([1-9][0-9]{0,8}))?$")]
    private static partial Regex RowRun();

    [GeneratedRegex("^([A-Za-z]{1,3})(?::([A-Za-z]{1,3}))?$")]
    private static partial Regex ColumnRun();
}
