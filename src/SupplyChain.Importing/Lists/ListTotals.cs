namespace SupplyChain.Importing.Lists;

/// <summary>One row of a list, as read. A customer of null is the households.</summary>
internal readonly record struct Sale(SheetRow Row, string Supplier, string? Customer, double Flow);

/// <summary>Holds back a list's rows that name a total, until the sums show whether they are totals or a firm's sales.</summary>
internal sealed class ListTotals(ListColumns columns, NetworkBuilder builder, ImportState state)
{
    private const double Rounding = 0.005;
    private const string Households = "",
        IfFirm = "If a firm has such a name, put an apostrophe before it.",
        Mismatch =
            "is a sum of other rows elsewhere in the file, but not here. Remove the totals; if it is a firm, put an apostrophe before its name.";

    private readonly List<Held> _held = [];
    private readonly Dictionary<string, Sum> _sales = [],
        _purchases = [];
    private Sum _sinceLastTotal,
        _all;

    /// <summary>Whether the row has a total on one side and no firm on the other, as in "Total,All".</summary>
    public bool NamesNoFirm(SheetRow row) =>
        (IsTotal(row, columns.Supplier) || IsTotal(row, columns.Customer))
        && IsTotalOrPlaceholder(row, columns.Supplier)
        && IsTotalOrPlaceholder(row, columns.Customer)
        && row[columns.Supplier].Text != row[columns.Customer].Text;

    public bool HoldBack(Sale sale)
    {
        int? column =
            IsTotal(sale.Row, columns.Customer) || IsTotalOf(sale.Supplier, sale.Customer) ? columns.Customer
            : IsTotal(sale.Row, columns.Supplier) ? columns.Supplier
            : null;
        if (column is not null)
            _held.Add(new Held(sale, column.Value, _sinceLastTotal));
        _sinceLastTotal = column is null ? _sinceLastTotal.Plus(sale.Flow) : default;
        return column is not null;
    }

    /// <summary>Reports on the rows held back, and gives those that are sales after all.</summary>
    public List<Sale> Settle()
    {
        if (_held.Count == 0)
            return [];
        AddUpSales();
        var (firms, log) = (new List<Held>(), state.Log);
        foreach (var named in _held.GroupBy(held => NamesNoFirm(held.Sale.Row) ? null : held.Name))
        {
            // One amount equals another by chance too often to prove anything.
            bool isProven = named.Any(held => TermsAddedUpBy(held) > 1),
                areTotals =
                    named.Key is null
                    || named.All(held => TermsAddedUpBy(held) > 0 && (isProven || held.Column == columns.Customer));
            foreach (var (held, row, isSum) in named.Select(held => (held, held.Sale.Row, TermsAddedUpBy(held) > 0)))
            {
                if (areTotals && isSum && (isProven || named.Key is null))
                    log.NoteOf(row.Number, "Passed over as sums of other rows: ");
                else if (areTotals)
                    log.WarnOf(row.Number, "Left out as totals, though the sums do not prove it: ", $". {IfFirm}");
                else if (!isProven)
                    firms.Add(held);
                else if (!isSum)
                    log.Fault(row, held.Column, $"{Quote(held.Name)} {Mismatch}");
            }
        }
        log.WarnOf(firms.Select(held => held.Name).Distinct(), list =>
            $"Read as firms, as their rows are not sums of several others: {list}, from row {firms[0].Sale.Row.Number}. If they are totals, remove the rows."
        );
        return firms.ConvertAll(held => held.Sale);
    }

    private static bool IsTotal(SheetRow row, int column) => ListVocabulary.Total().IsMatch(row[column].Text);

    private static bool IsTotalOrPlaceholder(SheetRow row, int column) =>
        IsTotal(row, column) || ListVocabulary.Placeholder().IsMatch(row[column].Text);

    // A spreadsheet's subtotals are called "Mine Total".
    private static bool IsTotalOf(string supplier, string? customer) =>
        customer is not null
        && customer.StartsWith(supplier, StringComparison.Ordinal)
        && customer.AsSpan(supplier.Length) is [' ', .. var rest]
        && ListVocabulary.Total().IsMatch(rest);

    private void AddUpSales()
    {
        foreach (var (supplier, customer, flow) in builder.Sales)
        {
            _sales[supplier] = _sales.GetValueOrDefault(supplier).Plus(flow);
            _purchases[customer ?? Households] = _purchases.GetValueOrDefault(customer ?? Households).Plus(flow);
            _all = _all.Plus(flow);
        }
    }

    /// <summary>How many amounts the row is the sum of; 0 if it matches no sum.</summary>
    private int TermsAddedUpBy(Held held)
    {
        if (columns.Flow is null)
            return 0;
        var sale = held.Sale;
        Sum[] sums =
            NamesNoFirm(sale.Row) ? [held.Above, _all]
            : held.Column == columns.Customer ? [_sales.GetValueOrDefault(sale.Supplier)]
            : [_purchases.GetValueOrDefault(sale.Customer ?? Households)];
        return sums.Max(sum => Math.Abs(sum.Amount - sale.Flow) <= Rounding * Math.Abs(sale.Flow) ? sum.Terms : 0);
    }

    /// <param name="Above">The sales since the total before this one.</param>
    private sealed record Held(Sale Sale, int Column, Sum Above)
    {
        public string Name => Sale.Row[Column].Text;
    }

    private readonly record struct Sum(double Amount, int Terms)
    {
        public Sum Plus(double amount) => new(Amount + amount, Terms + 1);
    }
}
