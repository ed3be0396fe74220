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
            return AsList(sheet, list, options, limits);
        if (options["supplierColumn"] is not null || options.IsNone("square"))
            return list is null && ListHeader.Missing(top, options) is { } bare ? AsList(sheet, bare, options, limits) : null;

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
        return AsList(sheet, header, options, limits);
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

    private static Proposal AsList(Sheet sheet, ListHeader header, ImportOptions options, ImportLimits limits)
    {
        var log = new ImportLog();
        if (!header.IsMissing && IndentedBill.LevelColumn(header, sheet.Top(), options) is { } level)
        {
            if (options["quantities"] is null)
                log.Warn(
                    $"The levels in {Quote(header.Row[level].Text)} make this an indented bill of materials, so its quantities were read as those for one unit of the parent. If they are totals, set the option quantities to flows."
                );
            options = options.Or("levelColumn", Name(level)).Or("quantities", "perUnit");
            options = options.Or("customerColumn", header.Columns.Customer == level ? ImportOptions.None : null);
        }
        var columns = header.IsMissing ? header.Columns : ListColumns.Choose(header.Row, options, log);
        if (header.IsMissing && options["headerRows"] is null)
            log.Warn(
                "The list has no header, so its columns were read as supplier, customer and flow. If they are others, set the options supplierColumn, customerColumn and flowColumn."
            );
        var layout = options
            .Or("headerRows", Ranges.OfRows(header.IsMissing ? [] : [header.Row.Number]))
            .Or("supplierColumn", Name(columns.Supplier))
            .Or("customerColumn", Name(columns.Customer))
            .Or("flowColumn", Name(columns.Flow));
        bool isOnlyList = options.IsNone("square") || columns.Flow is null || options.IsBill || options.States(OptionScope.Firms);
        bool isShort = sheet.Lines <= limits.MaxLinks || options.Square() is not null;
        if (!isOnlyList && isShort && AsLongTable(sheet, header.Row, columns, layout) is { } table)
            return table;
        const string forTables = "finalDemandColumns is for tables. In a list, final demand is a link to households.";
        if (options["finalDemandColumns"] is not null)
            throw new NetworkImportException(forTables, header.Row.Number, option: "finalDemandColumns");

        foreach (var (option, column) in ListAttributes.Find(header.Row, columns))
            layout = layout.Or(option, Name(column));
        var chosen = header with { Columns = columns, IsFlowChosen = options["flowColumn"] is not null };
        // A sheet of parts and their products may only describe the list on another.
        bool isPlain = header.IsMissing || options.IsBill || ListColumns.Guess(header.Row, options) is not null;
        return new(sheet, layout.With("square", ImportOptions.None), log, chosen) { IsPlain = isPlain };

        string Name(int? column) =>
            column is not { } place ? ImportOptions.None
            : header.IsMissing ? Ranges.OfColumns([place], [header.Row])
            : header.Row.NameOf(place);
    }

    /// <summary>A list is a table if value added and final demand stand among its rows, as its header, names or sums show.</summary>
    private static Proposal? AsLongTable(Sheet sheet, SheetRow header, ListColumns columns, ImportOptions layout)
    {
        bool isSure = layout.Square() is not null || LongTable.ColumnsOf(header) is not null;
        var (log, flow) = (new ImportLog(), columns.Flow!.Value);
        var links = sheet.Below(header).Where(row => !row[columns.Supplier].IsEmpty && !row[columns.Customer].IsEmpty);
        var rows = links.Where(row => isSure || AmountReader.IsBlank(row[flow]) || AmountReader.IsNumber(row[flow]));
        var amounts = new AmountReader(layout.DecimalMark ?? AmountReader.MarkOf(rows.Take(2000).Select(row => row[flow])), log);
        const string unfit = "This list has too few labels that both sell and buy, or too many, to be laid out as a table.";
        if (LongTable.Of(header, rows, columns, amounts) is not { } list)
            return isSure ? throw Refusal("square", unfit) : null;

        bool hasValueAdded = list.Sources.Any(Vocabulary.IsSurelyValueAdded);
        bool hasUses =
            list.Sinks.Any(Vocabulary.IsFinalDemand)
            && list.Sinks.All(name => Vocabulary.IsPlainUse(name) && !Vocabulary.IsHouseholds(name));
        bool mayBeEconomy = hasUses || (list.HasCommonSource && !list.Sinks.All(Vocabulary.IsHouseholds));
        if (!isSure && !hasValueAdded && !(mayBeEconomy && list.IsCircular))
            return null;
        var (table, within) = (list.Over(sheet), layout.Or("square", list.Square).With("headerRows", "1"));
        var proposal = TableLayout.IsStated(within) ? null : TableGuesser.Propose(table, within);
        bool isProven =
            proposal?.Reading is { IsBalanced: true, Accounts: { FinalDemand: [_, ..], Output: var output } }
            && 2 * output.Distinct().Count() > output.Length;
        bool isNamed = hasValueAdded || (hasUses && list.Sources.All(Vocabulary.IsPlainCost));
        if (!isSure && !isProven && !(isNamed && list.IsCircular))
            return null;

        amounts.SettleMark(sheet.Separator);
        if ((isSure || links.All(row => amounts.Read(row, flow) is not null)) && list.Repeat is { } again)
        {
            var same = links
                .Where(row =>
                    row[columns.Supplier] == again[columns.Supplier] && row[columns.Customer] == again[columns.Customer]
                )
                .ToList();
            var differing = Enumerable
                .Range(0, flow)
                .Except(header.Headed("stk_flow"))
                .Where(at => same.Exists(row => row[at] != again[at]));
            var offer = Offer.Where(layout, differing.Select(column => $"{header[column].Text}={again[column].Text}"));
            log.Fault(
                again,
                columns.Supplier,
                "An earlier row has this seller and buyer too, as if the file held several tables.",
                "where",
                offer
            );
        }
        log.ThrowIfFaulty();
        log = proposal?.Log ?? new();
        string under = list.Sources.Any() ? $" and {List(list.Sources)} under it" : "";
        if (!isSure)
            log.Warn(
                $"The list was read as a table, with {List(list.Sinks)} beside its square{under}. If those are firms, set the option square to none."
            );
        within = (proposal?.Reading.Layout() ?? within).With("headerRows", layout["headerRows"]);
        return new(table, within with { DecimalMark = amounts.Mark }, log);
    }
}
