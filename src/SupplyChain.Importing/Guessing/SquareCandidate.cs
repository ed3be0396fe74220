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

    /// <summary>Whether further labels match, but only after some that do not.</summary>
    public bool EndsAtGap { get; init; }

    /// <summary>Rows that were paired with a column by their position, between labels that match.</summary>
    public int[] Unmatched { get; init; } = [];

    /// <summary>Rows whose label is one letter off their column's.</summary>
    public int[] Misspelt { get; init; } = [];

    public int Count => Rows.Length;

    public bool IsNamed => Match is not null && !IsNumbered;

    public bool IsInOrder => Columns.Zip(Columns.Skip(1)).All(pair => pair.First < pair.Second);

    public bool Contains(SquareCandidate other) => !other.Rows.Zip(other.Columns).Except(Rows.Zip(Columns)).Any();

    public bool Extends(SquareCandidate other) => Count > other.Count && Contains(other);

    public SquareCandidate Keep(Func<int, bool> test) => this with { Rows = Kept(Rows, test), Columns = Kept(Columns, test) };

    /// <summary>The square up to each total of all before it, and last the whole. None has a line that adds up others.</summary>
    public IEnumerable<SquareCandidate> WithoutTotals(NumberGrid grid)
    {
        double[] sales = grid.Totals(Rows, Columns).OfRows;
        var (kept, keptSales) = (new List<int>(), new List<double>());
        for (int line = 0; line < Count; line++)
        {
            // Only the block so far is compared, as what follows may be margins. It is first tried on its first firm.
            double first = kept.Sum(other => grid[Rows[kept[0]], Columns[other]]);
            bool isNear = kept.Count > 1 && Math.Abs(first - grid[Rows[kept[0]], Columns[line]]) <= Math.Max(2, 0.05 * first);
            if (isNear && Keep(kept.ToHashSet().Contains) is var block && block.AddsUpTo(grid, Rows[line], Columns[line], block))
                yield return block;

            double slack = Sums.Loose * Math.Abs(sales[line]);
            var runs = Sums.Runs(keptSales, kept.Count - 1, -1, sales[line], slack)
                .Select(run => Array.ConvertAll(run, place => kept[place]))
                .Concat(Sums.Runs(sales, line + 1, 1, sales[line], slack).Where(run => run.Length > 1));
            if (Math.Abs(sales.Sum() - 2 * sales[line]) <= slack)
                runs = runs.Append([.. Enumerable.Range(0, Count).Except([line])]);
            if (sales[line] != 0 && runs.Any(run => IsSum(line, run)))
                continue;
            kept.Add(line);
            keptSales.Add(sales[line]);
        }
        yield return Keep(kept.ToHashSet().Contains);

        bool IsSum(int line, int[] parts) =>
            (parts.Count(part => sales[part] != 0) > 1 || (Count >= 8 && grid.Across(Rows[line], Columns).Distinct().Count() > 4))
            && Keep(parts.ToHashSet().Contains).AddsUpTo(grid, Rows[line], Columns[line], this);
    }

    private static int[] Kept(int[] places, Func<int, bool> test) => [.. places.Where((_, line) => test(line))];

    private bool AddsUpTo(NumberGrid grid, int row, int column, SquareCandidate within) =>
        Sums.Agree(grid.Across(row, within.Columns), grid.Totals(Rows, within.Columns).OfColumns)
        && Sums.Agree(grid.Down(column, within.Rows), grid.Totals(within.Rows, Columns).OfRows);
}
