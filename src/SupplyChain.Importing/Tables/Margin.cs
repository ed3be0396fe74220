using System.Collections.Immutable;

namespace SupplyChain.Importing.Tables;

/// <summary>The columns beside a square or the rows under it: those that count, and those that add up or break down others.</summary>
internal sealed class Margin
{
    public Margin(List<MarginLine> lines, double[] square)
    {
        (Lines, Square) = (lines, square);
        foreach (var line in lines.Where(line => !line.IsAstray))
        {
            bool mayBeTotal =
                line.IsNamedTotal
                || IsConvincing
                || (line is { IsNamedUse: false, IsNamedImports: false, Varies: true } && lines.Count > 1);
            if (mayBeTotal && (line.Agrees(Whole) || IsSubtotal(line)))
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
            if (Runs(whole, place + 1, 1).FirstOrDefault(run => run.Count(part => !part.IsZero) > 1) is not { } parts)
                continue;
            Breakdowns[whole] = parts;
            Counted.RemoveAll(parts.Contains);
            if (!IsConvincing && !whole.IsAllFinalDemand && !parts.TrueForAll(part => IsNamedAsPart(whole, part)))
                Doubtful.Add((whole, parts));
        }
    }

    public List<MarginLine> Lines { get; }

    /// <summary>What the square adds up to for each firm.</summary>
    public double[] Square { get; }

    public List<MarginLine> Counted { get; } = [];

    public double[] Whole => MarginLine.Sum(Counted, Square);

    /// <summary>The lines that add up some before them, with those.</summary>
    public Dictionary<MarginLine, List<MarginLine>> Totals { get; } = [];

    /// <summary>The counted lines whose parts follow them, with those.</summary>
    public Dictionary<MarginLine, List<MarginLine>> Breakdowns { get; } = [];

    /// <summary>Sums that neither the names nor the number of firms show to be more than chance.</summary>
    public List<(MarginLine Whole, List<MarginLine> Parts)> Doubtful { get; } = [];

    public bool IsConvincing => Square.Length >= Sums.Convincing;

    public MarginLine? First => Lines.Find(line => !line.IsAstray && !line.IsZero);

    /// <summary>The last line that is called a total, but adds up no others.</summary>
    public MarginLine? Unexplained =>
        Lines.FindLast(line => line is { IsNamedTotal: true, IsAstray: false, IsZero: false } && !Vocabulary.IsMemo(line.Name))
            is { } last
        && !Totals.ContainsKey(last)
            ? last
            : null;

    /// <summary>Whether the first line is the square's total, and so shows where that ends.</summary>
    public bool IsClosed => First is { Varies: true } or { IsNamedTotal: true } && IsSubtotal(First);

    // Many rounded cells may be off in one direction, and with enough firms nothing comes this near by chance.
    private bool IsSubtotal(MarginLine line) =>
        line.Agrees(Square) || (IsConvincing && Sums.Miss(line.Amounts, Square) <= Sums.Loose);

    public static bool IsNamedAsPart(MarginLine whole, MarginLine part) =>
        Vocabulary.Plain(whole.Name) is var name
        && (
            Vocabulary.Plain(part.Name).StartsWith(name + " ", StringComparison.Ordinal)
            || (name is "final consumption" or "final consumption expenditure" && part.Kind == whole.Kind)
        );

    /// <summary>Which of these lines to add to the square (1) or subtract from it (-1) to reach a target; null if none do.</summary>
    /// <param name="maySearch">Whether to try others than the counted lines. With few firms, some would fit by chance.</param>
    public Dictionary<MarginLine, int>? Fit(double[] target, List<MarginLine> lines, bool maySearch)
    {
        Choice plain = Of(Counted.Contains),
            all = Of(_ => true),
            best = Better(plain, all);
        // Subtotals can be turned round, so a line that is not called imports is subtracted only if nothing else will do.
        foreach (bool subtractsAny in maySearch && lines.Count <= 600 ? [false, true] : (bool[])[])
            foreach (var start in subtractsAny && Sums.Agree(target, best.Sum) ? [] : (Choice[])[plain, all, Of(_ => false)])
                best = best.Miss > 1e-6 ? Better(best, Climb(start, subtractsAny)) : best;
        bool mayBeChance = !IsConvincing && best != plain && best != all && best.Miss > 1e-4;
        bool fits = mayBeChance ? Sums.IsRounding(target, best.Sum, 2.5) : Sums.Agree(target, best.Sum);
        fits |= maySearch && best == plain && best.Miss <= Sums.Loose;
        return fits ? lines.Zip(best.Signs).Where(line => line.Second != 0).ToDictionary() : null;

        // A choice is left only for a clearly better one, so that rounding does not drop a small column.
        static Choice Better(Choice kept, Choice other) =>
            other.Miss < kept.Miss / 3 && kept.Miss > 1e-6 && other.SubtractsOneRun ? other : kept;

        Choice Of(Func<MarginLine, bool> counts) =>
            new([.. lines.Select(line => counts(line) ? 1 : 0)], MarginLine.Sum(lines.Where(counts), Square), target);

        IEnumerable<Choice> Moves(Choice start, int first, bool subtractsAny) =>
            from line in lines.Index().Skip(first)
            from sign in (int[])[0, 1, -1]
            where !line.Item.IsZero && sign != start.Signs[line.Index] && (sign >= 0 || subtractsAny || line.Item.IsNamedImports)
            let sum = start.Sum.Plus(line.Item.Amounts, sign - start.Signs[line.Index])
            select new Choice(start.Signs.SetItem(line.Index, sign), sum, target, line.Index);

        // Changes the role of one line, or of two, for as long as that helps.
        Choice Climb(Choice start, bool subtractsAny, int rounds = 25)
        {
            var moves = Moves(start, 0, subtractsAny);
            if (lines.Count * lines.Count * target.Length <= 100_000)
                moves = moves.Concat(moves.SelectMany(move => Moves(move, move.Changed + 1, subtractsAny)));
            var next = moves.MinBy(move => Math.Round(move.Miss + 4e-6 * move.Signs.Count(sign => sign < 0), 6));
            return rounds > 0 && next?.Miss < 0.98 * start.Miss ? Climb(next, subtractsAny, rounds - 1) : start;
        }
    }

    // Households may well buy as much as government and exports together.
    private static bool MayContain(MarginLine whole, List<MarginLine> parts) =>
        Vocabulary.Plain(whole.Name) is "households" or "household" or "government"
            ? parts.TrueForAll(part => IsNamedAsPart(whole, part))
            : whole.Kind is null
                || whole.Name.Contains("total", StringComparison.OrdinalIgnoreCase)
                || parts.TrueForAll(part => part.Kind is null || part.Kind == whole.Kind);

    private List<MarginLine>? PartsBefore(MarginLine line)
    {
        bool isNamed = line.IsNamedTotal || line.IsAllFinalDemand || Vocabulary.MentionsTotal(line.Name);
        // With enough firms, the parts need not stand right before their sum.
        var parts = Enumerable
            .Range(1, IsConvincing && Counted.Count < 100 ? Counted.Count : 1)
            .SelectMany(back => Runs(line, Counted.Count - back, -1))
            .FirstOrDefault(run =>
                isNamed || !line.IsNamedUse || (run is [var only] ? IsConvincing && Use(only) != Use(line) : Square.Length > 2)
            );
        if (parts is not null && !isNamed && !IsConvincing && (parts.Count < 2 || Square.Length < 3))
            Doubtful.Add((line, parts));
        return parts;

        // Each region has such a column, and one region's is no total of another's, however alike they are.
        static string Use(MarginLine column) => TableFirms.Split(column.Name)?.Sector ?? column.Name;
    }

    private IEnumerable<List<MarginLine>> Runs(MarginLine whole, int from, int step) =>
        Sums.Parts(whole.Amounts, Counted.ConvertAll(line => line.Total), place => Counted[place].Amounts, from, step)
            .Select(run => run.Select(place => Counted[place]).ToList())
            .Where(run => MayContain(whole, run))
            .OrderBy(run => Sums.Miss(whole.Amounts, MarginLine.Sum(run, new double[Square.Length])));

    private sealed record Choice(ImmutableArray<int> Signs, double[] Sum, double[] Target, int Changed = 0)
    {
        public double Miss { get; } = Sums.Miss(Target, Sum);

        public bool SubtractsOneRun => Signs.SkipWhile(sign => sign >= 0).SkipWhile(sign => sign <= 0).All(sign => sign >= 0);
    }
}
