namespace SupplyChain.Importing.Guessing;

/// <summary>
/// Gives the lines around a square their roles. A row's uses add up to its output, and so do a column's costs; only where the table
/// has no such total do the names decide.
/// </summary>
internal sealed class Accounts
{
    private readonly Margin _uses,
        _costs;

    /// <param name="stated">The columns that the user has given a role, with 1 for final demand and -1 for imports.</param>
    public Accounts(Margin uses, Margin costs, Dictionary<MarginLine, int>? stated)
    {
        (_uses, _costs) = (uses, costs);
        var signs = stated ?? Targets().Select(FitUses).FirstOrDefault(fit => fit is not null);
        ByName = signs is null ? new(uses, costs) : null;
        signs ??= ByName!.Counted.ToDictionary(column => column, column => column.IsNamedImports ? -1 : 1);
        var counted = uses.Lines.FindAll(signs.ContainsKey);
        Imports = counted.FindAll(column => signs[column] < 0 || (stated is null && IsNegativeImports(column, uses)));
        FinalDemand = [.. counted.Except(Imports)];
        double[] all = MarginLine.Sum(FinalDemand, uses.Square);
        Output = Imports.Aggregate(all, (sum, line) => sum.Plus(line.Amounts, line.Total > 0 ? -1 : 1));
        OutputColumn = ByName?.Total ?? (FinalDemand.Count > 0 ? Closest(uses.Lines.Except(counted)) : null);
        OutputRow = Closest(costs.Lines);
        Costs = OutputRow?.Amounts;

        // All inputs and value added make up a total too, so only a name can show that two parts are output and imports.
        var (made, rest) = Splits()
            .FirstOrDefault(split => split.Made.IsNamedOutput || split.Others.All(row => row.IsNamedImports));
        if (made is not null)
            (OutputRow, ImportsRows, Costs) = (made, rest, MarginLine.Sum(rest, made.Amounts));
        if (OutputRow is null && costs.Lines.Count > 0 && costs.Fit(Output, costs.Lines, costs.IsConvincing) is { } rows)
        {
            CostRows = rows.ContainsValue(-1) ? [] : [.. rows.Keys];
            Costs = rows.Aggregate(costs.Square, (sum, row) => sum.Plus(row.Key.Amounts, row.Value));
        }

        // A column of all final demand is rounded once, and its parts each.
        var wholes = uses.Totals.Where(total => total.Key.IsAllFinalDemand);
        var (whole, parts) = wholes.FirstOrDefault(total => total.Value.TrueForAll(FinalDemand.Contains));
        if (whole is not null && stated is null && !FinalDemand.Exists(column => column.IsAllFinalDemand))
            FinalDemand = [.. FinalDemand.Except(parts), whole];
    }

    /// <summary>What the names had to decide; null if a total or the user did.</summary>
    public NamedUses? ByName { get; }

    public List<MarginLine> FinalDemand { get; }

    public List<MarginLine> Imports { get; }

    /// <summary>What each row's uses add up to.</summary>
    public double[] Output { get; }

    /// <summary>What each column adds up to, if that is near the uses.</summary>
    public double[]? Costs { get; }

    public MarginLine? OutputColumn { get; }

    public MarginLine? OutputRow { get; }

    /// <summary>Imports by product, which with <see cref="OutputRow"/> make up the supply that the uses add up to.</summary>
    public List<MarginLine> ImportsRows { get; } = [];

    /// <summary>The rows that complete the columns' costs, if there is no row of output and none is to be subtracted.</summary>
    public List<MarginLine> CostRows { get; } = [];

    /// <summary>How far each firm's costs are from its uses.</summary>
    public double[] Misses => [.. (Costs ?? _costs.Square).Plus(Output, -1).Select(Math.Abs)];

    /// <summary>Whether the uses equal the costs, also for each of some firms, as margins may be too small to upset the whole.</summary>
    public bool Balance(IEnumerable<int> firms)
    {
        double[] misses = Misses;
        double usual = misses.Order().ElementAt((misses.Length - 1) / 2);
        return Costs is not null && firms.All(firm => misses[firm] <= 0.05 * Math.Abs(Output[firm]) + 4 * usual);
    }

    // Stocks may fall in every sector, but not by much.
    public static bool IsNegativeImports(MarginLine column, Margin uses) =>
        column.IsNamedImports
            ? column.Total < 0
            : column.Kind is null
                && column.Total <= -0.9 * column.Amounts.Sum(Math.Abs)
                && -column.Total > 0.03 * uses.Square.Sum();

    /// <summary>The ways in which a row and a few after it add up to the uses, as output and imports would.</summary>
    public IEnumerable<(MarginLine Made, List<MarginLine> Others)> Splits() =>
        from made in _costs.Lines
        where FinalDemand.Count > 0 && Imports.Count == 0 && OutputRow is not { IsNamedOutput: true }
        where MayBeOutput(made) && made.Total > _costs.Square.Sum()
        let after = _costs.Lines.Where(row => row.Place > made.Place && row.Total > 0).Take(10).ToList()
        let runs = after.Skip(1).Select((_, more) => after[..(more + 2)])
        from rest in after.Select(row => new List<MarginLine> { row }).Concat(runs)
        let supply = MarginLine.Sum(rest, made.Amounts)
        let miss = Sums.Miss(supply, Output)
        where (Sums.Agree(supply, Output) || OutputRow?.Agrees(supply) == true) && miss < Sums.Miss(made.Amounts, Output) / 3
        orderby rest.Count, Math.Round(miss, 6), rest[0].IsNamedImports descending
        where !rest.Exists(row => Vocabulary.IsSurelyValueAdded(row.Name) || Vocabulary.IsAllValueAdded(row.Words))
        select (made, rest);

    private static bool MayBeOutput(MarginLine line) => !line.IsAllFinalDemand && !Vocabulary.IsSurelyValueAdded(line.Name);

    private MarginLine? Closest(IEnumerable<MarginLine> lines) =>
        lines.Where(MayBeOutput).Reverse().MinBy(line => Math.Round(Sums.Miss(line.Amounts, Output), 6)) is { } line
        && (line.Agrees(Output) || ((line.IsNamedTotal || _uses.IsConvincing) && Sums.Miss(line.Amounts, Output) <= Sums.Loose))
            ? line
            : null;

    /// <summary>What may be the firms' output, the surest first: a column that a row repeats, a row, and a last column.</summary>
    private IEnumerable<(MarginLine Line, bool IsSure)> Targets()
    {
        var columns = _uses.Lines.Where(IsLarge).Reverse().OrderByDescending(column => column.IsNamedOutput).ToList();
        var rows = _costs.Lines.Where(IsLarge).OrderByDescending(row => (row.IsNamedOutput, row.Total)).Take(12).ToList();
        bool isFewAndInOrder = !_uses.IsConvincing && !_uses.Lines.Exists(column => column.IsAstray);
        int lastUse = _uses.Counted.FindLast(column => column.IsNamedUse && !column.IsZero)?.Place ?? 0;
        var last = columns
            .Where(column => column.IsAstray || column.Place >= lastUse)
            .Select(column => (Line: column, IsSure: _uses.IsConvincing || column.IsNamedTotal));
        return
        [
            // Among a few firms a search finds some fit, so one that needs none goes first.
            .. rows.Where(row => isFewAndInOrder && row.Agrees(_uses.Whole)).Select(row => (row, false)),
            .. columns.Where(column => rows.Exists(row => column.Agrees(row.Amounts))).Select(column => (column, true)),
            .. rows.Append(new(-1, "", _costs.Whole))
                .Where(IsLarge)
                .Select(row => (row, _uses.IsConvincing || row.IsNamedOutput)),
            .. last.Where(target => target.IsSure || !target.Line.IsNamedUse).Take(6),
        ];

        bool IsLarge(MarginLine line) =>
            MayBeOutput(line)
            && line.Total > 0.7 * _uses.Square.Sum()
            && !line.Agrees(_uses.Square)
            && !line.Agrees(_costs.Square);
    }

    private Dictionary<MarginLine, int>? FitUses((MarginLine Line, bool IsSure) target)
    {
        double[] output = target.Line.Amounts;
        var others = _uses.Lines.FindAll(column => !column.Agrees(_uses.Square) && !IsOutput(column.Amounts));
        var signs = _uses.Fit(output, others, target.IsSure && others.Count <= 3 * output.Length + 2) ?? [];
        // Any sum can be turned round. Only imports are subtracted, and only a name or the columns' costs can show those.
        bool isCost = target.Line.Agrees(_costs.Whole) || _costs.Lines.Exists(row => target.Line.Agrees(row.Amounts));
        bool isSound = signs.All(sign => sign.Value > 0 || sign.Key.IsNamedImports || (isCost && sign.Key.Total > 0));
        return isSound && signs.Any(sign => sign.Value > 0 && !sign.Key.IsZero) ? signs : null;

        // Beside a square of next to nothing, final demand comes near the output too.
        bool IsOutput(double[] use) =>
            Sums.Agree(use, output) && Sums.Miss(output, use) <= 3 * Sums.Miss(output, use.Plus(_uses.Square));
    }
}
