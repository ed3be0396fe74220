using SupplyChain.Importing.Attributes;
using SupplyChain.Model.Networks;

namespace SupplyChain.Experiments.Networks;

/// <summary>Tells goods from services by their codes in NACE, CPA or ISIC: sections A to C, apart from repair.</summary>
public static class Goods
{
    private const int LeastWithoutLetters = 10;

    // The first division of each section from A to U, since the revisions of 2008.
    private static readonly int[] SectionStarts =
    [
        1,
        5,
        10,
        35,
        36,
        41,
        45,
        49,
        55,
        58,
        64,
        68,
        69,
        77,
        84,
        85,
        86,
        90,
        94,
        97,
        99,
    ];

    /// <summary>Whether each firm makes goods, or null for one without a code. Null unless most sectors or labels are such codes.</summary>
    public static bool?[]? Among(SupplyNetwork network) =>
        ByCodes([.. network.Labels.Select((label, firm) => network.FirmAttributes.Sectors?[firm] ?? label)])
        ?? ByCodes(network.Labels);

    private static bool?[]? ByCodes(IReadOnlyList<string> texts)
    {
        var codes = texts.Select(text => ActivityCode.Parse(text) ?? ActivityCode.Parse(text.Split(' ')[0])).ToList();
        var distinct = codes.OfType<ActivityCode>().Distinct().ToList();
        var divisions = distinct.Select(DivisionOf).OfType<int>().ToHashSet();
        // Firms that are merely numbered include a 4, which is no division, and North America's codes start at 11.
        bool areCodes =
            distinct.TrueForAll(code =>
                DivisionOf(code) is { } division ? code.Section == SectionOf(division) : distinct.Count >= LeastWithoutLetters
            ) || (divisions.Count >= LeastWithoutLetters && divisions.Min() <= 3);
        if (!areCodes || divisions.Contains(4) || 2 * codes.Count(code => code is not null) <= codes.Count)
            return null;
        // Before 2008 there were the divisions 34 and 40, and manufacturing ran on to 36.
        int lastOfGoods = divisions.Overlaps([34, 40]) ? 36 : 32;
        return
        [
            .. codes.Select(code =>
                code is null ? (bool?)null
                : DivisionOf(code) is { } division ? division <= lastOfGoods
                : code.Section is "A" or "B" or "C"
            ),
        ];
    }

    private static int? DivisionOf(ActivityCode code) =>
        code.From == "" ? null : int.Parse(code.From[..2], CultureInfo.InvariantCulture);

    private static string SectionOf(int division) =>
        $"{(char)('A' + Array.FindLastIndex(SectionStarts, start => start <= division))}";
}
