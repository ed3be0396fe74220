namespace SupplyChain.Importing.Tables;

/// <summary>Finds and reads a table's matrix of imports, which has the table's own layout in another place.</summary>
/// <param name="columns">Each firm's column in the table.</param>
internal sealed class ImportsMatrix(TableLayout layout, int[] columns, ImportState state)
{
    private const int MaxSheets = 24;

    /// <summary>Each product's imports for each firm, and last for final demand. One row is all products together.</summary>
    public double[][] Read(Sheet sheet, AmountReader amounts)
    {
        var (top, left, bottom, right) = state.Options.Square("importsSquare")!.Value;
        var source = state.Book.Named(state.Options, "importsSheet") is { } part ? Of(part) : sheet;
        var rows = (source.Unfiltered ?? source.Rows)
            .SkipWhile(row => row.Number < top)
            .TakeWhile(row => row.Number <= bottom)
            .ToList();
        if (rows.Count > columns.Length)
            rows.RemoveAll(row => layout.IgnoredRows.Contains(row.Number - top + layout.Top));
        if ((rows.Count != 1 && rows.Count != columns.Length) || right - left != columns.Max() - columns.Min())
            throw Refusal(
                "importsSquare",
                $"importsSquare must be as wide as the square {state.Options["square"]}, and have its {Count(columns.Length, "row")} or one."
            );
        return [.. rows.Select(row => Uses(column => amounts.Read(row, column + left - columns.Min())))];
    }

    /// <summary>The options for rows that repeat the firms' codes, if they are called imports or the table's sums show them to be.</summary>
    /// <param name="isProven">Whether the table's own imports are the sums of this matrix.</param>
    public ImportOptions? Find(Sheet sheet, string[] labels, Func<double[][], bool> isProven)
    {
        int own = state.Book.Parts.Select(part => part.Name).ToList().IndexOf(sheet.Name);
        var others = state.Book.Parts.Index().Where(part => part.Index != own).OrderBy(part => Math.Abs(part.Index - own));
        foreach (var source in others.Take(MaxSheets).Select(part => Of(part.Item)).Prepend(sheet))
        {
            var (block, previous) = (new List<SheetRow>(), 0);
            var rows = source.Unfiltered ?? source.Rows;
            foreach (var row in rows.Where(row => source != sheet || row.Number < layout.Top || row.Number > layout.Bottom))
            {
                bool isIgnored = block.Count > 0 && layout.IgnoredRows.Contains(row.Number - block[0].Number + layout.Top);
                if (!isIgnored && !Repeats(row, labels[block.Count]))
                    block.Clear();
                if (Repeats(row, labels[block.Count]))
                    block.Add(row);
                if (block.Count < labels.Length)
                    continue;
                // Of several years' imports, the table's own are the next after it.
                bool isNext = source == sheet && row.Number > layout.Bottom && previous++ == 0;
                if ((isNext && block.TrueForAll(IsCalledImports)) || isProven([.. block.Select(Peek)]))
                    return new ImportOptions()
                        .With("importsSquare", Range(block[0].Number, row.Number))
                        .With("importsSheet", source == sheet ? null : source.Name);
                block.Clear();
            }
        }
        return null;
    }

    public string Range(int top, int bottom) => Ranges.Square(top, columns.Min(), bottom, columns.Max());

    private double[] Peek(SheetRow row) =>
        Uses(column => AmountReader.Parse(row[column], state.Amounts.Mark ?? DecimalMark.Point));

    private static Sheet Of(BookPart part) => LayoutGuesser.ChooseSeparator(part.Readings, new());

    private bool Repeats(SheetRow row, string label) =>
        row[layout.Label ?? -1].Text is var text
        && (text == label || text == $"IMP_{label}" || (LabelMatches.DifferInPrefix(text, label) && IsCalledImports(row)));

    private bool IsCalledImports(SheetRow row) => row.Cells.Take(columns.Min()).Any(cell => Vocabulary.IsImports(cell.Text));

    // A column that takes a row's imports off again is no use of them.
    private double[] Uses(Func<int, double?> amount)
    {
        var final = layout.FinalDemand.Where(column => !Vocabulary.IsImports(TableLayout.NameOf(column, layout.Headers)));
        return [.. columns.Select(column => Math.Max(0, amount(column) ?? 0)), final.Sum(column => amount(column) ?? 0)];
    }
}
