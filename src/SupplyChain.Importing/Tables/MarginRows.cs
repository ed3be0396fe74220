namespace SupplyChain.Importing.Tables;

/// <summary>The rows around a table's square that tell its firms' value added, jobs and imported inputs, as their names show.</summary>
internal sealed partial class MarginRows
{
    private readonly List<MarginLine> _lines;

    /// <param name="rows">The rows from the square's top on that are no firms, up to any next table.</param>
    public MarginRows(IEnumerable<SheetRow> rows, int[] columns, DecimalMark mark) =>
        _lines = [.. rows.Select(row => Line(row, columns, mark)).Where(line => !line.IsZero && !Vocabulary.IsMemo(line.Name))];

    /// <summary>The row of gross value added, or else its parts, if the costs add up to output and so none counts twice.</summary>
    public IEnumerable<int> ValueAdded(double[] purchases, double[] output)
    {
        var whole = _lines.Where(line =>
            Vocabulary.IsAllValueAdded(line.Name) && !NotGross().IsMatch(line.Name) && line.Total <= 1.02 * output.Sum()
        );
        var filled = whole.Where(line => 2 * line.Amounts.Count(amount => amount != 0) > output.Count(amount => amount > 0));
        if (filled.MaxBy(line => Gross().IsMatch(line.Name)) is { } row)
            return [row.Place];
        var costs = new Margin(_lines, purchases);
        var parts = costs.Fit(output, _lines, costs.IsConvincing)?.Where(line => Income().IsMatch(line.Key.Name)).ToList() ?? [];
        return parts.TrueForAll(part => part.Value > 0) && parts.Exists(part => Surplus().IsMatch(part.Key.Name))
            ? parts.Select(part => part.Key.Place)
            : [];
    }

    public IEnumerable<int> Jobs() =>
        Largest(line => Employment().IsMatch(line.Name) && !NotJobs().IsMatch(line.Name)).Take(1).Select(line => line.Place);

    /// <summary>The rows that may be each firm's imported inputs, the largest first. Under the output stand imports by product.</summary>
    public List<MarginLine> ImportedInputs(int? outputRow) =>
        Largest(line => line.IsNamedImports && !(line.Place > outputRow) && !NotImports().IsMatch(line.Name));

    private List<MarginLine> Largest(Func<MarginLine, bool> test) =>
        [.. _lines.Where(test).OrderByDescending(line => line.Total)];

    // Plain words lose what is in brackets, which here may say "gross" or "imports".
    private static MarginLine Line(SheetRow row, int[] columns, DecimalMark mark)
    {
        var texts = row.Cells.Where(cell => !AmountReader.IsNumber(cell) && !AmountReader.IsBlank(cell));
        string words = string.Join(' ', texts.Select(cell => cell.Text).Distinct()).Replace('(', ' ').Replace('_', ' ');
        return new(row.Number, words, Array.ConvertAll(columns, column => AmountReader.Parse(row[column], mark) ?? 0));
    }

    [GeneratedRegex(@"(?i)\b(net|netto|nette|neto|b\.?1n|tax|not)\b")]
    private static partial Regex NotGross();

    [GeneratedRegex(@"(?i)\b(total|basic|b\.?1g)\b")]
    private static partial Regex Gross();

    [GeneratedRegex(
        @"(?i)\b(compensation|wages|salaries|labou?r|surplus|profits?|income|depreciation|capital|on production|value ?added|va|d\.?(1[12]?|29\w*|39)|b\.?[23]\w*|p\.?51c|k\.?1)\b"
    )]
    private static partial Regex Income();

    [GeneratedRegex(@"(?i)\b(surplus|profits?|capital|value ?added|va|b\.?2\w*)\b")]
    private static partial Regex Surplus();

    [GeneratedRegex(
        @"(?i)\b(employment|employed|employees|jobs|persons|fte|emp|emplois?|empleos?|erwerbstätige|occupati|werkzame)\b"
    )]
    private static partial Regex Employment();

    [GeneratedRegex(
        @"(?i)\b(compensation|income|costs?|wages?|hours|self|services|activities|agenc\w*|per|coefficients?|multipliers?)\b"
    )]
    private static partial Regex NotJobs();

    [GeneratedRegex(@"(?i)\b(tax\w*|txs|dut(y|ies)|derechos|droits|adjustments?)\b")]
    private static partial Regex NotImports();
}
