using System.Text.Json;
using SupplyChain.Importing;
using SupplyChain.Importing.Attributes;
using SupplyChain.Importing.Reading;
using SupplyChain.Importing.Sheets;
using SupplyChain.Model.Networks;

namespace SupplyChain.Experiments.Networks;

/// <summary>A change to a firm or a link. With no supplier, it is to every link of the customer.</summary>
/// <param name="Set">New values as people type them, by attribute. An empty one is forgotten.</param>
public sealed record NetworkEdit(NetworkPart Part, IReadOnlyDictionary<string, string> Set, bool Remove = false)
{
    private const int MaxTextLength = 1000;

    /// <exception cref="InvalidRequestException">It is not <c>{name, edits}</c>.</exception>
    public static (string? Name, IReadOnlyList<NetworkEdit> Edits) Read(JsonElement body)
    {
        var faults = new Faults();
        var fields = ObjectReader.ForBody(body, faults);
        string? name = fields["name"]?.Text(Description.MaxNameLength);
        var items = fields.Required("edits", "a list of edits")?.Items("a list of edits", int.MaxValue);
        if (items is [])
            fields.Refuse("edits", "must have at least one edit.");
        var edits = (items ?? []).Select(Read).OfType<NetworkEdit>().ToList();
        fields.RefuseUnknown();
        faults.ThrowIfAny();
        return (name, edits);
    }

    private static NetworkEdit? Read(ValueReader item)
    {
        if (item.Fields() is not { } fields)
            return null;
        var part = new NetworkPart(Text("firm"), Text("supplier"), Text("customer"), Text("product"));
        var (set, remove) = (fields["set"]?.Fields(), fields["remove"]?.Flag() ?? false);
        fields.RefuseUnknown();
        bool isWhole = part switch
        {
            (not null, null, null, null) or (null, null, not null, _) => set is not null && !remove,
            (null, not null, not null, _) => set is null == remove,
            _ => false,
        };
        if (!isWhole)
            item.Refuse("must have firm and set, or else supplier, customer and one of set and remove.");
        return new(part, set?.Names.ToDictionary(name => name, name => Typed(set[name])) ?? [], remove);

        string? Text(string name) => fields[name]?.Text(MaxTextLength);

        static string Typed(ValueReader? value)
        {
            if (value?.Element.ValueKind is JsonValueKind.Object or JsonValueKind.Array)
                value.RefuseAsNot("a single value");
            return value?.Element.ToString() ?? "";
        }
    }
}

/// <summary>Applies edits to a network, in their order. One that is wrong is noted and passed over.</summary>
public sealed class NetworkEditor
{
    private const int MostSuggestions = 5;

    private readonly SupplyNetwork _network;
    private readonly List<string> _labels;
    private readonly List<Link> _links;
    private readonly Dictionary<string, int> _firms;
    private readonly Lazy<NameIndex> _names;
    private readonly Lazy<Dictionary<int, List<int>>> _purchases;
    private readonly Dictionary<AttributeKind, Dictionary<int, object?>> _values = [];
    private readonly HashSet<int> _removed = [];
    private readonly List<string> _warnings = [];
    private int _edit;

    public NetworkEditor(SupplyNetwork network, IEnumerable<NetworkEdit> edits)
    {
        (_network, _labels, _links, _names) = (network, [.. network.Labels], [.. network.Links], new(() => new(network)));
        _firms = _labels.Index().ToDictionary(firm => firm.Item, firm => firm.Index);
        _purchases = new(() =>
            Enumerable
                .Range(0, _links.Count)
                .GroupBy(link => _links[link].Customer)
                .ToDictionary(links => links.Key, links => links.ToList())
        );
        foreach (var edit in edits)
        {
            Apply(edit);
            _edit++;
        }
        int[] kept = [.. Enumerable.Range(0, _links.Count).Where(link => !_removed.Contains(link))];
        Edited = NetworkValues.Assemble(_labels, Array.ConvertAll(kept, link => _links[link]), kind => !network.Has(kind)
            && !_values.ContainsKey(kind)
                ? null
            : ValuesOf(kind) is var value && kind.IsOfLinks ? link => value(kept[link])
            : value);

        var idle = _removed.Select(link => _links[link].Supplier).Except(Edited.Links.Select(link => link.Supplier));
        if (idle.Where(firm => Edited.Values(AttributeKind.FinalDemand)(firm) is not > 0.0).ToList() is [_, ..] firms)
            _warnings.Add($"Left in the network with no customer: {Wording.List(firms.Select(Edited.NameOf))}.");
        if (
            OverriddenStocks.Warning(Edited, firm =>
                _values.GetValueOrDefault(AttributeKind.FirmStock)?.ContainsKey(firm) == true
            ) is
            { } unused
        )
            _warnings.Add(unused);
    }

    public SupplyNetwork Edited { get; }

    public IReadOnlyList<string> Warnings => _warnings;

    /// <summary>Each names an edit by its number, and a field of it such as "set.stock". Its reason follows that field's name.</summary>
    public List<(int Edit, string Field, string Reason)> Faults { get; } = [];

    /// <summary>The edited network, with what was said of the earlier one.</summary>
    /// <exception cref="InvalidRequestException">An edit is wrong.</exception>
    public ImportedNetwork After(ImportedNetwork earlier)
    {
        var faults = new Faults();
        foreach (var (edit, field, reason) in Faults)
            faults.Refuse($"edits[{Format.Exact(edit)}].{field}", reason);
        faults.ThrowIfAny();
        return earlier.With(Edited, Warnings, []);
    }

    /// <summary>The value that a text stands for, or else why it is refused.</summary>
    internal static (object? Value, string? Refusal) Parse(AttributeKind kind, string text)
    {
        text = text.Trim();
        var cell =
            double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) && kind.Unit != Unit.Text
                ? new SheetCell(text, number)
                : new(text);
        object? value = text == "" ? null : kind.Parse(cell);
        // A file's times are converted to days and rounded, with a warning. Here a time is in the network's steps, and taken as typed.
        bool isRight =
            kind == NetworkValues.Flow ? value is > 0.0
            : kind.Unit is Unit.Steps or Unit.WholeSteps && value is not null
                ? AttributeCells.Number(cell, null) == Convert.ToDouble(value, null)
            : value is not null || text == "";
        string allowed =
            kind == NetworkValues.Flow ? "a number above 0"
            : kind.Unit == Unit.WholeSteps ? $"a whole number from 0 to {Format.Number(kind.Most)}"
            : kind.Allowed;
        return isRight ? (value, null) : (null, $"must be {allowed}, but is {Wording.Quote(text)}.");
    }

    private void Apply(NetworkEdit edit)
    {
        var kinds = edit.Part.Firm is null ? NetworkValues.OfLinks : AttributeKind.OfFirms;
        var values = new Dictionary<AttributeKind, object?>();
        foreach (var (name, text) in edit.Set)
        {
            var kind = kinds.FirstOrDefault(known => known.Name == name);
            var (value, refusal) =
                kind is null
                    ? (
                        null,
                        $"is not an attribute of a {(kinds[0].IsOfLinks ? "link" : "firm")}. {Spelling.Suggest(name, kinds.Select(known => known.Name))}"
                    )
                : !_network.MayHave(kind) ? (null, "needs a network with flows.")
                : Parse(kind, text);
            if (refusal is null)
                values[kind!] = value;
            else
                Faults.Add((_edit, $"set.{Spelling.Shorten(name, 60)}", refusal));
        }
        if (Find(edit.Part.Firm is null ? "customer" : "firm", edit.Part.Firm ?? edit.Part.Customer!) is not { } firm)
            return;
        foreach (int place in edit.Part.Firm is null ? LinksOf(edit, firm, values) : [firm])
        {
            if (edit.Remove)
                _removed.Add(place);
            foreach (var (kind, value) in values)
                Set(kind, place, value);
        }
        if (
            values.ContainsKey(AttributeKind.LinkProduct)
            && PurchasesOf(firm)
                .Where(link => !_removed.Contains(link))
                .CountBy(link => (_links[link], ProductOf(link)))
                .Any(alike => alike.Value > 1)
        )
            Faults.Add((_edit, "set.product", "would give two links of one supplier the same product."));
    }

    /// <summary>The links that an edit means. One that is not there is added, if the edit says enough.</summary>
    private List<int> LinksOf(NetworkEdit edit, int customer, Dictionary<AttributeKind, object?> values)
    {
        var (_, label, _, product) = edit.Part;
        int? supplier = label is null ? null : Find(null, label);
        var pair = PurchasesOf(customer)
            .FindAll(link => (label is null || _links[link].Supplier == supplier) && !_removed.Contains(link));
        var found = label is null && product is null ? pair : pair.FindAll(link => ProductOf(link) == product);
        if (found.Count == 0)
            found = pair.FindAll(link => product is null || (link < _network.Links.Count && _network.ProductOf(link) == product));
        if (label is not null && found.Count > 1)
            return Refuse("product", $"is needed, to choose among {Wording.List(found.Select(link => ProductOf(link) ?? ""))}.");
        if (found.Count > 0)
            return found;

        // A slip in a label must not add a link unasked.
        bool hasFlows = _network.Flows is not null;
        if (
            label is null
            || edit.Remove
            || !(hasFlows ? values.ContainsKey(NetworkValues.Flow) : supplier is not null || edit.Set.Count == 0)
        )
            return label is not null && Find("supplier", label) is null
                ? []
                : Refuse(
                    "customer",
                    $"has no such link: {Wording.Quote(edit.Part.ToString())}.{(hasFlows && !edit.Remove ? " To add it, set its flow." : "")}"
                );
        if (supplier is null && (Labels.Fault(new(label)) is not null || Vocabulary.IsHouseholds(label)))
            return Refuse("supplier", $"cannot be called {Wording.Quote(label)}.");
        PurchasesOf(customer).Add(_links.Count);
        _links.Add(new(supplier ?? AddFirm(Labels.Tidy(label)), customer));
        Set(AttributeKind.LinkProduct, _links.Count - 1, string.IsNullOrWhiteSpace(product) ? null : Labels.Tidy(product));
        return [_links.Count - 1];
    }

    private int AddFirm(string label)
    {
        _warnings.Add($"{Wording.Quote(label)} was not in the network, so it was added as a firm with no suppliers.");
        _labels.Add(label);
        if (_network.FinalDemand is not null)
            Set(AttributeKind.FinalDemand, _labels.Count - 1, 0.0);
        return _firms[label] = _labels.Count - 1;
    }

    /// <param name="field">Gets a fault if there is no such firm.</param>
    private int? Find(string? field, string text)
    {
        if (_firms.TryGetValue(Labels.Tidy(text), out int firm) || _firms.TryGetValue(_names.Value.Find(text) ?? "", out firm))
            return firm;
        if (field is not null)
            Refuse(
                field,
                $"names no firm: {Wording.Quote(text)}. {(Faults.Count < MostSuggestions ? Spelling.Nearest(text, _labels) : "")}".Trim()
            );
        return null;
    }

    private List<int> Refuse(string field, string reason)
    {
        Faults.Add((_edit, field, reason));
        return [];
    }

    private List<int> PurchasesOf(int firm) => _purchases.Value.GetValueOrDefault(firm) ?? (_purchases.Value[firm] = []);

    private string? ProductOf(int link) => (string?)ValuesOf(AttributeKind.LinkProduct)(link);

    private void Set(AttributeKind kind, int place, object? value) =>
        (_values.GetValueOrDefault(kind) ?? (_values[kind] = []))[place] = value;

    private Func<int, object?> ValuesOf(AttributeKind kind)
    {
        var (set, own, count) = (_values.GetValueOrDefault(kind) ?? [], _network.Values(kind), kind.CountIn(_network));
        return place =>
            set.TryGetValue(place, out object? value) ? value
            : place < count ? own(place)
            : null;
    }
}
