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
    public Tally HiddenRows { get; init; } = new();

    /// <summary>Refuses a file in which nothing was recognised, and quotes the row most like a header.</summary>
    public static NetworkImportException NoHeader(IReadOnlyList<Sheet> sheets, string advice)
    {
        var widest = sheets
            .Where(sheet => sheet.Separator != ' ' || sheets.Count == 1)
            .SelectMany(sheet => sheet.Top(10))
            .MaxBy(row => row.Cells.Count(cell => !cell.IsEmpty && !AmountReader.IsNumber(cell)));
        if (widest is not null)
            return new(
                new ImportFault($"No header was found; this row has {Wording.List(widest.Filled)}. {advice}", widest.Number)
            );
        // Reading on reports a first row that cannot be parsed.
        _ = sheets.Any(sheet => sheet.Rows.Any());
        return new(new ImportFault("The file is empty."));
    }

    /// <summary>The first rows, as far as they can be parsed.</summary>
    public List<SheetRow> Top(int count = HeaderSearchRows)
    {
        var rows = new List<SheetRow>();
        try
        {
            foreach (var row in Rows.Take(count))
                rows.Add(row);
        }
        catch (NetworkImportException refusal) when (Separator is not null && !refusal.TooLarge)
        {
            // The separator may be the wrong one. If it is right, the full reading reports the fault.
        }
        return rows;
    }

    public IEnumerable<SheetRow> Below(SheetRow header) => Rows.SkipWhile(row => row.Number <= header.Number);

    /// <summary>The header and the rows that the option "where" asks for. Values for one column are alternatives.</summary>
    public Sheet Where(ImportOptions options)
    {
        var (sheet, top) = (this, options["where"] is null ? [] : Top());
        foreach (
            var wanted in (options["where"]?.Split('|') ?? [])
                .Select(filter => filter.Split('=', 2))
                .GroupBy(parts => parts[0].Trim())
        )
        {
            if (wanted.Key == "" || wanted.Any(parts => parts.Length < 2))
                throw Ranges.Refusal("where", "where must name a column and a value, such as Year=2014.");
            var header = top.Find(row => Ranges.Headed(wanted.Key, [row]).Any());
            int column =
                header is not null ? Ranges.Headed(wanted.Key, [header]).First()
                : Ranges.Lettered(wanted.Key) is [var lettered] ? lettered
                : -1;
            // A column that is named by its letter may have no header.
            header ??= top.Find(row => row.Filled.Count() > 1);
            if (column < 0 || header is null)
                throw Ranges.Refusal("where", $"There is no column {Wording.Quote(wanted.Key)} for where.");

            var keys = wanted.Select(parts => Labels.Key(parts[1])).ToHashSet();
            int first = top.Find(row => row.Number > header.Number && !row[column].IsEmpty)?.Number ?? header.Number + 1;
            var before = sheet.Rows;
            sheet = sheet with
            {
                Unfiltered = Rows,
                Rows = before.Where(row => row.Number < first || keys.Contains(Labels.Key(row[column].Text))),
            };
            if (!sheet.Rows.Any(row => row.Number >= first))
                throw Ranges.Refusal(
                    "where",
                    $"No row has {Wording.List(wanted.Select(parts => parts[1]))} in the column {Wording.Quote(wanted.Key)}, "
                        + $"only {Wording.List(before.Where(row => row.Number >= first).Select(row => row[column].Text).Distinct().Take(100))}."
                );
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
        if (HiddenRows.Count > 0)
            log.Warn($"Hidden rows were read like the others: {HiddenRows}. To leave them out, delete them.");
    }
}
