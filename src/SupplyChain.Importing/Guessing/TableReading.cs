namespace SupplyChain.Importing.Guessing;

/// <summary>All that follows from taking a candidate for the square: its headings, its margins, its accounts and so a layout.</summary>
internal sealed class TableReading
{
    public TableReading(NumberGrid grid, SquareCandidate square, ImportOptions options)
    {
        (Grid, Square, Options, Headings) = (grid, square, options, new(grid, square, options));
        int[] headed = [.. TableLayout.PairByLabel(Headings.Firms, square.Columns, Headings.Rows).OfType<int>().Distinct()];
        if (Headings.Label is not null && options["pairBy"] != "position" && headed.Length == square.Count)
            Square = square with { Columns = headed };

        var (sales, purchases) = grid.Totals(Square.Rows, Square.Columns);
        var (demand, imports, output) = (Stated("finalDemandColumns"), Stated("importsColumns"), Stated("outputColumn"));
        bool isStated = options["finalDemandColumns"] is not null;
        // Stated imports are part of the accounts whatever they are called, and a stated total is no final demand.
        var columns = ColumnsBeside()
            .Where(line => demand.Contains(line.Place) || imports.Contains(line.Place) || HoldsAmounts(line, purchases))
            .Select(line => isStated ? line : Rename(Rename(line, imports, "Imports"), output, "Total output"));
        Uses = new([.. columns], sales);

        var rows = Enumerable.Range(Headings.FirstBelow, grid.Count - Headings.FirstBelow).Except(Square.Rows);
        OtherRows = [.. rows.Where(row => Square.Columns.Any(column => grid.IsNumber(row, column)))];
        var costs = OtherRows.Where(row => !IsSubtotal(RowAt(row), row, sales, Square.Rows, RowAt));
        var nearest = costs.OrderBy(row => row < Square.Rows[^1]).Take(300).Select(LineOf);
        Costs = new([.. nearest.Select(line => Rename(line, options.Rows("importsRow"), "Imports"))], purchases);
        var roles = Uses.Lines.Where(line => demand.Contains(line.Place) || imports.Contains(line.Place));
        Accounts = new(Uses, Costs, isStated ? roles.ToDictionary(use => use, use => demand.Contains(use.Place) ? 1 : -1) : null);
        IsBalanced = Accounts.Balance([0, Square.Count - 1, .. Unmatched]);

        List<int> Stated(string option) =>
            options.Columns(option, [.. Headings.Rows, TableLayout.Blank(grid.Width)], at => !square.Columns.Contains(at));

        double[] RowAt(int row) => grid.Across(row, Square.Columns);

        MarginLine LineOf(int row) =>
            new(Number(row), NameOf(row), RowAt(row), Vocabulary.CodeAmong(grid.Labels(row, Square.Columns.Min())));

        static MarginLine Rename(MarginLine line, List<int> places, string name) =>
            places.Contains(line.Place) ? new(line.Place, name, line.Amounts) : line;
    }

    public NumberGrid Grid { get; }
    public SquareCandidate Square { get; }
    public ImportOptions Options { get; }
    public Headings Headings { get; }
    public Margin Uses { get; }
    public Margin Costs { get; }
    public Accounts Accounts { get; }

    /// <summary>Whether the accounts balance, also at the ends and wherever the labels differ.</summary>
    public bool IsBalanced { get; }

    public bool IsProven => IsBalanced && Accounts.FinalDemand.Sum(use => use.Total) > 0;

    /// <summary>The firms whose row and column were paired by their position.</summary>
    public IEnumerable<int> Unmatched => Square.Unmatched.Intersect(Square.Rows).Select(row => Square.Rows.IndexOf(row));

    /// <summary>The rows under the header that have amounts in the square's columns, but are no firms.</summary>
    public List<int> OtherRows { get; }

    public string Range =>
        Ranges.Square(Number(Square.Rows[0]), Square.Columns.Min(), Number(Square.Rows[^1]), Square.Columns.Max());

    public string NameOf(int row) =>
        Grid.NameOf(row, Square.Columns.Min()) is not "" and var name ? name : Grid.Text(row, Headings.Label ?? 0);

    public string Letters(IEnumerable<MarginLine> columns) =>
        Ranges.OfColumns(columns.Select(column => column.Place), Headings.Rows);

    public ImportOptions Layout()
    {
        var layout = Options.Or("square", Range);
        var (top, left, bottom, right) = layout.Square()!.Value;
        var rows = Enumerable.Range(0, Grid.Count).Except(Square.Rows).Select(Number);
        var columns = Enumerable.Range(left, right - left + 1).Except(Square.Columns);
        // The row of output falls short of the uses if the imports under it are not to be taken out.
        var output = Accounts.ImportsRows.Count > 0 && Options.IsNone("importsRow") ? null : Accounts.OutputRow;
        return layout
            .Or("headerRows", Ranges.OfRows(Headings.Rows.Select(row => row.Number)))
            .Or("labelColumn", Letter(Headings.Label))
            .Or("nameColumn", Letter(Headings.Name))
            .Or("regionColumn", Letter(Headings.Region))
            .Or("nameRow", Ranges.OfRows(Headings.NameRow is { } names ? [names.Number] : []))
            .Or("pairBy", Square.IsInOrder ? "position" : "label")
            .Or("ignoredRows", Ranges.OfRows(rows.Where(row => row >= top && row <= bottom)))
            .Or("ignoredColumns", Ranges.OfColumns(columns, Headings.Rows))
            .Or("finalDemandColumns", Letters(Accounts.FinalDemand))
            .Or("importsColumns", Letters(Accounts.Imports))
            .Or("importsRow", Ranges.OfRows(Accounts.ImportsRows.Select(row => row.Place)))
            .Or("outputColumn", Letter(Accounts.OutputColumn?.Place))
            .Or("outputRow", Ranges.OfRows(output is null ? [] : [output.Place]))
            .Or("costRows", Ranges.OfRows(Accounts.CostRows.Select(row => row.Place)));

        string Letter(int? column) => Ranges.OfColumns(column is null ? [] : [column.Value], Headings.Rows);
    }

    /// <summary>Whether a line among the firms adds up some that stand right before or after it.</summary>
    private static bool IsSubtotal(double[] amounts, int place, double[] totals, int[] firms, Func<int, double[]> amountsAt)
    {
        // A square with subtotals may end in one.
        int next = firms.Count(firm => firm < place),
            last = firms.Max();
        if (place > last + (last - firms.Min() < firms.Length ? 0 : 1))
            return false;
        var runs = Sums.Parts(amounts, totals, Firm, next - 1, -1).Concat(Sums.Parts(amounts, totals, Firm, next, 1));
        bool isSum = runs.Any(run => (run.Length > 1 || amounts.Length >= Sums.Convincing) && (place < last || run[0] > 0));
        return amounts.All(amount => amount == 0) || (isSum && amounts.Distinct().Count() > 1);

        double[] Firm(int firm) => amountsAt(firms[firm]);
    }

    private int Number(int row) => Grid.Row(row).Number;

    private IEnumerable<MarginLine> ColumnsBeside()
    {
        var (right, label, all) = (Square.Columns.Max(), Headings.Label, Enumerable.Range(0, Grid.Width));
        // Where the labels come last, the table runs from right to left.
        bool isMirrored = label > right && !all.Any(column => column > right && Grid.IsNumber(Square.Rows[0], column));
        return from column in (isMirrored ? all.Reverse() : all).Except([.. Square.Columns, label ?? -1, Headings.Region ?? -1])
               let name = TableLayout.NameOf(column, Headings.Rows)
               let isUse = Vocabulary.IsAllFinalDemand(name)
                   || Vocabulary.IsHouseholds(name)
                   || (column < label && Vocabulary.IsFinalDemand(name))
               let code = Vocabulary.CodeAmong(Headings.Rows.Select(row => row[column].Text))
               select new MarginLine(column, name, Grid.Down(column, Square.Rows), code)
               {
                   IsAstray = !isMirrored && column < right && !isUse,
               };
    }

    private bool HoldsAmounts(MarginLine line, double[] purchases)
    {
        var (rows, column, isStated) = (Square.Rows, line.Place, Options.Square() is not null);
        bool counts =
            NumberGrid.IsNumbering(line.Amounts) && (rows.Length > 3 || (line.IsAstray && line.Amounts[0] is 1 or > 1900));
        bool repeatsLabels = Headings.Label is not null && Headings.Texts(column).SequenceEqual(Headings.Texts(Headings.Label));
        if (Vocabulary.IsDescriptive(line.Name) || (!line.IsNamedUse && !line.IsNamedTotal && (counts || repeatsLabels)))
            return false;
        // Among the firms, a subtotal is passed over. Before them, so is what stands among the labels.
        bool isPassedOver =
            column > Square.Columns.Min()
                ? IsSubtotal(line.Amounts, column, purchases, Square.Columns, other => Grid.Down(other, rows))
                : line.IsZero
                    || column < Headings.Label
                    || (!line.IsNamedTotal && (line.Name == "" || isStated || Square.Match is null));
        if (isPassedOver && (line.IsAstray || (column > Square.Columns.Max() && !line.IsZero)))
            return false;
        // Text in a column that is named as a use is a fault to report, not a reason to leave it out.
        var (numbers, texts) = (rows.Count(row => Grid.IsNumber(row, column)), rows.Count(row => Grid.IsText(row, column)));
        bool isMistyped = numbers > 0 || (Headings.Rows.Count == 1 && !Vocabulary.IsUnavailable(Grid.Text(rows[0], column)));
        bool isMeant = Vocabulary.IsMemo(line.Name) || (line.IsNamedUse && isMistyped);
        return numbers >= Math.Max(1, texts) || (texts > 0 && isMeant);
    }
}
