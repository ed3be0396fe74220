namespace SupplyChain.Importing.Lists;

/// <summary>Notices where an unquoted "1,200" or "Acme, Inc." has pushed the rest of a list's row one column on.</summary>
internal sealed partial class RowWidths(SheetRow header, ListColumns columns, char separator, ImportLog log)
{
    public const string Remedy = "Put quotes round a name or a number that contains the separator.",
        IfNone = "If there is none, remove the separator at the row's end.";

    private readonly Dictionary<int, List<int>> _wideRowsByWidth = [];
    private int _narrowest = int.MaxValue;
    private SheetRow? _firstThousands;
    private bool _numberAfterFlow,
        _textOrNothingAfterFlow;

    /// <summary>Whether the row may be read as a link for now.</summary>
    public bool Admit(SheetRow row)
    {
        int width = header.Cells.Length;
        bool splitNumber =
            columns.Flow is { } flow
            && row[flow + 1].Text is [>= '0' and <= '9', ..]
            && header[flow + 1].IsEmpty
            && (row.Cells.Length > width || row[flow + 1].Text.All(char.IsAsciiDigit));
        if (splitNumber || row.FirstFilledFrom(width) >= 0)
        {
            int column = splitNumber ? columns.Flow!.Value + 1 : row.FirstFilledFrom(width);
            log.Fault(row, column, $"The row has more values than the header has names. {Remedy}");
            return false;
        }

        _narrowest = Math.Min(_narrowest, row.Cells.Length);

        // A shifted row can look sound only if its last value has fallen into a column that is not read.
        if (row.Cells.Length > width && !columns.Has(width - 1))
            KeepWide(row);
        if (separator == ',' && columns.Flow + 1 is { } next && next < width && !columns.Has(next) && !_numberAfterFlow)
            SurveyAfterFlow(row, next);
        return true;
    }

    public void Report()
    {
        // Some programs end every row but the header with a separator.
        foreach (var (width, rows) in _wideRowsByWidth.Where(wide => wide.Key > _narrowest))
            foreach (int number in rows)
                log.Fault(
                    new(number, []),
                    header.Cells.Length,
                    $"The row has {width} cells and the header has {header.Cells.Length}. {Remedy} {IfNone}"
                );

        if (_firstThousands is not { } row || _numberAfterFlow || columns.Flow is not { } flow)
            return;
        if (_textOrNothingAfterFlow || ListVocabulary.FreeText().IsMatch(header[flow + 1].Text))
            log.Warn(
                $"Row {row.Number} has the flow {Quote(row[flow].Text)}, and {Quote(row[flow + 1].Text)} "
                    + $"in column {flow + 2} ({Quote(header[flow + 1].Text)}). If that is one number, put it in quotes."
            );
    }

    private void KeepWide(SheetRow row)
    {
        var rows = _wideRowsByWidth[row.Cells.Length] = _wideRowsByWidth.GetValueOrDefault(row.Cells.Length) ?? [];
        if (rows.Count < ImportLog.MaxFaults)
            rows.Add(row.Number);
    }

    private void SurveyAfterFlow(SheetRow row, int column)
    {
        if (LastGroup().IsMatch(row[column].Text) && FirstGroup().IsMatch(row[column - 1].Text))
            _firstThousands ??= row;
        else if (AmountReader.IsNumber(row[column]))
            _numberAfterFlow = true;
        else
            _textOrNothingAfterFlow = true;
    }

    [GeneratedRegex(@"^\p{Sc}?[1-9][0-9]{0,2}$")]
    private static partial Regex FirstGroup();

    [GeneratedRegex(@"^[0-9]{3}(\.[0-9]+)?$")]
    private static partial Regex LastGroup();
}
