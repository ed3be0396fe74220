namespace SupplyChain.Importing.Lists;

/// <summary>Completes the layout of a sheet that has a list's header: links, a bill of materials, or a table in long form.</summary>
internal static class ListLayout
{
    public static Proposal Propose(Sheet sheet, ListHeader header, ImportOptions options, ImportLimits limits)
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
            const string cause = "An earlier row has this seller and buyer too, as if the file held several tables.";
            log.Fault(again, columns.Supplier, cause, "where", offer);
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
