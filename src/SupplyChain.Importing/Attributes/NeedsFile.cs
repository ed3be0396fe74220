namespace SupplyChain.Importing.Attributes;

/// <summary>A table with inputs as rows and buyers as columns, each a firm or a sector. An input may be a product too.</summary>
internal sealed class NeedsFile(SupplyNetwork network, ImportOptions options) : IAttributeFile
{
    private readonly NameIndex _buyers = new(network, network.FirmAttributes.Sectors),
        _inputs = new(network, (network.FirmAttributes.Sectors ?? []).Concat(network.LinkAttributes.Products ?? []));

    public string Expected =>
        "A table of needs has the network's firms or sectors as its header, which are the buyers, and their inputs as its rows.";

    public (SheetRow Row, int Rate)? FindHeader(Sheet sheet) =>
        sheet.Top(40).MaxBy(Buyers) is { } row && Buyers(row) > 0 ? (row, Buyers(row)) : null;

    public SupplyNetwork Read(Sheet sheet, SheetRow header, ImportLog log)
    {
        var rows = sheet.Below(header).Where(row => !Vocabulary.IsFootnote(row)).ToList();
        int last = header.Cells.Length - 1,
            labels = Enumerable.Range(0, Math.Min(4, last)).Append(last).MaxBy(column => _inputs.CountIn(rows, column));
        var buyers = new Dictionary<string, int>();
        foreach (int column in labels == last ? Enumerable.Range(0, last) : Enumerable.Range(labels + 1, last - labels))
        {
            bool mayBeBuyer =
                _buyers.Find(header[column].Text) is not null
                || rows.Exists(row => AttributeKind.LinkNeed.Parse(row[column]) is not null);
            if (mayBeBuyer && _buyers.Read(header, column) is { } buyer && !buyers.TryAdd(buyer, column))
                log.Fault(header, column, $"Two columns have the label {Quote(buyer)}.");
        }

        var inputs = new Dictionary<string, SheetRow>();
        foreach (var row in rows)
        {
            if (_inputs.Read(row, labels) is not { } input)
                continue;
            if (!inputs.TryAdd(input, row))
                log.Fault(row, labels, $"{Quote(input)} is also the label of row {inputs[input].Number}.");
            if (row.FirstFilledFrom(header.Cells.Length) is >= 0 and int beyond)
                log.Fault(row, beyond, "The row has more values than the header has names.");
        }
        var cells = inputs.Values.SelectMany(row => buyers.Values.Select(column => (row.Number, Cell: row[column])));
        if (cells.Where(each => !each.Cell.IsUnsaid() && NeedIn(each.Cell) is null).ToList() is [var (first, cell), ..] bad)
            log.Warn($"{Count(bad.Count, "cell")} left out, from row {first}: {AttributeKind.LinkNeed.Complaint(cell)}");
        _buyers.Report("firm or sector", log);
        _inputs.Report("firm, sector or product", log);

        object?[] needs = [.. Enumerable.Range(0, network.Links.Count).Select(NeedOf)];
        int said = needs.Count(need => need is not null);
        if (said == 0)
            log.Fault(header, null, $"The table gives the need of no link. {Expected}");
        string[] counts = [.. Enum.GetValues<Need>().Select(level => Whole(needs.Count(need => level.Equals(need))))];
        log.Note(
            $"Needs for {Whole(said)} of {Whole(needs.Length)} links: {counts[0]} critical, {counts[1]} important and {counts[2]} optional."
        );
        if (said < needs.Length && !AttributeKind.LinkNeed.IsIn(network))
            log.Warn(
                $"The table gives no need for {Count(needs.Length - said, "link")}. Those are critical, unless the parameter assumedNeed says otherwise."
            );
        return network.WithValues(attribute => attribute == AttributeKind.LinkNeed ? link => needs[link] : null);

        // The most specific cell that says something counts.
        object? NeedOf(int link)
        {
            var (supplier, customer) = network.Links[link];
            var sectors = network.FirmAttributes.Sectors;
            ReadOnlySpan<string?> goods = [network.Labels[supplier], network.LinkAttributes.Products?[link], sectors?[supplier]];
            foreach (string? buyer in (ReadOnlySpan<string?>)[network.Labels[customer], sectors?[customer]])
                foreach (string? input in buyers.ContainsKey(buyer ?? "") ? goods : [])
                    if (inputs.TryGetValue(input ?? "", out var row) && NeedIn(row[buyers[buyer!]]) is { } need)
                        return need;
            return null;
        }
    }

    private int Buyers(SheetRow row) =>
        row.Cells.Skip(1).Select(cell => _buyers.Find(cell.Text)).OfType<string>().Distinct().Count();

    private object? NeedIn(SheetCell cell) => AttributeKind.LinkNeed.Parse(cell, options.DecimalMark);
}
