using System.Text.RegularExpressions;

namespace SupplyChain.Dashboard.Forms;

/// <summary>Puts the form's labels in place of the names by which faults and warnings call a request's fields.</summary>
public static partial class FormWords
{
    /// <param name="path">The field that the message is about, and may begin with.</param>
    public static string InLabels(this Draft draft, string message, string path = "")
    {
        string? subject = message.StartsWith($"{path} ", StringComparison.Ordinal) ? LabelOf(draft, path) : null;
        string rest = NameOrQuotation()
            .Replace(subject is null ? message : message[path.Length..], name =>
                LabelOf(draft, name.Value) is { } label ? $"“{label}”" : name.Value
            );
        return subject is null ? rest : $"“{subject}”{rest}";
    }

    private static string? LabelOf(Draft draft, string path)
    {
        string name = Holder().Replace(path, "");
        var list = ListParameter.All.FirstOrDefault(list => list.Name == Varied.RootOf(name));
        string? label =
            draft.FieldAt(path) is { } field ? field.Label
            : Varied.PathOf(name) is var (_, entry, inner) ? $"{list!.Noun} {Format.Count(entry + 1)}: {inner.Label}"
            : list is not null && int.TryParse(name.AsSpan(list.Name.Length).Trim("[]"), out int place)
                ? $"{list.Noun} {Format.Count(place + 1)}"
            : ParameterCatalog.Find(name) is { } parameter ? $"{parameter.Label} {parameter.Symbol}".TrimEnd()
            : null;
        if (label is not null)
            return draft.Units.Say(label);

        // An item of a list goes by the list's label. A part with no label of its own, such as a firm in a table, keeps its name.
        int cut = path.LastIndexOfAny(['.', '[']);
        return cut > 0 && LabelOf(draft, path[..cut]) is { } whole
            ? (path[cut] == '[' ? whole : $"{whole}, {path[(cut + 1)..]}")
            : null;
    }

    [GeneratedRegex(@"^(parameters|axes|ranges)\.")]
    private static partial Regex Holder();

    // Only names that cannot be ordinary words. A quotation is matched so that it is passed over.
    [GeneratedRegex(@"""[^""]*""|\b[a-z]+(?:[A-Z]\w*|\[\d+\]|\.[a-z]\w*)+|\b(?:kappa|sigma|psi|omega)\b")]
    private static partial Regex NameOrQuotation();
}
