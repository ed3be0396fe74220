namespace SupplyChain.Importing.Attributes;

/// <summary>Finds firms, sectors or products by what a person has typed, and reports what it could not find.</summary>
internal sealed class NameIndex
{
    private const int MaxReported = 8,
        MaxCompared = 60;

    private readonly HashSet<string> _exact;
    private readonly ILookup<string, string> _loose;
    private readonly ILookup<(string, string), (string Section, string Label)> _codes;
    private readonly HashSet<string> _found = [];
    private readonly List<(string Text, SheetRow Row, int Column)> _unknown = [];

    /// <param name="groups">Sectors or products, which may be named as well as the firms.</param>
    public NameIndex(SupplyNetwork network, IEnumerable<string?>? groups = null)
        : this([.. network.Labels, .. groups?.OfType<string>() ?? []], network.Labels.Select((_, firm) => network.NameOf(firm)))
    { }

    /// <param name="names">What the first labels are called too.</param>
    public NameIndex(IReadOnlyList<string> labels, IEnumerable<string>? names = null)
    {
        _exact = [.. labels];
        _loose = labels.Zip(labels).Concat((names ?? []).Zip(labels)).ToLookup(each => Loose(each.First), each => each.Second);
        _codes = (
            from label in _exact
            let code = ActivityCode.Parse(label)
            where code?.From.Length > 0
            select (code, label)
        ).ToLookup(each => (each.code.From, each.code.To), each => (each.code.Section, each.label));
    }

    public int Count => _exact.Count;

    /// <summary>The label that the text stands for: itself, or the only one that it gives in another case, spacing, name or code.</summary>
    public string? Find(string text) =>
        _exact.TryGetValue(Labels.Tidy(text), out string? label) ? label
        : _loose[Loose(text)].Concat(SameCode(text)).Distinct().Take(2).ToList() is [var only] ? only
        : null;

    /// <summary>How many labels a column of these rows names.</summary>
    public int CountIn(IEnumerable<SheetRow> rows, int column) =>
        rows.Select(row => Find(row[column].Text)).OfType<string>().Distinct().Count();

    public string? Read(SheetRow row, int column)
    {
        string? label = Find(row[column].Text);
        if (label is not null)
            _found.Add(label);
        else
            _unknown.Add((row[column].Text, row with { Cells = [] }, column));
        return label;
    }

    /// <summary>A file may cover more firms than the network has. But one letter off a firm that it lacks is a slip.</summary>
    public void Report(string kind, ImportLog log)
    {
        var unknown = _unknown.DistinctBy(entry => entry.Text).ToList();
        var described = new List<string>();
        foreach (var (text, row, column) in unknown.Take(MaxReported))
        {
            string typed = Compared(text);
            var (nearest, distance) = _exact
                .Select(label => (label, Distance: EditDistance.Between(typed, Compared(label))))
                .MinBy(entry => (entry.Distance, _found.Contains(entry.label)));
            bool isSlip =
                distance <= Math.Max(1, typed.Length / 4)
                && !_found.Contains(nearest)
                && !typed.Where(char.IsLetter).SequenceEqual(Compared(nearest).Where(char.IsLetter));
            if (isSlip || _found.Count == 0)
                log.Fault(row, column, $"{Quote(text)} matches no {kind}. The nearest is {Quote(nearest)}.");
            described.Add($"{Quote(text)} (row {row.Number}; the nearest is {Quote(nearest)})");
        }
        if (unknown.Count > 0)
            log.Warn(
                $"Left out, as matching no {kind}: {string.Join(", ", described)}"
                    + (unknown.Count > MaxReported ? $" and {Count(unknown.Count - MaxReported, "other")}." : ".")
            );
    }

    // A01 is 01, but not B01.
    private IEnumerable<string> SameCode(string text) =>
        _codes.Count > 0 && !_loose.Contains(Loose(text)) && ActivityCode.Parse(text) is var (section, first, last)
            ? _codes[(first, last)]
                .Where(each => each.Section == section || each.Section == "" || section == "")
                .Select(each => each.Label)
            : [];

    private static string Compared(string text) => Labels.Key(text.Length > MaxCompared ? text[..MaxCompared] : text);

    // A spreadsheet turns the code 007 into 7.
    private static string Loose(string text) =>
        Labels.Key(text) is var key && key.All(char.IsAsciiDigit) && key != "" ? "0" + key.TrimStart('0') : key;
}
