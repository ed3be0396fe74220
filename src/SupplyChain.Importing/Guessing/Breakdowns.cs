namespace SupplyChain.Importing.Guessing;

/// <summary>Takes out the columns of a table's margin that only detail another, and would count final demand twice.</summary>
internal static class Breakdowns
{
    /// <param name="sales">Each firm's sales to other firms.</param>
    /// <param name="ask">Refuses the file over a column.</param>
    public static List<MarginColumn> LeaveOut(
        List<MarginColumn> margin,
        double[] sales,
        ImportLog log,
        Action<MarginColumn, string> ask
    )
    {
        if (margin.FindAll(column => column.IsMemo) is [_, ..] memos)
            log.Warn($"Columns that give a part or a share of another were left out: {Names(memos)}. {Remedy}");
        var columns = margin.FindAll(column => !column.IsMemo);

        // From the right, so that a part's own parts are gone by the time its whole is tried.
        for (int place = columns.Count - 2; place >= 0; place--)
        {
            var whole = columns[place];
            if (!IsComponent(whole))
                continue;
            var after = columns.Skip(place + 1).TakeWhile(column => IsComponent(column) && MayContain(whole, column)).ToList();
            if (CountParts(whole, after) is > 0 and int parts)
            {
                // Round numbers add up by chance, so it takes the names or a total to show that these are parts.
                string finding = $"Column {whole} is the sum of {Names(after[..parts])}";
                if (
                    after[..parts].TrueForAll(part => IsNamedAsPart(whole, part))
                    || HasTotalOf(columns.Except(after[..parts]), sales)
                )
                {
                    log.Warn($"{finding}, so those were left out.");
                    columns.RemoveRange(place + 1, parts);
                }
                else if (!HasTotalOf(columns, sales))
                {
                    ask(whole, $"{finding}, which may or may not be its parts.");
                }
            }
            else if (after is [var next, ..] && IsNamedAsPart(whole, next) && IsWithin(whole, next))
            {
                log.Warn(
                    $"Both {whole} and {next} were counted. If the first includes the second, "
                        + $"list the columns of final demand in the option {TableMargin.Option}."
                );
            }
        }
        return columns;
    }

    private static string Remedy => $"If they are final demand, list them in the option {TableMargin.Option}.";

    private static bool IsComponent(MarginColumn column) =>
        column.Name.Length > 0 && !column.IsTotal && !Vocabulary.IsAllFinalDemand(column.Name);

    // Households may well buy as much as government and exports together.
    private static bool MayContain(MarginColumn whole, MarginColumn part) =>
        Vocabulary.IsHouseholds(whole.Name)
            ? IsNamedAsPart(whole, part)
            : whole.Kind is null || part.Kind is null || whole.Kind == part.Kind;

    /// <summary>Whether one of the columns is the sum of the components among them, with or without the sales.</summary>
    private static bool HasTotalOf(IEnumerable<MarginColumn> columns, double[] sales)
    {
        double[] sum = columns
            .Where(IsComponent)
            .Aggregate(new double[sales.Length], (soFar, column) => Add(soFar, column.Amounts));
        return columns.Any(total =>
            !IsComponent(total) && (TableMargin.Agree(total.Amounts, sum) || TableMargin.Agree(total.Amounts, Add(sum, sales)))
        );
    }

    private static int CountParts(MarginColumn whole, List<MarginColumn> after)
    {
        // Two rows add up by chance too often, unless the names agree as well.
        if (whole.Amounts.Length < 3 && whole.Kind is null)
            return 0;
        double[] sum = new double[whole.Amounts.Length];
        for (int count = 1; count <= after.Count; count++)
        {
            var last = after[count - 1];
            double[] before = sum;
            sum = Add(before, last.Amounts);
            // With next to nothing between them, the later column may as well be the sum of the earlier ones.
            if (
                count > 1
                && TableMargin.Agree(whole.Amounts, sum)
                && (IsNamedAsPart(whole, last) || !TableMargin.Agree(last.Amounts, Add(before, whole.Amounts)))
            )
                return count;
        }
        return 0;
    }

    private static bool IsNamedAsPart(MarginColumn whole, MarginColumn part)
    {
        string name = Vocabulary.Plain(whole.Name);
        return Vocabulary.Plain(part.Name).StartsWith(name + " ", StringComparison.Ordinal)
            || (name is "final consumption" or "final consumption expenditure" && part.Kind == whole.Kind);
    }

    private static bool IsWithin(MarginColumn whole, MarginColumn part) =>
        whole.Amounts.Zip(part.Amounts).All(amounts => amounts.Second <= amounts.First);

    private static double[] Add(double[] some, double[] others) => [.. some.Zip(others, (one, other) => one + other)];

    private static string Names(List<MarginColumn> columns) => Wording.List(columns.Select(column => column.Name));
}
