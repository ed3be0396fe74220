namespace SupplyChain.Importing.Guessing;

/// <summary>
/// Gives the lines around a square their roles. A row's uses add up to its output, and so do a column's costs; only where the table
/// has no such total do the names decide.
/// </summary>
internal sealed partial class Books
{
    private const string Option = "finalDemandColumns";

    private readonly double[] _sales,
        _purchases;
    private readonly List<MarginLine> _columns,
        _rows;
    private readonly Subtotals _uses,
        _costs;
    private readonly Action<MarginLine, string, string> _ask;
    private readonly ImportLog _log;

    /// <param name="stated">The columns that the user has given a role, with 1 for final demand and -1 for imports.</param>
    /// <param name="ask">Refuses the file over a column, with the cause and the option that settles it.</param>
    public Books(
        double[] sales,
        double[] purchases,
        List<MarginLine> columns,
        List<MarginLine> rows,
        Dictionary<MarginLine, int>? stated,
        ImportLog log,
        Action<MarginLine, string, string> ask
    )
    {
        (_sales, _purchases, _columns, _rows, _log, _ask) = (sales, purchases, columns, rows, log, ask);
        (_uses, _costs) = (new(columns.FindAll(column => !column.IsAstray), sales), new([.. rows.Take(300)], purchases));

        var proven = stated is null ? Targets().Select(FitUses).FirstOrDefault(fit => fit is not null) : null;
        var signs = stated ?? proven ?? ByNames();
        Imports =
        [
            .. columns.Where(column =>
                signs.GetValueOrDefault(column) is var sign
                && (sign < 0 || (sign > 0 && stated is null && IsNegativeImports(column)))
            ),
        ];
        FinalDemand = [.. columns.Where(column => signs.GetValueOrDefault(column) > 0).Except(Imports)];
        Output = Imports.Aggregate(MarginLine.Sum(FinalDemand, sales), (sum, line) =>
            sum.Plus(line.Amounts, line.Total > 0 ? -1 : 1)
        );

        if (FinalDemand.Count > 0)
            OutputColumn ??= Closest(columns.Except(FinalDemand).Except(Imports));
        OutputRow = Closest(rows);
        Costs = OutputRow?.Amounts ?? purchases;
        if (Imports.Count == 0 && SupplyBelow() is var (made, imported))
            (OutputRow, ImportsRow, Costs) = (made, imported, made.Amounts.Plus(imported.Amounts));
        if (
            OutputRow is null
            && rows.Count > 0
            && Fit(Output, purchases, rows, _costs.Counted, mayClimb: sales.Length >= Sums.Convincing) is { } costs
        )
        {
            CostRows = costs.ContainsValue(-1) ? [] : [.. costs.Keys];
            Costs = costs.Aggregate(purchases, (sum, row) => sum.Plus(row.Key.Amounts, row.Value));
        }
        if (stated is null)
            PreferWhole();
        if (
            proven is not null
            && columns.FindAll(column =>
                !column.IsZero && !signs.ContainsKey(column) && column != OutputColumn && !_uses.Totals.ContainsKey(column)
            )
                is [_, ..] unused
        )
            log.Note($"The totals show that these columns are no further final demand: {MarginLine.List(unused)}.");
        if (OutputRow is null && CostRows is null)
            CheckUnbalanced();
        if (ImportsRow is null && !Vocabulary.IsOutput(OutputRow?.Name ?? ""))
            WarnOfOtherOutput();
        if (
            stated is null
            && FinalDemand.Find(column => Vocabulary.IsSurelyValueAdded(column.Name) && !column.IsZero) is { } cost
        )
            ask(
                cost,
                $"Column {cost} is no final demand. If columns supply rows in this table, transpose it; otherwise set the option {Option}.",
                Option
            );
    }

    public List<MarginLine> FinalDemand { get; }

    public List<MarginLine> Imports { get; }

    /// <summary>What each row's uses add up to.</summary>
    public double[] Output { get; }

    public MarginLine? OutputColumn { get; private set; }

    public MarginLine? OutputRow { get; }

    /// <summary>Imports by product, which with <see cref="OutputRow"/> make up the supply that the uses add up to.</summary>
    public MarginLine? ImportsRow { get; }

    /// <summary>The rows that complete the columns' costs, if there is no row of output. Empty if some are to be subtracted.</summary>
    public List<MarginLine>? CostRows { get; }

    /// <summary>What each column adds up to.</summary>
    public double[] Costs { get; }

    /// <summary>Whether each row's uses equal its column's costs, which proves that they belong together.</summary>
    /// <remarks>The first and last firms must balance by themselves, as they may be margins too small to upset the whole.</remarks>
    public bool IsBalanced =>
        (OutputRow is not null || CostRows is not null)
        && Costs.Plus(Output, -1).Select(Math.Abs).ToList() is var misses
        && ((Index[])[0, ^1]).All(end =>
            misses[end] <= 0.05 * Math.Abs(Output[end]) + 4 * misses.Order().ElementAt((misses.Count - 1) / 2)
        );

    /// <summary>Whether the first column after the square is its total, and so shows where it ends.</summary>
    public bool IsClosedAcross =>
        _columns.Find(column => !column.IsAstray && !column.IsZero) is { } first
        && (first.Varies || first.IsNamedTotal)
        && Sums.Agree(first.Amounts, _sales);

    public bool IsClosedDown =>
        _rows.Find(row => !row.IsZero) is { } first
        && (first.Varies || first.IsNamedTotal)
        && Sums.Agree(first.Amounts, _purchases);

    /// <summary>Whether the columns have the rows' outputs in another order.</summary>
    public bool IsShuffled =>
        !IsBalanced
        && _rows
            .Select(row => row.Amounts)
            .Append(MarginLine.Sum(_costs.Counted, _purchases))
            .Any(costs => Sums.Agree([.. costs.Order()], [.. Output.Order()]));

    private static bool MayBeOutput(MarginLine line) => !line.IsAllFinalDemand && !Vocabulary.IsSurelyValueAdded(line.Name);

    private MarginLine? Closest(IEnumerable<MarginLine> lines) =>
        lines.Where(MayBeOutput).Reverse().MinBy(line => Math.Round(Sums.Miss(line.Amounts, Output), 6)) is { } line
        && (
            Sums.Miss(line.Amounts, Output) <= (line.IsNamedTotal || Output.Length >= Sums.Convincing ? Sums.Loose : Sums.Tight)
            || Sums.Agree(line.Amounts, Output)
        )
            ? line
            : null;

    /// <summary>
    /// Two rows that add up to the uses. So do all inputs and value added, so a name must show one of the two to be output or imports.
    /// </summary>
    private (MarginLine Output, MarginLine Imports)? SupplyBelow() =>
        FinalDemand.Count == 0 || Vocabulary.IsOutput(OutputRow?.Name ?? "")
            ? null
            : (
                from made in _rows.Take(300).Where(row => MayBeOutput(row) && row.Total > _purchases.Sum())
                from imported in _rows.Where(row => row.Place > made.Place && row.Total > 0).Take(10)
                where Vocabulary.IsOutput(made.Name) || imported.IsNamedImports
                let miss = Sums.Miss(made.Amounts.Plus(imported.Amounts), Output)
                where miss <= Sums.Tight && miss < Sums.Miss(made.Amounts, Output) / 3
                orderby Math.Round(miss, 6), imported.IsNamedImports descending
                select ((MarginLine, MarginLine)?)(made, imported)
            ).FirstOrDefault();

    /// <summary>What may be the firms' output, the surest first.</summary>
    private IEnumerable<(MarginLine Line, bool IsSure)> Targets()
    {
        bool isConvincing = _sales.Length >= Sums.Convincing;
        var columns = _columns.Where(IsLarge).Reverse().ToList();
        var rows = _rows
            .Where(IsLarge)
            .OrderByDescending(row => Vocabulary.IsOutput(row.Name))
            .ThenByDescending(row => row.Total)
            .Take(12)
            .ToList();
        return columns
            .Where(column => rows.Exists(row => Sums.Agree(column.Amounts, row.Amounts)))
            .OrderByDescending(column => Vocabulary.IsOutput(column.Name))
            .Select(column => (column, true))
            .Concat(
                rows.Append(new(-1, "", MarginLine.Sum(_costs.Counted, _purchases)))
                    .Where(IsLarge)
                    .Select(row => (row, isConvincing || Vocabulary.IsOutput(row.Name)))
            )
            .Concat(
                columns
                    .Where(column =>
                        (column.IsNamedTotal || !column.IsKnown || isConvincing)
                        && !_uses.Counted.Exists(later =>
                            later.Place > column.Place && later.IsKnown && !later.IsZero && !column.IsAstray
                        )
                    )
                    .OrderByDescending(column => Vocabulary.IsOutput(column.Name))
                    .Take(6)
                    .Select(column => (column, isConvincing || column.IsNamedTotal))
            );

        bool IsLarge(MarginLine line) =>
            MayBeOutput(line)
            && line.Total > 0.7 * _sales.Sum()
            && !Sums.Agree(line.Amounts, _sales)
            && !Sums.Agree(line.Amounts, _purchases);
    }

    private Dictionary<MarginLine, int>? FitUses((MarginLine Line, bool IsSure) target)
    {
        var others = _columns.FindAll(column =>
            column != target.Line
            && !Sums.Agree(column.Amounts, _sales)
            && (column.IsZero || !Sums.Agree(column.Amounts, target.Line.Amounts))
        );
        if (
            Fit(
                target.Line.Amounts,
                _sales,
                others,
                _uses.Counted.FindAll(others.Contains),
                target.IsSure && others.Count <= 3 * _sales.Length + 2
            )
                is not { } signs
            || !signs.Any(sign => sign.Value > 0 && !sign.Key.IsZero)
        )
            return null;
        // Any sum can be turned round. Only imports are subtracted, and only a name or the columns' costs can show those.
        bool isCost = _rows
            .Append(new(-1, "", MarginLine.Sum(_costs.Counted, _purchases)))
            .Any(row => Sums.Agree(target.Line.Amounts, row.Amounts));
        return signs.All(sign => sign.Value > 0 || sign.Key.IsNamedImports || (isCost && sign.Key.Total > 0)) ? signs : null;
    }

    /// <summary>Which lines to add to the square, or subtract from it, to reach a target; null if none do.</summary>
    /// <param name="mayClimb">Whether to try others than the expected lines. With few firms, some would fit by chance.</param>
    private static Dictionary<MarginLine, int>? Fit(
        double[] target,
        double[] square,
        List<MarginLine> lines,
        List<MarginLine> expected,
        bool mayClimb
    )
    {
        // Imports are subtracted if the table gives them as positive.
        int[] plain = [.. lines.Select(line => !expected.Contains(line) ? 0 : 1)],
            all = [.. lines.Select(_ => 1)];
        var best = (Signs: plain, Miss: Sums.Miss(target, Sum(plain)));
        // A start is left only for a clearly better fit, so that rounding does not drop a small column.
        foreach (
            int[] signs in mayClimb && best.Miss > 1e-6 && lines.Count <= 600
                ? [all, Climb([.. plain]), Climb([.. all]), Climb(new int[lines.Count])]
                : (int[][])[all]
        )
            if (
                Sums.Miss(target, Sum(signs)) is var miss
                && miss < best.Miss / 3
                && best.Miss > 1e-6
                && AreSubtractedTogether(signs)
            )
                best = (signs, miss);
        bool fits = Sums.Agree(target, Sum(best.Signs)) || (best.Miss <= Sums.Loose && mayClimb && best.Signs == plain);
        return fits ? lines.Zip(best.Signs).Where(line => line.Second != 0).ToDictionary() : null;

        double[] Sum(int[] signs) =>
            lines
                .Zip(signs)
                .Where(line => line.Second != 0)
                .Aggregate(square, (sum, line) => sum.Plus(line.First.Amounts, line.Second));

        static bool AreSubtractedTogether(int[] signs) =>
            signs.SkipWhile(sign => sign >= 0).SkipWhile(sign => sign <= 0).All(sign => sign >= 0);

        // Changes the role of one line, or of two, for as long as that helps.
        int[] Climb(int[] signs)
        {
            for (int round = 0; round < 25; round++)
            {
                double[] sum = Sum(signs);
                var moves = (
                    from line in lines.Index()
                    where !line.Item.IsZero
                    from sign in (int[])[0, 1, -1]
                    where sign != signs[line.Index]
                    select (line.Index, Sign: sign)
                ).ToList();
                var steps = moves.Select(move => new[] { move });
                if (lines.Count * lines.Count * target.Length <= 100_000)
                    steps = steps.Concat(
                        from one in moves
                        from other in moves
                        where one.Index < other.Index
                        select new[] { one, other }
                    );
                var (step, miss) = steps
                    .Select(step =>
                        (
                            step,
                            Miss: Sums.Miss(
                                target,
                                step.Aggregate(sum, (soFar, move) =>
                                    soFar.Plus(lines[move.Index].Amounts, move.Sign - signs[move.Index])
                                )
                            )
                                + 1e-6 * step.Sum(move => move.Sign < 0 ? 5 : 1)
                        )
                    )
                    .DefaultIfEmpty((step: [], Miss: double.PositiveInfinity))
                    .MinBy(each => each.Miss);
                if (!(miss < 0.98 * Sums.Miss(target, sum)))
                    break;
                foreach (var (line, sign) in step)
                    signs[line] = sign;
            }
            return signs;
        }
    }

    // Stocks may fall in every sector, but not by much.
    private bool IsNegativeImports(MarginLine column) =>
        column.Total < 0
        && (
            column.IsNamedImports
            || (column.Kind is null && column.Total <= -0.9 * column.Amounts.Sum(Math.Abs) && -column.Total > 0.03 * _sales.Sum())
        );

    // A column of all final demand is rounded once, and its parts each.
    private void PreferWhole()
    {
        if (
            !FinalDemand.Exists(column => column.IsAllFinalDemand)
            && _uses.Totals.FirstOrDefault(total => total.Key.IsAllFinalDemand && total.Value.TrueForAll(FinalDemand.Contains))
                is ({ } whole, var parts)
        )
        {
            FinalDemand.RemoveAll(parts.Contains);
            FinalDemand.Add(whole);
        }
    }

    private void WarnOfOtherOutput()
    {
        if (
            FinalDemand.Count > 0
            && _rows.FindLast(row => Vocabulary.IsOutput(row.Name) && row.Total > _sales.Sum()) is { } output
            && Sums.Miss(output.Amounts, Output) is > Sums.Loose and var miss
        )
            _log.Warn(
                $"A firm's output is what its row adds up to. That is {Wording.Percent(miss)} off the row {output}, as when uses include imports, or rows are products and columns industries."
            );
    }

    private void CheckUnbalanced()
    {
        if (OutputColumn is { IsNamedTotal: false } sum && Output.Length < Sums.Convincing && Sums.Agree(sum.Amounts, Output))
            _log.Warn($"Column {sum} is the sum of those before it, so it was taken for the output.");
        if (
            OutputColumn is null
            && _columns.FindLast(column =>
                column.IsNamedTotal
                && !_uses.Totals.ContainsKey(column)
                && !column.IsZero
                && !column.IsAstray
                && !Vocabulary.IsMemo(column.Name)
            )
                is { } total
            && !FinalDemand.Contains(total)
        )
            _log.Warn($"Column {total} was left out as a total, but it is not the sum of what was read.");
    }
}
