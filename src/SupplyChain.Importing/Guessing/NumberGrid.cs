namespace SupplyChain.Importing.Guessing;

/// <summary>A sheet's numbers, in single precision since they serve only to guess, and the text along its edges.</summary>
/// <remarks>Rows count from 0 here, and leave out those that are empty.</remarks>
internal sealed class NumberGrid
{
    public const int LabelColumns = 12;
    private const long MaxCells = 300_000_000;

    // A cell with text is NaN, and a blank one is minus zero.
    private readonly List<float[]> _values = [];
    private readonly List<(SheetRow Start, SheetCell Last)> _texts = [];

    /// <param name="isWhole">Whether a row with this number may be a header, whose text is all kept.</param>
    public NumberGrid(IEnumerable<SheetRow> rows, DecimalMark mark, Func<int, bool> isWhole)
    {
        long cells = 0;
        foreach (var row in rows.Take(2 * Sheet.MaxColumns))
        {
            if ((cells += row.Cells.Length) > MaxCells)
                throw NetworkImportException.OverLimit($"The sheet has more than the limit of {Whole(MaxCells)} cells");
            _values.Add(Array.ConvertAll(row.Cells, Read));
            bool whole = Count <= Sheet.HeaderSearchRows || isWhole(row.Number) || row.Cells.Length <= LabelColumns;
            _texts.Add((whole ? row : row with { Cells = row.Cells[..LabelColumns] }, row.Cells[^1]));
            Width = Math.Max(Width, row.Cells.Length);
        }

        float Read(SheetCell cell) =>
            cell.Text is "0" ? 0
            : AmountReader.IsBlank(cell) ? -0f
            : (float?)AmountReader.Parse(cell, mark) + 0f ?? float.NaN;
    }

    public int Count => _values.Count;

    public int Width { get; }

    /// <summary>The amount in a cell, or 0 if it has none.</summary>
    public double this[int row, int column] => Value(row, column) is var value && float.IsFinite(value) ? value : 0;

    /// <summary>The row, with all its cells only if it may be a header.</summary>
    public SheetRow Row(int row) => _texts[row].Start;

    public int Length(int row) => _values[row].Length;

    public string Text(int row, int column) => (column == Length(row) - 1 ? _texts[row].Last : Row(row)[column]).Text;

    public bool IsText(int row, int column) => float.IsNaN(Value(row, column));

    public bool IsBlank(int row, int column) => Value(row, column) is 0 and var zero && float.IsNegative(zero);

    public bool IsNumber(int row, int column) => !IsText(row, column) && !IsBlank(row, column);

    public IEnumerable<string> Labels(int row, int before) =>
        Enumerable.Range(0, Math.Min(before, LabelColumns)).Select(column => Text(row, column));

    /// <summary>What a row is called: the longest text before its amounts.</summary>
    public string NameOf(int row, int before) =>
        Labels(row, before).DefaultIfEmpty("").MaxBy(text => text.Count(char.IsLetter) + (text == "" ? -1 : 0))!;

    /// <summary>The longest text before the square's columns, in the few rows between a table and the one above it.</summary>
    public string TitleOver(int top, int left)
    {
        var above = Enumerable.Range(0, top).Reverse().Take(6);
        above = above.TakeWhile(row => row == top - 1 || !IsNumber(row, left) || !IsNumber(row, left + 1) || Text(row, 0) == "");
        return above.Select(row => NameOf(row, left)).DefaultIfEmpty("").MaxBy(text => text.Length)!;
    }

    public double[] Across(int row, IReadOnlyList<int> columns) => [.. columns.Select(column => this[row, column])];

    public double[] Down(int column, IReadOnlyList<int> rows) => [.. rows.Select(row => this[row, column])];

    /// <summary>The sums of a block's rows and of its columns.</summary>
    public (double[] OfRows, double[] OfColumns) Totals(int[] rows, int[] columns)
    {
        var (ofRows, ofColumns) = (new double[rows.Length], new double[columns.Length]);
        for (int row = 0; row < rows.Length; row++)
            for (int column = 0; column < columns.Length; column++)
            {
                double amount = this[rows[row], columns[column]];
                (ofRows[row], ofColumns[column]) = (ofRows[row] + amount, ofColumns[column] + amount);
            }
        return (ofRows, ofColumns);
    }

    /// <summary>Whether numbers only count or date their lines: rising whole numbers that mostly rise by one, or one year.</summary>
    public static bool IsNumbering(double[] amounts) =>
        amounts.All(amount => amount % 1 == 0 && amount >= 0)
        && amounts.Zip(amounts.Skip(1), (one, next) => next - one).ToList() is [_, ..] steps
        && (
            (steps.TrueForAll(step => step > 0) && 3 * steps.Count(step => step == 1) >= 2 * steps.Count)
            || (steps.TrueForAll(step => step == 0) && amounts[0] is > 1900 and < 2100)
        );

    /// <summary>Whether numbers may be codes: they never fall, or they start again as a sector's do in each region.</summary>
    public static bool MayBeCodes(double[] amounts) =>
        amounts.All(amount => amount >= 0)
        && !amounts.Skip(1).Where((next, before) => next < amounts[before] && (next != amounts[0] || amounts.Length <= 3)).Any();

    private float Value(int row, int column) => (uint)column < _values[row].Length ? _values[row][column] : -0f;
}
