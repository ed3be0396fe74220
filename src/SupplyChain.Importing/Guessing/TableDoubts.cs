using static System.FormattableString;

namespace SupplyChain.Importing.Guessing;

/// <summary>Refuses a square that was found by its labels, if the lines without a partner could be firms or a second table.</summary>
internal sealed class TableDoubts(NumberGrid grid, TableProposal proposal)
{
    private const string Remedy = "Give rows and columns the same labels, or state the flows with the option square.";

    private readonly SquareCandidate _square = proposal.Square;
    private readonly Books _books = proposal.Books;
    private readonly ImportLog _log = proposal.Log;

    public static string NoRow(string name) =>
        name == "" ? "This column has numbers but no header." : $"The column label {Wording.Quote(name)} is on no row.";

    public void Raise()
    {
        var inSquare = _square.Rows.Concat(_square.Totals).ToHashSet();
        var others = Enumerable
            .Range(proposal.FirstBelowHeader, grid.Count - proposal.FirstBelowHeader)
            .Where(row => !inSquare.Contains(row) && _square.Columns.Any(column => grid.IsNumber(row, column)))
            .ToList();
        if (IsRepeated(others) || _square.Match is not var (header, _))
            return;

        var keys = _square.Columns.Select(column => Labels.Key(grid.Text(header, column))).ToHashSet();
        if (proposal.Region is null && !_books.IsBalanced)
            foreach (var again in _books.FinalDemand.Where(column => keys.Contains(Labels.Key(grid.Text(header, column.Place)))))
                _log.Doubt(
                    grid.Row(header),
                    again.Place,
                    $"Two columns have the label {Wording.Quote(grid.Text(header, again.Place))}.",
                    "square"
                );
        if (!_square.IsExact && !_square.IsInOrder)
            _log.Doubt(
                grid.Row(header),
                _square.Columns[0],
                "The columns are spelt otherwise than the rows, and stand in another order. Give them the rows' labels.",
                "pairBy"
            );

        foreach (
            int row in others.Where(row =>
                row < _square.Rows[^1] && !Vocabulary.IsTotal(Name(row)) && !IsSubtotal(row) && !IsInBooks(row)
            )
        )
            Refuse(row);
        if (_square.Unmatched.Length > 0 && !_books.IsBalanced)
            _log.Warn(
                $"Rows whose label is on no column were paired with the column in their position: {Wording.List(_square.Unmatched.Select(Name))}."
            );
        if (!_books.IsBalanced)
            CheckBelow(others.FindAll(row => row > _square.Rows[^1]));
        if (_square.IsNumbered && !_books.IsBalanced && !_books.IsClosedAcross && !_books.IsClosedDown && RunsOn(header))
            _log.Doubt(
                grid.Row(_square.Rows[^1]),
                proposal.Label,
                $"The lines are only numbered, and no total shows which is the last firm. If it is this one, set the option square to {proposal.Layout["square"]}.",
                "square"
            );
    }

    /// <summary>Whether the numbering goes on past the square, or its last row looks like value added.</summary>
    private bool RunsOn(int header)
    {
        var (row, column) = (_square.Rows[^1], _square.Columns[^1]);
        int labels = _square.Match!.Value.Column;
        bool sellsNothing =
            grid[row, column] == 0
            && _books.FinalDemand.TrueForAll(line => line.Amounts[^1] == 0)
            && _square.Columns.Any(other => grid[row, other] != 0);
        return (
                sellsNothing
                && _books.FinalDemand.Count > 0
                && 2 * _square.Rows.Zip(_square.Columns).Count(own => grid[own.First, own.Second] != 0) >= _square.Count
            )
            || (
                row + 1 < grid.Count
                && Follows(grid.Text(row, labels), grid.Text(row + 1, labels))
                && !Vocabulary.IsValueAdded(Name(row + 1))
            )
            || (!_square.IsExact && (Follows(grid.Text(header, column), grid.Text(header, column + 1)) || sellsNothing));

        static bool Follows(string last, string next) =>
            next.Any(char.IsDigit) && last.Where(char.IsLetter).SequenceEqual(next.Where(char.IsLetter));
    }

    /// <summary>Several years, or imports under domestic flows, repeat the firms' labels.</summary>
    private bool IsRepeated(List<int> others)
    {
        var firms = _square.Rows.ToLookup(proposal.KeyOf);
        var repeats = others.FindAll(row => proposal.Label is not null && firms.Contains(proposal.KeyOf(row)));
        // Rows under a balanced square may be numbered afresh.
        if (repeats is not [var again, ..] || (_books.IsBalanced && repeats.Count < _square.Count && _square.IsNumbered))
            return false;

        int first = firms[proposal.KeyOf(again)].First();
        string[] filters =
        [
            .. from column in Enumerable.Range(0, Math.Min(NumberGrid.LabelColumns, _square.Columns.Min()))
            where
                _square.Rows.All(row => grid.Text(row, column) == grid.Text(first, column))
                && repeats.Exists(row => grid.Text(row, column) != grid.Text(first, column))
            let name = TableLayout.NameOf(column, proposal.Headers)
            select $"{(name == "" ? Ranges.Letter(column) : name)}={grid.Text(first, column)}",
        ];
        _log.Doubt(
            grid.Row(again),
            proposal.Label,
            Invariant(
                $"{Wording.Quote(grid.Text(again, proposal.Label!.Value))} is also the label of row {grid.Row(first).Number}. If the sheet holds several tables, choose one with the option "
            )
                + (
                    filters.Length > 0
                        ? $"where, such as {string.Join('|', filters)}."
                        : $"square, such as {proposal.Layout["square"]}."
                ),
            filters.Length > 0 ? "where" : "square"
        );
        return true;
    }

    private bool IsInBooks(int row) =>
        row < _square.Rows[0]
        && _books.IsBalanced
        && (_books.CostRows ?? [_books.OutputRow!]).Exists(line => line.Place == grid.Row(row).Number);

    private bool IsSubtotal(int row)
    {
        double[] amounts = grid.Across(row, _square.Columns),
            totals = grid.Totals(_square.Rows, _square.Columns).OfRows;
        int next = _square.Rows.Count(firm => firm < row);
        double slack = Sums.Loose * Math.Abs(amounts.Sum());
        return amounts.All(amount => amount == 0)
            || amounts.Distinct().Count() > 1
                && Sums.Runs(totals, next - 1, -1, amounts.Sum(), slack)
                    .Concat(Sums.Runs(totals, next, 1, amounts.Sum(), slack))
                    .Any(run =>
                        (run.Length > 1 || amounts.Length >= Sums.Convincing)
                        && Sums.Agree(
                            amounts,
                            grid.Totals([.. run.Select(line => _square.Rows[line])], _square.Columns).OfColumns
                        )
                    );
    }

    // A row under the square is value added or imports, unless it may be a last firm whose column is spelt otherwise.
    private void CheckBelow(List<int> rows)
    {
        // Under the square's own total there are no more firms.
        var unknown = _books.IsClosedDown
            ? []
            : rows.TakeWhile(row => !Vocabulary.IsTotal(Name(row))).Where(row => !Vocabulary.IsPlainCost(Name(row))).ToList();
        if (unknown is not [var first, ..])
            return;
        var facing = _books.FinalDemand.Where(column => column.Place > _square.Columns.Max()).MinBy(column => column.Place);
        bool facesFirm =
            facing is not null && !Vocabulary.IsPlainUse(facing.Name) && (_square.Count < 8 || IsAlike(first, facing.Place));
        bool sells = _books.FinalDemand.Exists(column => grid[first, column.Place] != 0);
        bool isNamed = Vocabulary.IsValueAdded(Name(first));
        if (
            first == rows[0]
            && !_books.IsClosedAcross
            && !_books.IsClosedDown
            && (
                facesFirm
                    ? sells || (!isNamed && !facing!.IsKnown && !grid.IsBlank(first, facing.Place))
                    : sells
                        && !isNamed
                        && _books.OutputColumn is null
                        && (facing is null || facing.IsAllFinalDemand || _square.Count < 8)
            )
        )
        {
            if (facesFirm)
                _log.Doubt(grid.Row(_square.Match!.Value.Row), facing!.Place, $"{NoRow(facing.Name)} {Remedy}", "square");
            Refuse(first);
        }
        else if (
            unknown.FindAll(row =>
                _books.FinalDemand.Exists(column => grid[row, column.Place] != 0) || (row == first && (!isNamed || facesFirm))
            )
            is [_, ..] doubtful
        )
        {
            _log.Warn(
                $"Rows that have no column were taken for value added, and left out: {Wording.List(doubtful.Select(Name))}."
            );
        }
    }

    // Where many labels match, a last pair that does not is misspelt, not wholly different.
    private bool IsAlike(int row, int column)
    {
        string[] both =
        [
            .. new[] { grid.Text(row, _square.Match!.Value.Column), grid.Text(_square.Match.Value.Row, column) }.Select(
                Labels.Key
            ),
        ];
        int length = Math.Min(60, both.Min(text => text.Length));
        return proposal.Region is null && 2 * EditDistance.Between(both[0][..length], both[1][..length]) <= length;
    }

    private string Name(int row) =>
        grid.NameOf(row, _square.Columns.Min()) is not "" and var name ? name : grid.Text(row, proposal.Label ?? 0);

    private void Refuse(int row) =>
        _log.Doubt(
            grid.Row(row),
            proposal.Label,
            (
                Name(row) == ""
                    ? "This row has numbers but no label."
                    : $"The row label {Wording.Quote(Name(row))} is on no column."
            )
                + $" If it is no firm, set the option square to {proposal.Layout["square"]}; if it is one, give its column the same label.",
            "square"
        );
}
