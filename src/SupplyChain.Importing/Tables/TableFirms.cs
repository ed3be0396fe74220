using System.Buffers;

namespace SupplyChain.Importing.Tables;

/// <summary>Who a table's rows are, and which column belongs to each.</summary>
internal sealed class TableFirms
{
    private static readonly SearchValues<char> Joints = SearchValues.Create("_.:/- ");

    private readonly List<Firm> _firms;

    /// <param name="rows">The firms' rows, cut down to their label, name and region.</param>
    public TableFirms(List<SheetRow> rows, TableLayout layout, ImportState state)
    {
        var (log, all) = (state.Log, Enumerable.Range(0, rows.Count).ToList());
        var header = layout.Headers.Find(row => !row[layout.Square[^1]].IsEmpty) ?? layout.Headers.FirstOrDefault();
        var own = all.ConvertAll(firm =>
            layout.Label is { } column ? Read(rows[firm], 0, column)
            : header is null ? $"{firm + 1}"
            : Read(header, layout.Square[firm], layout.Square[firm])
        );
        string[]? regions =
            layout.Region is { } at && at != layout.Label
                ? FillDown(rows.Select((row, firm) => firm > 0 && row[2].IsEmpty ? "" : Read(row, 2, at)))
                : null;
        // A label that recurs in each region is a sector.
        bool recurs = regions is not null && own.Distinct().Count() < own.Count;
        _firms = all.ConvertAll(
            Firm (firm) =>
                recurs ? new($"{regions![firm]}_{own[firm]}", regions[firm], own[firm])
                : (regions, layout.Region, Split(own[firm])) is (null, not null, var (region, sector))
                    ? new(own[firm], region, sector)
                : new(own[firm], regions?[firm], null)
        );

        var (labels, rowOf) = (Labels, new Dictionary<string, int>());
        foreach (var (label, row) in labels.Zip(rows))
            if (Reading.Labels.Key(label) is not "" and var key && !rowOf.TryAdd(key, row.Number))
                log.Fault(row, layout.Label, $"{Quote(label)} is also the label of row {rowOf[key]}.", "regionColumn");

        var headings = all.Select(firm => (own[firm], recurs ? regions![firm] : null));
        int?[] headed = TableLayout.PairByLabel(headings, layout.Square, layout.Headers);
        bool byLabel = state.Options["pairBy"] == "label";
        foreach (var (row, label, _) in rows.Zip(labels, headed).Where(firm => byLabel && firm.Third is null))
            log.Fault(row, layout.Label, $"The row label {Quote(label)} is on no column of the square, or on several.", "pairBy");
        Columns = byLabel ? [.. headed.Select(column => column ?? 0)] : [.. layout.Square];
        log.ThrowIfFaulty();
        if (2 * headed.Count(column => column is not null) > rows.Count)
            log.WarnOf(labels.Where((_, firm) => (headed[firm] ?? Columns[firm]) != Columns[firm]), list =>
                $"Rows were paired with the columns in their position, but {list} head other columns. Check the square, or set the option pairBy to label."
            );

        foreach (var (firm, row, column) in _firms.Zip(rows, Columns))
            if (
                (layout.NameRow?[column] ?? row[1]) is { IsEmpty: false } cell
                && AttributeKind.FirmName.Parse(cell) is string name
            )
                firm.Name = firm.Sector is null ? name : $"{name} ({firm.Region})";

        string Read(SheetRow row, int place, int column)
        {
            string? cause = row[place].IsEmpty
                ? "This row or column of the square has no label."
                : Reading.Labels.Fault(row[place]);
            if (cause is not null)
                log.Fault(row, column, cause);
            return cause is null ? Reading.Labels.Tidy(row[place].Text) : "";
        }
    }

    public List<string> Labels => _firms.ConvertAll(firm => firm.Label);

    /// <summary>Each firm's column.</summary>
    public int[] Columns { get; }

    /// <summary>The two parts of a label such as AUT_C24.</summary>
    public static (string Region, string Sector)? Split(string label) =>
        label.AsSpan().IndexOfAny(Joints) is > 0 and int at && label[(at + 1)..].TrimStart('-', ' ') is not "" and var sector
            ? (label[..at], sector)
            : null;

    /// <summary>Gives each empty cell the text above it, as a region is often written only in its first row.</summary>
    public static string[] FillDown(IEnumerable<string> texts)
    {
        string above = "";
        return [.. texts.Select(text => above = text == "" ? above : text)];
    }

    /// <summary>Adds a firm abroad that sells a product of the table, or all of them if that is null.</summary>
    public void AddAbroad(int? product)
    {
        var home = product is { } place ? _firms[place] : null;
        var (label, name, sector) = home is null
            ? ("Abroad", "Imports", null)
            : ($"Abroad_{home.Label}", home.Name, home.Sector ??= home.Label);
        _firms.Add(new(label, "Abroad", sector) { Name = name is null ? null : $"{name} (Abroad)" });
    }

    /// <param name="valueAdded">Of the table's own firms. Those abroad have none, and no jobs.</param>
    public SupplyNetwork Describe(SupplyNetwork network, double?[] valueAdded, double?[] jobs)
    {
        var rowOf = Labels.Index().ToDictionary(firm => firm.Item, firm => firm.Index);
        var attributes = new FirmAttributes
        {
            Names = Kept(row => _firms[row].Name),
            Sectors = Kept(row => _firms[row].Sector),
            Regions = Kept(row => _firms[row].Region),
            ValueAdded = Kept(row => row < Columns.Length ? valueAdded[row] : 0),
            Jobs = Kept(row => row < Columns.Length ? jobs[row] : jobs[0] * 0),
        };
        return network.With(attributes);

        T[] Kept<T>(Func<int, T> value) => [.. network.Labels.Select(label => value(rowOf[label]))];
    }

    private sealed record Firm(string Label, string? Region, string? Sector)
    {
        public string? Sector { get; set; } = Sector;
        public string? Name { get; set; }
    }
}
