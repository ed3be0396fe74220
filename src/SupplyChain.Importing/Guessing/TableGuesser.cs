namespace SupplyChain.Importing.Guessing;

/// <summary>Chooses among the squares that a sheet may hold. Books that balance count for more than labels that match.</summary>
internal sealed class TableGuesser(NumberGrid grid, ImportOptions options)
{
    // Fewer labels that match do not vouch for those between them.
    private const int Vouching = 4;

    /// <summary>Proposes a layout under the decimal mark that the numbers show, or else the one under which the books balance.</summary>
    public static TableProposal? Propose(Sheet sheet, ImportOptions options)
    {
        var cells = sheet.Top().SelectMany(row => row.Cells.Skip(1).Take(200)).Where(cell => cell.Number is null).ToList();
        var known = options.DecimalMark ?? AmountReader.MarkOf(cells);
        var first = Under(known ?? DecimalMark.Point, options);
        // Codes such as 10.1 may be all that speaks for a decimal point.
        bool isAmbiguous =
            options.DecimalMark is null
            && sheet.Lines < 1000
            && cells.Exists(cell =>
                AmountReader.Parse(cell, DecimalMark.Point) - AmountReader.Parse(cell, DecimalMark.Comma) is not (null or 0)
            );
        if (!isAmbiguous || (known is not null && IsChecked(first)))
            return first;
        var second = Under(
            known == DecimalMark.Comma ? DecimalMark.Point : DecimalMark.Comma,
            options with
            {
                DecimalMark = known == DecimalMark.Comma ? DecimalMark.Point : DecimalMark.Comma,
            }
        );
        return IsChecked(first) == IsChecked(second) ? first
            : IsChecked(second) ? second
            : Under(DecimalMark.Point, options with { DecimalMark = DecimalMark.Point });

        TableProposal? Under(DecimalMark mark, ImportOptions stated) =>
            new TableGuesser(new(sheet, mark, IsHeader), stated).Propose();

        bool IsHeader(int row) => options.Rows("headerRows").Contains(row) || (options.Square()?.Top - row is > 0 and <= 10);

        static bool IsChecked(TableProposal? proposal) =>
            proposal is { Log.IsFaulty: false, Books: var books }
            && (books.OutputColumn ?? books.OutputRow) is { } total
            && Sums.Agree(total.Amounts, books.Output);
    }

    private TableProposal? Propose()
    {
        if (options.Square() is { } range)
            return Stated(range);

        var matches = LabelMatches
            .In(grid)
            .Select(Fill)
            .Select(match => (Match: match, Proposal: Trim(match)))
            .Where(each => each.Proposal is not null)
            .OrderByDescending(each =>
                (each.Proposal!.Square.Count, each.Match.IsExact, each.Match is { IsNumbered: false, IsInOrder: false })
            )
            .ToList();
        var labelled = matches.ConvertAll(each => each.Proposal!);
        var best = labelled.Find(each => each.Books.IsBalanced)
            ?? labelled.Find(each => !each.Log.IsFaulty && 5 * each.Square.Count >= 4 * labelled[0].Square.Count)
            ?? labelled.FirstOrDefault();
        // Labels that match in the margins too may be names or line numbers. Codes for the same square are better.
        if (
            matches.Find(each => each.Proposal == best).Match is { } first
            && first.Rows.Except(best!.Square.Rows).Any(row => !IsMargin(grid.Text(row, first.Match!.Value.Column)))
        )
            best = labelled
                .Where(other =>
                    other.Square.Rows.SequenceEqual(best.Square.Rows) && other.Square.Columns.SequenceEqual(best.Square.Columns)
                )
                .MinBy(other =>
                    other.Square.Rows.Select(row => grid.Text(row, other.Square.Match!.Value.Column)).ToList() is var labels
                        ? (labels[0] == "1", labels.Sum(label => label.Length))
                        : default
                );
        // Labels that leave no row over cannot be bettered.
        bool isWhole = best is { Square.IsNumbered: false } && best.Square.Count == grid.Count - best.FirstBelowHeader;
        var chosen = (isWhole ? null : ByNumbers(best)) ?? best ?? ByWords();
        if (chosen is not null)
            new TableDoubts(grid, chosen).Raise();
        return chosen;
    }

    private TableProposal Stated((int Top, int Left, int Bottom, int Right) range)
    {
        var ignored = options.Rows("ignoredRows");
        var above = Enumerable
            .Range(0, grid.Count)
            .Select(grid.Row)
            .TakeWhile(row => row.Number < range.Top)
            .TakeLast(10)
            .ToList();
        int[] rows =
        [
            .. Enumerable
                .Range(0, grid.Count)
                .Where(row =>
                    grid.Row(row).Number is var number
                    && number >= range.Top
                    && number <= range.Bottom
                    && !ignored.Contains(number)
                ),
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
        if ((options["ignoredRows"] ?? options["ignoredColumns"]) is null)
            square = square.Keep(line =>
                !IsMargin(grid.NameOf(rows[line], range.Left)) || !above.Exists(row => IsMargin(row[columns[line]].Text))
            )
                is { Count: > 0 } firms
                ? firms.WithoutTotals(grid, endsAtTotal: false)
                : square;
        var proposal = new TableProposal(grid, square, options);
        if (square.Count < rows.Length)
            proposal.Log.Note($"Totals within the square were left out: rows {proposal.Layout["ignoredRows"]}.");
        return proposal;
    }

    private static bool IsMargin(string label) =>
        Vocabulary.IsTotal(label)
        || Vocabulary.IsHouseholds(label)
        || Vocabulary.IsSurelyValueAdded(label)
        || Vocabulary.Plain(label) is "imports";

    /// <summary>Pairs the rows and columns that stand alike between labels that match.</summary>
    private SquareCandidate Fill(SquareCandidate match)
    {
        if (match is not { Count: >= Vouching, IsInOrder: true, Match: var (header, labels) })
            return match;
        var gaps = (
            from line in Enumerable.Range(1, match.Count - 1)
            where match.Rows[line] - match.Rows[line - 1] == match.Columns[line] - match.Columns[line - 1]
            from back in Enumerable.Range(1, match.Rows[line] - match.Rows[line - 1] - 1)
            let gap = (Row: match.Rows[line] - back, Column: match.Columns[line] - back)
            where
                grid.Text(gap.Row, labels) != ""
                && grid.Text(header, gap.Column) != ""
                && match.Columns.Any(column => grid.IsNumber(gap.Row, column))
            // Nothing vouches for the margins between the square and a last total that matches.
            where line < match.Count - 1 || match.Rows[line] - match.Rows[line - 1] == 2 && grid[gap.Row, gap.Column] != 0
            select gap
        ).ToList();
        int[] rows = [.. gaps.Select(gap => gap.Row)];
        return gaps.Count > match.Count
            ? match
            : match with
            {
                Rows = [.. match.Rows.Concat(rows).Order()],
                Columns = [.. match.Columns.Concat(gaps.Select(gap => gap.Column)).Order()],
                Unmatched = rows,
            };
    }

    /// <summary>Takes out the totals and margins whose labels match too.</summary>
    private TableProposal? Trim(SquareCandidate match)
    {
        int labels = match.Match!.Value.Column;
        // The square may end at its own total, or before the first labels that match only far out in the margins.
        var ended = match.WithoutTotals(grid, endsAtTotal: true);
        int apart = Enumerable
            .Range(2, Math.Max(0, match.Count - 2))
            .FirstOrDefault(
                line =>
                    match.IsInOrder
                    && line >= match.Count - 4
                    && (match.Rows[line] > match.Rows[line - 1] + 1 || match.Columns[line] > match.Columns[line - 1] + 1),
                match.Count
            );
        var whole = Complete(match);
        foreach (
            var shorter in new[] { ended, match.Keep(line => line < apart) }.Where(square =>
                square.Rows.Length > 0 && square.Rows[^1] < match.Rows[^1]
            )
        )
        {
            var dropped = match.Columns.Where((_, line) => match.Rows[line] > shorter.Rows[^1]).ToHashSet();
            if (Complete(shorter) is not { Books: var books } proposal)
                continue;
            bool isShown =
                shorter == ended
                    ? match.IsNumbered || (books.IsBalanced && whole is not { Books.IsBalanced: true })
                    : books.IsClosedAcross && books.IsClosedDown;
            if (
                isShown
                || !books.FinalDemand.Exists(column =>
                    dropped.Contains(column.Place) && !column.IsZero && !Vocabulary.IsPlainUse(column.Name)
                )
            )
                return proposal;
        }
        return whole;

        TableProposal? Complete(SquareCandidate square)
        {
            // A social accounting matrix has accounts for households, and for labour and capital too.
            bool hasAccounts = match.Rows.Any(row => Vocabulary.IsHouseholds(grid.Text(row, labels)));
            square = square
                .Keep(line =>
                    grid.Text(square.Rows[line], labels) is var label
                    && !IsMargin(label)
                    && !(hasAccounts && Vocabulary.IsPlainCost(label))
                )
                .WithoutTotals(grid, endsAtTotal: false);
            while (match.IsNumbered && square.Count > 1 && IsNumberedMargin(square))
                square = square.Keep(line => line < square.Count - 1);
            return square.Count == 0
                ? null
                : new(grid, square with { Unmatched = [.. square.Unmatched.Intersect(square.Rows)] }, options);
        }
    }

    /// <summary>Whether the last line pairs value added with final demand: by its names, or by the empty corner where they meet.</summary>
    private bool IsNumberedMargin(SquareCandidate square)
    {
        var (row, column) = (square.Rows[^1], square.Columns[^1]);
        string name = grid.NameOf(row, square.Columns.Min());
        return (
                Vocabulary.IsPlainCost(name)
                && Enumerable.Range(0, square.Rows[0]).Any(header => Vocabulary.IsFinalDemand(grid.Text(header, column)))
            )
            || (
                grid.IsBlank(row, column)
                && !grid.Across(row, square.Columns).All(amount => amount == 0)
                && square.Rows[..^1].Count(firm => square.Columns.Any(other => grid.IsBlank(firm, other))) < square.Count / 2
                && square.Columns.All(other => !grid.IsBlank(square.Rows[0], other))
                && SellsNothingFrom(row, column)
            );
    }

    private bool SellsNothingFrom(int row, int column) =>
        Enumerable.Range(column, grid.Width - column).Count(later => grid[row, later] != 0)
        <= (grid[row, grid.Width - 1] == 0 ? 0 : 1);

    /// <summary>The largest square that the numbers prove, if it is better than the one that the labels give.</summary>
    private TableProposal? ByNumbers(TableProposal? labelled)
    {
        var rival = labelled?.Square;
        bool mayShrink =
            labelled is null
            || (rival!.IsNumbered && labelled.Books is { IsBalanced: false, IsClosedAcross: false })
            || (rival.IsNumbered && labelled.Books.FinalDemand.Count == 0 && !rival.IsExact);
        TableProposal? closed = null;
        var candidates = NumberMatches
            .In(grid)
            .Where(block =>
                (mayShrink || block.Count > rival!.Count)
                && !(
                    rival is ({ Count: >= Vouching } or { Count: > 1, IsExact: true }) and { Match: var (header, _) }
                    && block.Rows[0] <= header
                )
            )
            .SelectMany(block =>
                new[] { block.WithoutTotals(grid, endsAtTotal: false), block.WithoutTotals(grid, endsAtTotal: true) }
            )
            .Where(square =>
                square.Count > 1
                && (
                    mayShrink
                    || (
                        square.Count > rival!.Count
                        && (
                            (
                                2 * rival.Count <= square.Count
                                && (rival.Count < 2 || !rival.IsInOrder || rival.Columns[0] >= square.Columns[0])
                            ) || !rival.Rows.Zip(rival.Columns).Except(square.Rows.Zip(square.Columns)).Any()
                        )
                    )
                )
            )
            .DistinctBy(square => (square.Rows[0], square.Columns[0], square.Rows[^1], square.Count))
            .OrderByDescending(square => square.Count);
        foreach (var square in candidates)
        {
            var proposal = new TableProposal(grid, square, options);
            var books = proposal.Books;
            var (row, column) = (square.Rows[^1], square.Columns[^1]);
            string name = grid.NameOf(row, square.Columns[0]);
            if (books.FinalDemand.Sum(line => line.Total) <= 0 || Vocabulary.IsPlainCost(name))
                continue;
            // Any first few firms of a square balance too.
            if (books.IsBalanced && closed is { Books.IsClosedDown: true })
                break;
            if (books.IsBalanced)
            {
                // Value added sells nothing to final demand, and may equal some of it; imports may come near by chance.
                double[] misses = [.. books.Costs.Plus(books.Output, -1).Select(Math.Abs)];
                if (
                    misses[^1] <= 3 * misses[..^1].Max() + 1e-5 * books.Output[^1]
                    && (grid[row, column] != 0 || books.FinalDemand.Exists(line => line.Amounts[^1] != 0))
                )
                    return proposal;
                if (labelled is { Books.IsBalanced: true } || (rival is { IsExact: true } && square.Count < rival.Count))
                    continue;
                proposal.Log.Doubt(
                    grid.Row(row),
                    column,
                    $"This row and column may be the last firm, or value added and final demand. If they are a firm, set the option square to {proposal.Layout["square"]}.",
                    "square"
                );
                return proposal;
            }
            bool isLastFirm =
                row == grid.Count - 1
                && !Sums.Agree(grid.Across(row, square.Columns), grid.Totals(square.Rows[..^1], square.Columns).OfColumns);
            if (
                books.IsClosedAcross
                && square.Rows.Any(firm => grid[firm, column + 1] != 0)
                && (books.IsClosedDown || isLastFirm)
                && (rival is null || square.Count > rival.Count || mayShrink)
            )
                closed ??= proposal;
        }
        return closed is null || (closed.Square.Count == rival?.Count) ? null : Unproven(closed);
    }

    /// <summary>A square with nothing but known margins around it, or a block of numbers with no labels at all.</summary>
    private TableProposal? ByWords()
    {
        var all = Enumerable.Range(0, grid.Width);
        int[] rows =
        [
            .. Enumerable
                .Range(0, grid.Count)
                .Where(row =>
                    2 * all.Count(column => grid.IsNumber(row, column)) >= grid.Width
                    || (row > 0 && all.Any(column => grid.IsNumber(row, column)) && grid.Length(row) == grid.Width)
                ),
        ];
        if (rows.Length < 2 || grid.Width < 4)
            return null;
        int[] columns =
        [
            .. all.Where(column => rows.All(row => !grid.IsText(row, column)) && rows.Any(row => grid.IsNumber(row, column))),
        ];
        if (columns.Length == grid.Width && rows.Length == grid.Width)
            return Unproven(new(grid, new(rows, columns), options));
        if (rows[0] == 0 || columns.Length == 0)
            return null;

        int across = columns.TakeWhile(column => !Vocabulary.IsPlainUse(grid.Text(rows[0] - 1, column))).Count();
        int down = rows.TakeWhile(row => !Vocabulary.IsPlainCost(grid.NameOf(row, columns[0]))).Count();
        return across == down && across > 1 && across < columns.Length
            ? Unproven(new(grid, new(rows[..down], columns[..across]), options))
            : null;
    }

    private TableProposal Unproven(TableProposal proposal)
    {
        if (proposal.Books.IsShuffled)
            proposal.Log.Doubt(
                grid.Row(proposal.Square.Rows[0]),
                proposal.Square.Columns[0],
                "The columns have the rows' outputs in another order, and other labels. Give them the rows' labels.",
                "pairBy"
            );
        else if (!proposal.Books.IsBalanced)
            proposal.Log.Warn(
                "No labels and no outputs show which column belongs to which row, so they were paired in their order."
            );
        return proposal;
    }
}
