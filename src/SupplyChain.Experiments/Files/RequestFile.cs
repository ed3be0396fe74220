using System.Text;
using System.Text.Json;

namespace SupplyChain.Experiments.Files;

/// <summary>A request in a JSON or YAML file, which knows the line of each of its fields.</summary>
public sealed class RequestFile
{
    private readonly Dictionary<string, int> _lines;

    private RequestFile(JsonElement body, Dictionary<string, int> lines) => (Body, _lines) = (body, lines);

    public JsonElement Body { get; }

    /// <param name="name">Its extension says what the file is; without a known one, its first character does.</param>
    /// <exception cref="InvalidRequestException">It is neither valid JSON nor valid YAML.</exception>
    public static RequestFile Read(ReadOnlySpan<byte> bytes, string name)
    {
        string text = RequestText.Decode(bytes);
        int maxDepth = Limits.None.MaxJsonDepth;
        bool yaml = Path.GetExtension(name).ToUpperInvariant() switch
        {
            ".YAML" or ".YML" => true,
            ".JSON" or ".JSONC" => false,
            _ => text.TrimStart() is not ([] or ['{' or '/', ..]),
        };
        if (!yaml)
            return new(RequestText.ParseJson(text, maxDepth), JsonLines(text, maxDepth));

        var lines = new Dictionary<string, int>();
        return new(RequestText.ParseJson(YamlRequest.ToJson(text, lines, maxDepth), maxDepth), lines);
    }

    /// <summary>The line of a field such as "axes.sigma[2]"; for one that is missing, the line of what should hold it.</summary>
    public int? LineOf(string field) =>
        _lines.TryGetValue(field, out int line) ? line
        : field.LastIndexOfAny(['.', '[']) is > 0 and var end ? LineOf(field[..end])
        : null;

    internal static string PathOf(string parent, string name) => parent.Length == 0 ? name : $"{parent}.{name}";

    private static Dictionary<string, int> JsonLines(string text, int maxDepth)
    {
        byte[] utf8 = Encoding.UTF8.GetBytes(text);
        var reader = new Utf8JsonReader(utf8, RequestText.Lenient(maxDepth + 1));
        var lines = new Dictionary<string, int>();
        int line = 1,
            counted = 0;

        reader.Read();
        Walk(ref reader, "");
        return lines;

        void Walk(ref Utf8JsonReader json, string path)
        {
            if (json.TokenType is not (JsonTokenType.StartObject or JsonTokenType.StartArray))
                return;
            for (int index = 0; json.Read() && json.TokenType is not (JsonTokenType.EndObject or JsonTokenType.EndArray); index++)
            {
                bool named = json.TokenType == JsonTokenType.PropertyName;
                string child = named ? PathOf(path, json.GetString()!) : Invariant($"{path}[{index}]");
                line += utf8.AsSpan(counted..(int)json.TokenStartIndex).Count((byte)'\n');
                counted = (int)json.TokenStartIndex;
                lines[child] = line;

                if (named)
                    json.Read();
                Walk(ref json, child);
            }
        }
    }
}
