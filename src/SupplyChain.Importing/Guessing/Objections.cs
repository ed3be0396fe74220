namespace SupplyChain.Importing.Guessing;

/// <summary>Why a reading must be refused though its square is the best, and what the user should check if it is not.</summary>
internal sealed class Objections(TableReading reading)
{
    private readonly NumberGrid _grid = reading.Grid;
    private readonly SquareCandidate _square = reading.Square;
    private readonly Accounts _accounts = reading.Accounts;
    private readonly Headings _headings = reading.Headings;
    private readonly ImportLog _log = new();

    private SheetRow Header =>
        _square.Match is var (row, _) ? _grid.Row(row) : _headings.Rows.LastOrDefault() ?? _grid.Row(_square.Rows[0]);

    /// <param name="evidence">Null if the user has stated the square.</param>
    public TableProposal Raise(Evidence? evidence)
    {
        if (evidence is not null && HoldsSeveralTables())
            return new(reading, _log, _square.IsExact);
        if (reading.Options["finalDemandColumns"] is null && OtherKind() is { } kind)
        {
            var offer = Offer.To("finalDemandColumns", ImportOptions.None, "If these are flows after all");
            const string advice = "It holds no flows between firms, so import the input-output table or the use table instead.";
            _log.Doubt(Header, null, $"The square {reading.Range} looks like {kind}. {advice}", null, offer);
            return new(reading, _log, IsPlain: false);
        }
        if (evidence is not null)
            CheckSquare(evidence);
        if (evidence is not null && _square.Match is not null && !reading.IsBalanced)
            CheckLabels();
        CheckUses();
        CheckOutput();
        return new(reading, _log, _square.IsExact);
    }

    private void Refuse(SheetRow row, int? column, string cause, params Offer[] offers) =>
        _log.Doubt(row, column, cause, offers.FirstOrDefault()?.Option ?? "square", offers);

    /// <summary>Several years, or several kinds of table, repeat the firms' labels.</summary>
    private bool HoldsSeveralTables()
    {
        var firms = _square.Rows.ToLookup(KeyOf);
        var repeats = reading.OtherRows.FindAll(row => _headings.Label is not null && firms.Contains(KeyOf(row)));
        // Rows under a balanced square may be numbered afresh.
        if (repeats is not [var again, ..] || (reading.IsBalanced && repeats.Count < _square.Count && _square.IsNumbered))
            return false;

        var (first, left, height) = (firms[KeyOf(again)].First(), _square.Columns.Min(), _square.Rows[^1] - _square.Rows[0]);
        var filters =
            from cell in _grid.Labels(first, left).Index()
            where _headings.Texts(cell.Index).All(text => text == cell.Item)
            where repeats.Exists(row => _grid.Text(row, cell.Index) != cell.Item)
            let name = TableLayout.NameOf(cell.Index, _headings.Rows)
            select $"{(name == "" ? Ranges.Letter(cell.Index) : name)}={cell.Item}";
        var tables =
            from top in repeats.Append(_square.Rows[0]).Order()
            where KeyOf(top) == KeyOf(_square.Rows[0]) && top + height < _grid.Count
            let range = Ranges.Square(_grid.Row(top).Number, left, _grid.Row(top + height).Number, _square.Columns.Max())
            let title = _grid.TitleOver(top, left) is not "" and var text ? Quote(text) : "one of them"
            select Offer.To("square", range, $"For {title}", otherwise: $"No network can be read from {title}.");
        var (label, number) = (Quote(_grid.Text(again, _headings.Label!.Value)), _grid.Row(first).Number);
        string cause = $"{label} is also the label of row {number}, as if the sheet held several tables.";
        Refuse(_grid.Row(again), _headings.Label, cause, filters.Any() ? [Offer.Where(reading.Options, filters)] : [.. tables]);
        return true;

        string KeyOf(int row) =>
            Labels.Key($"{_grid.Text(row, _headings.Region ?? -1)} {_grid.Text(row, _headings.Label ?? -1)}");
    }

    /// <summary>What the square holds, if that is not flows between firms.</summary>
    private string? OtherKind()
    {
        var uses = reading.Uses;
        double[] own = [.. _square.Rows.Zip(_square.Columns, (row, column) => _grid[row, column])];
        double share = own.Sum() / uses.Square.Sum();
        bool isNamed = uses.Lines.Exists(column => column.IsNamedImports) || uses.First is { IsNamedOutput: true };
        bool hasUses = uses.Lines.Exists(column => column.IsNamedUse && !column.IsZero && Vocabulary.IsPlainUse(column.Name));
        if (share > 0.7 && uses.IsClosed && (uses.IsConvincing || isNamed) && !hasUses)
            return $"a supply table, which says who makes each product: {Percent(share)} of it is on the diagonal, and the output is beside it";
        bool isNearOne = own.Length > 1 && own.All(amount => amount is >= 1 and < 4) && own.Any(amount => amount % 1 != 0);
        bool isInverse = isNearOne && _square.Rows.All(row => _grid.Across(row, _square.Columns).Count(cell => cell >= 1) == 1);
        return isInverse && _accounts.FinalDemand.Count == 0 ? "a Leontief inverse, with its diagonal a little over 1" : null;
    }

    private void CheckSquare(Evidence evidence)
    {
        var names = evidence.Found.ToLookup(clue => clue.Weight > 0, clue => clue.Name);
        string likeliest = string.Join(", but ", names[false].Take(1).Prepend($"{reading.Range} is the likeliest square"));
        string unproven =
            $"Neither labels nor totals prove which cells are the flows of this table (a list of links needs columns named supplier and customer). {likeliest}.";
        const string shuffled =
            "The columns are spelt otherwise than the rows, and stand in another order. Give them the rows' labels.";
        var (uses, costs) = (_accounts.FinalDemand, reading.Costs.Lines.Select(row => row.Amounts).Append(reading.Costs.Whole));
        bool isAssumed = _square.Match is null && !reading.IsBalanced;
        bool isShuffled = isAssumed && costs.Any(row => Sums.Agree([.. row.Order()], [.. _accounts.Output.Order()]));
        if (evidence.Weight < Evidence.Enough)
            Refuse(_grid.Row(_square.Rows[0]), _square.Columns[0], unproven, Offer.To("square", reading.Range, "If it is right"));
        else if (isShuffled || _square is { Match: not null, IsExact: false, IsInOrder: false })
            _log.Doubt(Header, _square.Columns[0], shuffled, "pairBy");
        else if (isAssumed)
            _log.Warn("No labels and no outputs show which column belongs to which row, so they were paired in their order.");
        else if (_square.Count < 8 && uses.Count > 1 && !uses.Exists(use => Vocabulary.IsFinalDemand(use.Name)))
            _log.Warn("Only sums showed what is final demand, and among so few firms they can hold by chance. Check the notes.");
        _log.Note($"The square was taken because {string.Join("; ", names[true])}.");
    }

    /// <summary>Where the accounts do not balance, a line without a partner may be a firm that is spelt otherwise.</summary>
    private void CheckLabels()
    {
        var (uses, last) = (_accounts.FinalDemand, _square.Rows[^1]);
        var keys = _square.Columns.Select(column => Labels.Key(Header[column].Text)).ToHashSet();
        foreach (var again in uses.Where(use => _headings.Region is null && keys.Contains(Labels.Key(Header[use.Place].Text))))
            Refuse(Header, again.Place, $"Two columns have the label {Quote(Header[again.Place].Text)}.");
        var unmatched = _square.Rows.Intersect([.. _square.Unmatched, .. _square.Misspelt]).Select(reading.NameOf);
        _log.WarnOf(unmatched, list =>
            $"Rows whose label is on no column were paired with the column in their position: {list}."
        );
        var rows = reading.OtherRows.FindAll(row => reading.Costs.Lines.Exists(cost => cost.Place == _grid.Row(row).Number));
        rows.FindAll(row => row < last && !Vocabulary.IsTotal(reading.NameOf(row))).ForEach(NoColumn);

        // Under the square's own total there are no more firms.
        var below = rows.Where(row => row > last && !reading.Costs.IsClosed)
            .TakeWhile(row => !Vocabulary.IsTotal(reading.NameOf(row)));
        if (below.Where(row => !Vocabulary.IsPlainCost(reading.NameOf(row))).ToList() is not [var first, ..] unknown)
            return;
        var facing = uses.Where(use => use.Place > _square.Columns.Max()).MinBy(use => use.Place);
        bool isNamed = Vocabulary.IsValueAdded(reading.NameOf(first));
        bool facesFirm =
            facing is not null && !Vocabulary.IsPlainUse(facing.Name) && (_square.Count < 8 || IsMisspelt(first, facing.Place));
        bool lacksColumn = _accounts.OutputColumn is null && (facing is null || facing.IsAllFinalDemand || _square.Count < 8);
        bool isFirm = facesFirm
            ? Sells(first) || (!isNamed && !facing!.IsNamedUse && !_grid.IsBlank(first, facing.Place))
            : Sells(first) && !isNamed && lacksColumn;
        var doubtful = unknown.FindAll(row => Sells(row) || (row == first && (!isNamed || facesFirm))).ConvertAll(reading.NameOf);
        if (isFirm && first == below.First() && !reading.Uses.IsClosed)
        {
            if (facesFirm)
                Refuse(Header, facing!.Place, NamedUses.NoRow(facing));
            NoColumn(first);
        }
        else
            _log.WarnOf(doubtful, list => $"Rows that have no column were taken for value added, and left out: {list}.");

        bool Sells(int row) => uses.Exists(use => _grid[row, use.Place] != 0);
    }

    // Where many labels match, a last pair that does not is misspelt, not wholly different. It may have other prefixes.
    private bool IsMisspelt(int row, int column)
    {
        var (one, other) = (Labels.Key(_grid.Text(row, _square.Match!.Value.Column)), Labels.Key(Header[column].Text));
        int length = Math.Min(60, Math.Min(one.Length, other.Length));
        Range[] ends = [0..length, ^length..];
        return ends.Any(end => (_headings.Region is null ? 2 : 4) * EditDistance.Between(one[end], other[end]) <= length);
    }

    private void NoColumn(int row)
    {
        string cause = reading.NameOf(row) is not "" and var name
            ? $"The row label {Quote(name)} is on no column. If it is a firm, give its column the same label."
            : "This row has numbers but no label. If it is a firm, give it its column's.";
        Refuse(_grid.Row(row), _headings.Label, cause, Offer.To("square", reading.Range, "If not"));
    }

    private void CheckUses()
    {
        _log.Warnings.AddRange(_accounts.ByName?.Log.Warnings ?? []);
        var costs =
            from column in _accounts.FinalDemand
            where Vocabulary.IsSurelyValueAdded(column.Name) && !column.IsZero && reading.Options["finalDemandColumns"] is null
            select (column, $"Column {column} is no final demand. If columns supply rows in this table, transpose it.");
        foreach (var (column, cause) in costs.Concat(_accounts.ByName?.Questions ?? []))
        {
            var others = _accounts.FinalDemand.Except([column]);
            Offer[] offers = [Uses(others.Append(column), "To count it as final demand"), Uses(others, "To leave it out")];
            int row = Array.Find(_square.Rows, row => _grid.IsNumber(row, column.Place));
            string stray =
                $"The row has {_grid.Length(row)} cells and the header has {Header.Cells.Length}. Name the column, or put quotes round a number that contains the separator.";
            if (column.Name == "" && column.Place >= Header.Cells.Length && _headings.Rows.Count > 0)
                _log.Doubt(_grid.Row(row), column.Place, stray, null);
            else
                Refuse(Header, column.Place, cause, offers);
        }
        var unused = reading.Uses.Lines.Except([.. _accounts.FinalDemand, .. _accounts.Imports, .. reading.Uses.Totals.Keys]);
        var parts = unused.Where(column => column != _accounts.OutputColumn && !column.IsZero).ToList();
        if (_accounts.ByName is null && reading.Options["finalDemandColumns"] is null && parts.Count > 0)
            _log.Note($"The totals show that these columns are no further final demand: {MarginLine.List(parts)}.");

        Offer Uses(IEnumerable<MarginLine> columns, string aim) => Offer.To("finalDemandColumns", reading.Letters(columns), aim);
    }

    private void CheckOutput()
    {
        var (output, total) = (_accounts.Output, _accounts.OutputColumn);
        if (_accounts.Costs is null && total is { IsNamedTotal: false } && !reading.Uses.IsConvincing && total.Agrees(output))
            _log.Warn($"Column {total} is the sum of those before it, so it was taken for the output.");
        var named = (_accounts.Costs, total) is (null, null) ? reading.Uses.Unexplained : null;
        if (named is not null && !_accounts.FinalDemand.Contains(named))
            _log.Warn($"Column {named} was left out as a total, but it is not the sum of what was read.");
        if (_accounts.ImportsRows.Count > 0 || _accounts.OutputRow is { IsNamedOutput: true } || _accounts.FinalDemand.Count == 0)
            return;

        var published = reading.Costs.Lines.FindLast(row => row.IsNamedOutput && row.Total > reading.Uses.Square.Sum());
        if (published is not null && Sums.Miss(published.Amounts, output) is > Sums.Loose and var miss)
            _log.Warn(
                $"A firm's output is what its row adds up to. That is {Percent(miss)} off the row {published}, as when uses include imports, or rows are products and columns industries."
            );
        var (made, others) = _accounts.Splits().FirstOrDefault(split => MayBeImports(split.Made.Amounts));
        if (made is null || reading.Options["importsRow"] is not null)
            return;
        string cause =
            $"The uses add up to the row {made} and then {MarginLine.List(others)}, which may be output and imports, or all inputs and value added.";
        Refuse(new(others[0].Place, []), null, cause, Imports(others, "For the first"), Imports([], "For the second"));

        // A country has more value added than imports. Nearly every sector has some, and many products are hardly imported.
        bool MayBeImports(double[] upper)
        {
            var (before, after) = (upper.Plus(reading.Costs.Square, -1), output.Plus(upper, -1));
            return after.Sum() < before.Sum() || Few(after) > Few(before) + output.Length / 10;
        }

        int Few(double[] amounts) => amounts.Zip(output).Count(firm => Math.Abs(firm.First) < Sums.Loose * firm.Second);

        static Offer Imports(List<MarginLine> rows, string aim) =>
            Offer.To("importsRow", Ranges.OfRows(rows.Select(row => row.Place)), aim);
    }
}
