using System.Globalization;
using System.Runtime.InteropServices;

namespace SupplyChain.Importing.Tables;

/// <summary>A list laid out as a table: first the labels that both sell and buy, then those that do only one or the other.</summary>
internal sealed class LongTable
{
    private const int MaxLabels = 4_000;

    // The sellers, buyers and amounts of FIGARO's flat file and of Eurostat's SDMX-CSV.
    private static readonly string[][] Published =
    [
        ["icioiRow", "icioiCol", "obsValue"],
        ["prod_na", "induse", "OBS_VALUE"],
        ["prd_ava", "prd_use", "OBS_VALUE"],
        ["ind_ava", "ind_use", "OBS_VALUE"],
    ];

    private readonly OrderedDictionary<string, int> _sellers = [],
        _buyers = [];
    private readonly Dictionary<(int Seller, int Buyer), double> _flows = [],
        _imported = [];
    private List<string> _rows = [],
        _columns = [];
    private int _firms;

    public string Square => Ranges.Square(2, 1, _firms + 1, _firms);

    /// <summary>Which of Eurostat's kinds of use was laid out, if the list has such a column.</summary>
    public string? Origin { get; private init; }

    /// <summary>The first row whose seller and buyer another row has too.</summary>
    public SheetRow? Repeat { get; private set; }

    /// <summary>Whether firms buy from each other in both directions, as the sectors of an economy do.</summary>
    public bool IsCircular =>
        Enumerable.Range(0, _firms).Sum(one => Enumerable.Range(0, one).Count(other => At(one, other) > 0 && At(other, one) > 0))
        >= Math.Max(1, 0.05 * _firms * (_firms - 1));

    /// <summary>Whether something that buys nothing sells to most firms, as labour does.</summary>
    public bool HasCommonSource =>
        Enumerable
            .Range(_firms, _rows.Count - _firms)
            .Any(row => Enumerable.Range(0, _firms).Count(firm => At(row, firm) != 0) >= Math.Max(2, 0.7 * _firms));

    public IEnumerable<string> Sources => _rows.Skip(_firms);

    public IEnumerable<string> Sinks => _columns.Skip(_firms);

    /// <summary>The options that name the columns, if this is the header of a statistical office's table in long form.</summary>
    public static ImportOptions? ColumnsOf(SheetRow header) =>
        Array.Find(Published, names => names.All(name => header.Headed(name).Count > 0)) is [var seller, var buyer, var amount]
            ? new ImportOptions().With("supplierColumn", seller).With("customerColumn", buyer).With("flowColumn", amount)
            : null;

    /// <summary>Null if the list has too many labels to be a table, or no two that both sell and buy.</summary>
    public static LongTable? Of(SheetRow header, IEnumerable<SheetRow> rows, ListColumns columns, AmountReader amounts)
    {
        // Eurostat gives domestic, imported and total uses in one file.
        int origin = header.Headed("stk_flow").FirstOrDefault(-1);
        var table = new LongTable
        {
            Origin = origin < 0 ? null : Array.Find(["DOM", "TOTAL"], code => rows.Any(row => OriginOf(row) == code)),
        };
        foreach (var row in rows)
        {
            var cell = (Number(table._sellers, row[columns.Supplier]), Number(table._buyers, row[columns.Customer]));
            bool isOwn = table.Origin is null || OriginOf(row) == table.Origin;
            if (!isOwn && OriginOf(row) != "IMP")
                continue;
            double amount = amounts.Read(row, columns.Flow!.Value) ?? 0;
            CollectionsMarshal.GetValueRefOrAddDefault(isOwn ? table._flows : table._imported, cell, out bool repeats) += amount;
            table.Repeat ??= repeats ? row : null;
            if (Math.Max(table._sellers.Count, table._buyers.Count) > MaxLabels)
                return null;
        }

        // Eurostat sells CPA_A01 to A01.
        var pairs = new[] { table.Pairs(name => name), table.Pairs(name => name[(name.IndexOf('_') + 1)..]) }.MaxBy(all =>
            all.Count
        )!;
        table._firms = pairs.Count;
        table._rows = [.. pairs.Select(pair => pair.Seller).Union(table._sellers.Keys)];
        table._columns = [.. pairs.Select(pair => pair.Buyer).Union(table._buyers.Keys)];
        return pairs.Count > 1 ? table : null;

        string OriginOf(SheetRow row) =>
            Array.Find(["DOM", "IMP"], code => row[origin].Text.StartsWith(code, StringComparison.OrdinalIgnoreCase)) ?? "TOTAL";

        static int Number(OrderedDictionary<string, int> labels, SheetCell cell)
        {
            labels.TryAdd(Labels.Tidy(cell.Text), labels.Count, out int number);
            return number;
        }
    }

    public Sheet Over(Sheet list)
    {
        int[] buyers = [.. _columns.Select(label => _buyers[label])];
        var imported = _rows.Take(_imported.Count > 0 ? _firms : 0).Select(name => Row($"IMP_{name}", _sellers[name], _imported));
        var rows = _rows.Select(label => Row(label, _sellers[label], _flows)).Concat(imported);
        rows = rows.Prepend([SheetCell.Empty, .. _columns.Select(label => new SheetCell(label))]);
        string origin = Origin is null ? "" : $" Its flows are those whose stk_flow is {Origin}.";
        return list with
        {
            Description =
                $"{list.Description} It is a table in long form, with sellers laid out as rows and buyers as columns.{origin}",
            Separator = null,
            Lines = _rows.Count + 1,
            Unfiltered = null,
            Rows = rows.Select((cells, row) => new SheetRow(row + 1, cells)),
        };

        SheetCell[] Row(string label, int seller, Dictionary<(int, int), double> flows) =>
            [new(label), .. buyers.Select(buyer => Cell(flows.GetValueOrDefault((seller, buyer))))];
    }

    private List<(string Seller, string Buyer)> Pairs(Func<string, string> buyer) =>
        [.. _sellers.Keys.DistinctBy(buyer).Where(name => _buyers.ContainsKey(buyer(name))).Select(name => (name, buyer(name)))];

    private static SheetCell Cell(double amount) =>
        amount == 0 ? SheetCell.Empty : new(amount.ToString(CultureInfo.InvariantCulture), amount);

    private double At(int row, int column) => _flows.GetValueOrDefault((_sellers[_rows[row]], _buyers[_columns[column]]));
}
