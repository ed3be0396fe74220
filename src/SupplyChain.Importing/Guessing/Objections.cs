using static System.FormattableString;

namespace SupplyChain.Importing.Guessing;

/// <summary>Why a reading must be refused though its square is the best, and what the user should check if it is not.</summary>
internal sealed class Objections(TableReading reading)
{
    private readonly NumberGrid _grid = reading.Grid;
    private readonly SquareCandidate _square = reading.Square;
    private readonly Accounts _accounts = reading.Accounts;
    private readonly Headings _headings = reading.Headings;
    private readonly ImportLog _log = new();

    /// <summary>Whether the square holds something else than flows between firms.</summary>
    public bool IsOtherKind { get; private set; }

    private SheetRow Header =>
        _square.Match is var (row, _) ? _grid.Row(row) : _headings.Rows.LastOrDefault() ?? _grid.Row(_square.Rows[0]);

    private Offer ThisSquare(string condition) => Offer.To("square", reading.Range, condition);

    /// <param name="evidence">Null if the user has stated the square.</param>
    public ImportLog Raise(Evidence? evidence)
    {
        bool isRepeated = evidence is not null && HoldsSeveralTables();
        IsOtherKind = !isRepeated && reading.Options["finalDemandColumns"] is null && HoldsNoFlows();
        if (isRepeated || IsOtherKind)
            return _log;
        if (evidence is not null)
            CheckSquare(evidence);
        if (evidence is not null && _square.Match is not null)
            CheckLabels();
        CheckUses();
        CheckOutput();
        return _log;
    }

    /// <summary>Several years, or several kinds of table, repeat the firms' labels.</summary>
    private bool HoldsSeveralTables()
    {
        var firms = _square.Rows.ToLookup(KeyOf);
        var repeats = reading.OtherRows.FindAll(row => _headings.Label is not null && firms.Contains(KeyOf(row)));
        // Rows under a balanced square may be numbered afresh.
        if (repeats is not [var again, ..] || (reading.IsBalanced && repeats.Count < _square.Count && _square.IsNumbered))
            return false;

        int first = firms[KeyOf(again)].First(),
            left = _square.Columns.Min();
        var filters =
            from cell in _grid.Labels(first, left).Index()
            where
                _headings.Texts(cell.Index).All(text => text == cell.Item)
                && repeats.Exists(row => _grid.Text(row, cell.Index) != cell.Item)
            let name = TableLayout.NameOf(cell.Index, _headings.Rows)
            select $"{(name == "" ? Ranges.Letter(cell.Index) : name)}={cell.Item}";
        int height = _square.Rows[^1] - _square.Rows[0];
        var tables =
            from top in repeats.Append(_square.Rows[0]).Order()
            where KeyOf(top) == KeyOf(_square.Rows[0]) && top + height < _grid.Count
            let range = Ranges.Square(_grid.Row(top).Number, left, _grid.Row(top + height).Number, _square.Columns.Max())
            let title = _grid.TitleOver(top, left) is not "" and var text
                ? Wording.Quote(text)
                : Invariant($"the table from row {_grid.Row(top).Number}")
            select Offer.To("square", range, $"For {title}") with
            {
                Otherwise = $"No network can be read from {title}.",
            };
        _log.Doubt(
            _grid.Row(again),
            _headings.Label,
            Invariant(
                $"{Wording.Quote(_grid.Text(again, _headings.Label!.Value))} is also the label of row {_grid.Row(first).Number}, as if the sheet held several tables."
            ),
            filters.Any() ? "where" : "square",
            filters.Any() ? [Offer.Where(reading.Options, filters)] : [.. tables]
        );
        return true;

        string KeyOf(int row) =>
            Labels.Key($"{_grid.Text(row, _headings.Region ?? -1)} {_grid.Text(row, _headings.Label ?? -1)}");
    }

    private bool HoldsNoFlows()
    {
        double[] own = [.. _square.Rows.Zip(_square.Columns, (row, column) => _grid[row, column])],
            sales = reading.Uses.Square;
        var beside = reading.Uses.Lines;
        bool isSupply =
            own.Sum() > 0.6 * sales.Sum()
            && reading.Uses.IsClosed
            && (reading.Uses.IsConvincing || beside.Exists(column => column.IsNamedImports) || reading.Uses.First!.IsNamedOutput)
            && !beside.Exists(column => column.IsNamedUse && !column.IsZero && Vocabulary.IsPlainUse(column.Name));
        bool isInverse =
            own.All(amount => amount is >= 1 and < 4)
            && own.Any(amount => amount % 1 != 0)
            && own.Length > 1
            && _square.Rows.All(row => _grid.Across(row, _square.Columns).Count(amount => amount >= 1) == 1)
            && _accounts.FinalDemand.Count == 0;
        string? kind =
            isInverse ? "a Leontief inverse: its diagonal is 1 or a little more, and all else is less"
            : isSupply
                ? $"a supply table, which says who makes each product: {Wording.Percent(own.Sum() / sales.Sum())} of it is on the diagonal, and the output is beside it"
            : null;
        if (kind is not null)
            _log.Doubt(
                Header,
                null,
                $"The square {reading.Range} looks like {kind}. It holds no flows between firms, so import the input-output table or the use table instead.",
                null,
                Offer.To("finalDemandColumns", ImportOptions.None, "If these are flows after all")
            );
        return kind is not null;
    }

    private void CheckSquare(Evidence evidence)
    {
        var (first, last) = (_grid.Row(_square.Rows[0]), _grid.Row(_square.Rows[^1]));
        string against = string.Concat(
            evidence.Found.Where(clue => clue.Weight < 0).Select(clue => $", but {clue.Name}").Take(1)
        );
        if (evidence.Weight < Evidence.Enough)
            _log.Doubt(
                first,
                _square.Columns[0],
                $"Neither labels nor totals prove which cells are the flows of this table. {reading.Range} is the likeliest square{against}. A list of links needs columns named supplier and customer.",
                "square",
                ThisSquare("If it is right")
            );
        else if (evidence.EndsInMargin() && evidence.MayEndInFirm)
            _log.Doubt(
                last,
                _square.Columns[^1],
                "This row and column may be the last firm, or value added and final demand.",
                "square",
                ThisSquare("If they are a firm")
            );
        else if (_square.Match is null ? IsShuffled() : !_square.IsExact && !_square.IsInOrder)
            _log.Doubt(
                Header,
                _square.Columns[0],
                "The columns are spelt otherwise than the rows, and stand in another order. Give them the rows' labels.",
                "pairBy"
            );
        else if (_square.Match is null && !reading.IsBalanced && _headings.Label is not null)
            _log.Warn("No labels and no outputs show which column belongs to which row, so they were paired in their order.");
        else if (_square.Match is null && !reading.IsBalanced)
            _log.Warn("The rows have no labels, so they were taken to stand in the order of the columns.");
        _log.Note(
            $"The square was taken because {string.Join("; ", evidence.Found.Where(clue => clue.Weight > 0).Select(clue => clue.Name))}."
        );

        bool IsShuffled() =>
            !reading.IsBalanced
            && reading
                .Costs.Lines.Select(row => row.Amounts)
                .Append(reading.Costs.Whole)
                .Any(costs => Sums.Agree([.. costs.Order()], [.. _accounts.Output.Order()]));
    }

    /// <summary>A line without a partner may be a firm whose other label is spelt otherwise.</summary>
    private void CheckLabels()
    {
        var costs = reading.Costs.Lines.Select(row => row.Place).ToHashSet();
        var rows = reading.OtherRows.FindAll(row => costs.Contains(_grid.Row(row).Number));
        // Accounts that balance show which rows are costs, but a firm that they lack would look like one too.
        foreach (int row in rows.Where(row => row < _square.Rows[^1] && !Vocabulary.IsTotal(reading.NameOf(row))))
            if (!reading.IsBalanced || reading.Uses.Lines.Exists(column => column.IsAstray && MayBeFirm(row, column)))
                NoColumn(row);
        if (reading.IsBalanced)
            return;

        var keys = _square.Columns.Select(column => Labels.Key(Header[column].Text)).ToHashSet();
        foreach (
            var again in _accounts.FinalDemand.Where(column =>
                _headings.Region is null && keys.Contains(Labels.Key(Header[column.Place].Text))
            )
        )
            _log.Doubt(Header, again.Place, $"Two columns have the label {Wording.Quote(Header[again.Place].Text)}.", "square");
        if (_square.Unmatched.Intersect(_square.Rows).Select(reading.NameOf).ToList() is [_, ..] unmatched)
            _log.Warn(
                $"Rows whose label is on no column were paired with the column in their position: {Wording.List(unmatched)}."
            );

        // Under the square's own total there are no more firms.
        var below = rows.Where(row => row > _square.Rows[^1] && !reading.Costs.IsClosed)
            .TakeWhile(row => !Vocabulary.IsTotal(reading.NameOf(row)))
            .ToList();
        if (below.FindAll(row => !Vocabulary.IsPlainCost(reading.NameOf(row))) is not [var first, ..] unknown)
            return;
        var facing = _accounts.FinalDemand.Where(column => column.Place > _square.Columns.Max()).MinBy(column => column.Place);
        bool isNamed = Vocabulary.IsValueAdded(reading.NameOf(first));
        bool facesFirm =
            facing is not null && !Vocabulary.IsPlainUse(facing.Name) && (_square.Count < 8 || IsMisspelt(first, facing.Place));
        bool isFirm = facesFirm
            ? Sells(first) || (!isNamed && !facing!.IsNamedUse && !_grid.IsBlank(first, facing.Place))
            : Sells(first)
                && !isNamed
                && _accounts.OutputColumn is null
                && (facing is null || facing.IsAllFinalDemand || _square.Count < 8);
        if (isFirm && first == below[0] && !reading.Uses.IsClosed)
        {
            if (facesFirm)
                _log.Doubt(Header, facing!.Place, NamedUses.NoRow(facing), "square");
            NoColumn(first);
        }
        else if (unknown.FindAll(row => Sells(row) || (row == first && (!isNamed || facesFirm))) is [_, ..] doubtful)
            _log.Warn(
                $"Rows that have no column were taken for value added, and left out: {Wording.List(doubtful.Select(reading.NameOf))}."
            );

        bool Sells(int row) => _accounts.FinalDemand.Exists(column => _grid[row, column.Place] != 0);
    }

    // A firm's row adds up to what its column does.
    private bool MayBeFirm(int row, MarginLine column)
    {
        double sales = _square.Columns.Concat(_accounts.FinalDemand.Select(use => use.Place)).Sum(other => _grid[row, other]);
        var costs = _accounts.OutputRow is { } output ? [output] : _accounts.CostRows;
        double cost =
            (_accounts.OutputRow is null ? column.Total : 0)
            + reading
                .OtherRows.Where(other => costs.Exists(line => line.Place == _grid.Row(other).Number))
                .Sum(other => _grid[other, column.Place]);
        return column != _accounts.OutputColumn && Math.Abs(sales - cost) <= Sums.Tight * sales;
    }

    // Where many labels match, a last pair that does not is misspelt, not wholly different.
    private bool IsMisspelt(int row, int column)
    {
        var (one, other) = (Labels.Key(_grid.Text(row, _square.Match!.Value.Column)), Labels.Key(Header[column].Text));
        int length = Math.Min(60, Math.Min(one.Length, other.Length));
        return _headings.Region is null && 2 * EditDistance.Between(one[..length], other[..length]) <= length;
    }

    private void NoColumn(int row)
    {
        string cause = reading.NameOf(row) is not "" and var name
            ? $"The row label {Wording.Quote(name)} is on no column."
            : "This row has numbers but no label.";
        var offer =
            row > _square.Rows[^1] ? ThisSquare("If not") : Offer.To("ignoredRows", reading.Layout()["ignoredRows"]!, "If not");
        _log.Doubt(
            _grid.Row(row),
            _headings.Label,
            $"{cause} If it is a firm, give its row and its column the same label.",
            offer.Option,
            offer
        );
    }

    private void CheckUses()
    {
        _log.Warnings.AddRange(_accounts.ByName?.Warnings ?? []);
        var questions = (_accounts.ByName?.Questions ?? []).Concat(
            from column in _accounts.FinalDemand
            where Vocabulary.IsSurelyValueAdded(column.Name) && !column.IsZero && reading.Options["finalDemandColumns"] is null
            select (
                Column: column,
                Cause: $"Column {column} is no final demand. If columns supply rows in this table, transpose it."
            )
        );
        foreach (var (column, cause) in questions)
        {
            var others = _accounts.FinalDemand.Except([column]);
            int row = Array.Find(_square.Rows, row => _grid.IsNumber(row, column.Place));
            if (column.Name == "" && column.Place >= Header.Cells.Length && _headings.Rows.Count > 0)
                _log.Doubt(
                    _grid.Row(row),
                    column.Place,
                    $"The row has {_grid.Length(row)} cells and the header has {Header.Cells.Length}. Name the column, or put quotes round a number that contains the separator.",
                    null
                );
            else
                _log.Doubt(
                    Header,
                    column.Place,
                    cause,
                    "finalDemandColumns",
                    Offer.To("finalDemandColumns", reading.Letters(others.Append(column)), "To count it as final demand"),
                    Offer.To("finalDemandColumns", reading.Letters(others), "To leave it out")
                );
        }
        var unused = reading.Uses.Lines.Except([
            .. _accounts.FinalDemand,
            .. _accounts.Imports,
            .. reading.Uses.Totals.Keys,
            _accounts.OutputColumn!,
        ]);
        if (
            _accounts.ByName is null
            && reading.Options["finalDemandColumns"] is null
            && unused.Where(column => !column.IsZero).ToList() is [_, ..] parts
        )
            _log.Note($"The totals show that these columns are no further final demand: {MarginLine.List(parts)}.");
    }

    private void CheckOutput()
    {
        var (output, total) = (_accounts.Output, _accounts.OutputColumn);
        if (_accounts.Costs is null && total is { IsNamedTotal: false } && !reading.Uses.IsConvincing && total.Agrees(output))
            _log.Warn($"Column {total} is the sum of those before it, so it was taken for the output.");
        var named = reading
            .Uses.Lines.Except([.. reading.Uses.Totals.Keys, .. _accounts.FinalDemand])
            .LastOrDefault(column =>
                column is { IsNamedTotal: true, IsZero: false, IsAstray: false } && !Vocabulary.IsMemo(column.Name)
            );
        if (_accounts.Costs is null && total is null && named is not null)
            _log.Warn($"Column {named} was left out as a total, but it is not the sum of what was read.");
        if (_accounts.ImportsRows.Count > 0 || _accounts.OutputRow is { IsNamedOutput: true } || _accounts.FinalDemand.Count == 0)
            return;

        var published = reading.Costs.Lines.FindLast(row => row.IsNamedOutput && row.Total > reading.Uses.Square.Sum());
        if (published is not null && Sums.Miss(published.Amounts, output) is > Sums.Loose and var miss)
            _log.Warn(
                $"A firm's output is what its row adds up to. That is {Wording.Percent(miss)} off the row {published}, as when uses include imports, or rows are products and columns industries."
            );
        else if (
            reading.Options["importsRow"] is null
            && _accounts
                .Splits()
                .FirstOrDefault(split =>
                    split.Others.Count == 1
                    && reading.Costs.Totals.ContainsKey(split.Made)
                    && !split.Made.Agrees(reading.Costs.Square)
                    && !Vocabulary.IsValueAdded(split.Others[0].Name)
                )
                is ({ } made, [var rest])
        )
        {
            // Nearly every sector has value added, and many products are hardly imported.
            string doubt =
                $"The uses add up to the rows {made} and {rest}, which may be all inputs and value added, or output and imports.";
            var offer = Offer.To("importsRow", Invariant($"{rest.Place}"), "If the second is imports");
            if (Few(rest.Amounts) > Few(made.Amounts.Plus(reading.Costs.Square, -1)))
                _log.Doubt(
                    new(rest.Place, []),
                    null,
                    doubt,
                    "importsRow",
                    offer,
                    Offer.To("importsRow", ImportOptions.None, "If not")
                );
            else
                _log.Warn($"{doubt} The second was taken for value added. {offer.Text}");
        }

        int Few(double[] amounts) => amounts.Zip(output).Count(firm => Math.Abs(firm.First) < Sums.Loose * firm.Second);
    }
}
