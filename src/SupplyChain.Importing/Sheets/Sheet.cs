namespace SupplyChain.Importing.Sheets;

/// <param name="Text">What the cell shows, trimmed.</param>
/// <param name="Number">Its value, where a workbook holds it as a number.</param>
/// <param name="IsError">Whether a workbook holds no value here although the cell is not empty.</param>
internal readonly record struct SheetCell(string Text, double? Number = null, bool IsError = false)
{
    public static SheetCell Empty { get; } = new("");

    public bool IsEmpty => Text.Length == 0;
}

/// <param name="Number">The row's number in a spreadsheet, from 1.</param>
internal sealed record SheetRow(int Number, SheetCell[] Cells)
{
    public SheetCell this[int column] => column < Cells.Length ? Cells[column] : SheetCell.Empty;

    public IEnumerable<string> Filled => Cells.Where(cell => !cell.IsEmpty).Select(cell => cell.Text);

    /// <summary>The first column from the given one on that is not empty, or -1.</summary>
    public int FirstFilledFrom(int column) => column >= Cells.Length ? -1 : Array.FindIndex(Cells, column, cell => !cell.IsEmpty);
}

/// <summary>A grid of cells, whichever format it came in.</summary>
/// <param name="Separator">What separates the fields of a text file; null for a workbook.</param>
/// <param name="Rows">The rows that are not empty. Each enumeration reads the file again, so none is kept in memory.</param>
internal sealed record Sheet(string Name, string Description, char? Separator, IEnumerable<SheetRow> Rows)
{
    public const int MaxColumns = 16_384;

    /// <summary>About how many rows there are, where that is known without parsing them.</summary>
    public int Lines { get; init; }

    /// <summary>Whether the text was read as Windows-1252 only because it is not Unicode.</summary>
    public bool IsEncodingAssumed { get; init; }

    /// <summary>The rows with values that a workbook hides or filters out.</summary>
    public Tally HiddenRows { get; init; } = new();

    /// <summary>The first rows, as far as they can be parsed.</summary>
    public List<SheetRow> Top(int count)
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
}

/// <summary>A way in which a sheet describes a network.</summary>
internal interface ILayout
{
    void Read(Sheet sheet, ImportState state);
}

/// <summary>What one pass over a sheet reads with, and into.</summary>
internal sealed record ImportState(ImportOptions Options, ImportLog Log, AmountReader Amounts, NetworkBuilder Builder);
