using System.Text.RegularExpressions;

namespace SupplyChain.Archive.Queries;

/// <summary>A filter such as <c>kappa&gt;2</c> or <c>kind=sweep</c>, as it was typed.</summary>
/// <param name="Field">The part of the query that holds it.</param>
internal sealed partial record Condition(string Name, string Comparison, string Value, string Field)
{
    /// <summary>Parts a search into its conditions, and the words and quoted phrases to look for.</summary>
    public static (List<Condition> Conditions, List<string> Texts) Split(string search, string field)
    {
        var (conditions, texts) = (new List<Condition>(), new List<string>());
        foreach (Match part in Part().Matches(search))
        {
            string Group(string name) => part.Groups[name].Value;
            if (part.Groups["name"].Success)
                conditions.Add(new(Group("name"), Plain(Group("comparison")), Group("text"), field));
            else if (Group("text").Length > 0)
                texts.Add(Group("text"));
        }
        return (conditions, texts);
    }

    public static Condition? Parse(string text, string field, Faults faults)
    {
        if (Split(text, field) is ([var only], []))
            return only;
        faults.Add(field, $"\"{Spelling.Shorten(text, 60)}\" is not a condition such as kappa>2 or model=perishable.");
        return null;
    }

    public void Refuse(Faults faults, string reason) =>
        faults.Add(Field, $"\"{Spelling.Shorten(Name + Comparison + Value, 60)}\" {reason}");

    private static string Plain(string comparison) =>
        comparison switch
        {
            "==" => "=",
            "≥" => ">=",
            "≤" => "<=",
            "≠" => "!=",
            _ => comparison,
        };

    // A value holds no < or >, so that markup such as <img src=x> is text. A phrase that is still being typed needs no end.
    [GeneratedRegex(
        """
            (?<name>[A-Za-z\p{IsGreek}][A-Za-z₀-ₜ]* (?:(?:\[\d+\])?\.[A-Za-z]+)?) \s* (?<comparison>>=|<=|!=|==|[=><≥≤≠]) \s* (?: ["“„](?<text>[^"“”]*)["“”] | (?<text>[^\s=<>][^\s<>]*) ) (?!\S)
            | ["“„](?<text>[^"“”]*)["“”]?
            | (?<text>\S+)
            """,
        RegexOptions.IgnorePatternWhitespace
    )]
    private static partial Regex Part();
}
