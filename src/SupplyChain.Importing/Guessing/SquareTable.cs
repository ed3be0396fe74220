namespace SupplyChain.Importing.Guessing;

/// <summary>An input-output table: a square in which rows supply columns, with final demand after it.</summary>
/// <param name="LabelColumn">The column that holds the rows' labels.</param>
/// <param name="Matches">How many of the first rows have a label that is in the header too.</param>
internal sealed record SquareTable(SheetRow Header, int LabelColumn, int Matches) : ILayout
{
    private const int MaxHeaderRow = 40,
        MaxLabelColumn = 4;

    /// <summary>Finds the row and the column that share the most labels.</summary>
    public static SquareTable? Find(List<SheetRow> top) =>
        top.Take(MaxHeaderRow)
            .SelectMany((header, place) => Candidates(header, top[(place + 1)..]))
            .Where(table => table.Matches > 0)
            .MaxBy(table => table.Matches);

    /// <summary>The header's columns from the labels outwards, which is leftwards where the labels come last.</summary>
    public IEnumerable<int> Columns =>
        LabelColumn > 0 && Header.FirstFilledFrom(LabelColumn + 1) < 0
            ? Enumerable.Range(0, LabelColumn).Reverse()
            : Enumerable.Range(LabelColumn + 1, Header.Cells.Length - LabelColumn - 1);

    public void Read(Sheet sheet, ImportState state)
    {
        var (options, log, amounts, builder) = state;
        if ((options["supplierColumn"] ?? options["customerColumn"] ?? options["flowColumn"]) is not null)
            log.Fault(
                Header,
                null,
                "This is a table, and the options supplierColumn, " + "customerColumn and flowColumn are for lists of links."
            );
        var shape = new TableShape(this, sheet, log);
        var margin = new TableMargin(this, shape, state);
        log.ThrowIfFaulty();
        log.Note(
            $"A table of {Wording.Count(shape.Firms.Count, "firm")} with its header in row {Header.Number}; rows supply columns."
        );

        foreach (var firm in shape.Firms)
            builder.Firm(firm.Label);
        var rows = new List<SheetRow>();
        double[] purchases = new double[shape.Firms.Count];
        var lastIsTotal = new UnnamedTotal(shape.Firms.Count);
        foreach (var row in sheet.Below(Header).TakeWhile(row => row.Number <= shape.Firms[^1].Row))
        {
            int supplier = rows.Count;
            if (row.Number != shape.Firms[supplier].Row)
                continue;
            rows.Add(row with { Cells = [] });

            double sales = 0;
            for (int customer = 0; customer < shape.Firms.Count; customer++)
            {
                int column = shape.Firms[customer].Column;
                double flow = amounts.Read(row, column) ?? 0;
                if (flow < 0)
                {
                    log.Fault(
                        row,
                        column,
                        Wording.NegativeFlow(row[column], shape.Firms[supplier].Label, shape.Firms[customer].Label)
                    );
                }
                if (flow > 0)
                    builder.AddLink(supplier, customer, flow, row);
                lastIsTotal.Add(supplier, customer, flow);
                purchases[customer] += flow;
                sales += flow;
            }
            margin.Read(row, supplier, sales);
        }

        if (lastIsTotal.IsLikely)
        {
            log.Fault(
                rows[^1],
                LabelColumn,
                $"{Wording.Quote(shape.Firms[^1].Label)} is the sum of the other rows and of the other "
                    + "columns, so it looks like a total and not a firm. Name it Total, or remove it."
            );
        }
        if (purchases.Max() is > 0 and < 1)
        {
            log.Warn(
                "Every column of the square adds up to less than 1, as technical coefficients do, but they were read as flows. "
                    + "If they are coefficients, multiply each column by its sector's output."
            );
        }
        double[] finalDemand = margin.FinalDemand();
        for (int firm = 0; firm < rows.Count; firm++)
            builder.AddFinalDemand(firm, finalDemand[firm], rows[firm]);
    }

    private static IEnumerable<SquareTable> Candidates(SheetRow header, List<SheetRow> below)
    {
        var columnOf = new Dictionary<string, int>();
        for (int column = 0; column < header.Cells.Length; column++)
            if (!header[column].IsEmpty)
                columnOf.TryAdd(Labels.Key(header[column].Text), column);

        int last = below.Count == 0 ? 0 : below[0].Cells.Length - 1;
        foreach (int labels in Enumerable.Range(0, Math.Min(MaxLabelColumn, header.Cells.Length)).Append(last).Distinct())
        {
            // A number in the corner is a row of data, as in a list of numbered firms that has no header.
            if (AmountReader.IsNumber(header[labels]))
                continue;
            var matched = below
                .Select(row => (Row: row, Column: columnOf.GetValueOrDefault(Labels.Key(row[labels].Text), labels)))
                .Where(match => match.Column != labels)
                .ToList();
            int numeric = matched.Count(match =>
                AmountReader.IsBlank(match.Row[match.Column]) || AmountReader.IsNumber(match.Row[match.Column])
            );
            if (2 * numeric >= matched.Count)
                yield return new SquareTable(header, labels, matched.DistinctBy(match => match.Column).Count());
        }
    }

    /// <summary>Notices a last row and column that add up the others under a name that is not known as a total.</summary>
    private sealed class UnnamedTotal(int firms)
    {
        private readonly double[] _rowSums = new double[firms],
            _columnSums = new double[firms];
        private readonly double[] _lastColumn = new double[firms],
            _lastRow = new double[firms];

        public bool IsLikely =>
            firms > 2
            && TableMargin.Agree(_lastColumn[..^1], _rowSums[..^1])
            && TableMargin.Agree(_lastRow[..^1], _columnSums[..^1]);

        public void Add(int supplier, int customer, double flow)
        {
            (customer == firms - 1 ? _lastColumn : _rowSums)[supplier] += flow;
            (supplier == firms - 1 ? _lastRow : _columnSums)[customer] += flow;
        }
    }
}
