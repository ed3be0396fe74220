namespace SupplyChain.Importing.Guessing;

/// <summary>Tells final demand from totals in the columns after a table's square, by their names and by their sums.</summary>
internal sealed class TableMargin
{
    public const string Option = "finalDemandColumns";
    private const int MaxColumns = 500;

    private readonly SquareTable _table;
    private readonly ImportState _state;
    private readonly List<MarginColumn> _columns;
    private readonly double[] _sales;

    public TableMargin(SquareTable table, TableShape shape, ImportState state)
    {
        (_table, _state, _sales) = (table, state, new double[shape.Firms.Count]);
        var places = state.Options["finalDemandColumns"] is { } chosen ? Chosen(chosen, shape) : shape.Margin;
        if (places.Count > MaxColumns)
            Log.Fault(table.Header, places[0], TableShape.NoRow(table.Header[places[0]].Text));
        _columns =
        [
            .. places
                .Take(MaxColumns)
                .Select(place => new MarginColumn(place, table.Header[place].Text, new double[_sales.Length])),
        ];
    }

    private ImportLog Log => _state.Log;

    /// <summary>Whether two columns are the same but for the rounding of a published table, and not all 0.</summary>
    public static bool Agree(double[] some, double[] others)
    {
        double size = some.Sum(Math.Abs);
        return size > 0 && some.Zip(others, (one, other) => Math.Abs(one - other)).Sum() <= 0.005 * size;
    }

    public void Read(SheetRow row, int firm, double salesToFirms)
    {
        _sales[firm] = salesToFirms;
        foreach (var column in _columns)
        {
            // A total is only compared and a share left out, so whatever else they hold does no harm.
            if (
                !(column.IsTotal || (column.IsMemo && _state.Options["finalDemandColumns"] is null))
                || AmountReader.IsNumber(row[column.Place])
            )
                column.Amounts[firm] = _state.Amounts.Read(row, column.Place) ?? 0;
        }
    }

    public double[] FinalDemand()
    {
        var used = _state.Options["finalDemandColumns"] is null ? Classify() : _columns;
        if (used.Count > 0)
        {
            Log.Note(
                $"Final demand is {(used.Count > 1 ? "the sum of " : "")}{Wording.List(used.Select(column => column.Name))}."
            );
        }
        if (_columns.Except(used).ToList() is [_, ..] unused)
            Log.Note($"Columns not used: {Wording.List(unused.Select(column => column.Name))}.");
        return Sum(used);
    }

    private List<int> Chosen(string names, TableShape shape)
    {
        var places = new List<int>();
        foreach (string name in names.Split('|'))
        {
            var found = shape.Margin.FindAll(place => Labels.Key(_table.Header[place].Text) == Labels.Key(name));
            if (found.Count == 0)
                Log.Fault(_table.Header, null, $"No column of amounts after the square is named {Wording.Quote(name)}.", Option);
            places.AddRange(found.Except(places).ToList());
        }
        return places;
    }

    private List<MarginColumn> Classify()
    {
        var parts = new List<MarginColumn>();
        MarginColumn? whole = null;
        bool afterOutput = false;
        foreach (var column in Breakdowns.LeaveOut(_columns, _sales, Log, Ask))
        {
            if (column.Name.Length == 0)
            {
                Log.Fault(_table.Header, column.Place, TableShape.NoRow(""));
            }
            else if (Vocabulary.IsAllFinalDemand(column.Name))
            {
                if (whole is not null && !Agree(column.Amounts, whole.Amounts) && !Agree(column.Amounts, Sum([whole, .. parts])))
                    Ask(column, $"{whole} and {column} differ, and each could be final demand.");
                whole ??= column;
            }
            else if (column.IsTotal || IsSubtotal(column, parts, whole))
            {
                afterOutput |=
                    (parts.Count > 0 || whole is not null) && Agree(column.Amounts, Sum(whole is null ? parts : [whole], _sales));
            }
            else if (column.IsKnown || (whole is null && !afterOutput))
            {
                parts.Add(column);
            }
            else
            {
                Log.Warn($"Column {column} was left out. If it is final demand, list it in the option {Option}.");
            }
        }

        var used = whole is null ? parts : Reconcile(whole, parts);
        if (used.FindAll(column => !column.IsKnown) is [_, ..] unknown)
            Log.Warn(
                $"Columns that have no row were read as final demand: {Wording.List(unknown.Select(column => column.Name))}."
            );
        CheckTotals(used);
        return used;
    }

    /// <summary>Chooses between a column named as all of final demand and the columns that may be its parts.</summary>
    private List<MarginColumn> Reconcile(MarginColumn whole, List<MarginColumn> parts)
    {
        if (parts.Count == 0 || Agree(whole.Amounts, Sum(parts)))
            return [whole];
        var before = parts.FindAll(part => _columns.IndexOf(part) < _columns.IndexOf(whole));
        if (before.Count > 0 && Agree(whole.Amounts, Sum(before)))
            return [whole, .. parts.Except(before)];

        if (parts.Find(part => !part.IsKnown) is { } unknown)
            Ask(unknown, TableShape.NoRow(unknown.Name));
        else if (Vocabulary.IsTotal(whole.Name))
            Ask(whole, $"{whole} is not the sum of {Wording.List(parts.Select(part => part.Name))}.");
        else if (parts.Exists(part => Vocabulary.IsHouseholds(part.Name)))
            Ask(whole, $"{whole} may or may not include households.");
        return [whole, .. parts];
    }

    // Published tables put sums such as "Final consumption expenditure" right after their parts.
    private bool IsSubtotal(MarginColumn column, List<MarginColumn> parts, MarginColumn? whole)
    {
        // Two rows add up by chance too often.
        if (_sales.Length < 3)
            return false;
        bool isSum =
            !column.IsKnown
            && (parts.Count > 0 || whole is not null || column != _columns[^1])
            && (Agree(column.Amounts, _sales) || Agree(column.Amounts, Sum(whole is null ? parts : [whole], _sales)));
        string name = Vocabulary.Plain(column.Name);
        bool mayBeSum = !column.IsKnown || name.Split(' ').Intersect(["total", "final", "formation"]).Any();
        double[] run = new double[_sales.Length];
        bool namedInAll = true;
        for (int first = parts.Count - 1; first >= 0 && !isSum; first--)
        {
            run = Sum([parts[first]], run);
            namedInAll &= Vocabulary.Plain(parts[first].Name).Contains(name, StringComparison.Ordinal);
            isSum = first < parts.Count - 1 && (mayBeSum || namedInAll) && Agree(column.Amounts, run);
        }
        if (isSum)
            Log.Warn($"Column {column} is the sum of columns before it, so it was left out as a total.");
        return isSum;
    }

    private void CheckTotals(List<MarginColumn> used)
    {
        double[][] sums = [_sales, Sum(used), Sum(used, _sales)];
        if (
            _columns.FindLast(column => column.IsTotal && !column.IsMemo) is { } total
            && !Array.Exists(sums, sum => Agree(total.Amounts, sum))
        )
            Log.Warn(
                $"Column {total} was left out as a total, but it is not the sum of what was read. "
                    + "Check the columns of final demand."
            );
    }

    private void Ask(MarginColumn column, string doubt) =>
        Log.Fault(
            _table.Header,
            column.Place,
            $"{doubt} To say which columns are final demand, set the option {Option}.",
            Option
        );

    private double[] Sum(List<MarginColumn> columns, double[]? start = null)
    {
        double[] sum = start is null ? new double[_sales.Length] : [.. start];
        foreach (var column in columns)
            for (int firm = 0; firm < sum.Length; firm++)
                sum[firm] += column.Amounts[firm];
        return sum;
    }
}
