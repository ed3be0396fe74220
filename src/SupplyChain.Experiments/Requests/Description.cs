using System.Text.Json;

namespace SupplyChain.Experiments.Requests;

/// <summary>The words by which people find an experiment. They can be changed at any time, and change no result.</summary>
public sealed record Description(string Name, IReadOnlyList<string> Tags, string Notes)
{
    public const int MaxNameLength = 200;
    public const int MaxTags = 32;
    public const int MaxTagLength = 64;
    public const int MaxNotesLength = 20_000;

    /// <summary>This description with whichever of name, tags and notes the JSON object gives.</summary>
    /// <exception cref="InvalidRequestException">The object has a wrong value or any other field.</exception>
    public Description Edited(JsonElement changes)
    {
        var faults = new Faults();
        var fields = ObjectReader.ForBody(changes, faults);
        var edited = Read(fields);
        fields.RefuseUnknown();
        faults.ThrowIfAny();
        return edited;
    }

    public void WriteTo(JsonObject request)
    {
        request["name"] = Name;
        request["tags"] = new JsonArray([.. Tags.Select(tag => JsonValue.Create(tag))]);
        request["notes"] = Notes;
    }

    internal Description Read(ObjectReader fields) =>
        new(
            fields["name"]?.Text(MaxNameLength)?.Trim() is { Length: > 0 } name ? name : Name,
            fields["tags"]?.Items("a list of words", MaxTags) is { } tags
                ? [.. tags.Select(tag => tag.Text(MaxTagLength)?.Trim()).OfType<string>().Where(tag => tag.Length > 0).Distinct()]
                : Tags,
            fields["notes"]?.Text(MaxNotesLength, lines: true) ?? Notes
        );
}
