namespace SupplyChain.Importing.Attributes;

/// <summary>Which attribute a header names, and in what unit. A step is taken for a day.</summary>
internal static partial class AttributeHeaders
{
    private const RegexOptions AnyCase = RegexOptions.IgnoreCase | RegexOptions.CultureInvariant;

    public static bool IsTime(this AttributeKind kind) => kind.Unit is Unit.Steps or Unit.WholeSteps;

    /// <summary>The attribute that a header names after a prefix, whatever its case, its spacing and its unit.</summary>
    public static AttributeKind? Under(this IEnumerable<AttributeKind> kinds, string header, params string[] prefixes)
    {
        // A sheet that was made of XML has headers such as /stages/stage/@stageCost.
        header = header[(header.LastIndexOf('@') + 1)..];
        return (
            from prefix in prefixes
            from form in (string[])[Vocabulary.Squeezed(header.Replace('(', ' ')), Vocabulary.Squeezed(header)]
            where form.StartsWith(prefix, StringComparison.Ordinal)
            let whole = form[prefix.Length..]
            let timeless = TimeInName().Replace(whole, "")
            let bare = PercentInName().Replace(whole, "")
            from kind in kinds
            let name = kind.IsTime() ? timeless : bare
            where
                kind.Name.Equals(whole, StringComparison.OrdinalIgnoreCase)
                || kind.Name.Equals(name, StringComparison.OrdinalIgnoreCase)
                || (name != "" && kind.Synonyms.Split(' ').Contains(name))
            select kind
        ).FirstOrDefault();
    }

    /// <summary>Each attribute's column: one in a unit that can be read, and under its own name before a synonym.</summary>
    /// <param name="prefixes">What may stand before the name.</param>
    public static Dictionary<AttributeKind, int?> In(
        this IReadOnlyList<AttributeKind> kinds,
        SheetRow header,
        Func<int, bool> isFree,
        params string[] prefixes
    )
    {
        var named = header
            .Where(text => text.Any(char.IsLetter))
            .Where(isFree)
            .ToLookup(at => kinds.Under(header[at].Text, prefixes));
        return kinds.ToDictionary(kind => kind, kind => named[kind].Cast<int?>().MinBy(at => Rank(kind, header[at!.Value].Text)));

        static (bool, bool) Rank(AttributeKind kind, string text) =>
            (kind.DaysIn(text) is null, !Vocabulary.Squeezed(text).EndsWith(kind.Name, StringComparison.OrdinalIgnoreCase));
    }

    /// <summary>How many days the header's unit has, or null for a stock in something else, such as pieces or money.</summary>
    public static double? DaysIn(this AttributeKind kind, string header)
    {
        if (!kind.IsTime())
            return 1;
        string bracket = Bracket().Match(header).Groups[1].Value;
        bool mayBeTime = NoUnit().IsMatch(bracket) || !kind.Name.EndsWith("stock", StringComparison.OrdinalIgnoreCase);
        return Days(bracket)
            ?? Days(TimeInName().Match(Vocabulary.Squeezed(header)).Groups["unit"].Value)
            ?? (mayBeTime && !Counted().IsMatch(header) ? 1 : null);
    }

    public static bool IsPercent(string header) => header.Contains('%') || PercentInName().IsMatch(header.TrimEnd(')', ']'));

    public static double? Days(string unit) =>
        TimeUnit().Match(unit) is not { Success: true, Groups: var named } ? null
        : named["week"].Success ? 7
        : named["month"].Success ? 30
        : named["year"].Success ? 365
        : named["hour"].Success ? 1 / 24.0
        : named["minute"].Success ? 1 / 1440.0
        : 1;

    [GeneratedRegex(
        @"^(?!.*(/|\bper\b)).*?\b(d|days?|steps?|tagen?|jours?|dagen|(?<week>w|wks?|weeks?|wochen|semaines?|weken)"
            + @"|(?<month>mos?|mths?|months?|monaten?|mois|maanden)|(?<year>yrs?|years?)|(?<hour>h|hrs?|hours?|stunden|heures?)|(?<minute>mins|minutes?))\b",
        AnyCase
    )]
    private static partial Regex TimeUnit();

    [GeneratedRegex("^(?<unit>days|weeks|months|hours)(of|to)?|(in)?(?<unit>days?|weeks?|wks|months?|hours?|hrs|minutes|steps)$")]
    private static partial Regex TimeInName();

    [GeneratedRegex(@"(in)?(per ?cent(age)?|pct)$", AnyCase)]
    private static partial Regex PercentInName();

    [GeneratedRegex(@"[(\[]([^)\]]{0,60})")]
    private static partial Regex Bracket();

    [GeneratedRegex(@"^\W*(avg|average|mean|normal|target|cover|est(imated?)?|optional)?\W*$", AnyCase)]
    private static partial Regex NoUnit();

    [GeneratedRegex(@"\p{Sc}|(units|pieces|pcs)\W*$", AnyCase)]
    private static partial Regex Counted();
}
