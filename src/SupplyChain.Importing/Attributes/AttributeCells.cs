using SupplyChain.Model.Networks;

namespace SupplyChain.Importing.Attributes;

/// <summary>How files write attributes: their headers and their cells.</summary>
internal static class AttributeCells
{
    /// <summary>Whether a header is this attribute's, whatever its case, its spacing and a unit in brackets.</summary>
    public static bool Heads(this AttributeKind kind, string header, string prefix = "") =>
        $"{kind.Name.ToLowerInvariant()} {kind.Synonyms}"
            .Split(' ', StringSplitOptions.RemoveEmptyEntries)
            .Any(name =>
                prefix + name == Vocabulary.Squeezed(header) || prefix + name == Vocabulary.Squeezed(header.Replace('(', ' '))
            );

    /// <summary>Whether the cell says nothing, as an empty one and "n.a." do.</summary>
    public static bool IsUnsaid(this SheetCell cell) => cell.IsEmpty || ListVocabulary.Placeholder().IsMatch(cell.Text);

    /// <summary>The cell's value, or null if it is not allowed.</summary>
    public static object? Parse(this AttributeKind kind, SheetCell cell, DecimalMark? mark = null)
    {
        object? value = kind.Unit switch
        {
            Unit.Text => Labels.Fault(cell) is null ? Labels.Tidy(cell.Text) : null,
            Unit.Share or Unit.Rate when cell.Text is [.. var digits, '%'] => Number(new(digits), mark) / 100,
            Unit.WholeSteps => Number(cell, mark) is <= int.MaxValue and var steps && steps % 1 == 0 ? (int)steps : null,
            Unit.Need => (cell.Text.ToUpperInvariant(), Number(cell, mark)) switch
            {
                ("CRITICAL", _) or (_, 1) => Need.Critical,
                ("IMPORTANT", _) or (_, 0.5) => Need.Important,
                ("OPTIONAL", _) or (_, 0) => Need.Optional,
                _ => null,
            },
            Unit.YesOrNo => cell.Text.ToUpperInvariant() switch
            {
                "YES" or "Y" or "TRUE" or "1" => true,
                "NO" or "N" or "FALSE" or "0" => false,
                _ => null,
            },
            _ => Number(cell, mark),
        };
        return kind.Admits(value) ? value : null;
    }

    public static string Complaint(this AttributeKind kind, SheetCell cell) =>
        $"{kind.Name} must be {kind.Allowed}, but is {Wording.Quote(cell.Text)}.";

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
