namespace SupplyChain.Importing.Lists;

/// <summary>Reads the firms' names in a list, where no second set of labels confirms them as in a table.</summary>
internal sealed class ListNames(ImportLog log)
{
    private readonly Dictionary<string, int> _firstRowOfDoubtful = [];
    private readonly Dictionary<double, string> _shownAs = [];
    private string? _shownInTwoWays;

    /// <summary>The name in a cell, or null after a fault.</summary>
    public string? Read(SheetRow row, int column)
    {
        var cell = row[column];
        if (ListVocabulary.DoubtfulName().IsMatch(cell.Text))
            _firstRowOfDoubtful.TryAdd(cell.Text, row.Number);
        if (cell.Number is { } number && !_shownAs.TryAdd(number, cell.Text) && _shownAs[number] != cell.Text)
            _shownInTwoWays ??= $"{Quote(_shownAs[number])} and {Quote(cell.Text)} (row {row.Number})";
        return Labels.Read(row, column, log);
    }

    public void Report()
    {
        log.WarnOf(_firstRowOfDoubtful.Keys, list =>
            $"Read as firms: {list}, from row {_firstRowOfDoubtful.Values.Min()}. If they stand for no firm or are the end of a name, correct the rows."
        );
        if (_shownInTwoWays is not null)
            log.Warn(
                $"Names that are one number in two formats were kept as separate firms, such as {_shownInTwoWays}. If they are one firm, give the cells one format."
            );
    }
}
