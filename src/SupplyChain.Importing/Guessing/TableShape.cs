using static System.FormattableString;

namespace SupplyChain.Importing.Guessing;

/// <summary>Where a table's square lies, found from its labels in a first pass. A label on one side only is a fault.</summary>
internal sealed class TableShape
{
    private const int MaxOtherRows = 10_000;

    private readonly SquareTable _table;
    private readonly ImportLog _log;
    private readonly List<OtherRow> _otherRows = [];
    private readonly int[] _numbers,
        _texts;

    public TableShape(SquareTable table, Sheet sheet, ImportLog log)
    {
        (_table, _log) = (table, log);
        int width = Math.Max(Header.Cells.Length, table.LabelColumn);
        (_numbers, _texts) = (new int[width], new int[width]);
        ReadLabels(sheet);
        if (Firms.Count == 0)
            log.Fault(Header, null, "No firm has both a row and a column. A table needs the same labels on both.");
        log.ThrowIfFaulty();

        var square = Firms.Select(firm => firm.Column).ToHashSet();
        var columns = table.Columns.ToList();
        int last = columns.FindLastIndex(square.Contains);
        Margin = [.. columns[(last + 1)..].Where(HoldsAmounts)];
        for (int place = 0; place < last; place++)
            if (!square.Contains(columns[place]))
                CheckColumnBeforeMargin(columns[place]);
        Margin.InsertRange(
            0,
            Enumerable
                .Range(0, Header.Cells.Length)
                .Except([.. columns, table.LabelColumn])
                .Where(column => Vocabulary.IsFinalDemand(Header[column].Text) && HoldsAmounts(column))
        );
        CheckOtherRows();

        var passedOver = columns
            .Except([.. square, .. Margin])
            .Select(column => Header[column].Text)
            .Where(name => name.Length > 0);
        if (passedOver.ToList() is [_, ..] names)
            log.Note($"Columns passed over: {Wording.List(names)}.");
    }

    /// <summary>The firms, in the order of their rows.</summary>
    public List<(string Label, int Row, int Column)> Firms { get; } = [];

    /// <summary>The columns of amounts outside the square: final demand and totals.</summary>
    public List<int> Margin { get; }

    private SheetRow Header => _table.Header;

    private void ReadLabels(Sheet sheet)
    {
        var columnsOf = _table
            .Columns.Where(column => !Header[column].IsEmpty)
            .ToLookup(column => Labels.Key(Header[column].Text));
        var rowOf = new Dictionary<string, int>();
        foreach (var row in sheet.Below(Header))
        {
            string text = row[_table.LabelColumn].Text,
                key = Labels.Key(text);
            if (!columnsOf.Contains(key) || Vocabulary.IsTotal(text) || Vocabulary.IsHouseholds(text) || IsBothMargins(text))
            {
                NoteOtherRow(row, text);
            }
            else if (!rowOf.TryAdd(key, row.Number))
            {
                _log.Fault(row, _table.LabelColumn, Invariant($"{Wording.Quote(text)} is also the label of row {rowOf[key]}."));
            }
            else if (Labels.Read(row, _table.LabelColumn, _log) is { } label)
            {
                foreach (int again in columnsOf[key].Skip(1))
                    _log.Fault(Header, again, $"Two columns have the label {Wording.Quote(label)}.");
                Firms.Add((label, row.Number, columnsOf[key].First()));
                Survey(row, isText: sheet.Separator is not null);
            }
        }
    }

    private static bool IsBothMargins(string label) => Vocabulary.Plain(label) is "imports" or "value added";

    private void NoteOtherRow(SheetRow row, string label)
    {
        if (_otherRows.Count == MaxOtherRows)
            throw new NetworkImportException(NoColumn(_otherRows[0]));
        var amounts = _table.Columns.Where(column => AmountReader.IsNumber(row[column])).ToList();
        if (amounts.Count == 0)
            return;
        int outermost = amounts.FindLastIndex(column =>
            row[column].Text.AsSpan().ContainsAnyInRange('1', '9') && !Vocabulary.IsTotal(Header[column].Text)
        );
        // The label of a total or of value added may stand in the column of names, beside that of codes.
        string name =
            label.Length > 0
                ? label
                : row
                    .Cells.FirstOrDefault(cell => !AmountReader.IsBlank(cell) && !AmountReader.IsNumber(cell), SheetCell.Empty)
                    .Text;
        _otherRows.Add(new OtherRow(row.Number, name, outermost < 0 ? null : amounts[outermost]));
    }

    private void Survey(SheetRow row, bool isText)
    {
        // In a text file, a value too many or too few moves all that follow it to the wrong columns.
        int named = Array.FindLastIndex(Header.Cells, cell => !cell.IsEmpty) + 1;
        if (isText && (row.Cells.Length < named || row.FirstFilledFrom(Header.Cells.Length) >= 0))
        {
            _log.Fault(
                row,
                Math.Min(row.Cells.Length, named),
                $"The row has {row.Cells.Length} cells and the header has {named}. "
                    + "Give every column a cell, and put quotes round a number that contains the separator."
            );
        }
        else if (
            row.FirstFilledFrom(Header.Cells.Length) is >= 0 and int beyond
            && beyond != _table.LabelColumn
            && AmountReader.IsNumber(row[beyond])
        )
        {
            _log.Fault(row, beyond, "This number is in a column that has no header. Name the column, or remove it.");
        }

        for (int column = 0; column < Header.Cells.Length; column++)
        {
            // Once a column has shown a number, nothing more is to be learnt from it.
            if (_numbers[column] == 0 && !AmountReader.IsBlank(row[column]))
                (row[column].IsError || AmountReader.IsNumber(row[column]) ? _numbers : _texts)[column]++;
        }
    }

    private bool HoldsAmounts(int column) =>
        !Vocabulary.IsDescriptive(Header[column].Text)
        && (_numbers[column] > 0 || (_texts[column] > 0 && Vocabulary.IsFinalDemand(Header[column].Text)));

    private void CheckColumnBeforeMargin(int column)
    {
        string name = Header[column].Text;
        if (!HoldsAmounts(column))
            return;
        if (Vocabulary.IsTotal(name) && !Vocabulary.IsAllFinalDemand(name))
        {
            _log.Warn(
                $"Column {column + 1} ({Wording.Quote(name)}) stands before a firm, but was left out as a total. If it is a firm, rename it."
            );
        }
        else if (Vocabulary.IsAllFinalDemand(name) || Vocabulary.IsHouseholds(name))
        {
            Margin.Insert(0, column);
        }
        else
        {
            _log.Fault(Header, column, NoRow(name));
        }
    }

    public static string NoRow(string name) =>
        name.Length == 0
            ? "This column has numbers but no header. Name it, or remove it."
            : $"The column label {Wording.Quote(name)} is on no row. Rows and columns must have the same labels.";

    // Under the square, a row that has no column is value added, unless it sells to final demand or faces an unknown column.
    private void CheckOtherRows()
    {
        var unknown = _otherRows.FindAll(row =>
            !Vocabulary.IsTotal(row.Label) && (row.Number < Firms[^1].Row || !Vocabulary.IsValueAdded(row.Label))
        );
        string? facing = Margin is [var next, ..] && !Vocabulary.IsTotal(Header[next].Text) ? Header[next].Text : null;
        var firstBelow = _otherRows.Find(row => row.Number > Firms[^1].Row);
        foreach (var row in unknown)
        {
            if (row == firstBelow && facing is not null && !Vocabulary.IsFinalDemand(facing))
                RefuseAsPair(row);
            else if (row.Number < Firms[^1].Row || SellsToMargin(row))
                Refuse(row);
        }

        // One word makes "Capital goods" look like value added, and "Investment goods" like final demand.
        foreach (var row in _otherRows.Except(unknown).Where(MayBeSector).ToList())
        {
            bool facesSector = row == firstBelow && facing is not null && Vocabulary.MayBeSector(facing);
            if (facesSector && SellsToMargin(row))
                RefuseAsPair(row);
            else if (facesSector || SellsToMargin(row))
                unknown.Add(row);
        }

        if (unknown.Count > 0)
        {
            _log.Warn(
                "Rows that have no column were taken for value added, and left out: "
                    + $"{Wording.List(unknown.Select(row => row.Label))}."
            );
        }
        if (_otherRows.Except(unknown).ToList() is [_, ..] known)
            _log.Note($"Rows of totals and value added, not used: {Wording.List(known.Select(row => row.Label))}.");
    }

    private static bool MayBeSector(OtherRow row) => !Vocabulary.IsTotal(row.Label) && Vocabulary.MayBeSector(row.Label);

    private bool SellsToMargin(OtherRow row) => row.LastSale is { } column && Margin.Contains(column);

    private void Refuse(OtherRow row) => _log.Fault(new SheetRow(row.Number, []), _table.LabelColumn, NoColumn(row).Cause);

    private void RefuseAsPair(OtherRow row)
    {
        _log.Fault(Header, Margin[0], NoRow(Header[Margin[0]].Text));
        Refuse(row);
    }

    private ImportFault NoColumn(OtherRow row) =>
        new(
            row.Label.Length == 0
                ? "This row has numbers but no label."
                : $"The row label {Wording.Quote(row.Label)} is on no column. Rows and columns must have the same labels; "
                    + "a row that is not a firm goes under the square, named Total or Value added.",
            row.Number,
            _table.LabelColumn + 1
        );

    /// <summary>A row of numbers that is not a firm's.</summary>
    /// <param name="LastSale">Its outermost column, totals apart, with an amount other than 0.</param>
    private sealed record OtherRow(int Number, string Label, int? LastSale);
}
