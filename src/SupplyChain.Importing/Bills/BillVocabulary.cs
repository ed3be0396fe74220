namespace SupplyChain.Importing.Bills;

/// <summary>The headers of a bill of materials.</summary>
internal static partial class BillVocabulary
{
    private const RegexOptions AnyCase = RegexOptions.IgnoreCase | RegexOptions.CultureInvariant | RegexOptions.ExplicitCapture;
    private const string OfPart = "s?(part|item|material|product|sku)?(id|code|no|nr|num|number|pn|name)?$";

    /// <summary>The columns that may name the parts, of the surest kind that the row has.</summary>
    public static List<int> Parts(SheetRow row) => Surest(row, Component(), Part(), Item());

    /// <summary>The same for what they go into. Beside a component, that may be called a part too.</summary>
    public static List<int> Parents(SheetRow row) =>
        Surest(row, Component()).Count > 0 ? Surest(row, Parent(), EndItem(), Part(), Item()) : Surest(row, Parent(), EndItem());

    public static List<int> Levels(SheetRow row) => Surest(row, Level());

    public static List<int> Quantities(SheetRow row) => Surest(row, PerUnit(), Quantity());

    public static List<int> EndDates(SheetRow row) => Surest(row, EndDate());

    /// <summary>The column that has a row for each stage of a chain, among its links.</summary>
    [GeneratedRegex(@"(^|@)(firm|stage[\W_]*(name)?)$", AnyCase)]
    public static partial Regex Stage();

    // A part's number goes before its name, which two parts may share.
    private static List<int> Surest(SheetRow row, params Regex[] kinds)
    {
        var headers = row.Cells.Take(100).Select(cell => cell.Number is null ? Vocabulary.Squeezed(cell.Text) : "").Index();
        var byName = headers.ToLookup(header => header.Item.EndsWith("name", StringComparison.Ordinal));
        var named =
            from kind in kinds
            from isName in (bool[])[false, true]
            select byName[isName].Where(header => kind.IsMatch(header.Item)).Select(header => header.Index).ToList();
        return named.FirstOrDefault(columns => columns.Count > 0, []);
    }

    [GeneratedRegex("^(component|komponente|child|ingredient)" + OfPart)]
    private static partial Regex Component();

    [GeneratedRegex("^(part|(raw)?material)" + OfPart)]
    private static partial Regex Part();

    [GeneratedRegex("^(item|sku|article)" + OfPart)]
    private static partial Regex Item();

    [GeneratedRegex("^(parent(assembly)?|(product)?assembly|usedin)" + OfPart)]
    private static partial Regex Parent();

    [GeneratedRegex("^((end|top|toplevel|finished)(item|product|good|assembly)|product)" + OfPart)]
    private static partial Regex EndItem();

    [GeneratedRegex("^(enddate|(valid|effective)(to|until)(date)?)$")]
    private static partial Regex EndDate();

    [GeneratedRegex("^(bom|explosion|indent)?(level|lvl|depth|stufe)$")]
    private static partial Regex Level();

    [GeneratedRegex(
        "^((quantity|qty|units|usage|amount)per(unit|parent|assembly|assy|product)?|per(unit|parent|assembly)(quantity|qty))$"
    )]
    private static partial Regex PerUnit();

    [GeneratedRegex("^((component|required|unit)?(quantity|qty)(required|needed|unit)?|usage|units|menge)$")]
    private static partial Regex Quantity();
}
