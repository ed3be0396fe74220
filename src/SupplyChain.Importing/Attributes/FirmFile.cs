namespace SupplyChain.Importing.Attributes;

/// <summary>A table with a row for each firm, and a column for each attribute.</summary>
internal sealed class FirmFile(SupplyNetwork network, ImportOptions options) : IAttributeFile
{
    private readonly NameIndex _firms = new(network);

    public string Expected =>
        "A table of firms needs a column of their labels, and one that is headed by an attribute, such as name, sector, region, stock "
        + "or finalDemand. Name a column with another header by its option, such as nameColumn.";

    /// <summary>The columns, once they have been found.</summary>
    public FirmColumns? Columns { get; private set; }

    /// <summary>The row that names most attributes, or else the one above the first firm, which rates 1.</summary>
    public static (SheetRow Row, int Rate)? FindHeader(Sheet sheet, NameIndex firms, ImportOptions options)
    {
        var top = sheet.Top(40);
        var stated = FirmColumns.Options.Where(options.Has).Select(option => options[option]!).ToList();
        var rows = top.Where(row => options["headerRows"] is null || row.Number == options.Rows("headerRows").LastOrDefault());
        if (rows.MaxBy(Rate) is { } best && (Rate(best) > 0 || options["headerRows"] is not null))
            return (best, 1 + 10 * Rate(best));
        int first = top.FindIndex(row => row.Filled.Take(4).Any(text => firms.Find(text) is not null));
        return first < 0 ? null
            : first > 0 && top[first - 1].Filled.Count() > 1 ? (top[first - 1], 1)
            : (new(top[first].Number - 1, [.. top[first].Cells.Select(_ => SheetCell.Empty)]), 1);

        int Rate(SheetRow row) =>
            stated.Count(name => row.Headed(name).Count > 0)
            + (row.Filled.Count() < 2 ? 0 : row.Filled.Take(100).Count(text => FirmColumns.KindUnder(text) is not null));
    }

    public (SheetRow Row, int Rate)? FindHeader(Sheet sheet) => FindHeader(sheet, _firms, options);

    public SupplyNetwork Read(Sheet sheet, SheetRow header, ImportLog log)
    {
        int labels = FirmColumns.LabelsIn(header, [.. sheet.Below(header).Take(200)], _firms, options);
        var columns = Columns = new(header, labels, options.Or("firmStockColumn", options["stockColumn"]));
        if (columns.IsEmpty)
            log.Fault(header with { Number = Math.Max(1, header.Number) }, null, Expected);
        log.WarnOf(columns.Unused, list => $"Columns not used: {list}.");

        var numbers = network.Labels.Index().ToDictionary(firm => firm.Item, firm => firm.Index);
        var rows = new Dictionary<int, SheetRow>();
        foreach (var row in sheet.Below(header).Where(row => _firms.Find(row[labels].Text) is not null || !columns.IsAside(row)))
        {
            if (!Fits(row, header, sheet, log) || _firms.Read(row, labels) is not { } label)
                continue;
            if (rows.TryAdd(numbers[label], row))
                columns.Add(numbers[label], row);
            else if (!row.Filled.SequenceEqual(rows[numbers[label]].Filled))
                log.Fault(row, labels, $"{Quote(label)} has row {rows[numbers[label]].Number} as well.");
        }
        _firms.Report("firm", log);
        if (rows.Count == 0)
            log.Fault(header, null, "The file has a header, but no firm of the network under it.");

        var state = new ImportState(options, new(), log);
        columns.Finish(network.Firms, state, sheet.Separator);
        var described = columns.AddTo(network, [.. Enumerable.Range(0, network.Firms)], log);
        return WithFinalDemand(AttributeColumn.JoinSpellings(described, log), columns, state);
    }

    /// <summary>Notes a fault if a separator within a value has pushed the rest of the row on.</summary>
    public static bool Fits(SheetRow row, SheetRow header, Sheet sheet, ImportLog log)
    {
        if (sheet.Separator is null || row.FirstFilledFrom(header.Cells.Length) is not (>= 0 and int beyond))
            return true;
        log.Fault(row, beyond, $"The row has more values than the header has names. {RowWidths.Remedy}");
        return false;
    }

    private SupplyNetwork WithFinalDemand(SupplyNetwork described, FirmColumns columns, ImportState state)
    {
        var log = state.Log;
        double[]? sales = network.Flows is { } flows ? NetworkBuilder.Sum(network.Firms, network.Links, flows) : null;
        var given = columns.FinalDemand(sales, state);
        if (sales is null || given.Count == 0)
            return described;
        foreach (int firm in given.Keys.Where(firm => given[firm] == 0 && sales[firm] == 0))
            columns.Fault(firm, "The firm sells to no other, so this leaves it without output.", log);

        var own = network.FinalDemand;
        int changed = given.Count(firm => Math.Abs(own?[firm.Key] - firm.Value ?? 0) > 1e-9 * (own?[firm.Key] + sales[firm.Key]));
        if (changed > 0)
            log.Warn($"The network's own final demand was replaced for {Count(changed, "firm")}.");
        var demand = Enumerable.Range(0, network.Firms).Select(DemandOf).ToList();
        if (demand.Count(amount => amount is null) is > 0 and int open)
        {
            log.Note($"{Count(open, "firm")} without final demand will get it from the parameter inputShare.");
            return described.With(described.FirmAttributes with { FinalDemand = demand });
        }
        var whole = new SupplyNetwork(network.Labels, network.Links, network.Flows, demand.OfType<double>());
        return whole.With(described.FirmAttributes with { FinalDemand = null }, described.LinkAttributes);

        double? DemandOf(int firm) =>
            given.TryGetValue(firm, out double amount) ? amount : own?[firm] ?? network.FirmAttributes.FinalDemand?[firm];
    }
}
