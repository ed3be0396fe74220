using SupplyChain.Importing;
using SupplyChain.Importing.Attributes;
using SupplyChain.Importing.Reading;
using SupplyChain.Model.Networks;

namespace SupplyChain.Experiments.Networks;

public enum Change
{
    Changed,
    Added,
    Removed,
}

/// <summary>One difference between two networks, in a firm or else in a link.</summary>
/// <param name="Attribute">What has another value. For a link that was added or removed, its flow.</param>
/// <param name="Text">The same in words, such as "Mine → Mill: stock from 10 to 25".</param>
public sealed record NetworkChange(
    Change Change,
    string? Firm,
    string? Supplier,
    string? Customer,
    string? Product,
    string? Attribute,
    object? From,
    object? To,
    string Text
);

/// <summary>Two networks side by side, with their firms and links matched by label.</summary>
public sealed class NetworkChanges
{
    private const int ChangesNamed = 3,
        FirmsNamed = 50;

    private readonly SupplyNetwork _old,
        _new;

    // For each firm and link of the new network, its number in the old one, or -1.
    private readonly int[] _firms,
        _links;

    private NetworkChanges(SupplyNetwork from, SupplyNetwork to)
    {
        (_old, _new) = (from, to);
        var numbers = from.Labels.Index().ToDictionary(firm => firm.Item, firm => firm.Index);
        _firms = [.. to.Labels.Select(label => numbers.GetValueOrDefault(label, -1))];
        Link[] pairs = [.. to.Links.Select(link => new Link(_firms[link.Supplier], _firms[link.Customer]))];
        _links =
        [
            .. pairs.Select(
                (pair, link) => link < from.Links.Count && from.Links[link] == pair && IsAlike(link, link) ? link : -1
            ),
        ];

        // A product tells two links of one pair apart. Where one is left on each side, it is the product that differs.
        var others = Gone(_links, from.Links.Count).ToLookup(link => from.Links[link]);
        foreach (var pair in Fresh(_links).GroupBy(link => pairs[link]))
        {
            var left = others[pair.Key].ToList();
            foreach (int link in pair)
                left.Remove(_links[link] = left.FirstOrDefault(old => IsAlike(old, link), -1));
            if (left is [var only] && pair.Where(link => _links[link] < 0).ToList() is [var renamed])
                _links[renamed] = only;
        }

        bool IsAlike(int old, int link) => from.LinkAttributes.Products?[old] == to.LinkAttributes.Products?[link];
    }

    /// <summary>What differs: first the firms, then the links. The order in which a network has them does not count.</summary>
    public static IEnumerable<NetworkChange> Between(SupplyNetwork from, SupplyNetwork to)
    {
        var both = new NetworkChanges(from, to);
        return both.Of(AttributeKind.OfFirms, both._firms).Concat(both.Of(NetworkValues.OfLinks, both._links));
    }

    /// <summary>A few changes in words, or else a count of each sort.</summary>
    public static string Summary(SupplyNetwork from, SupplyNetwork to)
    {
        var changes = Between(from, to);
        var first = changes.Take(ChangesNamed + 1).Select(change => change.Text).ToList();
        var counts = changes
            .CountBy(change =>
                (
                    Noun: change.Firm is null ? "link" : "firm",
                    What: change.Change == Change.Changed ? $"with another {change.Attribute}" : Json.Word(change.Change)
                )
            )
            .Select(sort => $"{Format.Count(sort.Value, sort.Key.Noun)} {sort.Key.What}");
        return first.Count == 0 ? "Nothing changed" : string.Join("; ", first.Count > ChangesNamed ? counts : first);
    }

    /// <summary>A new edition, with whatever its file does not say taken from an earlier one.</summary>
    public static ImportedNetwork CarryOver(SupplyNetwork from, string name, ImportedNetwork edition)
    {
        var to = edition.Network;
        var both = new NetworkChanges(from, to);
        var carried = NetworkValues.Assemble(to.Labels, to.Links, kind =>
        {
            var (own, earlier, places) = (to.Values(kind), from.Values(kind), kind.IsOfLinks ? both._links : both._firms);
            return to.Has(kind) || (from.Has(kind) && kind != NetworkValues.Flow)
                ? place => own(place) ?? (places[place] < 0 ? null : earlier(places[place]))
                : null;
        });
        string?[] warnings =
        [
            Named("New, and so with nothing to carry over", Fresh(both._firms).Select(firm => to.Labels[firm]), "firm"),
            Named($"Gone since {Wording.Quote(name)}", Gone(both._firms, from.Firms).Select(firm => from.Labels[firm]), "firm"),
            Named(
                "New links, with nothing to carry over",
                Fresh(both._links).Select(link => NetworkPart.OfLink(to, link).ToString()),
                "link",
                ChangesNamed
            ),
            OverriddenStocks.Warning(carried, firm =>
                both._firms[firm] < 0 || carried.FirmAttributes.Stock![firm] != from.FirmAttributes.Stock?[both._firms[firm]]
            ),
        ];
        return edition.With(
            carried,
            warnings.OfType<string>(),
            [$"Carried over from {Wording.Quote(name)}: {Carried(Between(to, carried))}."]
        );

        static string? Named(string what, IEnumerable<string> parts, string noun, int most = FirmsNamed) =>
            parts.ToList() is [_, ..] all ? $"{what}: {Format.Count(all.Count, noun)}, {Wording.List(all, most)}." : null;

        static string Carried(IEnumerable<NetworkChange> changes) =>
            Format.List(
                changes
                    .CountBy(change => (change.Attribute, Noun: change.Firm is null ? "link" : "firm"))
                    .Select(sort => $"{sort.Key.Attribute} of {Format.Count(sort.Value, sort.Key.Noun)}")
                    .DefaultIfEmpty("nothing")
            );
    }

    /// <summary>A new edition that takes nothing over, with a warning of what it lacks.</summary>
    public static ImportedNetwork WarnOfDropped(SupplyNetwork from, string name, ImportedNetwork edition) =>
        AttributeKind.OfFirms.Concat(AttributeKind.OfLinks).Where(kind => from.Has(kind) && !edition.Network.Has(kind)).ToList()
            is [_, ..] dropped
            ? edition.With(
                edition.Network,
                [
                    $"This file lacks what {Wording.Quote(name)} says of {Format.List(dropped.Select(kind => kind.Name).Distinct())}, so runs will use defaults. To carry that over, give attributesOf as well.",
                ],
                []
            )
            : edition;

    private static IEnumerable<int> Fresh(int[] matches) =>
        Enumerable.Range(0, matches.Length).Where(place => matches[place] < 0);

    private static IEnumerable<int> Gone(int[] matches, int count)
    {
        bool[] isKept = new bool[count];
        foreach (int old in matches.Where(old => old >= 0))
            isKept[old] = true;
        return Enumerable.Range(0, count).Where(old => !isKept[old]);
    }

    private IEnumerable<NetworkChange> Of(IReadOnlyList<AttributeKind> kinds, int[] matches)
    {
        bool ofLinks = kinds[0].IsOfLinks;
        foreach (int old in Gone(matches, kinds[0].CountIn(_old)))
            yield return Row(
                Change.Removed,
                _old,
                old,
                "removed",
                ofLinks ? "flow" : null,
                ofLinks ? _old.Values(NetworkValues.Flow)(old) : null,
                null
            );
        foreach (int place in Fresh(matches))
            yield return Row(
                Change.Added,
                _new,
                place,
                "added",
                ofLinks ? "flow" : null,
                null,
                ofLinks ? _new.Values(NetworkValues.Flow)(place) : null
            );
        foreach (var kind in kinds.Where(kind => _old.Has(kind) || _new.Has(kind)))
        {
            var (before, after, blank) = (_old.Values(kind), _new.Values(kind), kind.Unit == Unit.WholeSteps ? 0 : (object?)null);
            foreach (var (place, old) in matches.Index().Where(match => match.Item >= 0 || kind != NetworkValues.Flow))
            {
                object? from = (old < 0 ? null : before(old)) ?? blank,
                    to = after(place) ?? blank;
                if (Equals(from, to))
                    continue;
                string words =
                    from is null ? $"set to {kind.Show(to)}"
                    : to is null ? $"cleared (it was {kind.Show(from)})"
                    : $"from {kind.Show(from)} to {kind.Show(to)}";
                yield return Row(Change.Changed, _new, place, $"{kind.Label.ToLowerInvariant()} {words}", kind.Name, from, to);
            }
        }

        NetworkChange Row(
            Change change,
            SupplyNetwork network,
            int place,
            string words,
            string? attribute,
            object? from,
            object? to
        )
        {
            var part = ofLinks ? NetworkPart.OfLink(network, place) : new(network.Labels[place]);
            var named = ofLinks
                ? part with
                {
                    Supplier = network.NameOf(network.Links[place].Supplier),
                    Customer = network.NameOf(network.Links[place].Customer),
                }
                : new(attribute == AttributeKind.FirmName.Name ? part.Firm : network.NameOf(place));
            return new(change, part.Firm, part.Supplier, part.Customer, part.Product, attribute, from, to, $"{named}: {words}");
        }
    }
}
