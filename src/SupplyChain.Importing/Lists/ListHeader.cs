namespace SupplyChain.Importing.Lists;

/// <summary>The header of a list of links, told from titles above it and links under it that use the same words.</summary>
internal sealed record ListHeader(SheetRow Row, ListColumns Columns)
{
    /// <summary>A row above that was taken for a title, though this row could be a link under it.</summary>
    public SheetRow? DoubtfulTitle { get; private init; }

    /// <summary>A row among the links that would make a better header.</summary>
    public SheetRow? Rival { get; private init; }

    /// <summary>Whether the file has none, so that this one is made up.</summary>
    public bool IsMissing { get; private init; }

    /// <summary>Whether the user has said where the flows are, or that there are none.</summary>
    public bool IsFlowChosen { get; init; }

    /// <summary>Whether it names a supplier, a customer and a flow, and nothing else.</summary>
    public bool IsComplete => Row.Filled.Count() == 3 && Columns.Flow is not null;

    private int Rank =>
        (Columns.Flow is null ? 0 : 1)
        + (ListColumns.IsExactly(SupplierName, "supplier") && ListColumns.IsExactly(CustomerName, "customer") ? 1 : 0);

    private string SupplierName => Row[Columns.Supplier].Text;

    private string CustomerName => Row[Columns.Customer].Text;

    // "From, Jan 2024, To, Dec 2024"
    private bool IsPeriod =>
        ListColumns.IsExactly(SupplierName, "from") && IsDate(Row[Columns.Supplier + 1]) && IsDate(Row[Columns.Customer + 1]);

    // Firms may be called Part and Assembly, so a bill's words count only where there is no other header.
    public static ListHeader? Find(List<SheetRow> top, ImportOptions options) =>
        Find(top, options, mayBeBill: false) ?? Find(top, options, mayBeBill: true);

    private static ListHeader? Find(List<SheetRow> top, ImportOptions options, bool mayBeBill)
    {
        ListHeader? best = null;
        int? stated = options["headerRows"] is null ? null : options.Rows("headerRows").LastOrDefault();
        foreach (var row in top.Where(row => row.Number == (stated ?? row.Number)))
            if (
                ListColumns.Guess(row, options, mayBeBill) is { } found
                && new ListHeader(row, found) is { IsPeriod: false } candidate
            )
                best = best?.Against(candidate, top) ?? candidate;
        return best;
    }

    /// <summary>A header for a list that starts with its first link: if that is stated, or its first row is like the others.</summary>
    public static ListHeader? Missing(List<SheetRow> top, ImportOptions options)
    {
        var rows = top.SkipWhile(row => row[0].Text is ['#' or '%', ..]).ToList();
        if (rows is not [var first, ..])
            return null;
        int width = Array.FindLastIndex(first.Cells, cell => !cell.IsEmpty) + 1;
        bool recurs = rows.Skip(1).Any(row => row.Filled.Intersect(first.Filled).Any()),
            isLink = width == 3
                ? AmountReader.IsNumber(first[2])
                : width == 2 && (recurs || first.Cells.Any(AmountReader.IsNumber));
        if (!options.IsNone("headerRows") && (options["headerRows"] is not null || !isLink || first[0].IsEmpty || rows.Count < 2))
            return null;
        if (Column("supplierColumn", 0) is not { } from || Column("customerColumn", 1) is not { } to || from == to)
            return null;

        int? flow = Column("flowColumn", width == 3 && from != 2 && to != 2 ? 2 : null);
        var made = new SheetRow(
            first.Number - 1,
            [.. first.Cells.Select((_, at) => new SheetCell($"column {Ranges.Letter(at)}"))]
        );
        made = (flow is { } third ? made.With(third, new SheetCell("flow")) : made).With(from, new SheetCell("supplier"));
        return new(made.With(to, new SheetCell("customer")), new(from, to, flow)) { IsMissing = true };

        int? Column(string option, int? usual) =>
            options[option] is not { } letter ? usual
            : Ranges.Lettered(letter) is [var column] && column < first.Cells.Length ? column
            : null;
    }

    public bool IsRepeatedBy(SheetRow row) =>
        row[Columns.Supplier].Text == SupplierName && row[Columns.Customer].Text == CustomerName;

    private static bool IsDate(SheetCell cell) => cell.Text.Count(char.IsAsciiDigit) >= 2;

    private ListHeader Against(ListHeader later, List<SheetRow> top)
    {
        bool mayBeLink = IsLink(later.Row) && (Columns.Flow is not null || later.Columns.Flow is null);
        var below = top.Where(row => row.Number > Row.Number);
        if (
            later.Rank < Rank
            || (mayBeLink && (Columns.Flow is not null || IsRepeatedBy(later.Row) || later.NamesRecurIn(below)))
        )
            return this;
        if (below.Any(row => row.Number < later.Row.Number && IsLink(row)))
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
