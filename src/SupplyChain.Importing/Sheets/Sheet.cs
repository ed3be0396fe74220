namespace SupplyChain.Importing.Sheets;

/// <param name="Text">What the cell shows, trimmed.</param>
/// <param name="Value">Its value where a workbook holds it as a number, infinity where it holds an error, and otherwise NaN.</param>
internal readonly record struct SheetCell(string Text, double Value = double.NaN)
{
    public static SheetCell Empty { get; } = new("");

    public bool IsEmpty => Text.Length == 0;

    public double? Number => double.IsFinite(Value) ? Value : null;

    public bool IsError => double.IsInfinity(Value);
}

/// <param name="Number">The row's number in a spreadsheet, from 1.</param>
internal sealed record SheetRow(int Number, SheetCell[] Cells)
{
    public SheetCell this[int column] => (uint)column < Cells.Length ? Cells[column] : SheetCell.Empty;

    public IEnumerable<string> Filled => Cells.Where(cell => !cell.IsEmpty).Select(cell => cell.Text);

    /// <summary>The columns whose text passes a test, among the first so many.</summary>
    public List<int> Where(Func<string, bool> test, int most = int.MaxValue) =>
        [.. Enumerable.Range(0, Math.Min(most, Cells.Length)).Where(column => test(Cells[column].Text))];

    /// <summary>The columns that have this header, in any case and spacing.</summary>
    public List<int> Headed(string name) => Labels.Key(name) is var key ? Where(text => Labels.Key(text) == key) : [];

    /// <summary>The row with other cells from a column on, and lengthened for them if need be.</summary>
    public SheetRow With(int column, params SheetCell[] cells) =>
        new(Number, [.. Enumerable.Range(0, column).Select(at => this[at]), .. cells, .. Cells.Skip(column + cells.Length)]);

    /// <summary>The first column from the given one on that is not empty, or -1.</summary>
    public int FirstFilledFrom(int column) => column >= Cells.Length ? -1 : Array.FindIndex(Cells, column, cell => !cell.IsEmpty);
}

/// <summary>A grid of cells, whichever format it came in.</summary>
/// <param name="Name">Its name in a workbook or a zip; null for a file of its own.</param>
/// <param name="Separator">What separates the fields of a text file; null for a workbook.</param>
/// <param name="Rows">The rows that are not empty. Each enumeration reads the file again, so none is kept in memory.</param>
internal sealed record Sheet(string? Name, string Description, char? Separator, IEnumerable<SheetRow> Rows)
{
    public const int MaxColumns = 16_384,
        HeaderSearchRows = 80;

    /// <summary>About how many rows there are.</summary>
    public int Lines { get; init; }

    /// <summary>All rows, if the option "where" leaves some out.</summary>
    public IEnumerable<SheetRow>? Unfiltered { get; init; }

    /// <summary>The options that open this very sheet.</summary>
    public ImportOptions Layout { get; init; } = new();

    /// <summary>Whether the text was read as Windows-1252 only because it is not Unicode.</summary>
    public bool IsEncodingAssumed { get; init; }

    /// <summary>What else its format leaves in doubt.</summary>
    public string? Doubt { get; init; }

    /// <summary>The rows with values that a workbook hides or filters out.</summary>
    public List<int> HiddenRows { get; init; } = [];

    /// <summary>Refuses a file in which nothing was recognised, and quotes the row most like a header.</summary>
    public static NetworkImportException NoHeader(IReadOnlyList<Sheet> sheets, string advice, params Offer[] offers)
    {
        var widest = sheets
            .Where(sheet => sheet.Separator != ' ' || sheets.Count == 1)
            .SelectMany(sheet => sheet.Top(10))
            .MaxBy(row => row.Cells.Count(cell => !cell.IsEmpty && !AmountReader.IsNumber(cell)));
        if (widest is not null)
            return new(
                new ImportFault($"No header was found; this row has {List(widest.Filled)}. {advice}", widest.Number)
                {
                    Offers = offers,
                }
            );
        // Reading on reports a first row that cannot be parsed.
        _ = sheets.Any(sheet => sheet.Rows.Any());
        return new("The file is empty.");
    }

    /// <summary>The first rows. Text ends at a fault, as its separator may be the wrong one; the full reading reports that.</summary>
    public List<SheetRow> Top(int count = HeaderSearchRows) => [.. (Separator is null ? Rows : Readable(default)).Take(count)];

    /// <summary>The rows as far as they can be parsed.</summary>
    public IEnumerable<SheetRow> Readable(CancellationToken cancellation)
    {
        using var rows = Rows.GetEnumerator();
        while (Next())
            yield return rows.Current;

        bool Next()
        {
            cancellation.ThrowIfCancellationRequested();
            try
            {
                return rows.MoveNext();
            }
            catch (NetworkImportException)
            {
                return false;
            }
        }
    }

    public IEnumerable<SheetRow> Below(SheetRow header) => Rows.SkipWhile(row => row.Number <= header.Number);

    /// <summary>The header and the rows that the option "where" asks for. Values for one column are alternatives.</summary>
    public Sheet Where(ImportOptions options)
    {
        var (sheet, top) = (this, options["where"] is null ? [] : Top());
        var filters = (options["where"]?.Split('|') ?? []).Select(filter => filter.Split('=', 2));
        foreach (var wanted in filters.GroupBy(parts => parts[0].Trim()))
        {
            if (wanted.Key == "" || wanted.Any(parts => parts.Length < 2))
                throw Refusal("where", "where must name a column and a value, such as Year=2014.");
            // A column that is named by its letter may have no header.
            var header = top.Find(row => row.Headed(wanted.Key).Count > 0) ?? top.Find(row => row.Filled.Count() > 1);
            if (
                header is null
                || (header.Headed(wanted.Key) is [var named, ..] ? [named] : Ranges.Lettered(wanted.Key)) is not [var column]
            )
                throw Refusal("where", $"There is no column {Quote(wanted.Key)} for where.");

            var keys = wanted.Select(parts => Labels.Key(parts[1])).ToHashSet();
            int first = top.Find(row => row.Number > header.Number && !row[column].IsEmpty)?.Number ?? header.Number + 1;
            var present = sheet.Rows.Where(row => row.Number >= first).Select(row => row[column].Text).Distinct();
            if (!present.Any(IsWanted))
                throw Refusal(
                    "where",
                    $"No row has {List(wanted.Select(parts => parts[1]))} in the column {Quote(wanted.Key)}, only {List(present.Take(100))}."
                );
            sheet = sheet with
            {
                Unfiltered = Rows,
                Rows = sheet.Rows.Where(row => row.Number < first || IsWanted(row[column].Text)),
            };

            bool IsWanted(string text) => keys.Contains(Labels.Key(text));
        }
        return sheet;
    }

    /// <summary>Warns of what the format left in doubt.</summary>
    public void Report(IEnumerable<string> texts, ImportLog log)
    {
        if (IsEncodingAssumed)
            TextEncodings.WarnOfAssumption(texts, log);
        if (Doubt is not null)
            log.Warn(Doubt);
        HiddenRows.ForEach(row =>
            log.WarnOf(row, "Hidden rows were read like the others: ", ". To leave them out, delete them.")
        );
    }
}
