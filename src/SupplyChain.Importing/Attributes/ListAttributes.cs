namespace SupplyChain.Importing.Attributes;

/// <summary>The columns of a list that describe its links, or the firms at their ends.</summary>
internal sealed class ListAttributes
{
    private readonly List<(About About, AttributeColumn Column)> _sources = [];
    private readonly Dictionary<string, string> _productKeys = [];
    private readonly ImportState _state;
    private readonly int _product;

    public ListAttributes(SheetRow header, ListColumns columns, ImportState state)
    {
        _state = state;
        foreach (var kind in AttributeKind.OfLinks)
            Add(About.Link, kind, OfLinks(kind.Name));
        foreach (var (kind, column) in AttributeKind.OfFirms.In(header, column => !columns.Has(column), "supplier"))
            Add(About.Supplier, kind, column);
        foreach (var (kind, column) in AttributeKind.OfFirms.In(header, column => !columns.Has(column), "customer"))
            Add(About.Customer, kind, column);
        // What a firm holds for households is its finished goods.
        Add(About.SaleToHouseholds, AttributeKind.OfFirm("outputStock"), OfLinks("stock"));
        _product = OfLinks("product") ?? -1;

        int? OfLinks(string name) => state.Options.Column(name + "Column", header);

        void Add(About about, AttributeKind kind, int? column) =>
            _sources.AddRange(column is { } place ? [(about, new(kind, place, header))] : []);
    }

    private enum About
    {
        Link,
        Supplier,
        Customer,
        SaleToHouseholds,
    }

    /// <summary>The option for each attribute of links, with the column that has it.</summary>
    public static IEnumerable<(string Option, int? Column)> Find(SheetRow header, ListColumns columns) =>
        AttributeKind
            .OfLinks.In(header, column => !columns.Has(column), "")
            .Select(found => (found.Key.Name + "Column", found.Value));

    public bool Has(int column) => _sources.Exists(source => source.Column.Column == column);

    /// <summary>What tells a row's link from another between the same two firms.</summary>
    public string? ProductKey(SheetRow row) =>
        row[_product].IsUnsaid() || Labels.Fault(row[_product]) is not null ? null
        : _productKeys.TryGetValue(row[_product].Text, out string? key) ? key
        : _productKeys[row[_product].Text] = Labels.Key(row[_product].Text);

    /// <param name="customer">Null for a sale to households.</param>
    /// <param name="link">Null for such a sale too, and for a link that was left out.</param>
    public void Read(SheetRow row, int supplier, int? customer, int? link)
    {
        foreach (var (about, column) in _sources)
        {
            int? place = about switch
            {
                About.Link => link,
                About.Customer => customer,
                _ => about == About.Supplier || customer is null ? supplier : null,
            };
            if (place is not null)
                column.Add(place.Value, row);
        }
    }

    public SupplyNetwork AddTo(SupplyNetwork network, NetworkBuilder builder, char? separator)
    {
        var used = _sources.Select(source => source.Column).Where(column => !column.IsEmpty).ToList();
        bool takesDemand = network is { Flows: not null, FinalDemand: null };
        if (!takesDemand && used.RemoveAll(column => column.Kind == AttributeKind.FinalDemand) > 0)
            _state.Log.Warn("The firms' finalDemand was left out. It is for a list with flows and no sales to households.");
        if (used.Count == 0)
            return network;

        _state.Log.Note($"Attributes were read from {List(used.Select(column => column.Header).Distinct())}.");
        var (firms, links) = (builder.FirmsOf(network), builder.LinksOf(network));
        return network.WithValues(kind =>
        {
            var (asRead, count) = kind.IsOfLinks ? (links, builder.Links.Count) : (firms, builder.Names.Count);
            var values = used.FindAll(column => column.Kind == kind)
                .ConvertAll(column => column.Values(count, _state, separator, used));
            return values.Count == 0 ? null : place => values.Find(column => column[asRead[place]] is not null)?[asRead[place]];
        });
    }
}
