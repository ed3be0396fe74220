namespace SupplyChain.Importing.Guessing;

/// <param name="IsPlain">Whether it has the very same labels on rows and columns, and holds flows.</param>
/// <param name="Log">What speaks against it, and what had to be assumed.</param>
internal sealed record TableProposal(TableReading Reading, ImportLog Log, bool IsPlain);

/// <summary>Makes candidates for a sheet's square, gathers the evidence for each, and ranks them.</summary>
internal sealed class TableGuesser(NumberGrid grid, ImportOptions options)
{
    /// <summary>Proposes a reading under the decimal mark that the numbers show, or else the one under which the totals hold.</summary>
    public static TableProposal? Propose(Sheet sheet, ImportOptions options)
    {
        var cells = sheet.Top().SelectMany(row => row.Cells.Skip(1).Take(200)).Where(cell => cell.Number is null).ToList();
        var known = options.DecimalMark ?? AmountReader.MarkOf(cells);
        var first = Under(known ?? DecimalMark.Point, options);
        // Codes such as 10.1 may be all that speaks for a decimal point.
        bool isAmbiguous = cells.Exists(cell =>
            AmountReader.Parse(cell, DecimalMark.Point) - AmountReader.Parse(cell, DecimalMark.Comma) is not (null or 0)
        );
        if (!isAmbiguous || options.DecimalMark is not null || sheet.Lines >= 1000 || (known is not null && IsChecked(first)))
            return first;
        var other = known == DecimalMark.Comma ? DecimalMark.Point : DecimalMark.Comma;
        var second = Under(other, options with { DecimalMark = other });
        return IsChecked(first) == IsChecked(second) ? first
            : IsChecked(second) ? second
            : Under(DecimalMark.Point, options with { DecimalMark = DecimalMark.Point });

        TableProposal? Under(DecimalMark mark, ImportOptions stated) =>
            new TableGuesser(new(sheet, mark, IsHeader), stated).Propose();

        bool IsHeader(int row) => options.Rows("headerRows").Contains(row) || (options.Square()?.Top - row is > 0 and <= 10);

        static bool IsChecked(TableProposal? proposal) =>
            proposal is { Log.IsFaulty: false, Reading.Accounts: var accounts }
            && (accounts.OutputColumn ?? accounts.OutputRow)?.Agrees(accounts.Output) == true;
    }

    private TableProposal? Propose()
    {
        if (options.Square() is { } range)
            return new Objections(new(grid, Stated(range), options)).Raise(null);
        List<TableReading> readings = [.. Candidates().Select(square => new TableReading(grid, square, options))];
        var ranked =
            from reading in readings
            let evidence = new Evidence(reading, readings)
            where evidence.Weight >= Evidence.Enough || reading.Square.Match is not null || reading.Headings.Rows.Count > 0
            let proposal = new Objections(reading).Raise(evidence)
            // The one rule: of the squares with evidence enough, the largest. A tie goes to one without objections.
            orderby (
                Math.Min(evidence.Weight, Evidence.Enough),
                reading.Square.Count,
                !proposal.Log.IsFaulty,
                evidence.Weight
            ) descending
            select proposal;
        return ranked.FirstOrDefault();
    }

    private IEnumerable<SquareCandidate> Candidates()
    {
        // Labels that match in the margins too may be names or line numbers, so codes for the same square come first.
        List<SquareCandidate> found = [.. LabelMatches.In(grid).SelectMany(Cuts).OrderBy(square => square.EndsAtGap)];
        // Labels that leave no row over cannot be bettered.
        var named = found.Where(square => square.IsNamed).MaxBy(square => square.Count);
        if (named is null || named.Count < grid.Count - named.Rows[0])
            found.AddRange(
                NumberMatches
                    .In(grid)
                    .Where(block => block.Count > (named?.Count ?? 1))
                    .SelectMany(Cuts)
                    .Where(block => block.Count > 1)
            );
        return found.DistinctBy(square =>
            (square.Match, square.IsExact, square.Rows[0], square.Rows[^1], square.Columns[0], square.Count)
        );
    }

    /// <summary>The squares that a match may hold: its labels or numbers may run on into totals and margins.</summary>
    private IEnumerable<SquareCandidate> Cuts(SquareCandidate match)
    {
        string[] labels = [.. match.Rows.Select(row => grid.Text(row, match.Match?.Column ?? -1))];
        // A social accounting matrix has accounts for households, and for labour and capital too.
        bool hasAccounts = labels.Any(Vocabulary.IsHouseholds);
        var margins = match
            .Rows.Where((_, line) => Vocabulary.IsMargin(labels[line]) || (hasAccounts && Vocabulary.IsPlainCost(labels[line])))
            .ToHashSet();
        var (rows, columns, lines) = (match.Rows, match.Columns, Enumerable.Range(0, match.Count));
        List<SquareCandidate> cuts = [match];
        if (match.Match is not null && match.IsInOrder)
            cuts.AddRange(
                lines
                    .Skip(Math.Max(2, match.Count - 4))
                    .Where(line => rows[line] + columns[line] > rows[line - 1] + columns[line - 1] + 2)
                    .Take(1)
                    .Select(gap => match.Keep(line => line < gap) with { EndsAtGap = true })
            );
        // Where labels are sorted, the output may stand anywhere. It is the largest in every column.
        if (
            match.IsNamed
            && match.Count > 2
            && lines.MaxBy(line => columns.Take(40).Sum(column => grid[rows[line], column])) is var largest
            && lines.All(line => line == largest || grid[rows[largest], columns[line]] >= grid[rows[line], columns[line]])
            && lines.Count(line =>
                grid[rows[largest], columns[line]] is > 0 and var output
                && Math.Abs(output - grid[rows[line], columns[largest]]) <= Sums.Loose * output
            )
                > match.Count / 2
        )
            cuts.Add(match.Keep(line => line != largest));
        // Value added sells nothing to final demand.
        int firms =
            lines.LastOrDefault(
                line =>
                    columns[line..].Any(column => grid[rows[line], column] != 0)
                    && !Vocabulary.IsPlainCost(grid.NameOf(rows[line], columns.Min())),
                match.Count
            ) + 1;
        if (!match.IsNamed && firms < match.Count)
            cuts.Add(match.Keep(line => line < firms));
        return cuts.SelectMany(cut => cut.Keep(line => !margins.Contains(cut.Rows[line])).WithoutTotals(grid))
            .Where(square => square.Count > 0);
    }

    private SquareCandidate Stated((int Top, int Left, int Bottom, int Right) range)
    {
        var (all, ignored) = (Enumerable.Range(0, grid.Count), options.Rows("ignoredRows"));
        var above = all.Select(grid.Row).TakeWhile(row => row.Number < range.Top).TakeLast(10).ToList();
        int[] rows =
        [
            .. all.Where(row => grid.Row(row).Number is var at && at >= range.Top && at <= range.Bottom && !ignored.Contains(at)),
        ];
        int[] columns =
        [
            .. Enumerable.Range(range.Left, range.Right - range.Left + 1).Except(options.Columns("ignoredColumns", above)),
        ];
        // Headings and spacers have no amounts.
        if (rows.Length > columns.Length && options["ignoredRows"] is null)
            rows = [.. rows.Where(row => columns.Any(column => grid.Text(row, column) != "" || grid.IsNumber(row, column)))];
        if (rows.Length < columns.Length && options["ignoredColumns"] is null)
            columns =
            [
                .. columns.Where(column =>
                    rows.Any(row => grid.IsNumber(row, column)) || above.Exists(row => !row[column].IsEmpty)
                ),
            ];
        if (rows.Length != columns.Length || rows.Length == 0 || range.Right >= grid.Width + 2)
            throw Ranges.Refusal(
                "square",
                $"The square {options["square"]} has {Wording.Count(rows.Length, "row")} and {Wording.Count(columns.Length, "column")}, and the sheet ends at column {Ranges.Letter(Math.Max(0, grid.Width - 1))}. Correct the option square, or name what is not a firm in ignoredRows or ignoredColumns."
            );

        var square = new SquareCandidate(rows, columns);
        var firms = square.Keep(line =>
            !Vocabulary.IsMargin(grid.NameOf(rows[line], range.Left))
            || !above.Exists(row => Vocabulary.IsMargin(row[columns[line]].Text))
        );
        return (options["ignoredRows"] ?? options["ignoredColumns"]) is null && firms.Count > 0
            ? firms.WithoutTotals(grid).Last()
            : square;
    }
}
