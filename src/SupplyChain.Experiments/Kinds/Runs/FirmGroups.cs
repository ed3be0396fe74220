using SupplyChain.Model.Networks;

namespace SupplyChain.Experiments.Kinds.Runs;

/// <summary>A network's firms, sorted into their sectors or their regions.</summary>
/// <param name="By">"sector" or "region".</param>
/// <param name="Names">The groups, in the order in which they first appear.</param>
/// <param name="GroupOf">Each firm's place in <paramref name="Names"/>.</param>
public sealed record FirmGroups(string By, IReadOnlyList<string> Names, IReadOnlyList<int> GroupOf)
{
    public static IEnumerable<FirmGroups> AllOf(SupplyNetwork? network) =>
        from column in new[]
        {
            (By: "sector", Values: network?.FirmAttributes.Sectors),
            (By: "region", Values: network?.FirmAttributes.Regions),
        }
        where column.Values is not null
        select Of(column.By, column.Values!);

    /// <summary>Null for single firms.</summary>
    /// <exception cref="InvalidRequestException">The firms cannot be added up that way.</exception>
    public static FirmGroups? Find(SupplyNetwork? network, string? by) =>
        by switch
        {
            null or "firm" => null,
            "sector" or "region" => AllOf(network).FirstOrDefault(groups => groups.By == by)
                ?? throw new InvalidRequestException(
                    "by",
                    $"by is {by}, and the network's firms have no {by}s. Add a table of firms that gives them."
                ),
            _ => throw new InvalidRequestException(
                "by",
                $"by must be firm, sector or region, but is \"{Spelling.Shorten(by, 40)}\"."
            ),
        };

    /// <summary>Adds up a value of each firm.</summary>
    public double[] Sum(Func<int, double> ofFirm)
    {
        double[] sums = new double[Names.Count];
        for (int firm = 0; firm < GroupOf.Count; firm++)
            sums[GroupOf[firm]] += ofFirm(firm);
        return sums;
    }

    private static FirmGroups Of(string by, IReadOnlyList<string?> values)
    {
        var places = new OrderedDictionary<string, int>();
        int[] groupOf = new int[values.Count];
        for (int firm = 0; firm < values.Count; firm++)
            places.TryAdd(values[firm] ?? $"(no {by})", places.Count, out groupOf[firm]);
        return new(by, [.. places.Keys], groupOf);
    }
}
