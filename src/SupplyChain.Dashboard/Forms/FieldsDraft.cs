using System.Text.Json.Nodes;

namespace SupplyChain.Dashboard.Forms;

/// <summary>Declared fields as they are being typed: those of a request, or of one entry in a list such as its shocks.</summary>
public class FieldsDraft
{
    /// <summary>Ends of paths. A choice of firms may have a sector and a region, and a number may give way to a pasted table.</summary>
    public const string Sector = ".sector",
        Region = ".region",
        ByFirm = ".byFirm",
        Table = ".table";

    private readonly Dictionary<string, string> _texts = [];

    /// <summary>The text of a field, by its path. Blank stands for the default.</summary>
    public virtual string this[string path]
    {
        get => _texts.GetValueOrDefault(path, "");
        set => (IsSuggested, _texts[path]) = (IsSuggested && value == this[path], value);
    }

    /// <summary>Whether an entry is still as the kind suggested it, and so goes with the kind.</summary>
    public bool IsSuggested { get; set; }

    public static FieldsDraft Of(JsonObject json, IEnumerable<RequestField> fields)
    {
        var draft = new FieldsDraft();
        foreach (var (path, text) in TextsOf(json, fields))
            draft[path] = text;
        return draft;
    }

    public bool IsGroupOfFirms(string path) => this[path + Sector] != "" || this[path + Region] != "";

    /// <summary>A table of firms and their numbers names the firms itself.</summary>
    public IEnumerable<RequestField> InUse(IEnumerable<RequestField> fields, string prefix) =>
        fields.Where(field => field is not FirmsField || fields.All(other => this[prefix + other.Name + ByFirm] == ""));

    /// <param name="labelled">Whether firms have labels, and not just numbers.</param>
    public JsonObject WriteTo(JsonObject json, IEnumerable<RequestField> fields, bool labelled, string prefix = "")
    {
        foreach (var field in InUse(fields, prefix))
        {
            string path = prefix + field.Name;
            Put(
                json,
                field.Name,
                field switch
                {
                    NumberField number => TypedNumbers.Read(this[path], number.Range.Whole),
                    NumberByFirmField => this[path + ByFirm] == ""
                        ? TypedNumbers.Read(this[path], whole: false)
                        : PastedSizes.Read(this[path + Table]),
                    ChoiceField or NameField => Text(path),
                    WordsField => Text(path) is null ? null : Json.ToNode(this[path].Split("; ")),
                    NumbersField list => Text(path) is null ? null : TypedNumbers.ReadList(this[path], list.Range.Whole),
                    FirmsField => Firms(path, labelled) ?? (field.IsRequired ? new JsonArray() : null),
                    AlternativesField or ObservedField => Text(path) is null ? null : JsonNode.Parse(this[path]),
                    GroupField group => WriteTo([], group.Fields, labelled, $"{path}.") is var inner
                    && (inner.Count > 0 || !group.IsOptional)
                        ? inner
                        : null,
                    _ => bool.TryParse(this[path], out bool set) ? set : null,
                }
            );
        }
        return json;
    }

    protected static IEnumerable<(string Path, string Text)> TextsOf(
        JsonObject json,
        IEnumerable<RequestField> fields,
        string prefix = ""
    ) =>
        json.SelectMany(entry =>
            (prefix + entry.Key, fields.FirstOrDefault(field => field.Name == entry.Key), entry.Value) switch
            {
                (var path, NumberByFirmField, JsonObject own) => [(path + ByFirm, "own"), (path + Table, PastedSizes.Write(own))],
                (var path, AlternativesField, JsonArray list) => [(path, list.ToJsonString())],
                (var path, ObservedField, JsonArray or JsonObject) => [(path, entry.Value.ToJsonString())],
                (var path, var field, JsonObject child) => TextsOf(child, (field as GroupField)?.Fields ?? [], $"{path}."),
                (var path, var field, JsonArray list) when list.All(item => item is JsonValue) =>
                [
                    (
                        path,
                        string.Join(
                            field is FirmsField ? "\n" : "; ",
                            list.Select(item => TypedNumbers.Write(item, field?.IsShare == true))
                        )
                    ),
                ],
                (var path, var field, JsonValue value) => [(path, TypedNumbers.Write(value, field?.IsShare == true))],
                _ => [],
            }
        );

    protected static void Put(JsonObject json, string name, JsonNode? value)
    {
        if (value is not null)
            json[name] = value;
    }

    protected JsonNode? Text(string path) => string.IsNullOrWhiteSpace(this[path]) ? null : this[path];

    // One firm a line: a label may hold any other separator.
    private JsonNode? Firms(string path, bool labelled) =>
        labelled && IsGroupOfFirms(path) ? new JsonObject { ["sector"] = Text(path + Sector), ["region"] = Text(path + Region) }
        : Text(path) is null ? null
        : labelled ? Json.ToNode(this[path].Split('\n', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries))
        : TypedNumbers.ReadList(this[path].Replace(',', ' '), whole: true);
}
