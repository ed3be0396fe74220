namespace SupplyChain.Importing.Guessing;

/// <summary>The columns of final demand where no total proves them, with all that had to be assumed or must be asked.</summary>
internal sealed class NamedUses
{
    public NamedUses(Margin uses, Margin costs)
    {
        Counted = [.. uses.Counted];
        // The reader refuses a total that is further off than rounding, and takes one with no final demand beside it for output.
        var repeated = uses.Lines.Where(column => costs.Lines.Exists(row => column.Agrees(row.Amounts)));
        Total = uses.Unexplained ?? repeated.LastOrDefault(column => column.Total > uses.Square.Sum());
        double slip = uses.IsConvincing ? 0.25 : 0.05;
        if (Counted is [_, .., { IsNamedUse: false } last] && Sums.Miss(last.Amounts, uses.Whole.Plus(last.Amounts, -1)) <= slip)
            Total ??= last;
        Counted.RemoveAll(column => column == Total);
        if (Counted.Count == 0 && Total?.Total < uses.Square.Sum())
            Questions.Add((Total, $"Column {Total} is less than the square adds up to, so it is no total."));

        var unnamed = Counted.Where(column => column is { Name: "", IsZero: false });
        foreach (var column in uses.Lines.Where(column => column is { IsAstray: true, IsNamedTotal: false }).Concat(unnamed))
            Questions.Add((column, NoRow(column)));
        foreach (var (whole, parts) in uses.Doubtful)
            Questions.Add((whole, $"Column {whole} is the sum of {MarginLine.List(parts)}, which may or may not be its parts."));
        var early = uses.Lines.Where(column => column.IsAstray && column.IsNamedTotal && !column.Agrees(uses.Square));
        Warn(early, list => $"Column {list} stands before a firm, but was left out as a total. If it is a firm, rename it.");
        var sums = uses.Totals.Keys.Where(column => !column.IsNamedTotal && !column.IsAllFinalDemand);
        Warn(sums, list => $"Column {list} is the sum of columns before it, and was left out as a total.");
        foreach (var (whole, parts) in uses.Breakdowns.Where(whole => !whole.Key.IsAllFinalDemand))
            Warn(parts, list => $"Column {whole} is the sum of {list}, so those were left out.");
        foreach (var (whole, next) in Counted.Zip(Counted.Skip(1)))
            if (Margin.IsNamedAsPart(whole, next) && whole.Amounts.Plus(next.Amounts, -1).Min() >= 0)
                Log.Warn(
                    $"Both {whole} and {next} were counted. If the first includes the second, set the option finalDemandColumns."
                );

        int? end = Counted.Concat(uses.Totals.Keys).Where(column => column.IsAllFinalDemand).Max(column => (int?)column.Place);
        var memos = uses.Lines.Where(column => Vocabulary.IsMemo(column.Name) && !column.IsAstray);
        var leftOut = memos.Union(Counted.Where(column => column.Place > end && IsUnknown(column))).ToList();
        Counted.RemoveAll(leftOut.Contains);
        Warn(leftOut, list =>
            $"Columns that seem to give a part, a share or no sales at all were left out: {list}. If they are final demand, list them in the option finalDemandColumns."
        );

        var unknown = Counted.FindAll(column => IsUnknown(column) && !column.IsZero && !Accounts.IsNegativeImports(column, uses));
        // Each of several regions may have a column that is called final demand.
        var wholes = Counted.FindAll(column => column.IsAllFinalDemand);
        var rest = Counted.Except(wholes.Take(1)).ToList();
        if (wholes is not [var all, ..] || Counted.Count == 1 || wholes.Count(other => other.Name == all.Name) > 1)
            Warn(unknown, list => $"Columns that have no row were read as final demand: {list}.");
        else if (unknown is [var first, ..])
            Questions.Add((first, NoRow(first)));
        else if (wholes.Count > 1 || Vocabulary.IsTotal(all.Name) || rest.Exists(column => Vocabulary.IsHouseholds(column.Name)))
            Questions.Add((all, $"{all} is not the sum of {MarginLine.List(rest)}, and may or may not include them."));

        static bool IsUnknown(MarginLine column) => !column.IsNamedUse && !column.IsNamedImports;
    }

    public List<MarginLine> Counted { get; }

    public MarginLine? Total { get; }

    public ImportLog Log { get; } = new();

    public List<(MarginLine Column, string Cause)> Questions { get; } = [];

    public static string NoRow(MarginLine column) =>
        column.Name == "" ? "This column has numbers but no header." : $"The column label {column} is on no row.";

    private void Warn(IEnumerable<MarginLine> lines, Func<string, string> about) =>
        Log.WarnOf(lines.Select(at => at.Title), about);
}
