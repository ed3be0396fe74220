namespace SupplyChain.Importing.Attributes;

/// <summary>The cells that a column has for firms or links. They are read together, since one shows how the others are meant.</summary>
internal sealed class AttributeColumn(AttributeKind kind, int column, SheetRow header)
{
    private readonly List<(int Place, int Row, SheetCell Cell)> _cells = [];

    public AttributeKind Kind => kind;

    public int Column => column;

    public string Header { get; } = header[column].IsEmpty ? Ranges.Letter(column) : header[column].Text;

    public bool IsEmpty => _cells.Count == 0;

    private IEnumerable<SheetCell> Cells => _cells.Select(each => each.Cell);

    private string Title => $"Column {Quote(Header)}";

    /// <summary>Gives each sector, region and product the spelling that it has first.</summary>
    public static SupplyNetwork JoinSpellings(SupplyNetwork network, ImportLog log) =>
        network.WithColumns(group =>
        {
            if (group == AttributeKind.FirmName || group.In(network) is not IReadOnlyList<string?> texts)
                return null;
            var spellings = texts.OfType<string>().Distinct().GroupBy(Labels.Key).Where(alike => alike.Count() > 1).ToList();
            if (spellings.Count == 0)
                return null;
            log.Warn(
                $"Spellings of one {group.Name} that differ only in case or spacing were joined: {List(spellings.SelectMany(alike => alike))}."
            );
            var first = spellings.SelectMany(alike => alike.Select(text => (text, alike.First()))).ToDictionary();
            return texts.Select(text => text is null ? null : first.GetValueOrDefault(text, text));
        });

    /// <param name="place">The number of the firm or link that the row describes.</param>
    public void Add(int place, SheetRow row)
    {
        if (!row[column].IsUnsaid())
            _cells.Add((place, row.Number, row[column]));
    }

    /// <summary>The value of each firm or link. A cell that cannot be used is left out, with a warning.</summary>
    /// <param name="beside">The file's other columns, which may show its decimal mark.</param>
    public object?[] Values(int count, ImportState state, char? separator, IEnumerable<AttributeColumn> beside)
    {
        var (values, log) = (new object?[count], state.Log);
        if (kind.DaysIn(Header) is not { } unit)
        {
            if (!IsEmpty)
                log.Warn($"{Title} was left out, since {kind.Name} is a time. Give it in days of normal use, and head it so.");
            return values;
        }
        if (unit != 1 && !IsEmpty)
            log.Warn($"{Title} was converted to days, so a step must stand for a day.");
        var mark = kind.Unit == Unit.Text ? null : Mark(state, separator, beside);
        unit = kind.Unit is Unit.Share or Unit.Rate && IsPercent(mark, state) ? 100 : unit;

        string kept = $". The {(kind.Unit == Unit.Need ? "strictest" : "first")} value was kept.";
        foreach (var (place, row, cell) in _cells)
        {
            object? value = kind.Parse(cell, mark, unit),
                first = values[place] ??= value;

            if (value is null)
                log.WarnOf(row, $"{Title} was left out in ", $": {kind.Complaint(cell)}");
            else if (!value.Equals(first) && !(value is string text && Labels.Key(text) == Labels.Key((string)first!)))
                log.WarnOf(row, $"{Title} contradicts an earlier row in ", kept);
            if (value is Need need && need < (Need)first!)
                values[place] = need;
        }
        foreach (var (_, row, cell) in kind.Unit == Unit.WholeSteps ? _cells : [])
            if ((int?)kind.Parse(cell, mark, unit) - AttributeCells.Days(cell, mark, unit) > 1e-9)
                log.WarnOf(row, $"{Title} was rounded up to whole steps in ");
        return values;
    }

    private DecimalMark? Mark(ImportState state, char? separator, IEnumerable<AttributeColumn> beside)
    {
        var others = beside.Where(other => other.Kind.Unit != Unit.Text).SelectMany(other => other.Cells);
        var mark = state.Amounts.Mark
            ?? AmountReader.MarkOf(Cells)
            ?? AmountReader.MarkOf(Cells.Any(AmountReader.IsAmbiguous) ? others : []);
        if (mark is not null || kind.Unit != Unit.Amount)
            return mark;
        // An amount may well be in the thousands, so one such as 1.234 is asked about, as a flow is.
        var amounts = new AmountReader(null, state.Log);
        foreach (var (_, row, cell) in _cells.Where(each => AmountReader.IsAmbiguous(each.Cell)).Take(1))
            amounts.Read(new SheetRow(row, []).With(column, cell), column);
        return amounts.SettleMark(separator);
    }

    private bool IsPercent(DecimalMark? mark, ImportState state)
    {
        var numbers = _cells.Select(each => AttributeCells.Number(each.Cell, mark)).Where(number => number > 0).ToList();
        var large = numbers.FindAll(number => number > 1);
        // A workbook holds a cell that shows 20% as 0.2.
        if (AttributeHeaders.IsPercent(Header))
            return large.Count > 0 || _cells.Exists(each => each.Cell.Number is null);
        if (kind.Unit == Unit.Rate || state.Options["shares"] is not null || large is not [var first, ..])
            return kind.Unit == Unit.Share && state.Options["shares"] == "percent";

        bool mustBe = kind.Most == 1 && 2 * large.Count > numbers.Count;
        if (mustBe)
            state.Log.Warn(Invariant($"{Title} was read as percentages, so {first} is {first}%."));
        else if (kind.Most > 1)
            state.Log.Warn(
                Invariant($"{Title}: does {first} mean {first}%? It was read as {100 * first:N0}%.")
                    + " If it does, set the option shares to percent."
            );
        return mustBe;
    }
}
