namespace SupplyChain.Importing.Tables;

/// <summary>Makes one table of what a file holds in another shape.</summary>
internal static class SheetShapes
{
    /// <summary>Gives a header the empty corner that R leaves out.</summary>
    public static Sheet WithCorner(this Sheet sheet) =>
        sheet.Separator is not null
        && sheet.Top(3) is [var header, var first, var second]
        && first.Cells.Length == header.Cells.Length + 1
        && second.Cells.Length == first.Cells.Length
        && (first[0], second[0]) == (header[0], header[1])
        && first[0] != second[0]
            ? sheet with
            {
                Rows = sheet.Rows.Skip(1).Prepend(new(header.Number, [SheetCell.Empty, .. header.Cells])),
            }
            : sheet;

    /// <summary>The sheet with the columns of another after its own. Rows are joined by the other's labels.</summary>
    public static Sheet Beside(this Sheet sheet, Sheet other)
    {
        var (top, rows) = (sheet.Top(), other.Rows.ToList());
        if (top.Count == 0 || rows.Count == 0)
            return sheet;
        // The fewest leading cells that tell the last rows apart, which are surely not headers; text beside them is no amount.
        var last = rows.Where(row => row.Cells.Skip(1).Any(AmountReader.IsNumber)).TakeLast(Math.Max(1, rows.Count - 4)).ToList();
        int keys = Enumerable
            .Range(1, 4)
            .FirstOrDefault(count => last.DistinctBy(row => Key(row, 0, count)).Count() == last.Count, 1);
        var byKey = rows.Where(row => row.Cells.Skip(keys).Any(AmountReader.IsNumber)).ToLookup(row => Key(row, 0, keys));
        int start = Enumerable.Range(0, 8).MaxBy(column => top.Count(row => byKey.Contains(Key(row, column, keys))));
        var first = top.Find(row =>
            !row[start].IsEmpty && byKey.Contains(Key(row, start, keys)) && row.Cells.Any(AmountReader.IsNumber)
        ) ?? throw Refusal("finalDemandSheet", "The table of final demand has no row with the label of a row of the flows.");
        int width = top.Max(row => row.Cells.Length);

        var own = sheet.Rows.Where(row => row.Number >= first.Number).Select(row => Key(row, start, keys)).ToHashSet();
        var headers = rows.TakeWhile(row => !(own.Contains(Key(row, 0, keys)) && byKey.Contains(Key(row, 0, keys))))
            .Where(row => row.FirstFilledFrom(keys) >= 0)
            .ToList();
        foreach (
            var same in byKey.Where(same => !headers.Contains(same.First()) && (!own.Contains(same.Key) || same.Count() > 1))
        )
            if (same.First()[0].Text is var label && !Vocabulary.IsTotal(label))
                throw new NetworkImportException(
                    $"In the table of final demand, {Quote(label)} is on no row of the flows, or has several rows.",
                    same.Last().Number,
                    1
                );

        var added = Enumerable.Range(keys, rows.Max(row => row.Cells.Length) - keys);
        SheetCell[] names =
        [
            .. added.Select(at => new SheetCell(string.Join(' ', headers.TakeLast(2).Select(row => row[at].Text)).Trim())),
        ];
        string description = $"{sheet.Description} Final demand, from column {Ranges.Letter(width)} on: {other.Description}";
        return sheet with
        {
            Description = description,
            Rows = sheet.Rows.Select(row => row.Cells.Length > width ? row : Joined(row)),
        };

        SheetRow Joined(SheetRow row)
        {
            if (row.Number < first.Number)
                return 2 * row.Filled.Count() >= width - 1 ? row.With(width, names) : row;
            var demand = byKey[Key(row, start, keys)].FirstOrDefault(new SheetRow(0, []));
            return row.With(width, [.. added.Select(column => demand[column])]);
        }

        static string Key(SheetRow row, int from, int count) =>
            string.Join('\n', Enumerable.Range(from, count).Select(column => Labels.Key(row[column].Text)));
    }
}
