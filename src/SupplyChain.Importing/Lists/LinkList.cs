namespace SupplyChain.Importing.Lists;

/// <summary>A list with a row for each link: supplier, customer and perhaps flow.</summary>
internal sealed class LinkList(ListHeader header) : ILayout
{
    public SheetRow Header => header.Row;

    /// <summary>Whether the header names a supplier, a customer and a flow, and nothing else.</summary>
    public bool IsComplete => Header.Filled.Count() == 3 && header.Columns.Flow is not null;

    public static LinkList? Find(List<SheetRow> top, ImportOptions options) =>
        ListHeader.Find(top, options) is { } found ? new LinkList(found) : null;

    /// <summary>Whether this header is only a title above a table, which has amounts where customers would be.</summary>
    public bool IsTitleOf(SquareTable table, List<SheetRow> top) =>
        header.Columns.Flow is null
        && table.Matches > 2
        && top.Exists(row => row.Number > table.Header.Number && AmountReader.IsNumber(row[header.Columns.Customer]));

    public void Read(Sheet sheet, ImportState state)
    {
        var columns = ListColumns.Choose(Header, state.Options, state.Log);
        state.Builder.HasFlows = columns.Flow is not null;
        state.Builder.CheckRoom(
            sheet.Lines,
            sheet
                .Below(Header)
                .Where(row => !Vocabulary.IsHouseholds(row[columns.Customer].Text) && !IsNoLink(row, columns, state.Builder))
        );
        var attributes = state.Builder.Attributes = new ListAttributes(Header, columns, state);
        var links = new LinkReader(columns, attributes, state);
        var secondHeaders = new SecondHeaders(header, columns, state);
        var widths = sheet.Separator is { } separator ? new RowWidths(Header, columns, separator, state.Log) : null;
        var passedOver = new Tally();
        bool[] hasNumbers = new bool[Header.Cells.Length];

        foreach (var row in sheet.Below(Header))
        {
            if (IsNoLink(row, columns, state.Builder))
                passedOver.Add(row);
            else if (secondHeaders.Admit(row) && (widths?.Admit(row) ?? true))
                links.Read(row);

            if (columns.Flow is null)
                for (int column = 0; column < hasNumbers.Length; column++)
                    hasNumbers[column] =
                        hasNumbers[column]
                        || (!columns.Has(column) && !attributes.Has(column) && AmountReader.IsNumber(row[column]));
        }

        Describe(columns, attributes, state.Log);
        secondHeaders.Report();
        widths?.Report();
        links.Finish();
        if (passedOver.Count > 0)
            state.Log.Note($"Passed over as totals, notes or repeated headers: {passedOver}.");
        if (state.Options["flowColumn"] is null)
            WarnOfOtherFlows(columns, Array.IndexOf(hasNumbers, true), state.Log);
    }

    private void WarnOfOtherFlows(ListColumns columns, int numeric, ImportLog log)
    {
        const string remedy = "name it flow or set the option flowColumn.";
        int revenue = Array.FindIndex(Header.Cells, cell => ListVocabulary.Revenue().IsMatch(cell.Text));
        if (numeric >= 0)
            log.Warn($"No flows were read, but column {numeric + 1} ({Name(numeric)}) has numbers. If they are flows, {remedy}");
        else if (revenue >= 0 && (columns.Flow is not { } flow || ListVocabulary.PhysicalAmount().IsMatch(Header[flow].Text)))
            log.Warn($"Column {revenue + 1} ({Name(revenue)}) was not used. If it holds the flows, {remedy}");
    }

    private bool IsNoLink(SheetRow row, ListColumns columns, NetworkBuilder builder)
    {
        var (supplier, customer) = (row[columns.Supplier].Text, row[columns.Customer].Text);
        if (supplier.Length == 0 || customer.Length == 0)
            return Vocabulary.IsFootnote(row)
                || (supplier + customer is "" ? row.Filled.Any(Vocabulary.IsTotal) : Vocabulary.IsTotal(supplier + customer));
        return (header.IsRepeatedBy(row) || (supplier == customer && Vocabulary.IsTotal(supplier)))
            && !builder.Knows(Labels.Tidy(supplier));
    }

    private void Describe(ListColumns columns, ListAttributes attributes, ImportLog log)
    {
        string flows = columns.Flow is { } flow ? $"flows in {Name(flow)}" : "no flows";
        log.Note(
            $"A list of links with its header in row {Header.Number}: suppliers in {Name(columns.Supplier)}, "
                + $"customers in {Name(columns.Customer)}, {flows}."
        );
        var unused = Header
            .Cells.Where((cell, column) => !cell.IsEmpty && !columns.Has(column) && !attributes.Has(column))
            .Select(cell => cell.Text)
            .ToList();
        if (unused.Count > 0)
            log.Note($"Columns not used: {Wording.List(unused)}.");
    }

    private string Name(int column) => Wording.Quote(Header[column].Text);
}
