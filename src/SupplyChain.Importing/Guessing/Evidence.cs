namespace SupplyChain.Importing.Guessing;

/// <summary>
/// What speaks for and against a reading's square, among its rivals. Sums alone do not say where a square ends: its first few firms
/// balance too, and so may a square that runs on into the margins.
/// </summary>
internal sealed class Evidence(TableReading reading, IReadOnlyList<TableReading> rivals)
{
    /// <summary>The weight from which a square is trusted.</summary>
    public const int Enough = 2;

    private static readonly (int Weight, string Name, Func<Evidence, bool> Holds)[] Clues =
    [
        (2, "rows and columns have the same labels", e => e._square.IsNamed),
        (1, "rows and columns are numbered alike", e => e._square.IsNumbered),
        (2, "each row's uses equal its column's costs", e => Balances(e.Reading)),
        (1, "its columns end at a total or at final demand", e => e.EndsAcross()),
        (1, "its rows end at a total, at value added or with the sheet", e => e.EndsDown()),
        (-4, "it pairs a row with a column of final demand", e => e.PairsRowWithFinalUse()),
        (-4, "its rows repeat its codes under another prefix", e => e.RepeatsCodes()),
        (-4, "it runs on past a square that the totals prove", e => e._smaller.Exists(e.RunsPast)),
        (-4, "it goes against the labels that match", e => e.GoesAgainstLabels()),
        (-3, "its last row looks like value added or imports", e => e.EndsInMargin() && !e.MayEndInFirm),
        (-3, "a row without its label on a column looks like value added", e =>
            e._accounts.FinalDemand.Count > 0 && e.Reading.Unmatched.Any(e.SellsNothing)
        ),
        (-2, "its rows and columns have other labels, and it has no final demand", e => e.MayBeAnyMatrix()),
        (-1, "the numbers before it may be amounts, not codes", e => e.MayStartEarlier()),
    ];

    private readonly NumberGrid _grid = reading.Grid;
    private readonly SquareCandidate _square = reading.Square;
    private readonly Accounts _accounts = reading.Accounts;
    private readonly List<TableReading> _smaller =
    [
        .. rivals.Where(rival => rival.Square.Count < reading.Square.Count && reading.Square.Contains(rival.Square)),
    ];

    public TableReading Reading => reading;

    public List<(int Weight, string Name)> Found =>
        field ??= [.. Clues.Where(clue => clue.Holds(this)).Select(clue => (clue.Weight, clue.Name))];

    public int Weight => Found.Sum(clue => clue.Weight);

    /// <summary>Whether a last line that looks like a margin balances all the same, with no labels to settle it.</summary>
    public bool MayEndInFirm => Balances(reading) && !_smaller.Exists(rival => rival.Square.IsNamed) && !IsLastNamedCost;

    private bool IsLastNamedCost => Vocabulary.IsPlainCost(reading.NameOf(_square.Rows[^1]));

    /// <summary>Value added sells nothing to final demand, and imports may come near to balancing by chance.</summary>
    public bool EndsInMargin()
    {
        if (_square.IsNamed || _square.Count < 2 || reading.Uses.IsClosed || reading.Costs.IsClosed)
            return false;
        var (row, column, misses) = (_square.Rows[^1], _square.Columns[^1], _accounts.Misses);
        bool sellsNothing = SellsNothing(_square.Count - 1);
        if (IsLastNamedCost || reading.IsBalanced)
            return IsLastNamedCost
                || sellsNothing
                || misses[^1] > 3 * misses[..^1].Max() + 1e-5 * _accounts.Output[^1]
                || _accounts.Output[^1] < 0.1 * reading.Costs.Square[^1];
        bool mostBuyTheirOwn =
            2 * _square.Rows.Zip(_square.Columns).Count(own => _grid[own.First, own.Second] != 0) >= _square.Count;
        return sellsNothing && (IsEmptyCorner(row, column) || (_accounts.FinalDemand.Count > 0 && mostBuyTheirOwn));
    }

    private bool SellsNothing(int line) =>
        _grid[_square.Rows[line], _square.Columns[line]] == 0
        && reading.Uses.Square[line] != 0
        && _accounts.FinalDemand.TrueForAll(use => use.Amounts[line] == 0);

    private static bool Balances(TableReading some) => some.IsBalanced && some.Accounts.FinalDemand.Sum(use => use.Total) > 0;

    // Three columns of numbers with no header may as well be a list.
    private bool EndsAcross() =>
        reading.Uses.First is { } next
            ? reading.Uses.IsClosed || Vocabulary.IsPlainUse(next.Name)
            : reading.Headings.Label is null
                && _grid.Width == _square.Count
                && reading.OtherRows.Count == 0
                && (
                    _square.Count > 3
                    || reading.Headings.Rows.Exists(row =>
                        row.Cells.All(cell => !AmountReader.IsNumber(cell) || cell.Text is ['0', >= '0', ..])
                    )
                );

    private bool EndsDown() =>
        reading.OtherRows.Find(row => row > _square.Rows[^1]) is not (> 0 and int next)
        || reading.Costs.IsClosed
        || Vocabulary.IsPlainCost(reading.NameOf(next))
        || (reading.Uses.First is { } use && IsEmptyCorner(next, use.Place));

    // A cell is left blank where value added meets final demand, in a table that writes its other zeros out.
    private bool IsEmptyCorner(int row, int column) =>
        _grid.IsBlank(row, column)
        && _square
            .Rows.Where(firm => firm != row)
            .Take(20)
            .All(firm => _square.Columns.All(other => !_grid.IsBlank(firm, other)));

    private bool PairsRowWithFinalUse() =>
        _square
            .Rows.Zip(_square.Columns)
            .Any(line =>
                TableLayout.NameOf(line.Second, reading.Headings.Rows) is var name
                && Vocabulary.IsPlainUse(name)
                && !_grid
                    .Labels(line.First, _square.Columns.Min())
                    .Append(reading.NameOf(line.First))
                    .Any(label =>
                        Vocabulary.IsFinalDemand(label)
                        || Labels.Key(label) == Labels.Key(name)
                        || (name.Any(char.IsDigit) && label.Where(char.IsDigit).SequenceEqual(name.Where(char.IsDigit)))
                    )
                && !(
                    _square.IsNamed && reading.Headings.Label == _square.Match?.Column && !_square.Unmatched.Contains(line.First)
                )
            );

    // The regions of a table repeat the codes too, but on its columns as well.
    private bool RepeatsCodes() =>
        !_square.IsNamed
        && _smaller.Exists(rival =>
            rival.Square is { IsNamed: true, Count: > 1, Match: var (header, labels) } square
            && _square.Rows.Except(square.Rows).First() is var row
            && LabelMatches.DifferInPrefix(_grid.Text(square.Rows[0], labels), _grid.Text(row, labels))
            && !LabelMatches.DifferInPrefix(
                _grid.Text(header, square.Columns[0]),
                _grid.Text(header, _square.Columns.Except(square.Columns).First())
            )
        );

    private bool RunsPast(TableReading rival)
    {
        var more = _square.Columns.Except(rival.Square.Columns).ToList();
        bool holdsOutput =
            rival.Accounts is { OutputColumn: { } total, FinalDemand: [_, ..] }
            && more.Contains(total.Place)
            && total.Agrees(rival.Accounts.Output);
        var uses = rival.Accounts.FinalDemand.Where(use => more.Contains(use.Place) && !use.IsZero);
        if (holdsOutput || (rival.Square.EndsAtGap && uses.All(use => Vocabulary.IsPlainUse(use.Name))))
            return true;
        bool[] signs =
        [
            Balances(rival),
            rival.Uses.IsClosed && rival.Costs.IsClosed,
            rival.Square.EndsAtGap,
            !_square.IsNamed || _square.Unmatched.Length > 0,
        ];
        return !Balances(reading) && !reading.Uses.IsClosed && signs.Count(sign => sign) > 1;
    }

    // Only the totals can show that a square is larger than its labels say, and nothing that it is another.
    private bool GoesAgainstLabels()
    {
        var labelled = rivals.Select(rival => rival.Square).Where(other => other is { Count: > 1, Match: not null }).ToList();
        var named = labelled.FindAll(other => other.IsNamed && 3 * other.Count >= _square.Count);
        bool mayGrow = _square.IsNumbered || Balances(reading) || reading.Uses.IsClosed;
        return (!_square.IsNamed && named.Count > 0 && !(mayGrow && named.Exists(_square.Contains)))
            || (
                _square.Match is null
                && labelled.Exists(other =>
                    _square.Rows[0] <= other.Match!.Value.Row && other is { IsExact: true } or { Count: > 3 }
                )
            );
    }

    // A few amounts rise by chance, as codes do.
    private bool MayStartEarlier() =>
        _square is { Match: null, Count: < Sums.Convincing, Rows: [var top, ..], Columns: [var left, ..] }
        && !reading.IsBalanced
        && reading.Headings.Label is not null
        && (_grid.IsNumber(top, left - 1) || (top > 0 && _grid.IsNumber(top - 1, left)));

    private bool MayBeAnyMatrix() =>
        _square.Match is null && reading.Headings.Label is not null && _accounts.FinalDemand.Sum(use => use.Total) <= 0;
}
