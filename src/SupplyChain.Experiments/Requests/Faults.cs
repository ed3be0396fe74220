namespace SupplyChain.Experiments.Requests;

/// <summary>Everything that is wrong with a request, by field.</summary>
public sealed class Faults
{
    // A request of ten thousand wrong values needs no answer of ten thousand lines.
    private const int MaxPerField = 10;
    private const int MaxFields = 200;

    private readonly OrderedDictionary<string, List<string>> _byField = [];

    public bool Any => _byField.Count > 0;

    public IEnumerable<(string Field, string Message)> All =>
        _byField.SelectMany(entry => entry.Value, (entry, message) => (entry.Key, message));

    /// <param name="field">The path from the top of the request, such as "axes.sigma.step".</param>
    /// <param name="message">A sentence that names the field and says what is allowed.</param>
    public void Add(string field, string message)
    {
        if (!_byField.TryGetValue(field, out var messages))
        {
            if (_byField.Count == MaxFields)
                return;
            _byField[field] = messages = [];
        }
        if (messages.Count < MaxPerField && !messages.Contains(message))
            messages.Add(message);
    }

    /// <summary>Adds a sentence that begins with the field.</summary>
    public void Refuse(string field, string reason) => Add(field, $"{field} {reason}");

    /// <summary>Whether the field, or a part of it, has a fault.</summary>
    public bool Has(string field) =>
        _byField.Keys.Any(key =>
            key.StartsWith(field, StringComparison.Ordinal) && (key.Length == field.Length || key[field.Length] is '.' or '[')
        );

    /// <summary>Forgets the faults of a field that turned out not to be needed.</summary>
    internal void Withdraw(string field) => _byField.Remove(field);

    public void ThrowIfAny()
    {
        if (Any)
            throw new InvalidRequestException(_byField.ToDictionary(entry => entry.Key, entry => entry.Value.ToArray()));
    }
}

/// <summary>A request was refused, and nothing was stored.</summary>
public sealed class InvalidRequestException(IReadOnlyDictionary<string, string[]> errors)
    : Exception(string.Join(' ', errors.Values.SelectMany(messages => messages)))
{
    public InvalidRequestException(string field, string message)
        : this(new Dictionary<string, string[]> { [field] = [message] }) { }

    public IReadOnlyDictionary<string, string[]> Errors => errors;
}
