namespace SupplyChain.Importing.Guessing;

/// <summary>The whole layout that follows from a square: its headers, its labels and its books. What is stated stands.</summary>
internal sealed class TableProposal
{
    private readonly NumberGrid _grid;
    private readonly int[] _labelColumns;

    public TableProposal(NumberGrid grid, SquareCandidate square, ImportOptions options)
    {
        (_grid, Square) = (grid, square);
        var headerRows = options["headerRows"] is null
            ? HeaderRows()
            : [.. Enumerable.Range(0, square.Rows[0]).Where(row => options.Rows("headerRows").Contains(grid.Row(row).Number))];
        Headers = headerRows.ConvertAll(grid.Row);
        FirstBelowHeader = headerRows.Count == 0 ? 0 : headerRows[^1] + 1;

        _labelColumns =
        [
            .. Enumerable
                .Range(0, Math.Min(NumberGrid.LabelColumns, square.Columns.Min()))
                .Append(grid.Width - 1)
                .Where(column =>
                    !square.Columns.Contains(column)
                    && square.Rows.All(row => grid.Text(row, column) != "")
                    && (column < square.Columns.Min() || grid.IsText(square.Rows[0], column))
                ),
        ];
        (Label, Region) = ChooseLabels();
        (Label, Region) = (Stated("labelColumn", Label), Stated("regionColumn", Region));
        int? name = Stated(
            "nameColumn",
            _labelColumns
                .Where(column => column != Label && column != Region && AreNames(Texts(column)))
                .Cast<int?>()
                .MaxBy(column => Texts(column!.Value).Sum(text => text.Length))
        );

        if (
            Label is { } labels
            && options["pairBy"] != "position"
            && TableLayout.PairByLabel(
                square.Rows.Select(row =>
                    (grid.Text(row, labels), Region == Label || Region is null ? null : grid.Text(row, Region.Value))
                ),
                square.Columns,
                Headers
            )
                is var headed
            && headed.OfType<int>().Distinct().Count() == square.Count
        )
            Square = square with { Columns = [.. headed.OfType<int>()] };
        Books = KeepBooks(options);

        var (left, right) = (square.Columns.Min(), square.Columns.Max());
        var nameRow = name is null
            ? Headers.FindLast(row =>
                AreNames([.. Square.Columns.Select(column => row[column].Text)])
                && Square.Columns.Sum(column => row[column].Text.Length) > 1.5 * Texts(Label ?? -1).Sum(text => text.Length)
            )
            : null;
        // The row of output falls short of the uses if the imports under it are not to be taken out.
        var output = Books.ImportsRow is not null && options.IsNone("importsRow") ? null : Books.OutputRow;
        Layout = options
            .Or("headerRows", Ranges.OfRows(Headers.Select(row => row.Number)))
            .Or("square", Ranges.Square(grid.Row(square.Rows[0]).Number, left, grid.Row(square.Rows[^1]).Number, right))
            .Or("labelColumn", Letters(Label))
            .Or("nameColumn", Letters(name))
            .Or("regionColumn", Letters(Region))
            .Or("nameRow", Ranges.OfRows(nameRow is null || Label is null ? [] : [nameRow.Number]))
            .Or("pairBy", Square.IsInOrder ? "position" : "label")
            .Or(
                "ignoredRows",
                Ranges.OfRows(
                    Within(
                        options.Square() is { } stated
                            ? Enumerable
                                .Range(0, grid.Count)
                                .Where(row => grid.Row(row).Number >= stated.Top && grid.Row(row).Number <= stated.Bottom)
                            : Enumerable.Range(square.Rows[0], square.Rows[^1] - square.Rows[0])
                    )
                )
            )
            .Or(
                "ignoredColumns",
                Ranges.OfColumns(
                    (
                        options.Square() is { } range
                            ? Enumerable.Range(range.Left, range.Right - range.Left + 1)
                            : Enumerable.Range(left, right - left)
                    ).Except(square.Columns),
                    Headers
                )
            )
            .Or("finalDemandColumns", Ranges.OfColumns(Books.FinalDemand.Select(column => column.Place), Headers))
            .Or("importsColumns", Ranges.OfColumns(Books.Imports.Select(column => column.Place), Headers))
            .Or("importsRow", Ranges.OfRows(Books.ImportsRow is { } imports ? [imports.Place] : []))
            .Or("outputColumn", Letters(Books.OutputColumn?.Place))
            .Or("outputRow", Ranges.OfRows(output is null ? [] : [output.Place]))
            .Or("costRows", Ranges.OfRows(Books.CostRows?.Select(row => row.Place) ?? []));

        int? Stated(string option, int? guessed) =>
            options[option] is null
                ? guessed
                : options.Columns(option, Headers, column => !square.Columns.Contains(column)).Cast<int?>().FirstOrDefault();

        string Letters(int? column) => Ranges.OfColumns(column is null ? [] : [column.Value], Headers);

        IEnumerable<int> Within(IEnumerable<int> rows) => rows.Except(square.Rows).Select(row => grid.Row(row).Number);
    }

    public SquareCandidate Square { get; }

    public List<SheetRow> Headers { get; }

    public int FirstBelowHeader { get; }

    public int? Label { get; }

    public int? Region { get; }

    public Books Books { get; }

    public ImportOptions Layout { get; }

    /// <summary>What speaks against this reading, and what it had to assume.</summary>
    public ImportLog Log { get; } = new();

    /// <summary>What tells a row from every other.</summary>
    public string KeyOf(int row) => Labels.Key($"{_grid.Text(row, Region ?? -1)} {_grid.Text(row, Label ?? -1)}");

    private string[] Texts(int column) => [.. Square.Rows.Select(row => _grid.Text(row, column))];

    // The nearest rows above that are not amounts, from the highest that names most of the square's columns.
    private List<int> HeaderRows()
    {
        int left = Square.Columns.Min();
        var above = Enumerable
            .Range(0, Square.Rows[0])
            .Reverse()
            .Where(row => _grid.Row(row).FirstFilledFrom(left) >= 0)
            .SkipWhile(IsAmounts)
            .TakeWhile(row => !IsAmounts(row))
            .Take(10)
            .Reverse();
        return
        [
            .. above
                .SkipWhile(row => 2 * Square.Columns.Count(column => _grid.Text(row, column) != "") <= Square.Count)
                .Union(Square.Match is var (header, _) ? [header] : [])
                .Order(),
        ];

        bool IsAmounts(int row) =>
            row != Square.Match?.Row
            && 2 * Square.Columns.Count(column => _grid.IsText(row, column)) < Square.Count
            && Square.Columns.Any(column => _grid.IsNumber(row, column))
            && (row > Square.Match?.Row || Square.Match is null)
            && _grid.Across(row, [.. Square.Columns.Order()]) is var amounts
            && !(
                (NumberGrid.IsNumbering(amounts) && (amounts.Length > 4 || Square.Match is null))
                || (
                    NumberGrid.MayBeCodes(amounts)
                    && (_grid.Text(row, 0) == "" || (Square.Match is null && amounts.Length > 4 && amounts[^1] > 0))
                )
            );
    }

    private (int? Label, int? Region) ChooseLabels()
    {
        // Line numbers label a firm only if nothing else does, or if they are all that the header has.
        var ranked = _labelColumns
            .OrderByDescending(column =>
                column == Square.Match?.Column
                && !(
                    Square.IsNumbered
                    && (Square.Totals.Any(row => _grid.Text(row, column) is [>= '0' and <= '9', ..]) || !Square.IsExact)
                    && _grid.IsNumber(Square.Rows[0], column)
                )
            )
            .ThenBy(column => NumberGrid.IsNumbering(_grid.Down(column, Square.Rows)))
            .ToList();
        var blocks = ranked.Where(column => Blocks(Texts(column)) is { } count && count < Square.Count).ToList();
        foreach (int column in ranked)
        {
            string[] texts = Texts(column);
            if (texts.Distinct().Count() == Square.Count)
            {
                var parts = texts.Select(TableFirms.Split).ToList();
                bool isSplit =
                    !parts.Contains(null)
                    && 2 * Blocks([.. parts.Select(part => part!.Value.Region)]) <= Square.Count
                    && parts.DistinctBy(part => part!.Value.Sector).Count() is > 1 and var sectors
                    && 2 * sectors <= Square.Count + 1;
                return (column, isSplit ? column : null);
            }
            foreach (int region in blocks.Where(region => texts.Zip(Texts(region)).Distinct().Count() == Square.Count))
                return (column, region);
        }
        return (
            Square.Match?.Column ?? ranked.Cast<int?>().FirstOrDefault(column => _grid.IsText(Square.Rows[0], column!.Value)),
            null
        );

        // How many regions there are, if each has its rows together.
        static int? Blocks(string[] texts) =>
            texts.Distinct().Count() is > 1 and var count
            && texts.Zip(texts.Skip(1)).Count(pair => pair.First != pair.Second) == count - 1
                ? count
                : null;
    }

    private bool AreNames(string[] texts) =>
        texts.All(text => text.Count(char.IsLetter) > text.Count(char.IsDigit))
        && 10 * texts.Zip(Texts(Region == Label ? -1 : Region ?? -1)).Distinct().Count()
            >= (Region is not null && Region == Label ? 0 : 9 * Square.Count)
        && texts.Distinct().Count() > 1
        && texts.Sum(text => text.Length) >= 0.7 * Texts(Label ?? -1).Sum(text => text.Length)
        && !texts.Select(Labels.Key).SequenceEqual(Texts(Label ?? -1).Select(Labels.Key));

    private Books KeepBooks(ImportOptions options)
    {
        var (rows, square) = (Square.Rows, Square.Columns.ToHashSet());
        var (left, right) = (square.Min(), square.Max());
        // Where the labels come last, the table runs from right to left.
        bool isMirrored =
            Label > right
            && Headers.TrueForAll(row => row.FirstFilledFrom(right + 1) is < 0 || row.FirstFilledFrom(right + 1) == Label);
        var (sales, purchases) = _grid.Totals(rows, Square.Columns);
        var (demand, imports) = (Stated("finalDemandColumns"), Stated("importsColumns"));
        var all = Enumerable.Range(0, _grid.Width);
        List<MarginLine> columns =
        [
            .. from column in isMirrored ? all.Reverse() : all
            where !square.Contains(column) && column != Label && column != Region
            let name = TableLayout.NameOf(column, Headers)
            let line = new MarginLine(column, name, _grid.Down(column, rows))
            {
                IsAstray =
                    !isMirrored
                    && column < right
                    && !Vocabulary.IsAllFinalDemand(name)
                    && !Vocabulary.IsHouseholds(name)
                    && !(column < Label && Vocabulary.IsFinalDemand(name)),
            }
            where demand.Contains(column) || imports.Contains(column) || HoldsAmounts(line)
            select line,
        ];
        List<MarginLine> below =
        [
            .. from row in Enumerable
                .Range(rows[^1] + 1, _grid.Count - rows[^1] - 1)
                .Concat(Enumerable.Range(FirstBelowHeader, Math.Max(0, rows[0] - FirstBelowHeader)))
            where Square.Columns.Any(column => _grid.IsNumber(row, column))
            select new MarginLine(_grid.Row(row).Number, _grid.NameOf(row, left), _grid.Across(row, Square.Columns)),
        ];

        if (options["finalDemandColumns"] is null)
        {
            // Stated imports are part of the books whatever they are called, and a stated total is no final demand.
            var output = Stated("outputColumn");
            columns = columns.ConvertAll(line =>
                imports.Contains(line.Place) ? new(line.Place, "Imports", line.Amounts)
                : output.Contains(line.Place) ? new(line.Place, "Total output", line.Amounts)
                : line
            );
        }
        var stated = options["finalDemandColumns"] is null
            ? null
            : columns
                .Where(line => demand.Contains(line.Place) || imports.Contains(line.Place))
                .ToDictionary(line => line, line => demand.Contains(line.Place) ? 1 : -1);
        var header = Square.Match is var (matched, _) ? _grid.Row(matched) : Headers.LastOrDefault() ?? _grid.Row(rows[0]);
        return new(sales, purchases, columns, below, stated, Log, Ask);

        void Ask(MarginLine line, string cause, string option)
        {
            int first = Array.Find(rows, row => _grid.IsNumber(row, line.Place));
            if (line.Name == "" && line.Place >= header.Cells.Length && Headers.Count > 0)
                Log.Doubt(
                    _grid.Row(first),
                    line.Place,
                    $"The row has {_grid.Length(first)} cells and the header has {header.Cells.Length}. Name the column, or put quotes round a number that contains the separator.",
                    option
                );
            else
                Log.Doubt(header, line.Place, cause, option);
        }

        List<int> Stated(string option) => options.Columns(option, Headers, column => !square.Contains(column));

        bool HoldsAmounts(MarginLine line)
        {
            int numbers = rows.Count(row => _grid.IsNumber(row, line.Place)),
                texts = rows.Count(row => _grid.IsText(row, line.Place));
            if (
                Vocabulary.IsDescriptive(line.Name)
                || (
                    !line.IsKnown
                    && !line.IsNamedTotal
                    && (
                        NumberGrid.IsNumbering(line.Amounts) && (line.IsAstray || rows.Length > 3)
                        || Texts(line.Place).SequenceEqual(Texts(Label ?? -1)) && Label is not null
                    )
                )
            )
                return false;
            // Among the firms, a subtotal is passed over. Before them, so is what stands among the labels.
            if (
                line.IsAstray
                && (
                    line.IsZero
                    || line.Place < Label
                    || (
                        line.Place < left
                        && (line.Name == "" || options.Square() is not null || Square.Match is null)
                        && !line.IsNamedTotal
                    )
                    || (line.Place > left && (options.Square() is not null || IsSubtotal(line)))
                )
            )
                return false;
            return numbers > 0 && (numbers >= texts || line.IsKnown)
                || (
                    texts > 0
                    && (
                        Vocabulary.IsMemo(line.Name)
                        || (line.IsKnown && Headers.Count == 1 && !Vocabulary.IsUnavailable(_grid.Text(rows[0], line.Place)))
                    )
                );
        }

        bool IsSubtotal(MarginLine line)
        {
            int next = Square.Columns.Count(column => column < line.Place);
            double slack = Sums.Loose * Math.Abs(line.Total);
            return Sums.Runs(purchases, next - 1, -1, line.Total, slack)
                .Concat(Sums.Runs(purchases, next, 1, line.Total, slack))
                .Any(run =>
                    (run.Length > 1 || rows.Length >= Sums.Convincing)
                    && line.Varies
                    && Sums.Agree(line.Amounts, _grid.Totals(rows, [.. run.Select(firm => Square.Columns[firm])]).OfRows)
                );
        }
    }
}
