using SupplyChain.Experiments.Networks;

namespace SupplyChain.Dashboard.Networks;

/// <summary>The part of a network that fits on a page, in columns from upstream to downstream.</summary>
/// <remarks>
/// A force layout of more than a few hundred firms is a ball of hair, and slow. Columns keep every label legible, cost the same
/// for any size of network, and give the horizontal direction a meaning.
/// </remarks>
internal sealed class NetworkSketch
{
    public const int MaxFirms = 90,
        MaxLinks = 600;
    private const int MaxColumns = 9,
        Seeds = 18,
        Sweeps = 60;

    private readonly NetworkProfile _profile;

    /// <param name="importance">Decides which firms are drawn where not all fit.</param>
    /// <param name="focus">A firm to draw with its neighbours only.</param>
    public NetworkSketch(NetworkProfile profile, Func<int, double> importance, int? focus)
    {
        _profile = profile;
        var firms = focus is { } centre ? Neighbours(centre, MaxFirms - 1).Prepend(centre).ToList() : Choose(importance);
        var drawn = firms.ToHashSet();
        bool JoinsTwoDrawn(int link) => Ends(link) is var (from, to) && from != to && drawn.Contains(from) && drawn.Contains(to);
        Links =
        [
            .. firms
                .SelectMany(firm => profile.LinksOf(firm))
                .Where(JoinsTwoDrawn)
                .Distinct()
                .OrderByDescending(link => Ends(link).Supplier == focus || Ends(link).Customer == focus)
                .ThenByDescending(Weight)
                .Take(MaxLinks),
        ];

        var ends = Links.Select(Ends).ToList();
        var pulls = ends.Select(link => (Firm: link.Supplier, Other: link.Customer, Offset: -1))
            .Concat(ends.Select(link => (Firm: link.Customer, Other: link.Supplier, Offset: 1)))
            .ToLookup(pull => pull.Firm, pull => (pull.Other, pull.Offset));
        Columns = Untangle(Split(Levels(firms, pulls)), pulls);
    }

    /// <summary>The firms drawn, left to right and top to bottom.</summary>
    public IReadOnlyList<IReadOnlyList<int>> Columns { get; }

    /// <summary>The positions of the links drawn.</summary>
    public IReadOnlyList<int> Links { get; }

    public double Weight(int link) => _profile.Network.Flows?[link] ?? 1;

    private Model.Networks.Link Ends(int link) => _profile.Network.Links[link];

    private IEnumerable<int> Neighbours(int firm, int count) =>
        _profile
            .LinksOf(firm)
            .OrderByDescending(Weight)
            .Take(2 * count + 2)
            .Select(link => _profile.Across(link, firm))
            .Where(other => other != firm)
            .Distinct()
            .Take(count);

    // In a sparse network the most important firms hardly trade with each other, so the leading ones bring their partners.
    private List<int> Choose(Func<int, double> importance)
    {
        var leading = Enumerable.Range(0, _profile.Network.Firms).OrderByDescending(importance).Take(MaxFirms).ToList();
        var seeds = leading.Take(Seeds).ToList();
        var partners = seeds.SelectMany(seed => Neighbours(seed, MaxFirms / Seeds - 1));
        return [.. seeds.Union(partners).Union(leading).Take(MaxFirms)];
    }

    /// <summary>Trophic levels: each customer lies as nearly as possible one level after its supplier.</summary>
    private static Dictionary<int, double> Levels(List<int> firms, ILookup<int, (int Other, int Offset)> pulls)
    {
        var level = firms.ToDictionary(firm => firm, _ => 0.0);
        for (int sweep = 0; sweep < Sweeps; sweep++)
            foreach (var firm in pulls)
                level[firm.Key] = firm.Average(pull => level[pull.Other] + pull.Offset);
        return level;
    }

    private static List<List<int>> Split(Dictionary<int, double> level)
    {
        int height = Math.Max(8, (int)Math.Ceiling(1.3 * level.Count / MaxColumns));
        var columns = new List<List<int>> { new() };
        int left = level.Count;
        foreach (int firm in level.Keys.OrderBy(firm => level[firm]))
        {
            bool isNextTier = columns[^1] is [var first, ..] && level[firm] - level[first] > 0.6;
            if (columns[^1].Count == height || (isNextTier && left <= (MaxColumns - columns.Count) * height))
                columns.Add([]);
            columns[^1].Add(firm);
            left--;
        }
        return columns;
    }

    // Each firm moves to the mean height of its partners, which removes most crossings.
    private static List<List<int>> Untangle(List<List<int>> columns, ILookup<int, (int Other, int Offset)> pulls)
    {
        var height = new Dictionary<int, double>();
        columns.ForEach(Place);
        for (int sweep = 0; sweep < Sweeps / 5; sweep++)
        {
            for (int column = 0; column < columns.Count; column++)
                Place(columns[column] = [.. columns[column].OrderBy(PartnersHeight)]);
        }
        return columns;

        double PartnersHeight(int firm) => pulls[firm].Select(pull => height[pull.Other]).DefaultIfEmpty(1).Average();

        void Place(List<int> column)
        {
            foreach (var (row, firm) in column.Index())
                height[firm] = (row + 0.5) / column.Count;
        }
    }
}
