using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace SupplyChain.Dashboard.Forms;

/// <summary>A firm and its size on each line, as two columns of a spreadsheet are pasted.</summary>
internal static partial class PastedSizes
{
    public static string Write(JsonObject sizes) =>
        string.Join('\n', sizes.Select(size => $"{size.Key}\t{TypedNumbers.Write(size.Value)}"));

    // What cannot be read stays text, so that the request's own checks refuse it by the firm's name.
    public static JsonObject Read(string table)
    {
        var sizes = new JsonObject();
        string[] lines = table.Split('\n', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
        foreach (var (number, line) in lines.Index())
        {
            var (firm, size) = Split(line);
            bool isHeader = number == 0 && size != "" && !size.Any(char.IsAsciiDigit);
            if (!isHeader)
                sizes[firm] = sizes.ContainsKey(firm) ? "listed twice" : TypedNumbers.Read(size, whole: false);
        }
        return sizes;
    }

    // The firm is the first column and the size the last, so a column of names between them does no harm.
    private static (string Firm, string Size) Split(string line)
    {
        string[] cells =
            line.Contains('\t') ? line.Split('\t')
            : line.Contains(';') ? line.Split(';')
            : FirmThenNumber().Match(line) is { Success: true } match ? [match.Groups[1].Value, match.Groups[2].Value]
            : TwoCells().Match(line) is { Success: true } two ? [two.Groups[1].Value, two.Groups[2].Value]
            : [line];
        return (Unquoted(cells[0]), cells.Length > 1 ? Unquoted(cells[^1]) : "");
    }

    private static string Unquoted(string cell) =>
        cell.Trim() is ['"', .. var inside, '"'] ? inside.Replace("\"\"", "\"") : cell.Trim();

    // With more than one comma outside quotes, a separator cannot be told from a decimal comma.
    [GeneratedRegex("^(\".*\"|[^,]*),([^,]*)$")]
    private static partial Regex TwoCells();

    // After a space, a comma in the number is a decimal comma.
    [GeneratedRegex(@"^(.+?),?\s+([-−–(]?(?:[0-9]+[.,]?[0-9]*|\.[0-9]+)\s?%?\)?)$")]
    private static partial Regex FirmThenNumber();
}
