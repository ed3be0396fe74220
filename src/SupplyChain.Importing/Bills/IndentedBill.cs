using System.Globalization;

namespace SupplyChain.Importing.Bills;

/// <summary>A bill in which a part goes into the nearest row above it that has a lower level.</summary>
internal static partial class IndentedBill
{
    private const string Orphan =
        "The row is more than one level below the row above it, so its parent is missing. Was the bill sorted or filtered?";

    /// <summary>The column of levels, unless the list has none or names each part's own parent.</summary>
    public static int? LevelColumn(ListHeader header, List<SheetRow> top, ImportOptions options)
    {
        var (part, parent, _) = header.Columns;
        if (options["levelColumn"] is not null || BillVocabulary.Levels(header.Row) is not [var level, ..])
            return options.Column("levelColumn", header.Row);
        var rows = top.FindAll(row => row.Number > header.Row.Number && Depth(row[level].Text, false) is not null);
        // In a list of suppliers, a level may be one of risk.
        bool isBill = options.IsBill || BillVocabulary.Parts(header.Row).Contains(part);
        var inner = rows.Where(row => !row[parent].IsEmpty && row[parent] != row[part]).Select(row => row[part].Text).ToHashSet();
        var descents = rows.Zip(rows.Skip(1))
            .Where(pair => Depth(pair.Second[level].Text, false) > Depth(pair.First[level].Text, false));
        bool namesEndItems =
            !rows.Exists(row => inner.Contains(row[parent].Text)) && descents.Any(pair => inner.Contains(pair.First[part].Text));
        return level == parent || (isBill && namesEndItems) ? level : null;
    }

    /// <summary>Offers a column in which 2.1 follows 2, as drawing programs number the items of a bill under any header.</summary>
    public static IEnumerable<Offer> Outlines(List<SheetRow> top) =>
        from pair in top.Zip(top.Skip(1))
        from column in pair.First.Where(text => text != "", NumberGrid.LabelColumns)
        where pair.Second[column].Text == $"{pair.First[column].Text}.1"
        select Offer.To("levelColumn", Ranges.Letter(column), "If numbers such as 2.1 are the levels of a bill");

    /// <summary>The rows with each part's own parent in the customer's column.</summary>
    public static IEnumerable<SheetRow> WithParents(IEnumerable<SheetRow> rows, ListHeader header, int level, ImportLog log)
    {
        var (part, parent, _) = header.Columns;
        bool isNumbered = rows.Take(1000).Any(row => Numbered().IsMatch(row[level].Text));
        var (above, endItem) = (new Stack<(int Depth, SheetCell Part)>(), SheetCell.Empty);
        foreach (var row in rows)
        {
            if (row[part].IsEmpty || header.IsRepeatedBy(row) || (row[level].IsEmpty && Vocabulary.IsTotal(row[part].Text)))
                continue;
            if (parent != level && !row[parent].IsEmpty && row[parent] != endItem)
                (endItem, above) = (row[parent], new());
            if (Depth(row[level].Text, isNumbered) is not { } depth)
            {
                if (!Vocabulary.IsFootnote(row))
                    log.Fault(row, level, $"A level is a number such as 2, ..2 or 1.4.2, but this is {Quote(row[level].Text)}.");
                continue;
            }
            if (above.TryPeek(out var last) && depth > last.Depth + 1)
                log.Fault(row, level, Orphan);
            while (above.TryPeek(out last) && last.Depth >= depth)
                above.Pop();
            var top = endItem == row[part] ? SheetCell.Empty : endItem;
            yield return row.With(parent, above.TryPeek(out last) ? last.Part : top);
            above.Push((depth, row[part]));
        }
    }

    /// <summary>An exploded bill lists an assembly's parts again wherever it recurs. They count once.</summary>
    public static IEnumerable<SheetRow> WithoutRecurrences(IEnumerable<SheetRow> rows, ListColumns columns, ImportLog log)
    {
        var latestRowOf = new Dictionary<string, int>();
        var seen = new Dictionary<(string Part, string Parent), (int Under, SheetCell Quantity)>();
        foreach (var row in rows)
        {
            var key = (Part: row[columns.Supplier].Text, Parent: row[columns.Customer].Text);
            var quantity = row[columns.Flow ?? -1];
            int under = latestRowOf.GetValueOrDefault(key.Parent);
            if (key.Part != "")
                latestRowOf[key.Part] = row.Number;
            if (key.Part == "" || seen.TryAdd(key, (under, quantity)) || seen[key].Under == under)
                yield return row;
            else if (seen[key].Quantity == quantity)
                log.NoteOf(row.Number, "Passed over as the parts of an assembly that recurs: ");
            else
                log.WarnOf(
                    row.Number,
                    "An assembly recurs with other quantities, in ",
                    ". Its first were kept; check that they are for one unit of it."
                );
        }
    }

    /// <param name="isNumbered">Whether rows are numbered as 1, 1.1 and 1.1.1.</param>
    private static int? Depth(string text, bool isNumbered) =>
        isNumbered
            ? (text is [>= '0' and <= '9', ..] ? (text == "0" ? 0 : text.TrimEnd('.').Count(mark => mark == '.') + 1) : null)
        : Level().Match(text) is { Success: true } match ? int.Parse(match.Groups["depth"].Value, CultureInfo.InvariantCulture)
        : null;

    [GeneratedRegex(@"^[1-9][0-9]*(\.[1-9][0-9]*)+\.?$")]
    private static partial Regex Numbered();

    // A spreadsheet turns .1 into 0.1, and a data frame 2 into 2.0.
    [GeneratedRegex(@"^(0[.,](?=[1-9])|[^0-9]*)(?<depth>[0-9]{1,3})([.,]0+)?$")]
    private static partial Regex Level();
}
