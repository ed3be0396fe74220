namespace SupplyChain.Importing.Guessing;

/// <summary>Finds squares by their books alone: the same outputs run down one edge and along the other, or totals close the block.</summary>
internal static class NumberMatches
{
    // How many numbered or dated lines may stand before the square, and how far from the edge its totals may be.
    private const int MaxBefore = 4,
        MaxFromEdge = 40;

    // A table with more lines has a grand total if it has subtotals.
    private const int MaxCompared = 700;

    /// <summary>The blocks worth checking, the largest first.</summary>
    public static IEnumerable<SquareCandidate> In(NumberGrid grid)
    {
        var all = Enumerable.Range(0, grid.Width);
        int[] rows =
        [
            .. Enumerable
                .Range(0, grid.Count)
                .Where(row =>
                    all.Any(column => grid.IsNumber(row, column))
                    && all.Count(column => grid.IsText(row, column)) <= Math.Max(3, grid.Length(row) / 3)
                    && grid.Length(row) > 2
                ),
        ];
        int[] columns =
        [
            .. all.Where(column =>
                rows.Any(row => grid.IsNumber(row, column))
                && 3 * rows.Take(60).Count(row => grid.IsText(row, column)) <= Math.Min(60, rows.Length)
            ),
        ];
        var (ofRows, ofColumns) = grid.Totals(rows, columns);

        var blocks = new HashSet<(int Top, int Left, int Count)>();
        for (int top = 0; top <= Math.Min(MaxBefore, rows.Length - 2); top++)
        {
            for (int left = 0; left <= Math.Min(MaxBefore, columns.Length - 2); left++)
            {
                var (down, across) = (rows[top..], columns[left..]);
                var uses = Outputs(
                    across,
                    down,
                    (line, other) => grid[other, line],
                    ofRows[top..].Plus(grid.Totals(down, columns[..left]).OfRows, -1),
                    out var closedAcross
                );
                var costs = Outputs(
                    down,
                    across,
                    (line, other) => grid[line, other],
                    ofColumns[left..].Plus(grid.Totals(rows[..top], across).OfColumns, -1),
                    out var closedDown
                );
                var sizes = uses.SelectMany(use => costs.SelectMany(cost => Agreements(use, cost)))
                    .Concat(closedAcross)
                    .Concat(closedDown);
                blocks.UnionWith(
                    sizes
                        .Where(size => size > 1 && size <= Math.Min(down.Length, across.Length))
                        .Select(size => (top, left, size))
                );
            }
        }
        return blocks
            .OrderByDescending(block => block.Count)
            .Select(block =>
                (
                    block.Top,
                    block.Left,
                    Square: new SquareCandidate(rows[block.Top..][..block.Count], columns[block.Left..][..block.Count])
                )
            )
            .Where(each =>
                StartsAt(each.Top, line =>
                    grid.Across(
                        rows[line],
                        [
                            .. columns[each.Left..]
                                .Take(Math.Max(5, each.Square.Count))
                                .Where((column, place) => place < each.Square.Count || grid.IsNumber(rows[line], column)),
                        ]
                    )
                )
                && StartsAt(each.Left, line =>
                    grid.Down(
                        columns[line],
                        [
                            .. rows[each.Top..]
                                .Take(Math.Max(5, each.Square.Count))
                                .Where((row, place) => place < each.Square.Count || grid.IsNumber(row, columns[line])),
                        ]
                    )
                )
            )
            .Select(each => each.Square)
            .Take(grid.Width < 300 ? 40 : 6);

        // Before the first firm stand only codes, which rise, and it does not count the others itself.
        static bool StartsAt(int first, Func<int, double[]> amountsOf) =>
            Enumerable.Range(0, first).Select(amountsOf).All(codes => NumberGrid.MayBeCodes(codes) && codes[1] > 0)
            && !(
                amountsOf(first) is var amounts
                && (
                    amounts is [0 or 1, 1 or 2, ..] && NumberGrid.IsNumbering(amounts)
                    || (NumberGrid.MayBeCodes(amounts) && amounts.Distinct().Count() > 7)
                )
            );
    }

    /// <summary>What may be each firm's output: one of the last lines, all lines together, or those that are no subtotals.</summary>
    /// <param name="closed">The numbers of lines that a total of them all follows.</param>
    private static List<(double[] Amounts, int Limit)> Outputs(
        int[] lines,
        int[] others,
        Func<int, int, double> at,
        double[] whole,
        out List<int> closed
    )
    {
        List<(double[], int)> outputs =
        [
            .. lines
                .Index()
                .TakeLast(MaxFromEdge)
                .Select(line => (Array.ConvertAll(others, other => at(line.Item, other)), line.Index)),
            (whole, lines.Length),
        ];

        closed = [];
        // The first few firms are enough to tell the subtotals, and there may be only two.
        foreach (int firms in (int[])[2, 3, 6])
            outputs.Add((WithoutSubtotals(lines, others, at, whole, firms, closed), lines.Length));
        return outputs;
    }

    private static double[] WithoutSubtotals(
        int[] lines,
        int[] others,
        Func<int, int, double> at,
        double[] net,
        int firms,
        List<int> closed
    )
    {
        int[] sample = [.. others.Where(other => lines.Any(line => at(line, other) != 0)).Take(firms)];
        var (parts, totals) = (new List<double[]>(), new List<double>());
        foreach (var (place, line) in lines.Index().Take(lines.Length <= MaxCompared ? lines.Length : 0))
        {
            double[] amounts = Array.ConvertAll(sample, other => at(line, other));
            int[]? run = Sums.Runs(totals, totals.Count - 1, -1, amounts.Sum(), Sums.Loose * Math.Abs(amounts.Sum()))
                .Take(8)
                .FirstOrDefault(run =>
                    Sums.Agree(amounts, run.Aggregate(new double[sample.Length], (sum, part) => sum.Plus(parts[part])))
                );
            if (run is null)
            {
                parts.Add(amounts);
                totals.Add(amounts.Sum());
                continue;
            }
            net = net.Plus(Array.ConvertAll(others, other => at(line, other)), -1);
            if (totals.Take(run[0]).All(total => total == 0))
                closed.Add(place);
        }
        return net;
    }

    /// <summary>The lengths up to which two lines agree, but for a slip here and there. A last pair may be the margins' own totals.</summary>
    private static IEnumerable<int> Agreements((double[] Amounts, int Limit) one, (double[] Amounts, int Limit) other)
    {
        int limit = Math.Min(Math.Min(one.Limit, other.Limit), Math.Min(one.Amounts.Length, other.Amounts.Length));
        for (int line = 0, end = 0, slips = 0; line <= limit && slips <= line / 8; line++)
        {
            if (
                line < limit
                && Math.Abs(one.Amounts[line] - other.Amounts[line])
                    <= Sums.Loose * Math.Abs(one.Amounts[line]) + (line > 3 ? 2 : 0)
            )
            {
                end = one.Amounts[line] == 0 ? end : line + 1;
                continue;
            }
            slips++;
            yield return end;
            yield return end - 1;
        }
    }
}
