using System.Text.RegularExpressions;

namespace SupplyChain.Experiments.Networks.Reading;

/// <summary>The names that people give to the rows and columns of link lists and input-output tables.</summary>
internal static partial class Vocabulary
{
    private const int MaxHeaderLength = 200;

    /// <summary>A header in lower case, as single words, without punctuation or a unit in brackets.</summary>
    public static string Plain(string header) =>
        header.Length > MaxHeaderLength ? "" : NotWords().Replace(Brackets().Replace(header, " "), " ").Trim().ToLowerInvariant();

    public static bool IsSupplier(string header) => Supplier().IsMatch(Squeezed(header));

    public static bool IsCustomer(string header) => Customer().IsMatch(Squeezed(header));

    public static bool IsFlow(string header) => Flow().IsMatch(Squeezed(header));

    public static bool IsHouseholds(string label) =>
        label.Equals("households", StringComparison.OrdinalIgnoreCase)
        || label.Equals("final demand", StringComparison.OrdinalIgnoreCase);

    /// <summary>"Total output" is a total, and "Total Energies" is not.</summary>
    public static bool IsTotal(string label) =>
        Plain(label) is var plain && TotalWord().IsMatch(plain) && OnlyAccountingWords().IsMatch(plain);

    /// <summary>Whether the column claims to be all of final demand, not a part of it.</summary>
    public static bool IsAllFinalDemand(string header) => AllFinalDemand().IsMatch(Squeezed(header));

    public static bool IsFinalDemand(string header) => IsAllFinalDemand(header) || FinalUse().IsMatch(Plain(header));

    /// <summary>Whether a table's column says something about its firms that is not a sale, though it may be a number.</summary>
    public static bool IsDescriptive(string header) => Descriptive().IsMatch(Plain(header));

    public static bool IsValueAdded(string label) => ValueAdded().IsMatch(Plain(label));

    public static bool IsFootnote(Row row) => row.Filled.Count() == 1 && Footnote().IsMatch(row.Filled.First());

    private static string Squeezed(string header) => Plain(header).Replace(" ", "", StringComparison.Ordinal);

    private const string OfFirm = "s?(name|id|code|label|firm|company|sector|industry|node)?$";

    [GeneratedRegex("^(supplier|supplying|from|source|src|seller|selling|vendor|origin|provider|producer|upstream)" + OfFirm)]
    private static partial Regex Supplier();

    [GeneratedRegex("^(customer|to|target|dst|dest|buyer|buying|client|destination|purchaser|consumer|user|downstream)" + OfFirm)]
    private static partial Regex Customer();

    [GeneratedRegex(
        "^(annual|yearly|total|trade)?(flow|weight|value|amount|volume|quantity|qty|sale|spend|purchase)s?"
            + "(value|amount)?(in)?(k|m|mn|bn|thousands?|millions?)?(eur|euros?|usd|gbp|chf|jpy|cny)?$"
    )]
    private static partial Regex Flow();

    [GeneratedRegex(@"\b((sub)?totals?|sum|totaal|totale|summe|(ins)?gesamt|output|intermediate)\b")]
    private static partial Regex TotalWord();

    [GeneratedRegex(
        @"^(\b((sub)?totals?|sum|totaal|totale|summe|(ins)?gesamt|grand|sub|gross|outputs?|inputs?|intermediates?|final"
            + "|uses?|demand|supply|sales|purchases|consumption|production|domestic|industry|industries|sectors?|products?|commodity"
            + @"|rows?|columns?|outlays?|all|of|at|basic|purchasers?|producers?|s|prices?)\b ?)+$"
    )]
    private static partial Regex OnlyAccountingWords();

    [GeneratedRegex("^(total)?(final(demand|uses?)|fd|demand)(total)?$")]
    private static partial Regex AllFinalDemand();

    [GeneratedRegex(
        @"\b(final|households?|consumption|government|npish|non profit|investments?|capital formation|gfcf|inventor(y|ies)"
            + @"|stocks|valuables|exports?|hfce|ggfc|invnt|expo|p ?(3|5|6)[0-9a-z]?)\b"
    )]
    private static partial Regex FinalUse();

    [GeneratedRegex(
        @"\b(value ?added|added value|g?va|valu|wages?|salaries|compensation|labou?r|employ(ment|ees)|tax(es)?|subsidies"
            + @"|surplus|profits?|income|depreciation|capital|imports?|imported|margins|adjustments?"
            + @"|primary inputs?|households|gdp)\b"
    )]
    private static partial Regex ValueAdded();

    [GeneratedRegex(@"^(year|period|no|nr|number|index|row|id|(\w+ )?code|notes?|comments?|employment|employees|jobs)$")]
    private static partial Regex Descriptive();

    [GeneratedRegex(@"^(#|\*|```|(sources?|notes?)\s*:)", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Footnote();

    [GeneratedRegex(@"\([^)]*\)|\[[^\]]*\]")]
    private static partial Regex Brackets();

    [GeneratedRegex(@"[^\p{L}\p{N}]+")]
    private static partial Regex NotWords();
}
