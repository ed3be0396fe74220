namespace SupplyChain.Importing.Guessing;

internal sealed partial class Books
{
    /// <summary>The roles where no total proves them. Whatever this has to assume, it warns of or asks about.</summary>
    private Dictionary<MarginLine, int> ByNames()
    {
        var counted = _uses.Counted.ToList();
        var total = _columns.FindLast(column =>
            column.IsNamedTotal && !column.IsAstray && !column.IsZero && !Vocabulary.IsMemo(column.Name)
        );
        total = total is null || _uses.Totals.ContainsKey(total) ? null : total;
        total ??= _columns.FindLast(column =>
            column.Total > _sales.Sum() && _rows.Exists(row => Sums.Agree(column.Amounts, row.Amounts))
        );
        if (
            counted is [_, .., { IsKnown: false } last]
            && Sums.Miss(last.Amounts, MarginLine.Sum(counted[..^1], _sales)) <= (_sales.Length >= Sums.Convincing ? 0.25 : 0.05)
        )
            total ??= last;
        if (total is not null)
        {
            // The reader refuses a total that is further off than rounding, and takes one with no final demand beside it for output.
            counted.Remove(OutputColumn = total);
            if (counted.Count == 0 && total.Total < _sales.Sum())
                _ask(
                    total,
                    $"Column {total} is less than the square adds up to. If it is no total, set the option outputColumn to none.",
                    "outputColumn"
                );
        }

        foreach (
            var column in _columns.Where(column => column.IsAstray && column.IsNamedTotal && !Sums.Agree(column.Amounts, _sales))
        )
            _log.Warn($"Column {column} stands before a firm, but was left out as a total. If it is a firm, rename it.");
        foreach (
            var column in _columns.Where(column =>
                (column.IsAstray && !column.IsNamedTotal) || (column.Name == "" && !column.IsZero && counted.Contains(column))
            )
        )
            _ask(column, TableDoubts.NoRow(column.Name), "square");
        foreach (var (whole, parts) in _uses.Doubtful)
            Ask(whole, $"Column {whole} is the sum of {MarginLine.List(parts)}, which may or may not be its parts.");
        if (_uses.Totals.Keys.Where(column => !column.IsNamedTotal && !column.IsAllFinalDemand).ToList() is [_, ..] sums)
            _log.Warn(
                $"{(sums.Count == 1 ? "Column" : "Each of")} {MarginLine.List(sums)} is the sum of columns before it, and was left out as a total."
            );
        foreach (var (whole, parts) in _uses.Breakdowns.Where(whole => !whole.Key.IsAllFinalDemand))
            _log.Warn($"Column {whole} is the sum of {MarginLine.List(parts)}, so those were left out.");
        foreach (
            var (whole, next) in counted
                .Zip(counted.Skip(1))
                .Where(pair =>
                    Subtotals.IsNamedAsPart(pair.First, pair.Second)
                    && pair.First.Amounts.Plus(pair.Second.Amounts, -1).Min() >= 0
                )
        )
            _log.Warn(
                $"Both {whole} and {next} were counted. If the first includes the second, list the columns of final demand in the option {Option}."
            );

        var leftOut = _columns.FindAll(column => Vocabulary.IsMemo(column.Name) && !column.IsAstray);
        var wholes = counted.Concat(_uses.Totals.Keys).Where(column => column.IsAllFinalDemand).ToList();
        if (wholes.Count > 0)
            leftOut.AddRange(
                counted.Where(column =>
                    column.Place > wholes.Max(whole => whole.Place) && !column.IsKnown && !column.IsNamedImports
                )
            );
        counted.RemoveAll(leftOut.Contains);
        if (leftOut.Count > 0)
            _log.Warn(
                $"Columns that seem to give a part, a share or no sales at all were left out: {MarginLine.List(leftOut)}. If they are final demand, list them in the option {Option}."
            );

        var unknown = counted.FindAll(column =>
            !column.IsKnown && !column.IsZero && !column.IsNamedImports && !IsNegativeImports(column)
        );
        if (
            counted.FindAll(column => column.IsAllFinalDemand) is [var all, ..] several
            && counted.Count > 1
            && several.TrueForAll(other => other == all || other.Name != all.Name)
        )
        {
            if (unknown is [var first, ..])
                Ask(first, TableDoubts.NoRow(first.Name));
            else if (
                several.Count > 1
                || Vocabulary.IsTotal(all.Name)
                || counted.Exists(column => Vocabulary.IsHouseholds(column.Name) && column != all)
            )
                Ask(all, $"{all} is not the sum of {MarginLine.List(counted.Except([all]))}, and may or may not include them.");
        }
        else if (unknown.Count > 0)
        {
            _log.Warn($"Columns that have no row were read as final demand: {MarginLine.List(unknown)}.");
        }
        return counted.ToDictionary(column => column, column => column.IsNamedImports ? -1 : 1);

        void Ask(MarginLine column, string doubt) =>
            _ask(column, $"{doubt} To say which columns are final demand, set the option {Option}.", Option);
    }
}
