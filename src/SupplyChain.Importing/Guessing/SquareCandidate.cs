namespace SupplyChain.Importing.Guessing;

/// <summary>Rows of a grid and the columns that may belong to them.</summary>
internal sealed record SquareCandidate(int[] Rows, int[] Columns)
{
    /// <summary>The header row and the label column that match, if labels found it.</summary>
    public (int Row, int Column)? Match { get; init; }

    /// <summary>Whether the labels are the same to the letter.</summary>
    public bool IsExact { get; init; }

    /// <summary>Whether the labels only number the lines, and so may run on into final demand and value added.</summary>
    public bool IsNumbered { get; init; }

    /// <summary>Rows that were paired with a column by their position, between labels that match.</summary>
    public int[] Unmatched { get; init; } = [];

    /// <summary>Rows that were taken out as totals.</summary>
    public int[] Totals { get; init; } = [];

    public int Count => Rows.Length;

    public bool IsInOrder => Columns.Zip(Columns.Skip(1)).All(pair => pair.First < pair.Second);

    public SquareCandidate Keep(Func<int, bool> test) =>
        this with
        {
            Rows = [.. Rows.Where((_, line) => test(line))],
            Columns = [.. Columns.Where((_, line) => test(line))],
        };

    /// <summary>The square without the lines that add up others, in their row and their column alike.</summary>
    /// <param name="endsAtTotal">Whether a total of all before it ends the square, as nothing else shows where it ends.</param>
    public SquareCandidate WithoutTotals(NumberGrid grid, bool endsAtTotal)
    {
        var (ofRows, ofColumns) = grid.Totals(Rows, Columns);
        List<int> kept = [],
            totals = [];
        var keptTotals = new List<double>();
        for (int line = 0; line < Count; line++)
        {
            if (endsAtTotal && kept.Count > 1 && EndsHere(line))
            {
                totals.Add(line);
                break;
            }
            double slack = Sums.Loose * Math.Abs(ofRows[line]);
            var before = Sums.Runs(keptTotals, kept.Count - 1, -1, ofRows[line], slack)
                .Select(run => Array.ConvertAll(run, place => kept[place]));
            int[]? parts =
                ofRows[line] == 0
                    ? null
                    : before
                        .Concat(Sums.Runs(ofRows, line + 1, 1, ofRows[line], slack).Where(run => run.Length > 1))
                        .Concat(AllOthers(line))
                        .FirstOrDefault(run => IsSum(line, run));
            if (parts is null)
            {
                kept.Add(line);
                keptTotals.Add(ofRows[line]);
                continue;
            }
            totals.Add(line);
        }
        return Keep(kept.ToHashSet().Contains) with { Totals = [.. Totals, .. totals.Select(line => Rows[line])] };

        IEnumerable<int[]> AllOthers(int line) =>
            Math.Abs(ofRows.Sum() - 2 * ofRows[line]) <= Sums.Loose * ofRows[line]
                ?
                [
                    [.. Enumerable.Range(0, Count).Where(other => other != line)],
                ]
                : [];

        // Only the block so far is compared, as what follows may be margins. A large one is first tried on its first firm.
        bool EndsHere(int line)
        {
            double first = kept.Sum(other => grid[Rows[kept[0]], Columns[other]]);
            if (Math.Abs(first - grid[Rows[kept[0]], Columns[line]]) > Math.Max(2, 0.05 * first))
                return false;
            var block = Keep(kept.ToHashSet().Contains);
            var (sales, purchases) = grid.Totals(block.Rows, block.Columns);
            return Sums.Agree(grid.Down(Columns[line], block.Rows), sales)
                && Sums.Agree(grid.Across(Rows[line], block.Columns), purchases);
        }

        bool IsSum(int line, int[] parts) =>
            (parts.Count(part => ofRows[part] != 0) > 1 || Count >= 8 && grid.Across(Rows[line], Columns).Distinct().Count() > 4)
            && Math.Abs(parts.Sum(part => ofColumns[part]) - ofColumns[line]) <= Sums.Loose * Math.Abs(ofColumns[line])
            && Sums.Agree(grid.Down(Columns[line], Rows), grid.Totals(Rows, [.. parts.Select(part => Columns[part])]).OfRows)
            && Sums.Agree(
                grid.Across(Rows[line], Columns),
                grid.Totals([.. parts.Select(part => Rows[part])], Columns).OfColumns
            );
    }
}
