namespace SupplyChain.Importing.Lists;

/// <summary>A list with a row for each link: supplier, customer and perhaps flow.</summary>
internal sealed class LinkList(Sheet sheet, ListHeader header, ImportState state)
{
    private readonly ListColumns _columns = header.Columns;
    private readonly NetworkBuilder _builder = new(state, hasFlows: header.Columns.Flow is not null || state.Options.IsBill);

    private SheetRow Header => header.Row;

    /// <summary>Reads the rows, and gives what makes a network of them.</summary>
    /// <param name="others">The file's other sheets, of which one may describe the firms.</param>
    public Func<SupplyNetwork> Read(IEnumerable<BookPart> others)
    {
        var (rows, log) = (sheet.Below(Header), state.Log);
        var sales = rows.Where(row =>
            !Vocabulary.IsHouseholds(row[_columns.Customer].Text) && !HasEmptyEnd(row) && !IsNoLink(row)
        );
        _builder.CheckRoom(sheet.Lines, sales);
        var (described, attributes) = (
            new ListedFirms(sheet, header, others, state),
            new ListAttributes(Header, _columns, state)
        );
        var links = new LinkReader(_columns, attributes, _builder, state);
        var secondHeaders = new SecondHeaders(header, _columns, state);
        var widths = sheet.Separator is { } separator ? new RowWidths(Header, _columns, separator, log) : null;
        var (level, firmColumn) = (state.Options.Column("levelColumn", Header), described.Column);
        var unread = Enumerable
            .Range(0, _columns.Flow is null ? Header.Cells.Length : 0)
            .Where(at => !_columns.Has(at) && !attributes.Has(at));
        var wordy = unread.ToList();

        described.AddNodes(_builder);
        rows = level is null ? rows : IndentedBill.WithParents(rows, header, level.Value, log);
        foreach (var row in state.Options.IsBill ? IndentedBill.WithoutRecurrences(rows, _columns, log) : rows)
        {
            if (IsNoLink(row) || (sheet.Separator == ' ' && row[0].Text is ['#' or '%', ..]))
                log.NoteOf(row.Number, "Passed over as totals, notes or repeated headers: ");
            else if (!HasEmptyEnd(row) && secondHeaders.Admit(row) && (widths?.Admit(row) ?? true))
                links.Read(row);
            // A row may describe a firm and no link, as that of a bill's end product does.
            else if (HasEmptyEnd(row) && row[firmColumn ?? (level is null ? -1 : _columns.Supplier)].IsEmpty)
                log.WarnOf(row.Number, "Rows without a supplier or a customer were left out: ");
            if (wordy.Count > 0 && !HasEmptyEnd(row))
                wordy.RemoveAll(column => AmountReader.IsNumber(row[column]));
        }

        secondHeaders.Report();
        widths?.Report();
        links.Finish();
        var firms = described.Read(_builder, attributes.Has);
        Describe(level, Header.Where(text => text != "").FindAll(column => !IsUsed(column)));
        if (state.Options["quantities"] is null && _builder.Links.Count > 0 && LooksLikeBill())
            log.Warn(
                "This looks like a bill of materials. If its numbers are for one unit of each customer, set the option quantities to perUnit; as it is, nothing was multiplied out."
            );
        else if (state.Options.IsBill && state.Options["where"] is null && BillVocabulary.EndDates(Header) is [var ends, ..])
            log.Warn(
                $"Rows that have ended were read like the others. To leave them out, set the option where to {Quote(Header[ends].Text + "=")}."
            );
        else if (!header.IsFlowChosen)
            WarnOfOtherFlows([.. unread.Except(wordy).Where(column => !IsUsed(column))], log);
        return () => Build(attributes, firms);

        bool IsUsed(int at) =>
            _columns.Has(at) || at == level || attributes.Has(at) || (ReferenceEquals(firms?.Header, Header) && firms.Has(at));
    }

    private SupplyNetwork Build(ListAttributes attributes, FirmColumns? firms)
    {
        double[]? sales = _builder.HasFlows ? NetworkBuilder.Sum(_builder.Names.Count, _builder.Links, _builder.Flows) : null;
        foreach (var (firm, demand) in firms?.FinalDemand(sales, state) ?? [])
            _builder.FinalDemand[firm] = demand;
        var bill = state.Options.IsBill && _builder.Names.Count > 0 ? new BillOfMaterials(_builder, state.Log) : null;
        double[]? valueAdded = bill?.MultiplyOut(part => firms?.Amount(FirmColumns.UnitCost, part));

        var network = _builder.Build();
        int[] asRead = _builder.FirmsOf(network);
        if (valueAdded is not null)
            network = network.With(new FirmAttributes { ValueAdded = [.. asRead.Select(firm => valueAdded[firm])] });
        network = attributes.AddTo(network, _builder, sheet.Separator);
        network = firms?.AddTo(network, asRead, state.Log) ?? network;
        // Links from one sector would be one input, but no part of a bill replaces another.
        var products = network.Links.Select((link, at) => network.LinkAttributes.Products?[at] ?? network.Labels[link.Supplier]);
        if (bill is not null && network.FirmAttributes.Sectors is not null)
            network = network.With(links: network.LinkAttributes with { Products = [.. products] });
        state.Log.ThrowIfFaulty();
        return AttributeColumn.JoinSpellings(network, state.Log);
    }

    private bool LooksLikeBill() =>
        BillVocabulary.Parts(Header).Contains(_columns.Supplier)
        || BillVocabulary.Quantities(Header).Contains(_columns.Flow ?? -1)
        || (_columns.Flow is null && Header.Filled.Any(text => FirmColumns.KindUnder(text) == FirmColumns.ProductionSteps));

    private void WarnOfOtherFlows(List<int> numeric, ImportLog log)
    {
        const string remedy = "name it flow or set the option flowColumn.";
        int revenue = Array.FindIndex(Header.Cells, cell => ListVocabulary.Revenue().IsMatch(cell.Text));
        numeric.RemoveAll(column => ListVocabulary.NoAmount().IsMatch(Header[column].Text));
        if (numeric.Count > 0)
            log.Warn(
                $"No {(state.Options.IsBill ? "quantities" : "flows")} were read, but there are numbers in {string.Join(", ", numeric.Take(8).Select(Name))}. If a column holds them, {remedy}"
            );
        else if (revenue >= 0 && (_columns.Flow is not { } flow || ListVocabulary.PhysicalAmount().IsMatch(Header[flow].Text)))
            log.Warn($"Column {revenue + 1} ({Name(revenue)}) was not used. If it holds the flows, {remedy}");
    }

    private bool HasEmptyEnd(SheetRow row) => row[_columns.Supplier].IsEmpty || row[_columns.Customer].IsEmpty;

    private bool IsNoLink(SheetRow row)
    {
        var (supplier, customer) = (row[_columns.Supplier].Text, row[_columns.Customer].Text);
        if (supplier.Length == 0 || customer.Length == 0)
            return Vocabulary.IsFootnote(row)
                || (supplier + customer is "" ? row.Filled.Any(Vocabulary.IsTotal) : Vocabulary.IsTotal(supplier + customer));
        return (header.IsRepeatedBy(row) || (supplier == customer && Vocabulary.IsTotal(supplier)))
            && !_builder.Knows(Labels.Tidy(supplier));
    }

    private void Describe(int? level, List<int> unused)
    {
        var (list, suppliers, customers, flows) = state.Options.IsBill
            ? ("bill of materials", "parts", "parents", "quantities")
            : ("list of links", "suppliers", "customers", "flows");
        string top = header.IsMissing ? "no header" : $"its header in row {Header.Number}",
            ends = level is null ? $"{customers} in {Name(_columns.Customer)}" : $"levels in {Name(level.Value)}",
            amounts = _columns.Flow is { } flow ? $"{flows} in {Name(flow)}" : $"no {flows}";
        state.Log.Note($"A {list} with {top}: {suppliers} in {Name(_columns.Supplier)}, {ends}, {amounts}.");
        if (unused.Count > 0)
            state.Log.Note($"Columns not used: {List(unused.Select(column => Header[column].Text))}.");
    }

    private string Name(int column) =>
        header.IsMissing || Header[column].IsEmpty ? $"column {Ranges.Letter(column)}" : Quote(Header[column].Text);
}
