using SupplyChain.Model.Networks;

namespace SupplyChain.Importing.Lists;

/// <summary>A list with a row for each link: supplier, customer and perhaps flow.</summary>
internal sealed class LinkList(ListHeader header, ImportState state)
{
    private readonly ListColumns _columns = header.Columns;

    private SheetRow Header => header.Row;

    /// <summary>Reads the rows, and gives what makes a network of them.</summary>
    public Func<SupplyNetwork> Read(Sheet sheet)
    {
        var builder = new NetworkBuilder(state, hasFlows: _columns.Flow is not null);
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

        foreach (var row in sheet.Below(Header))
        {
            if (IsNoLink(row, builder) || (sheet.Separator == ' ' && row[0].Text is ['#' or '%', ..]))
                passedOver.Add(row);
            else if (HasEmptyEnd(row))
                openEnded.Add(row);
            else if (secondHeaders.Admit(row) && (widths?.Admit(row) ?? true))
                links.Read(row);

            if (_columns.Flow is null)
                for (int column = 0; column < hasNumbers.Length; column++)
                    hasNumbers[column] =
                        hasNumbers[column]
                        || (!_columns.Has(column) && !attributes.Has(column) && AmountReader.IsNumber(row[column]));
        }

        Describe(attributes, state.Log);
        secondHeaders.Report();
        widths?.Report();
        links.Finish();
        if (passedOver.Count > 0)
            state.Log.Note($"Passed over as totals, notes or repeated headers: {passedOver}.");
        if (openEnded.Count > 0)
            state.Log.Warn($"Rows without a supplier or a customer were left out: {openEnded}.");
        if (!header.IsFlowChosen)
            WarnOfOtherFlows(Array.IndexOf(hasNumbers, true), state.Log);
        return () => attributes.AddTo(builder.Build(), builder);
    }

    private void WarnOfOtherFlows(int numeric, ImportLog log)
    {
        const string remedy = "name it flow or set the option flowColumn.";
        int revenue = Array.FindIndex(Header.Cells, cell => ListVocabulary.Revenue().IsMatch(cell.Text));
        if (numeric >= 0)
            log.Warn($"No flows were read, but column {numeric + 1} ({Name(numeric)}) has numbers. If they are flows, {remedy}");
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

    private void Describe(ListAttributes attributes, ImportLog log)
    {
        string flows = _columns.Flow is { } flow ? $"flows in {Name(flow)}" : "no flows";
        log.Note(
            $"A list of links with {(header.IsMissing ? "no header" : $"its header in row {Header.Number}")}: suppliers in {Name(_columns.Supplier)}, "
                + $"customers in {Name(_columns.Customer)}, {flows}."
        );
        var unused = Header
            .Cells.Where((cell, column) => !cell.IsEmpty && !_columns.Has(column) && !attributes.Has(column))
            .Select(cell => cell.Text)
            .ToList();
        if (unused.Count > 0)
            log.Note($"Columns not used: {Wording.List(unused)}.");
    }

    private string Name(int column) => header.IsMissing ? $"column {Ranges.Letter(column)}" : Wording.Quote(Header[column].Text);
}
