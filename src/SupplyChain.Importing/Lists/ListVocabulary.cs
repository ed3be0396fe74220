namespace SupplyChain.Importing.Lists;

/// <summary>The words of a list of links. Those tried on every row are matched as typed, which allocates nothing.</summary>
internal static partial class ListVocabulary
{
    private const RegexOptions AnyCase = RegexOptions.IgnoreCase | RegexOptions.CultureInvariant | RegexOptions.ExplicitCapture;

    private const string Suppliers = "supplier|supplying|from|source|src|seller|selling|vendor|origin|provider|producer|upstream",
        Customers = "customer|to|target|dst|dest|buyer|buying|client|destination|purchaser|consumer|user|downstream",
        Flows = "flow|weight|value|amount|volume|quantity|qty|sale|spend|purchase",
        Subheaders = "name|id|code|label",
        OfFirm = @"s?([\W_]*(name|id|code|label|firm|company|sector|industry|node|no|nr|number|legal|entity)){0,3}[\W_]*$";

    public static bool IsFlow(string header) => Flow().IsMatch(Vocabulary.Squeezed(header));

    /// <summary>"Supplier name" and "Supplier (id)", but not "Supplier (country)".</summary>
    [GeneratedRegex(@"^(/.*@|[\W_]*)(" + Suppliers + ")" + OfFirm, AnyCase)]
    public static partial Regex Supplier();

    [GeneratedRegex(@"^(/.*@|[\W_]*)(" + Customers + ")" + OfFirm, AnyCase)]
    public static partial Regex Customer();

    [GeneratedRegex("^(" + Suppliers + "|" + Customers + "|" + Flows + "|" + Subheaders + ")" + OfFirm, AnyCase)]
    public static partial Regex HeaderWord();

    /// <summary>What stands under "Supplier" in a header of two rows.</summary>
    [GeneratedRegex("^(" + Subheaders + ")$", AnyCase)]
    public static partial Regex Subheader();

    [GeneratedRegex("supplier|vendor|seller", AnyCase)]
    public static partial Regex MentionOfSupplier();

    [GeneratedRegex("customer|buyer|client", AnyCase)]
    public static partial Regex MentionOfCustomer();

    /// <summary>Synonyms that as often head a country, a goal or where the figures came from.</summary>
    [GeneratedRegex("^(source|origin|target|destination|user)", AnyCase)]
    public static partial Regex LooseSynonym();

    /// <summary>Words by which a header claims to name the firm, and not just to say something about it.</summary>
    [GeneratedRegex(
        @"(?<!\p{L})(name|id|code|no|nr|number|company)(?!\p{L})|#|(supplier|vendor|seller|customer|buyer|client)s?$",
        AnyCase
    )]
    public static partial Regex Identifier();

    [GeneratedRegex(@"(?<!\p{L})(no|nr|number)[\W_]*$", AnyCase)]
    public static partial Regex Numbering();

    [GeneratedRegex(
        @"^[(\[]?((grand|sub)[\s-]*)?(totals?|sum|totaal|totale|summe|(ins)?gesamt|all)"
            + @"([\s(]+(all|suppliers|customers|sales|purchases|output|flows?|value|spend))*[)\]:]?$",
        AnyCase
    )]
    public static partial Regex Total();

    /// <summary>What people type for "nobody".</summary>
    [GeneratedRegex(@"^([-–—−?.…]+|n\.\s?a\.?|n/a|\((blank|none|empty)\))$", AnyCase)]
    public static partial Regex Placeholder();

    /// <summary>Perhaps a placeholder or the tail of a name, perhaps a firm: NA is also Namibia.</summary>
    [GeneratedRegex(@"^(na|nan|null|none|unknown|tbd|various|(inc|ltd|llc|gmbh)\.?)$", AnyCase)]
    public static partial Regex DoubtfulName();

    /// <summary>Money that may be the link's or the whole firm's, and so is never taken for the flow unasked.</summary>
    [GeneratedRegex("^(revenues?|turnover)", AnyCase)]
    public static partial Regex Revenue();

    /// <summary>Headers of numbers that date or identify a row, and so cannot be its flow.</summary>
    [GeneratedRegex(
        @"(?i:(?<!\p{L})(year|month|quarter|date|period|id|key|code|no|nr|number|index|level|tier)\W*$)|\p{Ll}(ID|Id)$|Level$|^/@"
    )]
    public static partial Regex NoAmount();

    [GeneratedRegex("sector|industry", AnyCase)]
    public static partial Regex Sector();

    [GeneratedRegex("quantity|qty|volume|weight", AnyCase)]
    public static partial Regex PhysicalAmount();

    [GeneratedRegex("note|comment|remark|description", AnyCase)]
    public static partial Regex FreeText();

    [GeneratedRegex(
        "^(annual|yearly|total|trade)?("
            + Flows
            + ")s?(value|amount)?(in)?(k|m|mn|bn|thousands?|millions?)?(eur|euros?|usd|gbp|chf|jpy|cny)?$"
    )]
    private static partial Regex Flow();
}
