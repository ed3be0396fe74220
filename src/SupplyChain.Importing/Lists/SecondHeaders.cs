namespace SupplyChain.Importing.Lists;

/// <summary>Refuses a row of a list that reads as another header, unless other rows show that it names firms.</summary>
internal sealed class SecondHeaders(ListHeader header, ListColumns columns, ImportState state)
{
    private readonly List<SheetRow> _suspects = [];
    private readonly HashSet<string> _firmsNamedLikeHeaders = [];

    /// <summary>Whether the row may be read as a link for now.</summary>
    public bool Admit(SheetRow row)
    {
        if (columns.Flow is { } flow)
        {
            if (!(IsHeaderWord(row, columns.Supplier) && IsHeaderWord(row, columns.Customer)) || AmountReader.IsNumber(row[flow]))
                return true;
            Refuse(row);
            return false;
        }

        var (supplier, customer) = (IsHeaderWord(row, columns.Supplier), IsHeaderWord(row, columns.Customer));
        if (row.Number == header.Rival?.Number || (supplier && customer && ReadsAsHeader(row)))
        {
            if (_suspects.Count < ImportLog.MaxFaults)
                _suspects.Add(row);
            return true;
        }
        if (supplier)
            _firmsNamedLikeHeaders.Add(row[columns.Supplier].Text);
        if (customer)
            _firmsNamedLikeHeaders.Add(row[columns.Customer].Text);
        return true;
    }

    public void Report()
    {
        foreach (var row in _suspects)
            if (!_firmsNamedLikeHeaders.Overlaps([row[columns.Supplier].Text, row[columns.Customer].Text]))
                Refuse(row);
        if (header.DoubtfulTitle is { } title)
            state.Log.Warn(
                Invariant($"Row {title.Number} was taken for a title and row {header.Row.Number} for the header. ")
                    + "If the later row is a link, head the columns supplier and customer."
            );
    }

    private static bool IsHeaderWord(SheetRow row, int column) =>
        row[column].Text.Length <= Vocabulary.MaxHeaderLength && ListVocabulary.HeaderWord().IsMatch(row[column].Text);

    private bool ReadsAsHeader(SheetRow row) =>
        ListVocabulary.Subheader().IsMatch(row[columns.Supplier].Text)
        || (ListColumns.Guess(row, new()) ?? ListColumns.Guess(row, state.Options.With("headerRows", null))) is not null;

    private void Refuse(SheetRow row) =>
        state.Log.Fault(
            row,
            columns.Supplier,
            Invariant($"This row reads as a header ({Wording.List(row.Filled)}), and so does row {header.Row.Number}. ")
                + "Keep one row of headers; if these are firms, rename one."
        );
}
