namespace SupplyChain.Importing.Lists;

/// <summary>A list with a row for each link: supplier, customer and perhaps flow.</summary>
internal sealed class LinkList(ListHeader header, ImportState state)
{
    private readonly ListColumns _columns = header.Columns;

    private SheetRow Header => header.Row;

    /// <summary>Reads the rows, and gives what makes a network of them.</summary>
    public Func<SupplyNetwork> Read(Sheet sheet, ListedFirms described)
    {
        var builder = new NetworkBuilder(state, hasFlows: _columns.Flow is not null || state.Options.IsBill);
        builder.CheckRoom(
            sheet.Lines,
            sheet
                .Below(Header)
                .Where(row =>
                    !Vocabulary.IsHouseholds(row[_columns.Customer].Text) && !HasEmptyEnd(row) && !IsNoLink(row, builder)
                )
        );
        var attributes = new ListAttributes(Header, _columns, state);
        var links = new LinkReader(_columns, attributes, builder, state);
        var secondHeaders = new SecondHeaders(header, _columns, state);
        var widths = sheet.Separator is { } separator ? new RowWidths(Header, _columns, separator, state.Log) : null;
        var (passedOver, openEnded) = (new Tally(), new Tally());
        bool[] hasNumbers = new bool[Header.Cells.Length];
        var (level, firmColumn) = (state.Options.Column("levelColumn", Header), described.Column);

        described.AddNodes(builder);
        var rows = level is null
            ? sheet.Below(Header)
            : IndentedBill.WithParents(sheet.Below(Header), header, level.Value, state.Log);
        foreach (var row in state.Options.IsBill ? IndentedBill.WithoutRecurrences(rows, _columns, state.Log) : rows)
        {
            if (IsNoLink(row, builder) || (sheet.Separator == ' ' && row[0].Text is ['#' or '%', ..]))
                passedOver.Add(row);
            else if (!HasEmptyEnd(row) && secondHeaders.Admit(row) && (widths?.Admit(row) ?? true))
                links.Read(row);
            // A row may describe a firm and no link, as that of a bill's end product does.
            else if (HasEmptyEnd(row) && row[firmColumn ?? (level is null ? -1 : _columns.Supplier)].IsEmpty)
                openEnded.Add(row);

            if (_columns.Flow is null && !HasEmptyEnd(row))
                for (int column = 0; column < hasNumbers.Length; column++)
                    hasNumbers[column] =
                        hasNumbers[column]
                        || (!_columns.Has(column) && !attributes.Has(column) && AmountReader.IsNumber(row[column]));
        }

        secondHeaders.Report();
        widths?.Report();
        links.Finish();
        var firms = described.Read(builder, attributes.Has);
        bool IsUsed(int column) =>
            _columns.Has(column)
            || column == level
            || attributes.Has(column)
            || (ReferenceEquals(firms?.Header, Header) && firms.Has(column));
        Describe(IsUsed, state.Log);
        if (passedOver.Count > 0)
            state.Log.Note($"Passed over as totals, notes or repeated headers: {passedOver}.");
        if (openEnded.Count > 0)
            state.Log.Warn($"Rows without a supplier or a customer were left out: {openEnded}.");
        if (state.Options["quantities"] is null && builder.Links.Count > 0 && LooksLikeBill())
            state.Log.Warn(
                "This looks like a bill of materials. If its numbers are for one unit of each customer, set the option quantities to perUnit; as it is, nothing was multiplied out."
            );
        else if (state.Options.IsBill && state.Options["where"] is null && BillVocabulary.EndDates(Header) is [var ends, ..])
            state.Log.Warn(
                $"Rows that have ended were read like the others. To leave them out, set the option where to {Wording.Quote(Header[ends].Text + "=")}."
            );
        else if (!header.IsFlowChosen)
            WarnOfOtherFlows(
                [.. Enumerable.Range(0, hasNumbers.Length).Where(column => hasNumbers[column] && !IsUsed(column))],
                state.Log
            );
        return () => Build(builder, attributes, firms, sheet.Separator);
    }

    private SupplyNetwork Build(NetworkBuilder builder, ListAttributes attributes, FirmColumns? firms, char? separator)
    {
        double[]? sales = builder.HasFlows ? NetworkBuilder.Sum(builder.Names.Count, builder.Links, builder.Flows) : null;
        foreach (var (firm, demand) in firms?.FinalDemand(sales, state) ?? [])
            builder.FinalDemand[firm] = demand;
        double[]? valueAdded =
            state.Options.IsBill && builder.Names.Count > 0
                ? new BillOfMaterials(builder, state.Log).MultiplyOut(part => firms?.Amount(FirmColumns.UnitCost, part))
                : null;

        var network = builder.Build();
        int[] asRead = builder.FirmsOf(network);
        if (valueAdded is not null)
            network = network.With(new FirmAttributes { ValueAdded = [.. asRead.Select(firm => valueAdded[firm])] });
        network = attributes.AddTo(network, builder, separator);
        network = firms?.AddTo(network, asRead, state.Log) ?? network;
        // Links from one sector would be one input, but no part of a bill replaces another.
        if (state.Options.IsBill && network.FirmAttributes.Sectors is not null)
            network = network.With(
                links: network.LinkAttributes with
                {
                    Products =
                    [
                        .. network.Links.Select(
                            (link, place) => network.LinkAttributes.Products?[place] ?? network.Labels[link.Supplier]
                        ),
                    ],
                }
            );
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

    private bool IsNoLink(SheetRow row, NetworkBuilder builder)
    {
        var (supplier, customer) = (row[_columns.Supplier].Text, row[_columns.Customer].Text);
        if (supplier.Length == 0 || customer.Length == 0)
            return Vocabulary.IsFootnote(row)
                || (supplier + customer is "" ? row.Filled.Any(Vocabulary.IsTotal) : Vocabulary.IsTotal(supplier + customer));
        return (header.IsRepeatedBy(row) || (supplier == customer && Vocabulary.IsTotal(supplier)))
            && !builder.Knows(Labels.Tidy(supplier));
    }

    private void Describe(Func<int, bool> isUsed, ImportLog log)
    {
        var (list, suppliers, customers, flows) = state.Options.IsBill
            ? ("bill of materials", "parts", "parents", "quantities")
            : ("list of links", "suppliers", "customers", "flows");
        log.Note(
            $"A {list} with {(header.IsMissing ? "no header" : $"its header in row {Header.Number}")}: {suppliers} in {Name(_columns.Supplier)}, "
                + (
                    state.Options.Column("levelColumn", Header) is { } level
                        ? $"levels in {Name(level)}, "
                        : $"{customers} in {Name(_columns.Customer)}, "
                )
                + (_columns.Flow is { } flow ? $"{flows} in {Name(flow)}." : $"no {flows}.")
        );
        var unused = Header.Cells.Where((cell, column) => !cell.IsEmpty && !isUsed(column)).Select(cell => cell.Text).ToList();
        if (unused.Count > 0)
            log.Note($"Columns not used: {Wording.List(unused)}.");
    }

    private string Name(int column) =>
        header.IsMissing || Header[column].IsEmpty ? $"column {Ranges.Letter(column)}" : Wording.Quote(Header[column].Text);
}
