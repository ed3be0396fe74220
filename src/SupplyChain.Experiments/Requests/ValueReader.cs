using System.Text.Json;

namespace SupplyChain.Experiments.Requests;

/// <summary>One value of a request. Each method gives null after noting a fault, so that reading goes on and finds them all.</summary>
internal sealed class ValueReader(JsonElement element, string path, Faults faults)
{
    private const int MaxShownLength = 40;

    public JsonElement Element => element;

    public void Refuse(string reason) => faults.Refuse(path, reason);

    public void RefuseAsNot(string expected) => Refuse($"must be {expected}, but is {Shown()}.");

    public double? Number(ValueRange range)
    {
        // Adding 0 turns −0 into 0, which would otherwise be another cell with the same results.
        if (element.ValueKind == JsonValueKind.Number && element.TryGetDouble(out double number) && range.Contains(number))
            return number + 0.0;
        RefuseAsNot(range.ToString());
        return null;
    }

    public bool? Flag()
    {
        if (element.ValueKind is JsonValueKind.True or JsonValueKind.False)
            return element.GetBoolean();
        RefuseAsNot("true or false");
        return null;
    }

    public string? Text(int maxLength, bool lines = false)
    {
        string? text = element.ValueKind == JsonValueKind.String ? element.GetString() : null;
        if (text is null)
            RefuseAsNot("text");
        else if (text.Length > maxLength)
            Refuse(Invariant($"must have at most {maxLength:#,0} characters, but has {text.Length:#,0}."));
        else if (text.Any(c => char.IsControl(c) && c != '\t' && !(lines && c is '\n' or '\r')))
            Refuse("must not hold control characters.");
        else
            return text;
        return null;
    }

    public Guid? NetworkId()
    {
        if (element.ValueKind == JsonValueKind.String && Guid.TryParse(element.GetString(), out var id))
            return id;
        RefuseAsNot("the id of an imported network");
        return null;
    }

    /// <summary>The position of the value among the choices.</summary>
    public int? Choice(IReadOnlyList<string> choices)
    {
        for (int position = 0; position < choices.Count && element.ValueKind == JsonValueKind.String; position++)
        {
            if (element.ValueEquals(choices[position]))
                return position;
        }
        RefuseAsNot(string.Join(" or ", choices.Select(choice => $"\"{choice}\"")));
        return null;
    }

    public IReadOnlyList<ValueReader>? Items(string expected, int maxCount)
    {
        if (element.ValueKind != JsonValueKind.Array)
            RefuseAsNot(expected);
        else if (element.GetArrayLength() > maxCount)
            Refuse(Invariant($"must have at most {maxCount:#,0} items, but has {element.GetArrayLength():#,0}."));
        else
            return
            [
                .. element.EnumerateArray().Select((item, index) => new ValueReader(item, Invariant($"{path}[{index}]"), faults)),
            ];
        return null;
    }

    public ObjectReader? Fields(string expected = "an object")
    {
        if (element.ValueKind == JsonValueKind.Object)
            return new ObjectReader(element, path, faults);
        RefuseAsNot(expected);
        return null;
    }

    private string Shown() =>
        element.ValueKind switch
        {
            JsonValueKind.Object => "an object",
            JsonValueKind.Array => "a list",
            JsonValueKind.String => $"the text \"{Spelling.Shorten(element.GetString()!, MaxShownLength)}\"",
            _ => Spelling.Shorten(element.GetRawText(), MaxShownLength),
        };
}
