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
        bool isAmbiguous = cells.Exists(AmountReader.IsAmbiguous);
        if (!isAmbiguous || options.DecimalMark is not null || sheet.Lines >= 1000 || (known is not null && IsChecked(first)))
            return first;
        var other = known == DecimalMark.Comma ? DecimalMark.Point : DecimalMark.Comma;
        var second = Under(other, options with { DecimalMark = other });
        return IsChecked(first) == IsChecked(second) ? first
            : IsChecked(second) ? second
            : Under(DecimalMark.Point, options with { DecimalMark = DecimalMark.Point });

        TableProposal? Under(DecimalMark mark, ImportOptions stated) =>
            new TableGuesser(new(sheet.Rows, mark, IsHeader), stated).Propose();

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
            let weight = evidence.Weight
            // The one rule: of the squares with evidence enough, the largest. A tie goes to one without objections.
            orderby (Math.Min(weight, Evidence.Enough), reading.Square.Count, !proposal.Log.IsFaulty, weight) descending
            select proposal;
        return ranked.FirstOrDefault();
    }

    private IEnumerable<SquareCandidate> Candidates()
    {
        // Labels that match in the margins too may be names or line numbers, so codes for the same square come first.
        List<SquareCandidate> found = [.. LabelMatches.In(grid).SelectMany(Cuts).OrderBy(square => square.EndsAtGap)];
        var named = found.Where(square => square.IsNamed).MaxBy(square => square.Count);
        // Labels that leave no row over cannot be bettered, and on hundreds of them the search is not worth its time.
        var blocks = named is null || named.Count < Math.Min(300, grid.Count - named.Rows[0]) ? NumberMatches.In(grid) : [];
        found.AddRange(blocks.Where(block => block.Count > (named?.Count ?? 1)).SelectMany(Cuts).Where(cut => cut.Count > 1));
        return found.DistinctBy(cut => (cut.Match, cut.IsExact, cut.Rows[0], cut.Rows[^1], cut.Columns[0], cut.Count));
    }

    /// <summary>The squares that a match may hold: its labels or numbers may run on into totals and margins.</summary>
    private IEnumerable<SquareCandidate> Cuts(SquareCandidate match)
    {
        var (rows, columns, lines) = (match.Rows, match.Columns, Enumerable.Range(0, match.Count).ToList());
        // A social accounting matrix has accounts for households, and for labour and capital too.
        bool hasAccounts = rows.Any(row => Vocabulary.IsHouseholds(Label(row)));
        List<SquareCandidate> cuts = [match];
        // Where labels are sorted, the output may stand anywhere. It is one of the largest rows, and its column repeats it.
        var large = lines.OrderByDescending(line => columns.Take(40).Sum(column => At(line, column))).Take(2);
        int largest = large.FirstOrDefault(IsRepeated, -1);
        if (match is { IsNamed: true, Count: > 2 } && largest >= 0)
            cuts.Add(match.Keep(line => line != largest));
        int gap = lines.Find(line => line >= Math.Max(2, match.Count - 4) && Place(line) - Place(line - 1) > 2);
        if (gap > 0 && match is { Match: not null, IsInOrder: true } && (cuts.Count == 1 || gap <= largest))
            cuts.Add(match.Keep(line => line < gap) with { EndsAtGap = true });
        // Value added sells nothing to final demand.
        int last = lines.FindLastIndex(line => columns[line..].Any(column => At(line, column) != 0) && !IsCost(rows[line]));
        if (!match.IsNamed && last < match.Count - 1)
            cuts.Add(match.Keep(line => line <= last));
        return cuts.SelectMany(cut => cut.Keep(line => !IsMargin(cut.Rows[line])).WithoutTotals(grid))
            .Where(cut => cut.Count > 0);

        string Label(int row) => grid.Text(row, match.Match?.Column ?? -1);

        double At(int line, int column) => grid[rows[line], column];

        bool IsRepeated(int line) =>
            match.Keep(other => other != line) is var rest
            && Sums.Agree(grid.Across(rows[line], rest.Columns), grid.Down(columns[line], rest.Rows));

        bool IsCost(int row) => Vocabulary.IsPlainCost(grid.NameOf(row, columns.Min()));

        bool IsMargin(int row) => Vocabulary.IsMargin(Label(row)) || (hasAccounts && Vocabulary.IsPlainCost(Label(row)));

        int Place(int line) => rows[line] + columns[line];
    }

    private SquareCandidate Stated((int Top, int Left, int Bottom, int Right) range)
    {
        var (all, (top, left, bottom, right)) = (Enumerable.Range(0, grid.Count), range);
        var above = all.Select(grid.Row).TakeWhile(row => row.Number < top).TakeLast(10).ToList();
        var within = all.Where(row => grid.Row(row).Number >= top && grid.Row(row).Number <= bottom);
        var rows = within.ExceptBy(options.Rows("ignoredRows"), row => grid.Row(row).Number).ToList();
        var columns = Enumerable.Range(left, right - left + 1).Except(options.Columns("ignoredColumns", above)).ToList();
        // Headings and spacers have no amounts.
        if (rows.Count > columns.Count && options["ignoredRows"] is null)
            rows.RemoveAll(row => columns.TrueForAll(column => grid.Text(row, column) == "" && !grid.IsNumber(row, column)));
        if (rows.Count < columns.Count && options["ignoredColumns"] is null)
            columns.RemoveAll(at => !rows.Exists(row => grid.IsNumber(row, at)) && above.TrueForAll(row => row[at].IsEmpty));
        if (rows.Count != columns.Count || rows.Count == 0 || right >= grid.Width + 2)
            throw Refusal(
                "square",
                $"The square {options["square"]} has {Count(rows.Count, "row")} and {Count(columns.Count, "column")}, and the sheet ends at column {Ranges.Letter(Math.Max(0, grid.Width - 1))}. Correct the option square, or name what is not a firm in ignoredRows or ignoredColumns."
            );

        var square = new SquareCandidate([.. rows], [.. columns]);
        var firms = square.Keep(line => !Vocabulary.IsMargin(grid.NameOf(rows[line], left)) || !IsMargin(columns[line]));
        bool mayHoldTotals = (options["ignoredRows"] ?? options["ignoredColumns"]) is null && firms.Count > 0;
        return mayHoldTotals ? firms.WithoutTotals(grid).Last() : square;

        bool IsMargin(int column) => above.Exists(row => Vocabulary.IsMargin(row[column].Text));
    }
}
