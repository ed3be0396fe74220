namespace SupplyChain.Importing.Lists;

/// <summary>The header of a list of links, told from titles above it and links under it that use the same words.</summary>
internal sealed record ListHeader(SheetRow Row, ListColumns Columns)
{
    /// <summary>A row above that was taken for a title, though this row could be a link under it.</summary>
    public SheetRow? DoubtfulTitle { get; private init; }

    /// <summary>A row among the links that would make a better header.</summary>
    public SheetRow? Rival { get; private init; }

    private int Rank =>
        (Columns.Flow is null ? 0 : 1)
        + (ListColumns.IsExactly(SupplierName, "supplier") && ListColumns.IsExactly(CustomerName, "customer") ? 1 : 0);

    private string SupplierName => Row[Columns.Supplier].Text;

    private string CustomerName => Row[Columns.Customer].Text;

    // "From, Jan 2024, To, Dec 2024"
    private bool IsPeriod =>
        ListColumns.IsExactly(SupplierName, "from") && IsDate(Row[Columns.Supplier + 1]) && IsDate(Row[Columns.Customer + 1]);

    public static ListHeader? Find(List<SheetRow> top, ImportOptions options)
    {
        ListHeader? best = null;
        foreach (var row in top)
            if (ListColumns.Guess(row, options) is { } columns && new ListHeader(row, columns) is { IsPeriod: false } candidate)
                best = best?.Against(candidate, top) ?? candidate;
        return best;
    }

    public bool IsRepeatedBy(SheetRow row) =>
        row[Columns.Supplier].Text == SupplierName && row[Columns.Customer].Text == CustomerName;

    private static bool IsDate(SheetCell cell) => cell.Text.Count(char.IsAsciiDigit) >= 2;

    private ListHeader Against(ListHeader later, List<SheetRow> top)
    {
        bool mayBeLink = IsLink(later.Row) && (Columns.Flow is not null || later.Columns.Flow is null);
        if (
            later.Rank < Rank
            || (
                mayBeLink
                && (
                    Columns.Flow is not null
                    || IsRepeatedBy(later.Row)
                    || later.NamesRecurIn(top.Where(row => row.Number > Row.Number))
                )
            )
        )
            return this;
        if (top.Exists(row => row.Number > Row.Number && row.Number < later.Row.Number && IsLink(row)))
            return later.Rank > Rank ? this with { Rival = Rival ?? later.Row } : this;
        return later with { DoubtfulTitle = mayBeLink ? Row : null };
    }

    private bool IsLink(SheetRow row) =>
        !row[Columns.Supplier].IsEmpty
        && !row[Columns.Customer].IsEmpty
        && !row[Columns.Supplier].Text.EndsWith(':')
        && (Columns.Flow is not { } flow || AmountReader.IsNumber(row[flow]));

    // Firms may be called Producer and Consumer, but then other rows name them too.
    private bool NamesRecurIn(IEnumerable<SheetRow> rows) =>
        rows.Any(row =>
            !row.Filled.SequenceEqual(Row.Filled) && row.Filled.Any(text => text == SupplierName || text == CustomerName)
        );
}
