using SupplyChain.Model.Networks;

namespace SupplyChain.Importing.Attributes;

/// <summary>Something that a file may say of a firm or a link. Its values are text, doubles, whole steps or needs.</summary>
public sealed class AttributeKind
{
    private readonly Func<SheetCell, DecimalMark?, object?> _parse;
    private readonly Func<SupplyNetwork, System.Collections.IList?> _column;
    private readonly string[] _headers;

    private AttributeKind(
        string name,
        (string Allowed, Func<SheetCell, DecimalMark?, object?> Parse) kind,
        Func<SupplyNetwork, object?> column,
        params string[] synonyms
    )
    {
        (Name, Allowed, _parse) = (name, kind.Allowed, kind.Parse);
        _column = network => (System.Collections.IList?)column(network);
        _headers = [name.ToLowerInvariant(), .. synonyms];
    }

    public static AttributeKind FirmName { get; } = new("name", Text, n => n.FirmAttributes.Names, "description");
    public static AttributeKind Sector { get; } = new("sector", Text, n => n.FirmAttributes.Sectors, "industry");
    public static AttributeKind Region { get; } = new("region", Text, n => n.FirmAttributes.Regions, "country");
    public static AttributeKind FirmStock { get; } = new("stock", Amount, n => n.FirmAttributes.Stock, StockHeaders);
    public static AttributeKind SpareCapacity { get; } = new("spareCapacity", Share, n => n.FirmAttributes.SpareCapacity);
    public static AttributeKind FinalDemand { get; } = new("finalDemand", Amount, n => n.FirmAttributes.FinalDemand);
    public static AttributeKind Product { get; } = new("product", Text, n => n.LinkAttributes.Products);
    public static AttributeKind LinkStock { get; } = new("stock", Amount, n => n.LinkAttributes.Stock, StockHeaders);
    public static AttributeKind LinkNeed { get; } = new("need", Needs, n => n.LinkAttributes.Needs);
    public static AttributeKind LeadTime { get; } = new("leadTime", Steps, n => n.LinkAttributes.LeadTimes, "leadtimedays");

    public static IReadOnlyList<AttributeKind> OfFirms { get; } =
    [FirmName, Sector, Region, FirmStock, SpareCapacity, FinalDemand];

    public static IReadOnlyList<AttributeKind> OfLinks { get; } = [Product, LinkStock, LinkNeed, LeadTime];

    public string Name { get; }

    internal string Allowed { get; }

    private static string[] StockHeaders => ["stockdays", "daysofstock"];

    private static (string, Func<SheetCell, DecimalMark?, object?>) Text =>
        ("a line of at most 300 characters", (cell, _) => Labels.Fault(cell) is null ? Labels.Tidy(cell.Text) : null);

    private static (string, Func<SheetCell, DecimalMark?, object?>) Amount =>
        ("a number of 0 or more", (cell, mark) => Number(cell, mark));

    private static (string, Func<SheetCell, DecimalMark?, object?>) Share =>
        ("a share such as 0.2 or 20%", (cell, mark) =>
            cell.Text is [.. var digits, '%'] ? Number(new(digits), mark) / 100 : Number(cell, mark)
        );

    private static (string, Func<SheetCell, DecimalMark?, object?>) Steps =>
        ("a whole number of steps from 0 to 365", (cell, mark) =>
            Number(cell, mark) is <= LinkAttributes.MostLeadTime and var steps && steps % 1 == 0 ? (int)steps : null
        );

    private static (string, Func<SheetCell, DecimalMark?, object?>) Needs =>
        ("critical (1), important (0.5) or optional (0)", (cell, mark) =>
            (cell.Text.ToUpperInvariant(), Number(cell, mark)) switch
            {
                ("CRITICAL", _) or (_, 1) => Need.Critical,
                ("IMPORTANT", _) or (_, 0.5) => Need.Important,
                ("OPTIONAL", _) or (_, 0) => Need.Optional,
                _ => null,
            }
        );

    public bool IsIn(SupplyNetwork network) => _column(network) is not null;

    /// <summary>What the network says of the firm or link with this number, or null.</summary>
    public object? Of(SupplyNetwork network, int place) => _column(network)?[place];

    /// <summary>Whether a header is this attribute's, whatever its case, its spacing and a unit in brackets.</summary>
    internal bool Heads(string header, string prefix = "") =>
        _headers.Any(name =>
            prefix + name == Vocabulary.Squeezed(header) || prefix + name == Vocabulary.Squeezed(header.Replace('(', ' '))
        );

    /// <summary>Whether the cell says nothing, as an empty one and "n.a." do.</summary>
    internal static bool IsUnsaid(SheetCell cell) => cell.IsEmpty || ListVocabulary.Placeholder().IsMatch(cell.Text);

    /// <summary>The cell's value, or null if it is not allowed.</summary>
    internal object? Parse(SheetCell cell, DecimalMark? mark = null) => _parse(cell, mark);

    internal string Complaint(SheetCell cell) => $"{Name} must be {Allowed}, but is {Wording.Quote(cell.Text)}.";

    /// <summary>The network with new values. Where <paramref name="valuesOf"/> gives none, it keeps its own.</summary>
    internal static SupplyNetwork Apply(SupplyNetwork network, Func<AttributeKind, Func<int, object?>?> valuesOf)
    {
        var (firms, links) = (network.FirmAttributes, network.LinkAttributes);
        return network.With(
            new FirmAttributes
            {
                Names = Merge(FirmName, firms.Names),
                Sectors = Merge(Sector, firms.Sectors),
                Regions = Merge(Region, firms.Regions),
                Stock = Merge(FirmStock, firms.Stock),
                SpareCapacity = Merge(SpareCapacity, firms.SpareCapacity),
                FinalDemand = Merge(FinalDemand, firms.FinalDemand),
            },
            new LinkAttributes
            {
                Products = Merge(Product, links.Products),
                Stock = Merge(LinkStock, links.Stock),
                Needs = Merge(LinkNeed, links.Needs),
                LeadTimes = Merge(LeadTime, links.LeadTimes),
            }
        );

        IReadOnlyList<T>? Merge<T>(AttributeKind attribute, IReadOnlyList<T>? own) =>
            valuesOf(attribute) is { } given
                ?
                [
                    .. Enumerable
                        .Range(0, OfLinks.Contains(attribute) ? network.Links.Count : network.Firms)
                        .Select(place =>
                            given(place) is T value ? value
                            : own is null ? default!
                            : own[place]
                        ),
                ]
                : own;
    }

    // Without a known mark, 1.500 is one and a half, and 1,500 could be anything.
    private static double? Number(SheetCell cell, DecimalMark? mark)
    {
        var (point, comma) = (AmountReader.Parse(cell, DecimalMark.Point), AmountReader.Parse(cell, DecimalMark.Comma));
        double? number =
            point is null || comma is null || point == comma ? point ?? comma
            : mark == DecimalMark.Comma ? comma
            : mark is null && cell.Text.Contains(',') ? null
            : point;
        return number is >= 0 and <= 1e100 ? Math.Abs(number.Value) : null;
    }
}
