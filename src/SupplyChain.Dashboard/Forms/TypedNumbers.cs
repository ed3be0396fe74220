using System.Globalization;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace SupplyChain.Dashboard.Forms;

/// <summary>Numbers as people type them, in any country.</summary>
internal static partial class TypedNumbers
{
    /// <summary>Null for a blank. Text that is no number stays text, so that the request's own checks refuse it by name.</summary>
    /// <param name="whole">Whether only whole numbers are allowed, so that "2,000" and "2.000" can only mean two thousand.</param>
    public static JsonNode? Read(string? text, bool whole)
    {
        text = text?.Trim();
        if (string.IsNullOrEmpty(text))
            return null;
        if (!whole && AsSpreadsheetsShowIt(text) is { } share)
            return share;
        if (whole && Thousands().IsMatch(text))
            text = string.Concat(text.Where(char.IsAsciiDigit));
        if (long.TryParse(text, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out long exact))
            return exact;
        return Format.TryParse(text, out double value) ? (JsonNode)value : (JsonNode)text;
    }

    public static int? ReadWhole(string? text) =>
        int.TryParse(Read(text, whole: true)?.ToJsonString(), CultureInfo.InvariantCulture, out int whole) ? whole : null;

    /// <summary>Says how numbers were read, if a comma could have been meant to group thousands, or a share lacks its per cent sign.</summary>
    public static string? Doubt(string text, bool whole, bool isShare = false)
    {
        double[] bare =
        [
            .. ReadList(text, whole).Select(item => Format.TryParse(item?.ToJsonString(), out double value) ? value : 0),
        ];
        return isShare && bare.Count(share => share > 1) > text.Count(letter => letter == '%')
                ? $"Read as {string.Join(" and ", bare.Select(share => Format.Percent(share)))}."
            : !whole && text.Contains(',') && Thousands().IsMatch(text.Trim()) && Format.TryParse(text, out double value)
                ? $"Read as {Format.Exact(value)}."
            : null;
    }

    /// <summary>Splits at spaces and semicolons, and at commas that can be neither decimal commas nor those of thousands.</summary>
    public static JsonArray ReadList(string text, bool whole)
    {
        string[] words =
        [
            .. Separator()
                .Split(text.Replace(" %", "%", StringComparison.Ordinal))
                .Select(word => word.Trim(','))
                .Where(word => word.Length > 0),
        ];
        bool IsOneNumber(string word) =>
            whole
                ? Thousands().IsMatch(word) && !(words.Length == 1 && Hundreds().IsMatch(word))
                : Format.TryParse(word.TrimEnd('%'), out _);
        return
        [
            .. words
                .SelectMany(word => IsOneNumber(word) ? [word] : word.Split(',', StringSplitOptions.RemoveEmptyEntries))
                .Select(word => Read(word, whole)),
        ];
    }

    /// <summary>A JSON value as it would be typed.</summary>
    public static string Write(JsonNode? node) => node?.ToString() ?? "";

    /// <summary>A share as a percentage, unless that would cost a digit.</summary>
    public static string Write(JsonNode? node, bool isShare) =>
        isShare
        && Format.TryParse(node?.ToJsonString(), out double share)
        && $"{Format.Exact(Math.Round(100 * share, 9))}%" is var percent
        && AsSpreadsheetsShowIt(percent) == share
            ? percent
            : Write(node);

    /// <summary>A percentage, or a negative number in brackets or after a dash. A decimal keeps 7% from becoming 0.07000000000000001.</summary>
    private static double? AsSpreadsheetsShowIt(string text)
    {
        string plain = (text is ['(', .. var inside, ')'] ? $"-{inside}" : text).Replace('–', '-');
        if (!plain.EndsWith('%'))
            return plain != text && Format.TryParse(plain, out double negative) ? negative : null;
        return Format.TryParse(plain[..^1], out double percent) && Math.Abs(percent) < 1e15
            ? (double)((decimal)percent / 100)
            : null;
    }

    [GeneratedRegex("^[1-9][0-9]{0,2}([,. ][0-9]{3})+$")]
    private static partial Regex Thousands();

    [GeneratedRegex("^[1-9][0-9]{2}(,[1-9][0-9]{2})+$")]
    private static partial Regex Hundreds();

    [GeneratedRegex(@"[;\s]+")]
    private static partial Regex Separator();
}
