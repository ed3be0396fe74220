using System.Buffers;

namespace SupplyChain.Experiments.Files;

public static class CsvText
{
    // Semicolons and tabs too: a spreadsheet in another locale splits on them, and the rest could start a formula.
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",;\t\"\r\n");

    /// <summary>Text as a CSV cell, behind an apostrophe if a spreadsheet would otherwise run it as a formula.</summary>
    public static string Cell(string text)
    {
        if (text is ['\t' or '\r', ..] || text.TrimStart() is ['=' or '+' or '-' or '@', ..])
            text = $"'{text}";
        return text.AsSpan().ContainsAny(NeedQuotes) ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : text;
    }
}
