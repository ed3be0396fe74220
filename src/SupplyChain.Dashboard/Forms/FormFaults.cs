using System.Text.RegularExpressions;

namespace SupplyChain.Dashboard.Forms;

/// <summary>A request's faults, handed out to the fields that they concern.</summary>
public sealed class FormFaults(IReadOnlyDictionary<string, string[]> byPath)
{
    public static FormFaults None { get; } = new(new Dictionary<string, string[]>());

    public IEnumerable<string> All => byPath.Values.SelectMany(messages => messages).Select(WithoutPath);

    /// <summary>What is wrong with a field or its parts, or null.</summary>
    public string? this[string path] =>
        byPath.Where(fault => Within(fault.Key, path)).SelectMany(fault => fault.Value).ToArray() is { Length: > 0 } messages
            ? string.Join(' ', messages.Select(WithoutPath))
            : null;

    public bool Has(string path) => this[path] is not null;

    private static string WithoutPath(string message) => Regex.Replace(message, @"^(parameters|axes|ranges)\.", "");

    private static bool Within(string path, string parent) =>
        path.StartsWith(parent, StringComparison.Ordinal) && (path.Length == parent.Length || path[parent.Length] is '.' or '[');
}
