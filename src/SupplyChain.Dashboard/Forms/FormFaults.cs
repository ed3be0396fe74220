namespace SupplyChain.Dashboard.Forms;

/// <summary>A request's faults, handed out to the fields that they concern.</summary>
public sealed class FormFaults(IReadOnlyDictionary<string, string[]> byPath)
{
    public static FormFaults None { get; } = new(new Dictionary<string, string[]>());

    public static FormFaults Of(IReadOnlyDictionary<string, string[]> errors, Draft draft) =>
        new(
            errors.ToDictionary(
                error => error.Key,
                error => Array.ConvertAll(error.Value, message => draft.InLabels(message, error.Key))
            )
        );

    public IEnumerable<string> All => byPath.Values.SelectMany(messages => messages);

    /// <summary>What is wrong with a field or its parts, or null.</summary>
    public string? this[string path] =>
        byPath.Where(fault => Within(fault.Key, path)).SelectMany(fault => fault.Value).ToArray() is { Length: > 0 } messages
            ? string.Join(' ', messages)
            : null;

    public bool Has(string path) => this[path] is not null;

    private static bool Within(string path, string parent) =>
        path.StartsWith(parent, StringComparison.Ordinal) && (path.Length == parent.Length || path[parent.Length] is '.' or '[');
}
