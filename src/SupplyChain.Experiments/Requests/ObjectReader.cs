using System.Text.Json;

namespace SupplyChain.Experiments.Requests;

/// <summary>One object of a request. It remembers which fields were asked for, so that any other can be refused.</summary>
internal sealed class ObjectReader
{
    private const int MaxShownNameLength = 60;

    private readonly OrderedDictionary<string, JsonElement> _given = [];
    private readonly HashSet<string> _known = [];
    private readonly string _path;
    private readonly Faults _faults;

    public ObjectReader(JsonElement? element, string path, Faults faults)
    {
        (_path, _faults) = (path, faults);
        if (element is null)
            return;
        foreach (var property in element.Value.EnumerateObject())
        {
            if (!_given.TryAdd(property.Name, property.Value))
                Refuse(property.Name, "is given twice.");
        }
    }

    /// <summary>The names given, in their order.</summary>
    public IEnumerable<string> Names => _given.Keys;

    /// <summary>The field, or null if it is missing or null: both ask for the default.</summary>
    public ValueReader? this[string name]
    {
        get
        {
            _known.Add(name);
            return _given.TryGetValue(name, out var value) && value.ValueKind != JsonValueKind.Null
                ? new(value, PathOf(name), _faults)
                : null;
        }
    }

    public static ObjectReader ForBody(JsonElement body, Faults faults) =>
        body.ValueKind == JsonValueKind.Object
            ? new(body, "", faults)
            : throw new InvalidRequestException("body", "The request must be a JSON object.");

    /// <summary>The field, with a fault if it is missing.</summary>
    public ValueReader? Required(string name, string expected)
    {
        var value = this[name];
        if (value is null)
            Refuse(name, $"is required: {expected}.");
        return value;
    }

    /// <summary>The object in the field; an empty one if it is missing or is no object.</summary>
    public ObjectReader Child(string name) => this[name]?.Fields() ?? new ObjectReader(null, PathOf(name), _faults);

    public void Refuse(string name, string reason) => _faults.Refuse(PathOf(name), reason);

    /// <param name="hint">Gives better advice than the nearest known name, or null.</param>
    public void RefuseUnknown(Func<string, string?>? hint = null)
    {
        foreach (string name in _given.Keys.Except(_known))
            Refuse(name, $"is not a known field. {hint?.Invoke(name) ?? Spelling.Suggest(name, _known)}");
    }

    private string PathOf(string name) => (_path.Length == 0 ? "" : $"{_path}.") + Spelling.Shorten(name, MaxShownNameLength);
}
