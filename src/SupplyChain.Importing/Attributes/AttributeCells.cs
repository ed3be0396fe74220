namespace SupplyChain.Importing.Attributes;

/// <summary>How a cell writes an attribute's value.</summary>
internal static partial class AttributeCells
{
    /// <summary>Whether the cell says nothing, as an empty one and "n.a." do.</summary>
    public static bool IsUnsaid(this SheetCell cell) => cell.IsEmpty || ListVocabulary.Placeholder().IsMatch(cell.Text);

    /// <summary>The cell's value, or null if it is not allowed.</summary>
    /// <param name="unit">The column's unit, in days or in hundredths. A cell that has its own keeps that.</param>
    public static object? Parse(this AttributeKind kind, SheetCell cell, DecimalMark? mark = null, double unit = 1)
    {
        object? value = kind.Unit switch
        {
            Unit.Text => Labels.Fault(cell) is null ? Labels.Tidy(cell.Text) : null,
            Unit.Share or Unit.Rate when cell.Text is [.. var digits, '%'] => Number(new(digits), mark) / 100,
            Unit.Share or Unit.Rate => Number(cell, mark) / unit,
            Unit.Steps => Days(cell, mark, unit),
            Unit.WholeSteps => Days(cell, mark, unit) is < int.MaxValue and var days
                ? (int)Math.Ceiling(Math.Round(days, 9))
                : null,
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
        $"{kind.Name} must be {kind.Allowed}, but is {Quote(cell.Text)}.";

    public static double? Days(SheetCell cell, DecimalMark? mark, double unit) =>
        Number(cell, mark) * unit
        ?? (
            WithUnit().Match(cell.Text) is { Success: true, Groups: var parts }
                ? Number(new(parts[1].Value), mark) * AttributeHeaders.Days(parts[2].Value)
                : null
        );

    // Without a known mark, 1.500 is one and a half, and 1,500 could be anything.
    public static double? Number(SheetCell cell, DecimalMark? mark)
    {
        var (point, comma) = (AmountReader.Parse(cell, DecimalMark.Point), AmountReader.Parse(cell, DecimalMark.Comma));
        double? number =
            point is null || comma is null || point == comma ? point ?? comma
            : mark == DecimalMark.Comma ? comma
            : mark is null && cell.Text.Contains(',') ? null
            : point;
        return number is >= 0 and <= 1e100 ? Math.Abs(number.Value) : null;
    }

    [GeneratedRegex(@"^([0-9.,]+) ?(\p{L}+)\.?$")]
    private static partial Regex WithUnit();
}
