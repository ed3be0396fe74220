using System.Globalization;
using System.Text.RegularExpressions;
using SupplyChain.Experiments;
using SupplyChain.Experiments.Requests;
using SupplyChain.Model;

namespace SupplyChain.Archive.Queries;

/// <summary>A filter such as <c>kappa&gt;2</c>.</summary>
internal static partial class ParameterCondition
{
    private const string Network = "network";

    private static readonly Dictionary<string, string> Names = ParameterCatalog
        .All.Select(parameter => parameter.Name)
        .Concat(ExperimentKind.All.SelectMany(kind => kind.Fields).OfType<NumberField>().Select(field => field.Name))
        .Concat([RequestReader.Seed.Name, Network])
        .Distinct()
        .ToDictionary(name => name, StringComparer.OrdinalIgnoreCase);

    /// <summary>Parts a search into its conditions and its other words. <c>src=x</c> is a word, since src is no parameter.</summary>
    public static (string[] Conditions, string[] Words) Extract(string search)
    {
        var conditions = new List<string>();
        string rest = Pattern()
            .Replace(search, match =>
            {
                if (!Names.ContainsKey(match.Groups["name"].Value))
                    return match.Value;
                conditions.Add(match.Value);
                return " ";
            });
        return ([.. conditions], rest.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries));
    }

    /// <summary>A predicate on an experiment's parameter values. It is built from known names and parsed values, never from typed text.</summary>
    public static string ToJsonPath(string condition, string field, Faults faults)
    {
        string Refuse(string reason)
        {
            faults.Add(field, $"\"{Spelling.Shorten(condition, 60)}\" {reason}");
            return "";
        }

        var match = Pattern().Match(condition);
        if (!match.Success || match.Value != condition.Trim())
            return Refuse("is not a condition such as kappa>2 or model=perishable.");
        if (!Names.TryGetValue(match.Groups["name"].Value, out string? name))
            return Refuse($"names no parameter. {Spelling.Suggest(match.Groups["name"].Value, Names.Values)}");

        string comparison = match.Groups["comparison"].Value is "=" ? "==" : match.Groups["comparison"].Value,
            value = match.Groups["value"].Value;
        string Path(string literal) => $"$.\"{name}\"[*] {comparison} {literal}";

        if (name == Network)
            return Guid.TryParse(value, out var id) ? Path($"\"{id}\"") : Refuse("needs the id of a network.");
        if (ParameterCatalog.Choices.FirstOrDefault(choice => choice.Name == name) is { Choices: var choices })
        {
            return
                choices.FirstOrDefault(choice => choice.Equals(value, StringComparison.OrdinalIgnoreCase)) is { } word
                && comparison is "==" or "!="
                ? Path($"\"{word}\"")
                : Refuse($"must compare with = or != to one of {string.Join(", ", choices)}.");
        }

        // A comma is a decimal mark, except in the likes of 1,000, which could be read either way.
        if (Thousands().IsMatch(value))
            return Refuse("could have a decimal comma or a thousands separator. Use a point or no separator.");
        return
            double.TryParse(value.Replace(',', '.'), NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
            && double.IsFinite(number)
            ? Path(number.ToString("R", CultureInfo.InvariantCulture))
            : Refuse("must compare with a number.");
    }

    [GeneratedRegex(@"(?<!\S)(?<name>[A-Za-z]+)\s*(?<comparison>>=|<=|!=|==|=|>|<)\s*(?<value>[^\s=]\S*)")]
    private static partial Regex Pattern();

    [GeneratedRegex(@"^[1-9]\d{0,2}(,\d{3})+$")]
    private static partial Regex Thousands();
}
