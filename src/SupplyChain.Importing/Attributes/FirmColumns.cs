namespace SupplyChain.Importing.Attributes;

/// <summary>The columns of rows that describe firms, whether those come with a list or as a table of their own.</summary>
internal sealed class FirmColumns
{
    public const string LabelOption = "firmColumn";

    // These four are no attributes, but are read like them and give some.
    public static readonly AttributeKind Demand = Like(
            AttributeKind.FinalDemand,
            "finalDemand",
            "demand avgdemand averagedemand annualdemand dailydemand"
        ),
        Output = Like(Demand, "output", "totaloutput"),
        UnitCost = Like(Demand, "unitCost", "cost costperunit stagecost"),
        ProductionSteps = Like(AttributeKind.OfLink("leadTime"), "productionSteps", "productiontime processingtime stagetime");

    public static readonly AttributeKind[] Kinds =
    [
        .. AttributeKind.OfFirms.Except([AttributeKind.FinalDemand]),
        Demand,
        Output,
        UnitCost,
        ProductionSteps,
    ];

    private readonly List<AttributeColumn> _columns;
    private readonly Dictionary<int, int> _rowOf = [];
    private readonly bool _replacesStocks;
    private Dictionary<AttributeKind, object?[]> _values = [];

    /// <param name="isFree">Whether a column may be taken for its header alone.</param>
    public FirmColumns(SheetRow header, int labels, ImportOptions options, Func<int, bool>? isFree = null)
    {
        (Header, LabelColumn, _replacesStocks) = (header, labels, options["linkStocks"] == "replace");
        var stated = Kinds.ToDictionary(kind => kind, kind => options.Column(OptionOf(kind), header));
        var named = Kinds.In(header, at => at != labels && !stated.ContainsValue(at) && isFree?.Invoke(at) != false, "", "firm");
        _columns =
        [
            .. from kind in Kinds
            let column = options[OptionOf(kind)] is null ? named[kind] : stated[kind]
            where column is not null
            select new AttributeColumn(kind, column.Value, header),
        ];
    }

    public static IEnumerable<string> Options => Kinds.Select(OptionOf).Prepend(LabelOption);

    public SheetRow Header { get; }

    public int LabelColumn { get; }

    public bool IsEmpty => _columns.Count == 0;

    public IEnumerable<string> Unused =>
        Header.Cells.Where((cell, column) => !cell.IsEmpty && !Has(column)).Select(cell => cell.Text);

    public static string OptionOf(AttributeKind kind) =>
        kind == Demand ? "demandColumn"
        : kind.Name == "stock" ? "firmStockColumn"
        : kind.Name + "Column";

    public static AttributeKind? KindUnder(string header) => header.Any(char.IsLetter) ? Kinds.Under(header, "", "firm") : null;

    /// <summary>The column that has the firms' labels: the one stated or headed "firm", or else the one that names most of them.</summary>
    public static int LabelsIn(SheetRow header, List<SheetRow> sample, NameIndex firms, ImportOptions options) =>
        options.Column(LabelOption, header)
        ?? Enumerable
            .Range(0, Math.Clamp(header.Cells.Length, 1, 50))
            .MaxBy(column => (Vocabulary.Squeezed(header[column].Text) == "firm", firms.CountIn(sample, column)));

    /// <summary>Whether a row is a footnote or a total, unless a firm has its label.</summary>
    public bool IsAside(SheetRow row) => Vocabulary.IsFootnote(row) || Vocabulary.IsTotal(row[LabelColumn].Text);

    public bool Has(int column) => column == LabelColumn || _columns.Exists(each => each.Column == column);

    /// <summary>The options with these columns filled in.</summary>
    public ImportOptions StatedIn(ImportOptions options) =>
        _columns.Aggregate(options.Or(LabelOption, Header.NameOf(LabelColumn)), (layout, each) =>
            layout.Or(OptionOf(each.Kind), Header.NameOf(each.Column))
        );

    public void Add(int firm, SheetRow row)
    {
        _rowOf.TryAdd(firm, row.Number);
        _columns.ForEach(column => column.Add(firm, row));
    }

    /// <summary>Reads the cells, once every row has been added.</summary>
    public void Finish(int firms, ImportState state, char? separator)
    {
        _values = _columns
            .Where(column => !column.IsEmpty)
            .ToDictionary(column => column.Kind, column => column.Values(firms, state, separator, _columns));
        if (_values.ContainsKey(UnitCost) && !state.Options.IsBill)
            state.Log.Warn(
                "Unit costs were left out. They are for a bill of materials, which is imported with the option quantities set to perUnit."
            );
        string headers = List(_columns.Select(column => column.Header));
        if (!IsEmpty)
            state.Log.Note($"A table of firms gave {headers} for {Whole(_rowOf.Count)} of {Whole(firms)} firms.");
    }

    public double? Amount(AttributeKind kind, int firm) => (double?)_values.GetValueOrDefault(kind)?[firm];

    /// <summary>The final demand of the firms that have one, or an output from which it follows.</summary>
    /// <param name="sales">Each firm's sales to others, or null without flows.</param>
    public Dictionary<int, double> FinalDemand(double[]? sales, ImportState state)
    {
        var (demand, log) = (new Dictionary<int, double>(), state.Log);
        if (state.Options.IsBill && _values.Remove(Output))
            log.Warn("Output was left out, since in a bill of materials it follows from demand.");
        if (sales is null && (_values.ContainsKey(Demand) || _values.ContainsKey(Output)))
            log.Warn("Final demand and output were left out, since the network has no flows.");
        foreach (int firm in _rowOf.Keys.Where(_ => sales is not null))
        {
            if ((Amount(Demand, firm) ?? Amount(Output, firm) - sales![firm]) is not { } amount)
                continue;
            if (amount < -0.001 * sales![firm])
                Fault(firm, Invariant($"The output is less than the firm's sales to other firms, {sales[firm]:G6}."), log);
            demand[firm] = Math.Max(0, amount);
        }
        return demand;
    }

    /// <summary>Notes a fault of the cell that gave a firm's final demand.</summary>
    public void Fault(int firm, string cause, ImportLog log)
    {
        var kind = Amount(Demand, firm) is null ? Output : Demand;
        log.Fault(new(_rowOf[firm], []), _columns.First(column => column.Kind == kind).Column, cause);
    }

    /// <param name="asRead">The number under which each of the network's firms was added here.</param>
    public SupplyNetwork AddTo(SupplyNetwork network, int[] asRead, ImportLog log)
    {
        var described = network.WithValues(kind => _values.GetValueOrDefault(kind) is { } of ? firm => of[asRead[firm]] : null);
        described = OverriddenStocks.Settle(described, HasStock, _replacesStocks, log);
        if (!_values.TryGetValue(ProductionSteps, out object?[]? production))
            return described;
        const int most = LinkAttributes.MostLeadTime;
        var transit = network.LinkAttributes.LeadTimes;
        var times = network.Links.Select((link, at) => (transit?[at] ?? 0) + ((int?)production[asRead[link.Supplier]] ?? 0));
        if (times.Count(steps => steps > most) is > 0 and int tooLong)
            log.Warn($"With production times, the lead time of {Count(tooLong, "link")} was cut to {most} steps.");
        int[] capped = [.. times.Select(steps => Math.Min(steps, most))];
        return described.With(links: described.LinkAttributes with { LeadTimes = capped });

        bool HasStock(int firm) => Amount(AttributeKind.FirmStock, asRead[firm]) is not null;
    }

    private static AttributeKind Like(AttributeKind kind, string name, string synonyms) =>
        kind with
        {
            Name = name,
            Synonyms = synonyms,
        };
}
