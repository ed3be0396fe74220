namespace SupplyChain.Importing.Guessing;

/// <summary>Tells the lines of a margin that count from those that add up or break down others.</summary>
internal sealed class Subtotals
{
    private readonly double[] _zero;

    /// <param name="square">What the square adds up to for each firm, which a total may include.</param>
    public Subtotals(List<MarginLine> lines, double[] square)
    {
        _zero = new double[square.Length];
        foreach (var line in lines)
        {
            bool isAll = Sums.Agree(line.Amounts, MarginLine.Sum(Counted, square)) || Sums.Agree(line.Amounts, square);
            if (
                isAll
                && (line.IsNamedTotal || IsConvincing || (!line.IsKnown && !line.IsNamedImports && line.Varies))
                && lines.Count + (line.IsNamedTotal || IsConvincing ? 1 : 0) > 1
            )
                Totals[line] = [.. Counted];
            else if (PartsBefore(line) is { } parts)
                Totals[line] = parts;
            else if (!line.IsNamedTotal && !Vocabulary.IsMemo(line.Name))
                Counted.Add(line);
        }

        // From the right, so that a part's own parts are gone by the time its whole is tried.
        for (int place = Counted.Count - 3; place >= 0; place--)
        {
            var whole = Counted[place];
            if (
                place + 2 < Counted.Count
                && Runs(whole, place + 1, 1).FirstOrDefault(run => run.Count(part => !part.IsZero) > 1 && MayContain(whole, run))
                    is { } parts
            )
            {
                Breakdowns[whole] = parts;
                Counted.RemoveAll(parts.Contains);
                if (!IsConvincing && !whole.IsAllFinalDemand && !parts.TrueForAll(part => IsNamedAsPart(whole, part)))
                    Doubtful.Add((whole, parts));
            }
        }
    }

    public List<MarginLine> Counted { get; } = [];

    /// <summary>The lines that add up some before them, with those.</summary>
    public Dictionary<MarginLine, List<MarginLine>> Totals { get; } = [];

    /// <summary>The counted lines whose parts follow them, with those.</summary>
    public Dictionary<MarginLine, List<MarginLine>> Breakdowns { get; } = [];

    /// <summary>Sums that neither the names nor the number of firms show to be more than chance.</summary>
    public List<(MarginLine Whole, List<MarginLine> Parts)> Doubtful { get; } = [];

    private bool IsConvincing => _zero.Length >= Sums.Convincing;

    public static bool IsNamedAsPart(MarginLine whole, MarginLine part) =>
        Vocabulary.Plain(whole.Name) is var name
        && (
            Vocabulary.Plain(part.Name).StartsWith(name + " ", StringComparison.Ordinal)
            || (name is "final consumption" or "final consumption expenditure" && part.Kind == whole.Kind)
        );

    // Each region has such a column, and one region's is no total of another's, however alike they are.
    private static bool IsSameUse(MarginLine one, MarginLine other) =>
        one.IsKnown && (TableFirms.Split(one.Name)?.Sector ?? one.Name) == (TableFirms.Split(other.Name)?.Sector ?? other.Name);

    // Households may well buy as much as government and exports together.
    private static bool MayContain(MarginLine whole, List<MarginLine> parts) =>
        Vocabulary.Plain(whole.Name) is "households" or "household" or "government"
            ? parts.TrueForAll(part => IsNamedAsPart(whole, part))
            : whole.Kind is null
                || whole.Name.Contains("total", StringComparison.OrdinalIgnoreCase)
                || parts.TrueForAll(part => part.Kind is null || part.Kind == whole.Kind);

    private List<MarginLine>? PartsBefore(MarginLine line)
    {
        bool isNamed =
            line.IsNamedTotal
            || line.IsAllFinalDemand
            || Vocabulary.Plain(line.Name).Split(' ').Any(word => word is "total" or "tot" or "sum");
        // With enough firms, the parts need not stand right before their sum.
        var parts = Enumerable
            .Range(1, IsConvincing && Counted.Count < 100 ? Counted.Count : 1)
            .SelectMany(back => Runs(line, Counted.Count - back, -1))
            .FirstOrDefault(run =>
                MayContain(line, run)
                && (isNamed || run is not [var only] || !IsSameUse(line, only))
                && (isNamed || IsConvincing || !line.IsKnown || (run.Count > 1 && _zero.Length > 2))
            );
        if (parts is not null && !isNamed && !IsConvincing && (parts.Count < 2 || _zero.Length < 3))
            Doubtful.Add((line, parts));
        return parts;
    }

    private IEnumerable<List<MarginLine>> Runs(MarginLine whole, int from, int step) =>
        whole.IsZero
            ? []
            : Sums.Runs([.. Counted.Select(line => line.Total)], from, step, whole.Total, 0.05 * whole.Amounts.Sum(Math.Abs))
                .Select(run => run.Select(place => Counted[place]).ToList())
                .Select(run => (Run: run, Sum: MarginLine.Sum(run, _zero)))
                .Where(each => Sums.Agree(whole.Amounts, each.Sum))
                .OrderBy(each => Sums.Miss(whole.Amounts, each.Sum))
                .Select(each => each.Run);
}
