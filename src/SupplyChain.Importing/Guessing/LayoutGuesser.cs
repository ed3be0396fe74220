namespace SupplyChain.Importing.Guessing;

/// <summary>A way to read a sheet: a whole layout, and what had to be assumed for it or speaks against it.</summary>
/// <param name="Sheet">The sheet as it is read: filtered, with final demand beside it, or laid out as a table.</param>
/// <param name="List">The header, if it is a list of links.</param>
internal sealed record Proposal(Sheet Sheet, ImportOptions Layout, ImportLog Log, ListHeader? List = null)
{
    /// <summary>Whether it is named as a list, or has the very same labels on rows and columns.</summary>
    public bool IsPlain { get; init; } = true;

    /// <summary>The layout within <see cref="Sheet"/>, whose header is its first row if it was a list.</summary>
    public ImportOptions TableLayout => Layout["supplierColumn"] is null ? Layout : Layout.With("headerRows", "1");
}

/// <summary>Fills in what the options leave open: whether a sheet is a list or a table, and where its parts are.</summary>
internal static class LayoutGuesser
{
    private static readonly string[] ListOptions = ["supplierColumn", "customerColumn", "flowColumn", "levelColumn"];

    /// <summary>The separator under which a list's header appears, or else the most numbers. Counting marks is misled by names.</summary>
    public static Sheet ChooseSeparator(IReadOnlyList<Sheet> readings, ImportOptions options)
    {
        if (readings is [var only])
            return only;
        var tops = readings.Select(sheet => (Sheet: sheet, Top: sheet.Top())).ToList();
        // Names have spaces, so those separate only where nothing else does.
        var marked = tops.FindAll(each => each.Sheet.Separator != ' ');
        bool isMarked = marked.Exists(each => 3 * each.Top.Count(HasFields) > each.Top.Count);
        var headed = marked.Find(each =>
            each.Top.Exists(row => row.Cells.Length > 1)
            && ListHeader.Find(each.Top, options.With("headerRows", null)) is not null
        );
        return headed.Sheet
            ?? (isMarked ? marked : tops).MaxBy(each => Fields([.. each.Top.SelectMany(row => row.Cells.Take(200))])).Sheet;

        static bool HasFields(SheetRow row) => row.Cells.Length > 1 && row[0].Text is not ['#' or '%', ..];

        static (int Numbers, int All) Fields(SheetCell[] cells) => (cells.Count(AmountReader.IsNumber), cells.Length);
    }

    /// <summary>Null if the sheet holds neither a list nor a table.</summary>
    public static Proposal? Propose(Sheet sheet, ImportOptions options, ImportLimits limits)
    {
        options = options.Over(sheet.Layout);
        var top = sheet.Top();
        options = options.Over(top.Take(10).Select(LongTable.ColumnsOf).FirstOrDefault(known => known is not null) ?? new());
        string? listOption = Array.Find(ListOptions, name => options[name] is not null) ?? (options.IsBill ? "quantities" : null);
        bool isNamedList = listOption is not null || options.IsNone("square");
        var list = options.Square() is null || isNamedList ? ListHeader.Find(top, options) : null;
        // A table may have sectors called Supplier and Customer, or a title that reads like a list's header.
        if (list is not null && (isNamedList || list.IsComplete || !MayBeTable(top, list, options)))
            return ListLayout.Propose(sheet, list, options, limits);
        if (options["supplierColumn"] is not null || options.IsNone("square"))
            return list is null && ListHeader.Missing(top, options) is { } bare
                ? ListLayout.Propose(sheet, bare, options, limits)
                : null;

        if (TableLayout.IsStated(options))
            return new(sheet, options, new());
        // Three columns of a million rows are no table, and are not worth a look.
        bool isNarrow = top.TrueForAll(row => row.Cells.Length <= 3);
        var table = top.Count == 0 ? null : TableGuesser.Propose(isNarrow ? sheet with { Rows = top } : sheet, options);
        if (table is { Log.IsFaulty: true } && isNamedList)
            table = null;
        else if (isNamedList)
            table?.Log.Doubt(top[0], null, $"This is a table, and the option {listOption} is for lists of links.", "square");
        if (table is { Log.IsFaulty: false } || sheet.Separator is null || ListHeader.Missing(top, options) is not { } header)
            return table is null ? null : new(sheet, table.Reading.Layout(), table.Log) { IsPlain = table.IsPlain };
        return ListLayout.Propose(sheet, header, options, limits);
    }

    private static bool MayBeTable(List<SheetRow> top, ListHeader list, ImportOptions options)
    {
        var mark = options.DecimalMark ?? AmountReader.MarkOf(top.SelectMany(row => row.Cells.Take(50)));
        var grid = new NumberGrid(top, mark ?? DecimalMark.Point, _ => true);
        if (LabelMatches.In(grid).Find(match => match.IsExact) is not { Match.Row: var header } match)
            return false;
        return grid.Row(header).Number <= list.Row.Number
            ? match.Count > 1
            : list.Columns.Flow is null && match.Count > 2 && match.Rows.Any(row => grid.IsNumber(row, list.Columns.Customer));
    }
}
