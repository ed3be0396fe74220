namespace SupplyChain.Importing.Reading;

/// <summary>Firms' names. They stay as typed, but for spaces, line breaks and the way accents are stored.</summary>
public static partial class Labels
{
    private const int MaxLength = 300;

    /// <summary>The label in a cell, or null after a fault.</summary>
    internal static string? Read(SheetRow row, int column, ImportLog log)
    {
        if (Fault(row[column]) is not { } cause)
            return Tidy(row[column].Text);
        log.Fault(row, column, cause);
        return null;
    }

    /// <summary>Why the cell cannot be a name, or null if it can.</summary>
    internal static string? Fault(SheetCell cell)
    {
        string label = Tidy(cell.Text);
        return cell.IsError ? $"The cell holds {cell.Text}, not a firm's name."
            : label is "#N/A" or "#REF!" or "#VALUE!" or "#NAME?" or "#DIV/0!"
                ? $"{label} is a spreadsheet error, not a firm's name."
            : ListVocabulary.Placeholder().IsMatch(cell.Text)
                ? $"{Quote(label)} is a placeholder, not a firm's name. Name the firm, or remove the row."
            : label.Length > MaxLength ? $"{Quote(label)} is longer than {MaxLength} characters."
            : label.Length == 0 || Unprintable().IsMatch(label) ? $"{Quote(cell.Text)} has a control character in it."
            : null;
    }

    /// <summary>What a label has in common with itself typed in another case or spacing.</summary>
    public static string Key(string text) =>
        (text.All(char.IsAsciiLetterOrDigit) ? text : Spaces().Replace(Tidy(text), "")).ToUpperInvariant();

    /// <summary>Puts an apostrophe before what looks like a formula, a total or a placeholder. Reading takes it off.</summary>
    public static string Guard(string label) => NeedsGuard(label) ? "'" + label : label;

    private static bool NeedsGuard(string text) =>
        text.AsSpan().TrimStart('\'') is var bare
        && (
            bare is ['=' or '+' or '-' or '@', ..]
            || ListVocabulary.Total().IsMatch(bare)
            || ListVocabulary.Placeholder().IsMatch(bare)
        );

    public static string Tidy(string text)
    {
        if (text.AsSpan().ContainsAnyExceptInRange(' ', '~'))
        {
            text = BreaksAndOddSpaces().Replace(text, " ").Trim('\uFEFF', '\u200B').Trim();
            if (!Unprintable().IsMatch(text))
                text = text.Normalize();
        }
        // ="007" is how exports keep Excel from dropping the zeros.
        if (text is ['=', '"', .. var digits, '"'] && digits.All(char.IsAsciiDigit))
            return digits;
        return text is ['\'', ..] && NeedsGuard(text) ? text[1..] : text;
    }

    [GeneratedRegex(@"[\t\r\n]\s*|[\p{Zs}-[ ]]")]
    private static partial Regex BreaksAndOddSpaces();

    [GeneratedRegex(@"\s+")]
    private static partial Regex Spaces();

    // Control characters, non-characters and halves of surrogate pairs.
    [GeneratedRegex(@"[\p{Cc}\uFFFE\uFFFF]|[\uD800-\uDBFF](?![\uDC00-\uDFFF])|(?<![\uD800-\uDBFF])[\uDC00-\uDFFF]")]
    private static partial Regex Unprintable();
}
