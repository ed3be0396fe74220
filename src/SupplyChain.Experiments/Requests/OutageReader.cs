using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using SupplyChain.Model;
using SupplyChain.Model.Networks;

namespace SupplyChain.Experiments.Requests;

/// <summary>Reads outages, whose firms are labels on an imported network and numbers on a random one.</summary>
internal static class OutageReader
{
    private const int MaxOutages = 1000;
    private const int MaxLabelsSuggested = 1000;

    private static readonly ValueRange FirmNumber = new(0, 999_999, Whole: true);

    public static IReadOnlyList<Outage> Read(ValueReader given, SupplyNetwork? network)
    {
        var outages = new List<Outage>();
        var numbers = new Lazy<Dictionary<string, int>>(() =>
            network!.Labels.Index().DistinctBy(firm => firm.Item).ToDictionary(firm => firm.Item, firm => firm.Index)
        );
        foreach (var item in given.Items("a list of {firms, from, steps, capacity}", MaxOutages) ?? [])
        {
            if (item.Fields("{firms, from, steps, capacity}") is not { } fields)
                continue;

            var named = fields.Required("firms", "a list of firms")?.Items("a list of firms", int.MaxValue);
            if (named is [])
                fields.Refuse("firms", "must name at least one firm.");
            int[] firms =
            [
                .. (named ?? []).Select(firm => network is null ? Numbered(firm) : Labelled(firm, numbers.Value)).OfType<int>(),
            ];
            double from = fields.Number(OutageFields.From) ?? 0,
                steps = fields.Number(OutageFields.Steps) ?? 1;
            double capacity = fields.Number(OutageFields.Capacity) ?? 0;
            fields.RefuseUnknown();
            outages.Add(new([.. firms.Distinct()], (int)from, (int)steps, capacity));
        }
        return outages;
    }

    public static JsonArray ToJson(Parameters parameters) =>
        new([
            .. parameters.Outages.Select(outage => new JsonObject
            {
                ["firms"] = parameters.Network is { } network
                    ? Json.ToNode(outage.Firms.Select(firm => network.Labels[firm]))
                    : Json.ToNode(outage.Firms),
                ["from"] = outage.From,
                ["steps"] = outage.Steps,
                ["capacity"] = outage.Capacity,
            }),
        ]);

    // A stress test's rows name firms as text on any network, and can be pasted as they are.
    private static int? Numbered(ValueReader firm) =>
        firm.Element.ValueKind == JsonValueKind.String
        && int.TryParse(firm.Element.GetString(), NumberStyles.None, CultureInfo.InvariantCulture, out int number)
            ? number
            : (int?)firm.Number(FirmNumber);

    private static int? Labelled(ValueReader firm, Dictionary<string, int> numbers)
    {
        string? label =
            firm.Element.ValueKind == JsonValueKind.Number ? firm.Element.GetRawText() : firm.Text(int.MaxValue, lines: true);
        if (label is null)
            return null;
        if (numbers.TryGetValue(label, out int number))
            return number;

        string hint = Spelling.Shorten(Spelling.Suggest(label, numbers.Keys.Take(MaxLabelsSuggested)), 200);
        firm.Refuse($"is \"{Spelling.Shorten(label, 60)}\", and the network has no such firm. {hint}");
        return null;
    }
}
