using System.Text.RegularExpressions;

namespace SupplyChain.Experiments.Networks.Reading;

/// <summary>Firms' names. They stay as typed, but for spaces around them, line breaks and the way accents are stored.</summary>
internal static partial class Labels
{
    private const int MaxLength = 300;

    /// <summary>The label in a cell, or null after a fault.</summary>
    public static string? Read(Row row, int column, ImportLog log)
    {
        var cell = row[column];
        string label = Tidy(cell.Text);
        string? cause =
            cell.IsError ? $"The cell holds {cell.Text}, not a firm's name."
            : label is "#N/A" or "#REF!" or "#VALUE!" or "#NAME?" or "#DIV/0!"
                ? $"{label} is a spreadsheet error, not a firm's name."
            : label.Length > MaxLength ? $"{Wording.Quote(label)} is longer than {MaxLength} characters."
            : label.Length == 0 || Unprintable().IsMatch(label) ? $"{Wording.Quote(cell.Text)} has a control character in it."
            : null;
        if (cause is null)
            return label;
        log.Fault(row, column, cause);
        return null;
    }

    /// <summary>What a label has in common with itself typed in another case or spacing.</summary>
    public static string Key(string text) => Spaces().Replace(Tidy(text), "").ToUpperInvariant();

    /// <summary>Puts an apostrophe before what a spreadsheet would run as a formula. Reading takes it off again.</summary>
    public static string GuardFormula(string label) => StartsFormula(label) ? "'" + label : label;

    private static bool StartsFormula(string text) => text.AsSpan().TrimStart('\'') is ['=' or '+' or '-' or '@', ..];

    private static string Tidy(string text)
    {
        if (text.AsSpan().ContainsAnyExceptInRange(' ', '~'))
        {
            text = LineBreaks().Replace(text, " ").Trim('\uFEFF', '\u200B').Trim();
            if (!Unprintable().IsMatch(text))
                text = text.Normalize();
        }
        // ="007" is how exports keep Excel from dropping the zeros.
        if (text is ['=', '"', .. var digits, '"'] && digits.All(char.IsAsciiDigit))
            return digits;
        return text is ['\'', ..] && StartsFormula(text) ? text[1..] : text;
    }

    [GeneratedRegex(@"[\t\r\n]\s*")]
    private static partial Regex LineBreaks();

    [GeneratedRegex(@"\s+")]
    private static partial Regex Spaces();

    // Control characters, non-characters and halves of surrogate pairs.
    [GeneratedRegex(@"[\p{Cc}\uFFFE\uFFFF]|[\uD800-\uDBFF](?![\uDC00-\uDFFF])|(?<![\uD800-\uDBFF])[\uDC00-\uDFFF]")]
    private static partial Regex Unprintable();
}
