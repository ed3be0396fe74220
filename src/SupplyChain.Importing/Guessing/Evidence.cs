namespace SupplyChain.Importing.Guessing;

/// <summary>
/// What speaks for and against a reading's square, among its rivals. Sums alone do not say where a square ends: its first few firms
/// balance too, and so may a square that runs on into the margins.
/// </summary>
internal sealed class Evidence(TableReading reading, List<TableReading> rivals)
{
    /// <summary>The weight from which a square is trusted.</summary>
    public const int Enough = 2;

    private readonly NumberGrid _grid = reading.Grid;
    private readonly SquareCandidate _square = reading.Square;
    private readonly Accounts _accounts = reading.Accounts;
    private readonly List<TableReading> _smaller = rivals.FindAll(rival => reading.Square.Extends(rival.Square));

    public List<(int Weight, string Name, bool Holds)> Found => field ??= [.. Clues().Where(clue => clue.Holds)];

    public int Weight => Found.Sum(clue => clue.Weight);

    private (int Weight, string Name, bool Holds)[] Clues() =>
        [
            (2, "rows and columns have the same labels", _square.IsNamed),
            (1, "rows and columns are numbered alike", _square is { IsNumbered: true, Count: > 1 }),
            (2, "each row's uses equal its column's costs", reading.IsProven),
            (1, "its columns end at a total or at final demand", EndsAcross()),
            (1, "its rows end at a total, at value added or with the sheet", EndsDown()),
            (-6, "a row and a column next to it balance as a firm's do", reading.IsBalanced && StopsShort()),
            (-6, "it ends at a gap, though final demand stands among its firms", _square.EndsAtGap && HasUseAstray),
            (-4, "it runs on past a square that the totals prove", _smaller.Exists(RunsPast)),
            (-4, "one of its lines is the total of those before it", HoldsTotal(Across) || HoldsTotal(Down)),
            (-4, "it pairs a row with a column of final demand", Unvouched().Any(FacesFinalUse)),
            (-4, "its rows repeat its codes under another prefix", !_square.IsNamed && _smaller.Exists(RepeatsCodesOf)),
            (-4, "it counts a column as final demand that a row repeats", _accounts.FinalDemand.Exists(IsOutput)),
            (-4, "one of its rows is repeated by its column, as output is", _square.IsNamed && _smaller.Exists(LacksOutput)),
            (-4, "it goes against the labels that match", rivals.Exists(rival => GoesAgainst(rival.Square))),
            (-3, "a row of it looks like value added or imports", EndsInMargin() || reading.Unmatched.Any(SellsNothing)),
            (-2, "it has neither matching labels nor final demand", IsBare && _accounts.FinalDemand.Sum(use => use.Total) <= 0),
            (-1, "the numbers before it may be amounts, not codes", IsBare && MayStartEarlier()),
        ];

    private bool HasUseAstray => _accounts.FinalDemand.Exists(use => use.IsAstray);

    private bool IsOutput(MarginLine use) => use.IsAstray && reading.Costs.Lines.Exists(row => use.Agrees(row.Amounts));

    private bool IsBare => _square.Match is null && reading.Headings.Label is not null;

    private string NameOf(int column) => TableLayout.NameOf(column, reading.Headings.Rows);

    private bool EndsAcross()
    {
        if (reading.Uses.First is { } next)
            return (reading.Uses.IsClosed && !_accounts.FinalDemand.Contains(next)) || Vocabulary.IsPlainUse(next.Name);
        // Three columns of numbers with no header may as well be a list.
        var header = reading.Headings.Rows.SelectMany(row => row.Cells);
        bool isHeaded = header.Any(cell => !AmountReader.IsNumber(cell) || cell.Text is ['0', >= '0', ..]);
        return _grid.Width == _square.Count && reading.OtherRows.Count == 0 && (_square.Count > 3 || isHeaded);
    }

    private bool EndsDown() =>
        reading.OtherRows.Find(row => row > _square.Rows[^1]) is not (> 0 and int next)
        || reading.Costs.IsClosed
        || Vocabulary.IsPlainCost(reading.NameOf(next))
        || (reading.Uses.First is { } use && IsEmptyCorner(next, use.Place));

    // A cell is left blank where value added meets final demand, in a table that writes its other zeros out.
    private bool IsEmptyCorner(int row, int column) =>
        _grid.IsBlank(row, column) && !_square.Rows[..^1].Any(firm => _square.Columns.Any(other => _grid.IsBlank(firm, other)));

    /// <summary>Whether a column that counts as final demand has the output of a row that counts as a cost.</summary>
    private bool StopsShort()
    {
        var outside = Enumerable.Range(0, _grid.Width).Except(_square.Columns).Where(at => !Vocabulary.IsPlainUse(NameOf(at)));
        var filled = outside.Where(column => reading.OtherRows.Exists(row => _grid.IsNumber(row, column)));
        var beside = filled.ToLookup(column => column < _square.Columns.Max());
        // The next firm may sell nothing to those before it, and then has no number under the square.
        var others = reading.OtherRows.Union([Math.Min(_square.Rows[^1] + 1, _grid.Count - 1)]).Except(_square.Rows).Order();
        var rows = others.ToLookup(row => row < _square.Rows[^1]);
        int end = reading.Uses.IsClosed ? reading.Uses.First!.Place : int.MaxValue;
        var pairs = rows[false].Zip(beside[false].Where(column => column < end)).Take(4);
        pairs = pairs.Concat(from row in rows[true] from use in beside[true] select (row, use));
        var costs = _accounts.OutputRow is { } output ? [output, .. _accounts.ImportsRows] : _accounts.CostRows;
        int[] totals = [.. reading.OtherRows.Where(row => costs.Exists(cost => cost.Place == _grid.Row(row).Number))];
        return pairs.Any(pair => IsFirm(pair.First, pair.Second));

        bool IsFirm(int row, int column)
        {
            double[] final = _grid.Across(row, [.. _accounts.FinalDemand.Select(use => use.Place).Union([column])]);
            double imports = _accounts.Imports.Sum(use => Math.Abs(_grid[row, use.Place]));
            double sales = _grid.Across(row, _square.Columns).Sum() + final.Sum() - imports;
            double cost = _grid.Down(column, _accounts.OutputRow is null ? [.. totals, .. _square.Rows] : totals).Sum();
            // All of value added equals all of final demand too, but nothing stands where they meet.
            bool meets = final.Any(amount => amount != 0) || reading.OtherRows.Count(other => _grid[other, column] != 0) > 1;
            return meets && Math.Abs(sales - cost) < (_square.IsNamed ? Sums.Tight : Sums.Loose) * cost;
        }
    }

    private bool RunsPast(TableReading rival)
    {
        var more = _square.Columns.Except(rival.Square.Columns).ToHashSet();
        var (total, uses) = (rival.Accounts.OutputColumn, rival.Accounts.FinalDemand);
        bool holdsOutput =
            total is not null && uses.Count > 0 && more.Contains(total.Place) && total.Agrees(rival.Accounts.Output);
        bool losesUse = uses.Exists(use => more.Contains(use.Place) && !use.IsZero && !Vocabulary.IsPlainUse(use.Name));
        bool isClosed = rival.Uses.IsClosed && rival.Costs.IsClosed;
        bool isLoose = (isClosed && rival.IsProven) || rival.Square.EndsAtGap || !_square.IsNamed || _square.Unmatched.Length > 0;
        // A total that ends this square shows nothing if it is the rival's output, which a row repeats.
        bool isEnded = reading.Uses.IsClosed && !(rival.IsProven && reading.Uses.First?.Place == total?.Place);
        bool isBetter = (rival.IsProven || isClosed) && !reading.IsProven && !isEnded;
        bool addsFirm = reading.IsProven && _accounts.FinalDemand.Sum(use => use.Amounts[^1]) > 0 && HasUseAstray;
        return holdsOutput || (rival.Square.EndsAtGap && !losesUse && !addsFirm) || (isLoose && isBetter);
    }

    // In a symmetric table, every row is repeated.
    private bool LacksOutput(TableReading rival) =>
        _square.Rows.Except(rival.Square.Rows).ToList() is [var row]
        && _grid.Across(row, rival.Square.Columns) is var output
        && Sums.Agree(output, _grid.Down(_square.Columns.Except(rival.Square.Columns).First(), rival.Square.Rows))
        && output.Plus(rival.Uses.Square, -1).Min() > 0
        && !rival.Uses.Square.SequenceEqual(rival.Costs.Square);

    private double[] Across(int line) => _grid.Across(_square.Rows[line], _square.Columns);

    private double[] Down(int line) => _grid.Down(_square.Columns[line], _square.Rows);

    private bool HoldsTotal(Func<int, double[]> amountsOf)
    {
        double[] sum = new double[_square.Count];
        for (int line = 0; line < _square.Count && !_square.IsNamed; line++)
        {
            double[] amounts = amountsOf(line);
            if (Sums.Agree(amounts[..line], sum[..line]) && amounts[..line].Distinct().Count() > 3)
                return true;
            sum = sum.Plus(amounts);
        }
        return false;
    }

    // Regions alone, which recur, vouch for no pair.
    private IEnumerable<int> Unvouched() =>
        _square.IsNamed && reading.Headings.Label == _square.Match?.Column
            ? reading.Unmatched
            : Enumerable.Range(0, _square.Count);

    // Products may be numbered P1, P2, P3, and government is a sector too.
    private bool FacesFinalUse(int line) =>
        NameOf(_square.Columns[line]) is var name
        && Vocabulary.IsPlainUse(name)
        && !Vocabulary.IsFinalDemand(reading.NameOf(_square.Rows[line]))
        && !(name.Any(char.IsDigit) && NameOf(_square.Columns[0]).StartsWith(name[0]));

    // The regions of a table repeat the codes too, but on its columns as well.
    private bool RepeatsCodesOf(TableReading rival)
    {
        if (rival.Square is not { IsNamed: true, Match: var (header, labels), Rows: var rows, Columns: var columns })
            return false;
        var (row, column) = (_square.Rows.Except(rows).First(), _square.Columns.Except(columns).First());
        return LabelMatches.DifferInPrefix(_grid.Text(rows[0], labels), _grid.Text(row, labels))
            && !LabelMatches.DifferInPrefix(_grid.Text(header, columns[0]), _grid.Text(header, column));
    }

    // Only the totals can show that a square is larger than its labels say, and nothing that it is another.
    private bool GoesAgainst(SquareCandidate labelled)
    {
        if (_square.IsNamed || labelled is not { Count: > 1, Match: var (header, _) })
            return false;
        bool mayGrow = _square.IsNumbered || reading.IsProven || reading.Uses.IsClosed;
        bool isKept = mayGrow && _square.Contains(labelled);
        bool hasHeader = _square.Match is null && _square.Rows[0] <= header && (labelled.IsExact || labelled.Count > 3);
        return hasHeader || (labelled.IsNamed && 3 * labelled.Count >= _square.Count && !isKept);
    }

    /// <summary>Value added sells nothing to final demand, and imports may come near to balancing by chance.</summary>
    private bool EndsInMargin()
    {
        if (_square.IsNamed || _square.Count < 2 || reading.Uses.IsClosed || reading.Costs.IsClosed)
            return false;
        var (row, misses, output) = (_square.Rows[^1], _accounts.Misses, _accounts.Output[^1]);
        bool isOff = misses[^1] > 3 * misses[..^1].Max() + 1e-5 * output || output < 0.1 * reading.Costs.Square[^1];
        return Vocabulary.IsPlainCost(reading.NameOf(row))
            || SellsNothing(_square.Count - 1)
            || (reading.IsBalanced ? isOff : IsEmptyCorner(row, _square.Columns[^1]));
    }

    private bool SellsNothing(int line) =>
        _grid[_square.Rows[line], _square.Columns[line]] == 0
        && reading.Uses.Square[line] != 0
        && _accounts.FinalDemand is [_, ..] uses
        && uses.TrueForAll(use => use.Amounts[line] == 0);

    // A few amounts rise by chance, as codes do.
    private bool MayStartEarlier() =>
        _square is { Count: < Sums.Convincing, Rows: [var top, ..], Columns: [var left, ..] }
        && !reading.IsBalanced
        && (_grid.IsNumber(top, left - 1) || (top > 0 && _grid.IsNumber(top - 1, left)));
}
