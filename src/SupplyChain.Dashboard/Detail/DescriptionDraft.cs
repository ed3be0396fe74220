using System.Text.Json;
using SupplyChain.Dashboard.Forms;

namespace SupplyChain.Dashboard.Detail;

/// <param name="From">The stored text that the visitor set out to change.</param>
internal sealed record TextChange(string From, string Text);

/// <summary>Unsaved changes to a description, by field. A field that is not among them shows what is stored, and is never sent.</summary>
internal sealed class DescriptionDraft : Dictionary<string, TextChange>
{
    public static string Stored(string field, Description stored) =>
        field switch
        {
            "name" => stored.Name,
            "tags" => string.Join(", ", stored.Tags),
            _ => stored.Notes,
        };

    public TextChange Shown(string field, Description stored) =>
        this.GetValueOrDefault(field) ?? new(Stored(field, stored), Stored(field, stored));

    public void Type(string field, string text, Description stored)
    {
        this[field] = Shown(field, stored) with { Text = text };
        if (text == this[field].From)
            Remove(field);
    }

    /// <summary>The fields that somebody else has changed too, and to something else.</summary>
    public IEnumerable<string> Conflicts(Description stored) =>
        Keys.Where(field => Stored(field, stored) is var theirs && theirs != this[field].From && theirs != this[field].Text);

    public JsonElement ToJson(Description stored) =>
        JsonSerializer.SerializeToElement(
            this.ToDictionary(
                change => change.Key,
                object (change) => change.Key == "tags" ? Draft.SplitTags(change.Value.Text, stored.Tags) : change.Value.Text
            )
        );
}
