using System.Buffers;

namespace SupplyChain.Importing.Tables;

/// <summary>Who a table's rows are, and which column belongs to each.</summary>
internal sealed class TableFirms
{
    private static readonly SearchValues<char> Joints = SearchValues.Create("_.:/- ");

    private readonly List<string?> _names,
        _sectors,
        _regions;

    /// <param name="rows">The firms' rows, cut down to their label, name and region.</param>
    public TableFirms(List<SheetRow> rows, TableLayout layout, ImportState state)
    {
        var log = state.Log;
        bool hasRegionColumn = layout.Region is not null && layout.Region != layout.Label;
        string[] own =
        [
            .. rows.Select(
                (row, firm) =>
                    layout.Label is { } column ? Read(row, 0, column)
                    : (layout.Headers.Find(row => !row[layout.Square[^1]].IsEmpty) ?? layout.Headers.FirstOrDefault())
                        is { } header
                        ? Read(header, layout.Square[firm], layout.Square[firm])
                    : Invariant($"{firm + 1}")
            ),
        ];
        _regions = hasRegionColumn
            ? [.. FillDown(rows.Select((row, firm) => firm > 0 && row[2].IsEmpty ? "" : Read(row, 2, layout.Region!.Value)))]
            : [.. own.Select(label => layout.Region is null ? null : Split(label)?.Region)];
        // A label that recurs in each region is a sector.
        bool recurs = hasRegionColumn && own.Distinct().Count() < own.Length;
        _sectors =
        [
            .. own.Select(label =>
                recurs ? label
                : hasRegionColumn || layout.Region is null ? null
                : Split(label)?.Sector
            ),
        ];
        Labels = recurs ? [.. own.Select((label, firm) => $"{_regions[firm]}_{label}")] : [.. own];

        var rowOf = new Dictionary<string, int>();
        foreach (
            var (label, row) in Labels
                .Zip(rows)
                .Where(firm => firm.First != "" && !rowOf.TryAdd(Reading.Labels.Key(firm.First), firm.Second.Number))
        )
            log.Fault(
                row,
                layout.Label,
                Invariant($"{Wording.Quote(label)} is also the label of row {rowOf[Reading.Labels.Key(label)]}."),
                "regionColumn"
            );

        int?[] headed = TableLayout.PairByLabel(
            own.Select((label, firm) => (label, recurs ? _regions[firm] : null)),
            layout.Square,
            layout.Headers
        );
        bool byLabel = state.Options["pairBy"] == "label";
        foreach (int firm in Enumerable.Range(0, rows.Count).Where(firm => byLabel && headed[firm] is null))
            log.Fault(
                rows[firm],
                layout.Label,
                $"The row label {Wording.Quote(Labels[firm])} is on no column of the square, or on several.",
                "pairBy"
            );
        Columns = byLabel ? [.. headed.Select(column => column ?? 0)] : [.. layout.Square];
        log.ThrowIfFaulty();
        if (
            Enumerable.Range(0, rows.Count).Where(firm => (headed[firm] ?? Columns[firm]) != Columns[firm]).ToList() is var astray
            && 2 * headed.Count(column => column is not null) > rows.Count
            && astray.Count > 0
        )
            log.Warn(
                $"Rows were paired with the columns in their position, but {Wording.List(astray.Select(firm => Labels[firm]))} head other columns. Check the square, or set the option pairBy to label."
            );

        _names =
        [
            .. rows.Select(
                (row, firm) =>
                    (layout.NameRow?[Columns[firm]] ?? row[1]) is { IsEmpty: false } cell
                    && AttributeKind.FirmName.Parse(cell) is string name
                        ? _sectors[firm] is null
                            ? name
                            : $"{name} ({_regions[firm]})"
                        : null
            ),
        ];

        string Read(SheetRow row, int place, int column)
        {
            if (
                (row[place].IsEmpty ? "This row or column of the square has no label." : Reading.Labels.Fault(row[place]))
                is not { } cause
            )
                return Reading.Labels.Tidy(row[place].Text);
            log.Fault(row, column, cause);
            return "";
        }
    }

    public List<string> Labels { get; }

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
        if (product is { } firm)
            _sectors[firm] ??= Labels[firm];
        string? name = product is null ? "Imports" : _names[product.Value];
        Labels.Add(product is null ? "Abroad" : $"Abroad_{Labels[product.Value]}");
        _names.Add(name is null ? null : $"{name} (Abroad)");
        _sectors.Add(product is null ? null : _sectors[product.Value]);
        _regions.Add("Abroad");
    }

    /// <param name="valueAdded">Of the table's own firms. Those abroad have none, and no jobs.</param>
    public SupplyNetwork Describe(SupplyNetwork network, double?[] valueAdded, double?[] jobs)
    {
        var rowOf = Labels.Index().ToDictionary(firm => firm.Item, firm => firm.Index);
        return network.With(
            new FirmAttributes
            {
                Names = Kept(_names),
                Sectors = Kept(_sectors),
                Regions = Kept(_regions),
                ValueAdded = Kept([.. valueAdded, .. Labels.Skip(Columns.Length).Select(_ => (double?)0)]),
                Jobs = Kept([.. jobs, .. Labels.Skip(Columns.Length).Select(_ => jobs[0] * 0)]),
            }
        );

        T[] Kept<T>(List<T> values) => [.. network.Labels.Select(label => values[rowOf[label]])];
    }
}
