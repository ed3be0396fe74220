using static System.FormattableString;

namespace SupplyChain.Experiments.Networks.Reading;

/// <summary>A list with a row for each link: supplier, customer and perhaps flow.</summary>
internal sealed record LinkList(Row Header) : ILayout
{
    public static LinkList? Find(List<Row> top, ImportOptions options)
    {
        var headers = top.FindAll(row => Suppliers(row, options).Count > 0 && Customers(row, options).Count > 0);
        // "From, 2020, To, 2021" above the header is a title.
        var header = headers.Find(row => row[Suppliers(row, options)[0] + 1].Text is not [>= '0' and <= '9', ..])
            ?? headers.FirstOrDefault();
        return header is null ? null : new LinkList(header);
    }

    /// <summary>Whether the header names a supplier, a customer and a flow, and nothing else.</summary>
    public bool IsComplete => Header.Filled.Count() == 3 && Header.Filled.Any(Vocabulary.IsFlow);

    public void Read(Sheet sheet, ImportState state)
    {
        var columns = ChooseColumns(state.Options, state.Log);
        state.Builder.HasFlows = columns.Flow is not null;
        state.Builder.CheckRoom(
            sheet.Lines,
            sheet
                .Below(Header)
                .Where(row => !Vocabulary.IsHouseholds(row[columns.Customer].Text) && !IsNoLink(row, columns, state.Builder))
        );
        var (zeroFlows, passedOver) = (new Tally(), new Tally());
        bool[] hasNumbers = new bool[Header.Cells.Length];

        foreach (var row in sheet.Below(Header))
        {
            if (IsNoLink(row, columns, state.Builder))
                passedOver.Add(row);
            else if (sheet.Separator is null || FitsHeader(row, columns, state.Log))
                ReadLink(row, columns, state, zeroFlows);

            if (columns.Flow is null)
                for (int column = 0; column < hasNumbers.Length; column++)
                    hasNumbers[column] = hasNumbers[column] || (!columns.Has(column) && AmountReader.IsNumber(row[column]));
        }

        Describe(columns, state.Log);
        if (passedOver.Count > 0)
            state.Log.Note($"Passed over as totals, notes or repeated headers: {passedOver}.");
        if (zeroFlows.Count > 0)
            state.Log.Warn($"Links with a flow of 0 were left out: {zeroFlows}.");
        if (state.Options.FlowColumn is null && Array.IndexOf(hasNumbers, true) is >= 0 and int numeric)
            state.Log.Warn(
                $"No flows were read, but column {numeric + 1} ({Name(numeric)}) has numbers. "
                    + "If they are flows, name it flow or set the option flowColumn."
            );
    }

    private static List<int> Suppliers(Row row, ImportOptions options) =>
        Matches(row, options.SupplierColumn, "supplier", Vocabulary.IsSupplier);

    private static List<int> Customers(Row row, ImportOptions options) =>
        Matches(row, options.CustomerColumn, "customer", Vocabulary.IsCustomer);

    /// <summary>The columns with the chosen name; without one, those with the documented name, or else with a synonym.</summary>
    private static List<int> Matches(Row row, string? chosen, string documented, Func<string, bool> isSynonym)
    {
        if (chosen is not null)
            return Where(text => Labels.Key(text) == Labels.Key(chosen));
        return Where(text => Vocabulary.Plain(text) == documented) is [_, ..] exact ? exact : Where(isSynonym);

        List<int> Where(Func<string, bool> test) =>
            [.. Enumerable.Range(0, row.Cells.Length).Where(column => test(row[column].Text))];
    }

    private Columns ChooseColumns(ImportOptions options, ImportLog log)
    {
        bool linksOnly = "none".Equals(options.FlowColumn, StringComparison.OrdinalIgnoreCase);
        var columns = new Columns(
            Only(Suppliers(Header, options), "supplier")!.Value,
            Only(Customers(Header, options), "customer")!.Value,
            linksOnly ? null : Only(Matches(Header, options.FlowColumn, "flow", Vocabulary.IsFlow), "flow")
        );

        if (options.FlowColumn is not null && !linksOnly && columns.Flow is null)
            log.Fault(
                Header,
                null,
                $"There is no column {Wording.Quote(options.FlowColumn)}, " + $"only {Wording.List(Header.Filled)}.",
                "flowColumn"
            );
        if (columns.Supplier == columns.Customer || columns.Flow == columns.Supplier || columns.Flow == columns.Customer)
            log.Fault(Header, null, "Supplier, customer and flow must be different columns.");
        if (options.FinalDemandColumns is not null)
            log.Fault(
                Header,
                null,
                "finalDemandColumns is for tables. In a list, " + "final demand is a link to households.",
                "finalDemandColumns"
            );
        log.ThrowIfFaulty();
        return columns;

        int? Only(List<int> matches, string role)
        {
            if (matches.Count > 1)
            {
                string names = Wording.List(matches.Select(column => Header[column].Text));
                log.Fault(
                    Header,
                    matches[1],
                    $"The columns {names} could each be the {role}. Rename one, " + $"or set the option {role}Column.",
                    role + "Column"
                );
            }
            return matches.Count == 0 ? null : matches[0];
        }
    }

    private bool IsNoLink(Row row, Columns columns, NetworkBuilder builder)
    {
        var (supplier, customer) = (row[columns.Supplier].Text, row[columns.Customer].Text);
        if (supplier.Length == 0 || customer.Length == 0)
            return Vocabulary.IsFootnote(row)
                || (supplier + customer is "" ? row.Filled.Any(Vocabulary.IsTotal) : Vocabulary.IsTotal(supplier + customer));
        bool repeatsHeader = supplier == Header[columns.Supplier].Text && customer == Header[columns.Customer].Text;
        return (repeatsHeader || (supplier == customer && Vocabulary.IsTotal(supplier))) && !builder.Knows(supplier);
    }

    // An unquoted "1,5" or "Acme, Inc." pushes the rest of its row one column on.
    private bool FitsHeader(Row row, Columns columns, ImportLog log)
    {
        int width = Header.Cells.Length;
        bool splitNumber =
            columns.Flow is { } flow
            && row[flow + 1].Text is [>= '0' and <= '9', ..]
            && (row.Cells.Length > width || (Header[flow + 1].IsEmpty && row[flow + 1].Text.All(char.IsAsciiDigit)));
        if (!splitNumber && row.FirstFilledFrom(width) < 0)
            return true;
        log.Fault(
            row,
            splitNumber ? columns.Flow + 1 : row.FirstFilledFrom(width),
            "The row has more values than the header has names. Put quotes round a name or a number that contains the separator."
        );
        return false;
    }

    private static void ReadLink(Row row, Columns columns, ImportState state, Tally zeroFlows)
    {
        var (_, log, amounts, builder) = state;
        string? supplier = Firm(columns.Supplier, "supplier"),
            customer = Firm(columns.Customer, "customer");
        double? amount =
            columns.Flow is not { } column ? 1
            : IsGiven(column, "flow") ? amounts.Read(row, column)
            : null;
        if (supplier is null || customer is null || amount is not { } flow)
            return;

        if (Vocabulary.IsHouseholds(supplier))
        {
            log.Fault(row, columns.Supplier, $"{Wording.Quote(supplier)} stands for final demand, and cannot be a supplier.");
        }
        else if (Vocabulary.IsHouseholds(customer))
        {
            builder.AddFinalDemand(builder.Firm(supplier), columns.Flow is null ? 0 : flow, row);
        }
        else if (flow < 0)
        {
            log.Fault(row, columns.Flow, Wording.NegativeFlow(row[columns.Flow!.Value], supplier, customer));
        }
        else
        {
            var (from, to) = (builder.Firm(supplier), builder.Firm(customer));
            if (flow > 0)
                builder.AddLink(from, to, flow, row);
            else
                zeroFlows.Add(row);
        }

        string? Firm(int at, string role) => IsGiven(at, role) ? Labels.Read(row, at, log) : null;

        bool IsGiven(int at, string role)
        {
            if (row[at].IsEmpty)
                log.Fault(row, at, $"The {role} is missing.");
            return !row[at].IsEmpty;
        }
    }

    private void Describe(Columns columns, ImportLog log)
    {
        string flows = columns.Flow is { } flow ? $"flows in {Name(flow)}" : "no flows";
        log.Note(
            $"A list of links with its header in row {Header.Number}: suppliers in {Name(columns.Supplier)}, "
                + $"customers in {Name(columns.Customer)}, {flows}."
        );
        var unused = Header
            .Cells.Where((cell, column) => !cell.IsEmpty && !columns.Has(column))
            .Select(cell => cell.Text)
            .ToList();
        if (unused.Count > 0)
            log.Note($"Columns not used: {Wording.List(unused)}.");
    }

    private string Name(int column) => Wording.Quote(Header[column].Text);

    private sealed record Columns(int Supplier, int Customer, int? Flow)
    {
        public bool Has(int column) => column == Supplier || column == Customer || column == Flow;
    }

    private sealed class Tally
    {
        private int _first;

        public int Count { get; private set; }

        public void Add(Row row) => _first = Count++ == 0 ? row.Number : _first;

        public override string ToString() =>
            Count == 1 ? Invariant($"row {_first}") : Invariant($"{Count:N0} rows, from row {_first}");
    }
}
