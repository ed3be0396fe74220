using SupplyChain.Model.Networks;

namespace SupplyChain.Importing.Attributes;

/// <summary>The columns of a list that describe its links, or the firms at their ends. One that cannot be used is left out.</summary>
internal sealed class ListAttributes
{
    private readonly List<Source> _sources = [];
    private readonly ImportState _state;

    public ListAttributes(SheetRow header, ListColumns columns, ImportState state)
    {
        _state = state;
        foreach (var attribute in AttributeKind.OfLinks)
            if (state.Options.Columns(attribute.Name + "Column", [header]) is [var column, ..])
                _sources.Add(new(attribute, "", column, header[column].Text));
        foreach (var attribute in AttributeKind.OfFirms)
        foreach (string end in (string[])["supplier", "customer"])
            if (Find(header, columns, attribute, end) is { } column)
                _sources.Add(new(attribute, end, column, header[column].Text));
        // What a firm holds for households is its finished goods.
        if (_sources.Find(source => source.Attribute == AttributeKind.OfLink("stock")) is { } stock)
            _sources.Add(new(AttributeKind.OfFirm("outputStock"), "households", stock.Column, stock.Header));
    }

    /// <summary>The option for each attribute of links, with the column that has it.</summary>
    public static IEnumerable<(string Option, int? Column)> Find(SheetRow header, ListColumns columns) =>
        AttributeKind.OfLinks.Select(kind => (kind.Name + "Column", Find(header, columns, kind, "")));

    private static int? Find(SheetRow header, ListColumns columns, AttributeKind attribute, string end) =>
        Enumerable
            .Range(0, header.Cells.Length)
            .Where(column => !columns.Has(column) && attribute.Heads(header[column].Text, end))
            .Cast<int?>()
            .FirstOrDefault();

    public bool Has(int column) => _sources.Exists(source => source.Column == column);

    /// <param name="customer">Null for a sale to households.</param>
    public void Read(SheetRow row, int supplier, int? customer)
    {
        foreach (var source in _sources)
        {
            var cell = row[source.Column];
            if (
                source.Flaw is not null
                || cell.IsUnsaid()
                || (source.End != "supplier" && customer is null != (source.End == "households"))
            )
                continue;
            var key = source.End switch
            {
                "supplier" or "households" => new Link(supplier, supplier),
                "customer" => new Link(customer!.Value, customer.Value),
                _ => new Link(supplier, customer!.Value),
            };
            if (source.Attribute.Parse(cell, _state.Amounts.Mark) is not { } value)
            {
                source.Flaw = FormattableString.Invariant($"In row {row.Number}, {source.Attribute.Complaint(cell)}");
            }
            else if (!source.Values.TryAdd(key, value) && !value.Equals(source.Values[key]))
            {
                source.Conflicts.Add(row);
                if (value is Need need && need < (Need)source.Values[key])
                    source.Values[key] = need;
            }
        }
    }

    public SupplyNetwork AddTo(SupplyNetwork network, NetworkBuilder builder)
    {
        foreach (var source in _sources)
        {
            string name = Wording.Quote(source.Header);
            if (source.Attribute == AttributeKind.FinalDemand && network is not { Flows: not null, FinalDemand: null })
                source.Flaw = "It is for a list with flows and no sales to households.";
            if (source.Flaw is not null)
                _state.Log.Warn($"Column {name} was left out. {source.Flaw}");
            else if (source.Conflicts.Count > 0)
                _state.Log.Warn(
                    $"Column {name} contradicts an earlier row about the same {(source.End == "" ? "link" : "firm")}: {source.Conflicts}. "
                        + $"The {(source.Attribute == AttributeKind.LinkNeed ? "strictest" : "first")} value was kept."
                );
        }
        var used = _sources.FindAll(source => source.Flaw is null && source.Values.Count > 0);
        if (used.Count == 0)
            return network;

        _state.Log.Note($"Attributes were read from {Wording.List(used.Select(source => source.Header).Distinct())}.");
        // Firms without output have been dropped, so the others have new numbers.
        int[] asRead = [.. network.Labels.Select(builder.Firm)];
        return network.WithValues(attribute =>
            used.FindAll(source => source.Attribute == attribute) is [var first, ..] sources
                ? place =>
                {
                    var (from, to) = first.End == "" ? network.Links[place] : new(place, place);
                    var key = new Link(asRead[from], asRead[to]);
                    return sources
                        .Select(source => source.Values.GetValueOrDefault(key))
                        .FirstOrDefault(value => value is not null);
                }
                : null
        );
    }

    /// <param name="End">"supplier" or "customer" for a firm's attribute, which is kept under the firm's link to itself.</param>
    private sealed record Source(AttributeKind Attribute, string End, int Column, string Header)
    {
        public Dictionary<Link, object> Values { get; } = [];

        public Tally Conflicts { get; } = new();

        public string? Flaw { get; set; }
    }
}
