namespace SupplyChain.Importing.Lists;

/// <summary>Refuses a row of a list that reads as another header, unless other rows show that it names firms.</summary>
internal sealed class SecondHeaders(ListHeader header, ListColumns columns, ImportState state)
{
    private readonly List<SheetRow> _suspects = [];
    private readonly HashSet<string> _firmsNamedLikeHeaders = [];

    /// <summary>Whether the row may be read as a link for now.</summary>
    public bool Admit(SheetRow row)
    {
        var (supplier, customer) = (IsHeaderWord(row, columns.Supplier), IsHeaderWord(row, columns.Customer));
        if (columns.Flow is { } flow)
        {
            bool isHeader = supplier && customer && !AmountReader.IsNumber(row[flow]);
            if (isHeader)
                Refuse(row);
            return !isHeader;
        }
        if (row.Number == header.Rival?.Number || (supplier && customer && ReadsAsHeader(row)))
            _suspects.AddRange(_suspects.Count < ImportLog.MaxFaults ? [row] : []);
        else if (supplier || customer)
            _firmsNamedLikeHeaders.UnionWith([
                supplier ? row[columns.Supplier].Text : "",
                customer ? row[columns.Customer].Text : "",
            ]);
        return true;
    }

    public void Report()
    {
        foreach (var row in _suspects)
            if (!_firmsNamedLikeHeaders.Overlaps([row[columns.Supplier].Text, row[columns.Customer].Text]))
                Refuse(row);
        if (header.DoubtfulTitle is { } title)
            state.Log.Warn(
                $"Row {title.Number} was taken for a title and row {header.Row.Number} for the header. "
                    + "If the later row is a link, head the columns supplier and customer."
            );
    }

    private static bool IsHeaderWord(SheetRow row, int column) =>
        row[column].Text.Length <= Vocabulary.MaxHeaderLength && ListVocabulary.HeaderWord().IsMatch(row[column].Text);

    private bool ReadsAsHeader(SheetRow row) =>
        ListVocabulary.Subheader().IsMatch(row[columns.Supplier].Text)
        || (ListColumns.Guess(row, new()) ?? ListColumns.Guess(row, state.Options.With("headerRows", null))) is not null;

    private void Refuse(SheetRow row)
    {
        string cause = $"This row reads as a header ({List(row.Filled)}), and so does row {header.Row.Number}.";
        state.Log.Fault(row, columns.Supplier, $"{cause} Keep one row of headers; if these are firms, rename one.");
    }
}
