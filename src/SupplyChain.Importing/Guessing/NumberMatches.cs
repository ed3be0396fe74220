namespace SupplyChain.Importing.Guessing;

/// <summary>Finds squares without labels: the same outputs run down one edge and along the other, or totals end them.</summary>
internal static class NumberMatches
{
    // How many numbered or dated lines may stand before the square, and how far from the edge its totals may be.
    private const int MaxBefore = 4,
        MaxFromEdge = 40;

    // A table with more lines has a grand total if it has subtotals.
    private const int MaxCompared = 700;

    /// <summary>The blocks worth weighing, the largest first.</summary>
    public static IEnumerable<SquareCandidate> In(NumberGrid grid)
    {
        var all = Enumerable.Range(0, grid.Width);
        int[] rows = [.. Enumerable.Range(0, grid.Count).Where(row => grid.Length(row) > 2 && HoldsAmounts(row))];
        var first = rows.Take(60).ToList();
        int mostTexts = Math.Min(first.Count / 3, 1 + first.Count / 10);
        var worded = all.Where(column => first.Count(row => grid.IsText(row, column)) > mostTexts).ToList();
        // Numbers among the labels are codes.
        int start = worded.LastOrDefault(column => column < Math.Min(NumberGrid.LabelColumns, grid.Width / 2));
        int[] columns = [.. all.Skip(start).Except(worded).Where(column => rows.Any(row => grid.IsNumber(row, column)))];
        var (ofRows, ofColumns) = grid.Totals(rows, columns);
        var blocks =
            from top in Enumerable.Range(0, Math.Clamp(rows.Length - 1, 0, MaxBefore + 1))
            from left in Enumerable.Range(0, Math.Clamp(columns.Length - 1, 0, MaxBefore + 1))
            let down = rows[top..]
            let across = columns[left..]
            where Starts(top, left, 2, 2)
            let skipped = (Columns: grid.Totals(down, columns[..left]).OfRows, Rows: grid.Totals(rows[..top], across).OfColumns)
            let uses = Edge(across, column => grid.Down(column, down), ofRows[top..].Plus(skipped.Columns, -1))
            let costs = Edge(down, row => grid.Across(row, across), ofColumns[left..].Plus(skipped.Rows, -1))
            let most = Math.Min(down.Length, across.Length)
            let agreed = uses.Outputs.SelectMany(use => costs.Outputs.SelectMany(cost => Agreements(use, cost)))
            // The whole block may be the square, but a list with a few columns of numbers is none.
            from size in agreed.Union([.. uses.Ends, .. costs.Ends, down.Length <= (most > 2 ? 3 * most + 3 : 2) ? most : 0])
            where size > 1 && size <= most && Starts(top, left, size, Math.Max(5, size))
            orderby size descending
            select new SquareCandidate(down[..size], across[..size]);
        return blocks.Take(grid.Width < 300 ? 40 : 6);

        bool HoldsAmounts(int row) =>
            all.Any(column => grid.IsNumber(row, column))
            && all.Count(column => grid.IsText(row, column)) <= Math.Max(3, grid.Length(row) / 3);

        bool Starts(int top, int left, int size, int sample) =>
            FollowsCodes(top, size, line => grid.Across(rows[line], [.. columns.Skip(left).Take(sample)]))
            && FollowsCodes(left, size, line => grid.Down(columns[line], [.. rows.Skip(top).Take(sample)]));
    }

    // Before the first firm stand only codes, which rise, and it does not count the others itself.
    private static bool FollowsCodes(int first, int size, Func<int, double[]> line)
    {
        return Enumerable.Range(0, first).Select(Amounts).All(codes => NumberGrid.MayBeCodes(codes) && codes[1] > 0)
            && Amounts(first) is var amounts
            && !(amounts is [0 or 1, 1 or 2, _, ..] && NumberGrid.IsNumbering(amounts))
            && !(NumberGrid.MayBeCodes(amounts) && amounts.Distinct().Count() > 7);

        double[] Amounts(int place) => [.. line(place).Where((amount, at) => at < size || amount != 0)];
    }

    /// <summary>The lengths up to which two lines agree, but for a slip here and there. A last pair may be the margins' own totals.</summary>
    private static IEnumerable<int> Agreements(double[] one, double[] other)
    {
        int limit = Math.Min(one.Length, other.Length);
        for (int line = 0, end = 0, slips = 0; line <= limit && slips <= line / 8; line++)
        {
            if (line < limit && Math.Abs(one[line] - other[line]) <= Sums.Loose * Math.Abs(one[line]) + (line > 3 ? 2 : 0))
            {
                end = one[line] * other[line] == 0 ? end : line + 1;
                continue;
            }
            slips++;
            yield return end;
            yield return end - 1;
        }
    }

    /// <summary>What may be each firm's output among a block's rows or columns, and how many of them a total of all follows.</summary>
    /// <param name="whole">All the lines together.</param>
    private static (List<double[]> Outputs, List<int> Ends) Edge(int[] places, Func<int, double[]> amountsOf, double[] whole)
    {
        var last = places.Index().TakeLast(MaxFromEdge).Select(line => amountsOf(line.Item).Take(line.Index).ToArray());
        (List<double[]> Outputs, List<int> Ends) edge = ([whole, .. last], []);
        double[][] lines = places.Length <= MaxCompared ? [.. places.Select(amountsOf)] : [];
        var firms = Enumerable.Range(0, whole.Length).Where(firm => lines.Any(line => line[firm] != 0));
        // The first few firms are enough to tell the subtotals, and there may be only two.
        foreach (int[] sample in ((int[])[2, 3, 6]).Select(count => firms.Take(count).ToArray()))
        {
            var (parts, totals, net) = (new List<double[]>(), new List<double>(), whole);
            foreach (var (place, line) in lines.Index())
            {
                double[] amounts = Array.ConvertAll(sample, firm => line[firm]);
                if (Sums.Parts(amounts, totals, part => parts[part], parts.Count - 1, -1).FirstOrDefault() is not { } run)
                {
                    parts.Add(amounts);
                    totals.Add(amounts.Sum());
                    continue;
                }
                net = net.Plus(line, -1);
                if (totals.Take(run[0]).All(total => total == 0))
                    edge.Ends.Add(place);
            }
            edge.Outputs.Add(net);
        }
        return edge;
    }
}
