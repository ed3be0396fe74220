using System.Text.Json;
using SupplyChain.Model.Networks;

namespace SupplyChain.Experiments.Requests;

/// <summary>Finds the firms that a request names: by label or name on an imported network, and by number on a random one.</summary>
internal sealed class FirmReader(SupplyNetwork? network, int firmCount)
{
    private const int MaxNamesSuggested = 2000,
        Ambiguous = -1;

    private static readonly ValueRange FirmNumber = new(0, 999_999, Whole: true);

    private readonly Lazy<Dictionary<string, int>> _byText = new(() => Index(network!));

    public IReadOnlyList<int> Selection(ValueReader given)
    {
        if (given.Element.ValueKind == JsonValueKind.Object)
            return OfGroup(given);
        var items = given.Items("a list of firms, or {sector, region}", int.MaxValue);
        if (items is [])
            given.Refuse("must name at least one firm.");
        return [.. (items ?? []).Select(Firm).OfType<int>().Distinct()];
    }

    public NumbersByFirm Numbers(ValueReader given, ValueRange range)
    {
        var fields = given.Fields()!;
        var numbers = new OrderedDictionary<int, double>();
        if (!fields.Names.Any())
            given.Refuse("must name at least one firm.");
        foreach (string text in fields.Names)
        {
            double? number = fields.Required(text, range.ToString())?.Number(range);
            int? firm =
                network is not null ? Named(text, why => given.Refuse($"names {why}"))
                : IsNumber(text, out int own) && own < firmCount ? own
                : null;
            if (firm is null && network is null)
                fields.Refuse(text, Invariant($"is no firm: those of a random network are numbered from 0 to {firmCount - 1}."));
            if (firm is not null && number is not null && !numbers.TryAdd(firm.Value, number.Value))
                fields.Refuse(text, "is a firm that is already given.");
        }
        return new([.. numbers.Keys], [.. numbers.Values]);
    }

    // A label always means its own firm. A name that two firms share means neither.
    private static Dictionary<string, int> Index(SupplyNetwork network)
    {
        var index = new Dictionary<string, int>();
        foreach (var (firm, name) in (network.FirmAttributes.Names ?? []).Index())
        {
            if (name is not null && !index.TryAdd(name, firm))
                index[name] = Ambiguous;
        }
        for (int firm = network.Firms - 1; firm >= 0; firm--)
            index[network.Labels[firm]] = firm;
        return index;
    }

    private static bool IsNumber(string? text, out int number) =>
        int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out number);

    private static string Hint(string typed, IEnumerable<string> known) =>
        Spelling.Shorten(Spelling.Suggest(typed, known.Take(MaxNamesSuggested)), 200);

    public int? Firm(ValueReader firm)
    {
        // A stress test's rows name firms as text on any network, and can be pasted as they are.
        if (network is null)
            return firm.Element.ValueKind == JsonValueKind.String && IsNumber(firm.Element.GetString(), out int number)
                ? number
                : (int?)firm.Number(FirmNumber);
        string? text =
            firm.Element.ValueKind == JsonValueKind.Number ? firm.Element.GetRawText() : firm.Text(int.MaxValue, lines: true);
        return text is null ? null : Named(text, why => firm.Refuse($"is {why}"));
    }

    private int? Named(string text, Action<string> refuse)
    {
        if (_byText.Value.TryGetValue(text, out int firm) && firm != Ambiguous)
            return firm;
        string shown = $"\"{Spelling.Shorten(text, 60)}\"";
        refuse(
            firm == Ambiguous
                ? $"{shown}, which is the name of several firms. Give a label instead."
                : $"{shown}, and the network has no such firm. {Hint(text, _byText.Value.Keys)}"
        );
        return null;
    }

    private FirmsOfGroup OfGroup(ValueReader given)
    {
        var fields = given.Fields()!;
        var (sectors, regions) = (network?.FirmAttributes.Sectors, network?.FirmAttributes.Regions);
        bool refused = false;
        string? sector = Part("sector", sectors),
            region = Part("region", regions);
        fields.RefuseUnknown();

        int[] firms =
        [
            .. Enumerable
                .Range(0, firmCount)
                .Where(firm =>
                    !refused && (sector is null || sectors![firm] == sector) && (region is null || regions![firm] == region)
                ),
        ];
        if (!refused && sector is null && region is null)
            given.Refuse("must give a sector, a region or both.");
        else if (!refused && firms.Length == 0)
            given.Refuse("matches no firm: that region has none of that sector.");
        return new(sector, region, firms);

        string? Part(string name, IReadOnlyList<string?>? column)
        {
            if (fields[name] is not { } value)
                return null;
            string? text =
                value.Element.ValueKind == JsonValueKind.Number
                    ? value.Element.GetRawText()
                    : value.Text(int.MaxValue, lines: true);
            if (text is not null && column is not null && column.Contains(text))
                return text;
            refused = true;
            if (column is null)
                value.Refuse($"has no use here: the network's firms have no {name}s. Add a table of firms that gives them.");
            else if (text is not null)
                value.Refuse(
                    $"is \"{Spelling.Shorten(text, 60)}\", and the network has no such {name}. {Hint(text, column.OfType<string>().Distinct())}"
                );
            return null;
        }
    }
}
