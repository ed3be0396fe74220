namespace SupplyChain.Importing.Reading;

internal enum FinalUseKind
{
    Consumption,
    Investment,
    Exports,
}

/// <summary>The names that people give to final demand, totals and value added.</summary>
internal static partial class Vocabulary
{
    public const int MaxHeaderLength = 200;

    /// <summary>A header in lower case, as single words, without punctuation or a unit in brackets.</summary>
    /// <remarks>Every cell that may be a header is tried against many words, and most are numbers or single words.</remarks>
    public static string Plain(string header) =>
        header.Length > MaxHeaderLength ? ""
        : header.All(char.IsLetterOrDigit) ? header.ToLowerInvariant()
        : NotWords().Replace(Brackets().Replace(header, " "), " ").Trim().ToLowerInvariant();

    public static string Squeezed(string header) => Plain(header).Replace(" ", "", StringComparison.Ordinal);

    public static bool IsHouseholds(string label) => Households().IsMatch(label);

    /// <summary>"Total output" is a total, and "Total Energies" is not.</summary>
    public static bool IsTotal(string label) =>
        Plain(label) is var plain && TotalWord().IsMatch(plain) && OnlyAccountingWords().IsMatch(plain);

    /// <summary>Whether the column claims to be all of final demand, not a part of it.</summary>
    public static bool IsAllFinalDemand(string header) => AllFinalDemand().IsMatch(Squeezed(header));

    public static bool IsFinalDemand(string header) => IsAllFinalDemand(header) || FinalUse().IsMatch(Plain(header));

    public static FinalUseKind? KindOfFinalUse(string header) =>
        Plain(header) switch
        {
            var plain when plain.Contains("export", StringComparison.Ordinal) => FinalUseKind.Exports,
            var plain when Investment().IsMatch(plain) => FinalUseKind.Investment,
            var plain when Consumption().IsMatch(plain) => FinalUseKind.Consumption,
            _ => null,
        };

    /// <summary>Whether a column restates another, as "of which exports" and "Export share (%)" do.</summary>
    public static bool IsMemo(string header) => Memo().IsMatch(header);

    /// <summary>Whether a label has words that national accounts do not, as the sector "Capital goods" has.</summary>
    private static bool MayBeSector(string label) =>
        Plain(MarginWords().Replace(Plain(label), " ")) is { Length: > 0 } rest && !OnlyAccountingWords().IsMatch(rest);

    /// <summary>Whether a table's column says something about its firms that is not a sale, though it may be a number.</summary>
    public static bool IsDescriptive(string header) => Descriptive().IsMatch(Plain(header));

    public static bool IsValueAdded(string label) => ValueAdded().IsMatch(Plain(label));

    /// <summary>Whether a row's label is a total's or a cost's, and could not be a sector's.</summary>
    public static bool IsPlainCost(string label) =>
        IsTotal(label) || ((IsValueAdded(label) || IsImports(label)) && !MayBeSector(label));

    /// <summary>Whether a column's label is a total's or a final use's, and could not be a sector's.</summary>
    public static bool IsPlainUse(string header) =>
        IsTotal(header) || IsAllFinalDemand(header) || (IsFinalDemand(header) && !MayBeSector(header));

    /// <summary>"Compensation of employees", but not "Imports" or "Labour agency", which a list may have as suppliers.</summary>
    public static bool IsSurelyValueAdded(string label) =>
        !MayBeSector(label)
        && Squeezed(label) is var name
        && ((string[])["valueadded", "compensation", "wages", "surplus"]).Any(name.Contains);

    /// <summary>Whether a label that stands on a row and a column alike is no firm's.</summary>
    public static bool IsMargin(string label) =>
        IsTotal(label) || IsHouseholds(label) || IsSurelyValueAdded(label) || Plain(label) is "imports";

    public static bool MentionsTotal(string header) => Plain(header).Split(' ').Any(word => word is "total" or "tot" or "sum");

    /// <summary>Whether a row claims to be all of value added, gross or net.</summary>
    public static bool IsAllValueAdded(string label) => AllValueAdded().IsMatch(Plain(label));

    /// <summary>The first text that is a code of the national accounts, such as P.1, B1G or P5M; empty if none is.</summary>
    public static string CodeAmong(IEnumerable<string> texts) => texts.FirstOrDefault(AccountsCode().IsMatch) ?? "";

    public static bool IsImports(string header) =>
        Plain(header) is var plain && Imports().IsMatch(plain) && !plain.Contains("export", StringComparison.Ordinal);

    public static bool IsOutput(string label) => Plain(label) is var plain && Output().IsMatch(plain) && !IsValueAdded(label);

    public static bool IsUnavailable(string text) => text is "" or "NaN" or "NA" || ListVocabulary.Placeholder().IsMatch(text);

    public static bool IsFootnote(SheetRow row) => row.Filled.Count() == 1 && Footnote().IsMatch(row.Filled.First());

    [GeneratedRegex(@"^(households?|final[\s_.-]*demand)$", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Households();

    [GeneratedRegex(@"^[PBD][. _]?[1-7][0-9]?[A-Za-z]?([^A-Za-z0-9]\S*)?$")]
    private static partial Regex AccountsCode();

    [GeneratedRegex(
        @"\b(value ?added|added value|g?va|valu|b ?1 ?[gn]|valeur ajoutée|valor (agregado|añadido|adicionado|acrescentado)"
            + @"|valore aggiunto|(brutto)?wertschöpfung|toegevoegde waarde)\b"
    )]
    private static partial Regex AllValueAdded();

    [GeneratedRegex(@"\b(impo?|import(s|ed?|en|ations?|aciones|azioni|ações)?|einfuhren|invoer|p ?7)\b")]
    private static partial Regex Imports();

    [GeneratedRegex(@"\b(outputs?|produ[ck]tion(swert)?|producción|produzione|produção|go|p ?1)\b")]
    private static partial Regex Output();

    [GeneratedRegex(@"\b(investments?|capital formation|gfcf|inventor(y|ies)|invnt|stocks|valuables)\b")]
    private static partial Regex Investment();

    [GeneratedRegex(@"\b(households?|consumption|government|npish|non profit)\b")]
    private static partial Regex Consumption();

    [GeneratedRegex(
        @"(?<!\d\s?)%|(?<!\p{L})(of[\s_]+which|o/w|thereof|davon|darunter|dont|waarvan|memo|shares?|per\s?cent(age)?|pct|ratio)(?!\p{L})",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex Memo();

    [GeneratedRegex(
        @"\b(goods (and )?services|value ?added|added value|g?va|valu|wages?|salaries|compensation|labou?r|employ(ment|ees)"
            + "|tax(es)?|subsidies|surplus|profits?|income|depreciation|capital|imports?|imported|margins|adjustments?|primary"
            + "|households?|government|npish|non|institutions|serving|investments?|formation|gfcf|inventor(y|ies)|stocks|gdp"
            + "|exports?|hfce|ggfc|invnt|expo|fd|expenditures?|spending|private|personal|public|general|fixed|changes?|operating"
            + @"|valuables|mixed|net|other|less|trade|transport|direct|indirect|cif|fob|abroad"
            + @"|and|on|by|in|to|from|the|\w?\d+\w?|\w)\b"
    )]
    private static partial Regex MarginWords();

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
            + @"|stocks|valuables|exports?|hfce|ggfc|invnt|expo|p ?[356][0-9]?[a-z]?)\b"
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

    [GeneratedRegex(@"^(#|%|\*|```|(sources?|notes?)\s*:)", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Footnote();

    [GeneratedRegex(@"\([^)]*\)|\[[^\]]*\]")]
    private static partial Regex Brackets();

    [GeneratedRegex(@"[^\p{L}\p{N}]+")]
    private static partial Regex NotWords();
}
