namespace SupplyChain.Importing.Lists;

/// <summary>The columns in which a list of links has its suppliers, customers and flows.</summary>
internal sealed record ListColumns(int Supplier, int Customer, int? Flow)
{
    public bool Has(int column) => column == Supplier || column == Customer || column == Flow;

    /// <summary>The first columns that fit, or null if the row cannot be a header.</summary>
    public static ListColumns? Guess(SheetRow row, ImportOptions options, bool mayBeBill = false) =>
        Ends(row, options, mayBeBill) is ([var supplier, ..], [var customer, ..])
            ? new(supplier, customer, Flows(row, options) is [var flow, ..] ? flow : null)
            : null;

    /// <summary>The only columns that fit; where several do, the file is refused.</summary>
    public static ListColumns Choose(SheetRow header, ImportOptions options, ImportLog log)
    {
        var (suppliers, customers) = Ends(header, options, mayBeBill: true);
        var (supplier, customer) = (Only(suppliers, "supplier")!.Value, Only(customers, "customer")!.Value);
        int? flow = options.IsNone("flowColumn") ? null : Only(Flows(header, options), "flow");
        if (flow is null && options.Has("flowColumn") && options["flowColumn"] is { } name)
            log.Fault(header, null, $"There is no column {Quote(name)}, only {List(header.Filled)}.", "flowColumn");
        if (supplier == customer || flow == supplier || flow == customer)
            log.Fault(header, null, "Supplier, customer and flow must be different columns.");
        log.ThrowIfFaulty();
        return new(supplier, customer, flow);

        int? Only(List<int> matches, string role)
        {
            string cause = $"The columns {List(matches.Select(column => header[column].Text))} could each be the {role}.";
            if (matches.Count > 1)
                log.Fault(header, matches[1], $"{cause} Rename one, or set the option {role}Column.", role + "Column");
            return matches.Count == 0 ? null : matches[0];
        }
    }

    /// <summary>Whether a header is the documented name with nothing added, as "Supplier #" has.</summary>
    public static bool IsExactly(string header, string name) =>
        header.AsSpan().Trim("*_\"' ").Equals(name, StringComparison.OrdinalIgnoreCase);

    // An indented bill may have no column of parents. Its levels then stand for them.
    private static (List<int> Suppliers, List<int> Customers) Ends(SheetRow row, ImportOptions options, bool mayBeBill)
    {
        bool mayBeLetter = options["headerRows"] is not null;
        var supplier = Named(row, options["supplierColumn"], mayBeLetter);
        var customer = options.IsNone("customerColumn") ? [] : Named(row, options["customerColumn"], mayBeLetter);
        var suppliers = supplier ?? Firms(row, "supplier", ListVocabulary.Supplier(), ListVocabulary.MentionOfSupplier());
        var customers = customer ?? Firms(row, "customer", ListVocabulary.Customer(), ListVocabulary.MentionOfCustomer());
        if ((suppliers.Count > 0 && customers.Count > 0) || !mayBeBill || row.Cells.Any(AmountReader.IsNumber))
            return (suppliers, customers);
        var parents = customer ?? BillVocabulary.Parents(row);
        if (parents.Count == 0 && !options.IsNone("levelColumn") && !options.Has("customerColumn"))
            parents = Named(row, options["levelColumn"], mayBeLetter: true) ?? BillVocabulary.Levels(row);
        return (supplier ?? BillVocabulary.Parts(row), parents);
    }

    private static List<int> Flows(SheetRow row, ImportOptions options) =>
        Named(row, options.IsNone("flowColumn") ? null : options["flowColumn"], mayBeLetter: true)
        ?? (options.IsBill && BillVocabulary.Quantities(row) is [_, ..] quantities ? quantities : null)
        ?? (row.Where(text => Vocabulary.Plain(text) == "flow") is [_, ..] exact ? exact : row.Where(ListVocabulary.IsFlow));

    // Until the header is known, a letter would make one of any row.
    public static List<int>? Named(SheetRow row, string? chosen, bool mayBeLetter) =>
        chosen is null ? null
        : row.Headed(chosen) is [_, ..] named ? named
        : mayBeLetter && Ranges.Lettered(chosen) is [var column] && column < row.Cells.Length ? [column]
        : [];

    /// <summary>The columns that may name the firm in one role, of the surest kind that the row has.</summary>
    private static List<int> Firms(SheetRow row, string documented, Regex synonym, Regex mention)
    {
        // Most rows that are tried hold amounts.
        if (!row.Filled.Any(text => text.Any(char.IsAsciiLetter)))
            return [];
        if (Headers(text => IsExactly(text, documented)) is [_, ..] exact)
            return exact;

        var found = Headers(synonym.IsMatch);
        // A sector names the firm only in a list of sectors, which has no other such column.
        var others = found.FindAll(column => !ListVocabulary.Sector().IsMatch(row[column].Text));
        found = others.Exists(column => !ListVocabulary.LooseSynonym().IsMatch(row[column].Text)) ? others : found;
        var firm = found.FindAll(column => !ListVocabulary.LooseSynonym().IsMatch(row[column].Text));
        if (firm.Count > 0)
        {
            var numbers = found.FindAll(column => ListVocabulary.Numbering().IsMatch(row[column].Text));
            return firm.TrueForAll(numbers.Contains) ? found : [.. found.Except(numbers)];
        }

        // "Origin" or "Supplier (country)" is taken only where no other header may mean the firm.
        var qualified = Headers(text => synonym.IsMatch(Vocabulary.Squeezed(text)));
        var rivals = Headers(text => mention.IsMatch(text) && ListVocabulary.Identifier().IsMatch(text));
        return qualified.Count == 0 ? [] : [.. (found.Count > 0 ? found : qualified).Union(rivals)];

        // "Source:" leads a value in a title, unless every cell is written so.
        List<int> Headers(Func<string, bool> test) =>
            row.Where(text =>
                text.Length is > 1 and <= Vocabulary.MaxHeaderLength
                && (!text.EndsWith(':') || row.Filled.All(cell => cell.EndsWith(':')))
                && test(text)
            );
    }
}
