using System.Globalization;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using SupplyChain.Experiments.Requests;
using SupplyChain.Model;

namespace SupplyChain.Dashboard.Forms;

/// <summary>A shock as it is being typed.</summary>
public sealed partial class ShockDraft
{
    private readonly Dictionary<string, string> _texts = [];

    public static IReadOnlyList<NumberField> Numbers { get; } =
    [ShockFields.From, ShockFields.Onset, ShockFields.Steps, ShockFields.Recovery, ShockFields.Remains, ShockFields.Scale];

    public FirmsDraft Firms { get; private init; } = new();

    /// <summary>Whether the sizes come from <see cref="Table"/>, and not from one size for the chosen firms.</summary>
    public bool HasOwnSizes { get; set; }

    /// <summary>A firm and its size on each line, as two columns of a spreadsheet are pasted.</summary>
    public string Table { get; set; } = "";

    public string this[RequestField field]
    {
        get => _texts.GetValueOrDefault(field.Name, "");
        set => _texts[field.Name] = value;
    }

    public static ShockDraft FromJson(JsonObject json)
    {
        var draft = new ShockDraft { Firms = FirmsDraft.FromJson(json["firms"]), HasOwnSizes = json["size"] is JsonObject };
        foreach (var (name, value) in json.Where(field => field.Value is JsonValue))
            draft._texts[name] = TypedNumbers.Write(value);
        draft.Table = string.Join(
            '\n',
            (json["size"] as JsonObject ?? []).Select(size => $"{size.Key}\t{TypedNumbers.Write(size.Value)}")
        );
        return draft;
    }

    public JsonObject ToJson(bool labelled)
    {
        var json = new JsonObject { ["kind"] = this[ShockFields.Kind] };
        if (!HasOwnSizes && Firms.ToJson(labelled) is { } firms)
            json["firms"] = firms;
        json["size"] = HasOwnSizes ? OwnSizes() : Share(this[ShockFields.Size]);
        foreach (var field in Numbers.Where(field => this[field].Trim() != ""))
            json[field.Name] = field.Range.Whole ? TypedNumbers.Read(this[field], whole: true) : Share(this[field]);
        if (this[ShockFields.Curve] != "")
            json["curve"] = this[ShockFields.Curve];
        return json;
    }

    /// <summary>Its course over time, as far as it can be read, with the size that is furthest from zero.</summary>
    public Shock Outline()
    {
        static double? Number(JsonNode? node) =>
            double.TryParse(node?.ToJsonString(), CultureInfo.InvariantCulture, out double number) ? number : null;
        var json = ToJson(labelled: true);
        double Of(NumberField field) =>
            Number(json[field.Name]) is { } number && field.Range.Contains(number) ? number : field.Default ?? 0;
        JsonNode?[] sizes = json["size"] is JsonObject own ? [.. own.Select(size => size.Value), 0] : [json["size"]];
        return new(this[ShockFields.Kind] == "demand" ? ShockKind.Demand : ShockKind.Supply, (int)Of(ShockFields.Steps))
        {
            Size = sizes.Select(size => Number(size) ?? 0).MaxBy(Math.Abs),
            Scale = Of(ShockFields.Scale),
            From = (int)Of(ShockFields.From),
            Onset = (int)Of(ShockFields.Onset),
            Recovery = (int)Of(ShockFields.Recovery),
            Curve = Enum.TryParse(this[ShockFields.Curve], ignoreCase: true, out RecoveryCurve curve) ? curve : default,
            Remains = Of(ShockFields.Remains),
        };
    }

    /// <summary>A share, which a spreadsheet may show as a percentage, with a true minus sign or in brackets.</summary>
    private static JsonNode? Share(string text)
    {
        string plain = text.Trim().Replace('−', '-').Replace('–', '-');
        plain = plain is ['(', .., ')'] ? $"-{plain[1..^1]}" : plain;
        if (!plain.EndsWith('%'))
            return TypedNumbers.Read(plain, whole: false);
        return decimal.TryParse(
            TypedNumbers.Read(plain[..^1], whole: false)?.ToJsonString(),
            NumberStyles.Float,
            CultureInfo.InvariantCulture,
            out decimal percent
        )
            ? (double)(percent / 100)
            : (JsonNode)text;
    }

    // What cannot be read stays text, so that the request's own checks refuse it by the firm's name.
    private JsonObject OwnSizes()
    {
        var sizes = new JsonObject();
        foreach (
            var (number, line) in Table
                .Split('\n', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
                .Index()
        )
        {
            var (firm, size) = Split(line);
            bool isHeader = number == 0 && size != "" && !size.Any(char.IsAsciiDigit);
            if (!isHeader)
                sizes[firm] = sizes.ContainsKey(firm) ? "listed twice" : Share(size);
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
