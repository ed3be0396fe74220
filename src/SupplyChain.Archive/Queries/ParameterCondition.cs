using System.Globalization;
using System.Text.RegularExpressions;
using SupplyChain.Model;

namespace SupplyChain.Archive.Queries;

/// <summary>Turns conditions on parameters into a filter of the stored values.</summary>
internal static partial class ParameterCondition
{
    private static readonly RequestField[] Fields = [.. ExperimentKind.All.SelectMany(kind => kind.Fields)];

    /// <summary>Such as <c>outage.steps</c>. They are not among the stored values, so they are looked up in the request.</summary>
    private static readonly string[] InGroups =
    [
        .. Fields.OfType<GroupField>().SelectMany(outer => outer.Fields.Select(inner => $"{outer.Name}.{inner.Name}")),
    ];

    private static readonly string[] KindsWithGroups =
    [
        .. ExperimentKind.All.Where(kind => kind.Fields.OfType<GroupField>().Any()).Select(kind => kind.Name),
    ];

    private static readonly Dictionary<string, string> Names = ParameterCatalog
        .All.Select(parameter => parameter.Name)
        .Concat(Fields.OfType<NumberField>().Select(field => field.Name))
        .Concat([RequestReader.Seed.Name, .. InGroups])
        .Distinct()
        .ToDictionary(name => name, StringComparer.OrdinalIgnoreCase);

    public static IQueryable<Experiment> Matching(ArchiveContext db, IEnumerable<Condition> conditions, Faults faults)
    {
        var tests = new List<(string Name, string Test, bool Exact)>();
        foreach (var condition in conditions)
        {
            var bySymbol = ParameterCatalog.Numbers.FirstOrDefault(number => number.Symbol == condition.Name);
            if ((Names.GetValueOrDefault(bySymbol?.Name ?? condition.Name) ?? Varied.Find(condition.Name)?.Name) is { } name)
                tests.Add((name, TestOf(name, condition, faults), condition.Comparison == "="));
            else
                condition.Refuse(
                    faults,
                    $"names no parameter. {Spelling.Suggest(condition.Name, [.. Names.Values, .. ExperimentQuery.Properties])}"
                        + (condition.Field == "search" ? " To search for it as text, put it in double quotes." : "")
                );
        }

        if (tests.Count == 0)
            return db.Experiments;

        // Bounds must hold for one and the same value of an axis, whereas each = asks for a value of its own.
        // The predicate is built from known names and parsed values, never from typed text.
        string path = string.Join(
            " && ",
            from test in tests
            group test.Test by (test.Name, test.Exact ? test.Test : null) into together
            let name = together.Key.Name
            let place = InGroups.Contains(name) ? $"request.{name}" : $"\"{name}\""
            select $"exists($.{place}[*] ? ({string.Join(" && ", together)}))"
        );

        // A firm's label may hold a NUL, which jsonb refuses.
        return tests.Exists(test => InGroups.Contains(test.Name))
            ? db.Experiments.FromSql(
                $"""
                SELECT * FROM experiments
                WHERE kind = ANY({KindsWithGroups})
                    AND (parameter_values || jsonb_build_object('request', replace(request, '\u0000', '\u0020')::jsonb)) @@ {path}::jsonpath
                """
            )
            : db.Experiments.FromSql($"SELECT * FROM experiments WHERE parameter_values @@ {path}::jsonpath");
    }

    private static string TestOf(string name, Condition condition, Faults faults)
    {
        string Refuse(string reason)
        {
            condition.Refuse(faults, reason);
            return "";
        }

        string comparison = condition.Comparison is "=" ? "==" : condition.Comparison,
            value = condition.Value;
        string Test(string literal) => $"@ {comparison} {literal}";

        if (Varied.Find(name) is { Choices: { } choices })
        {
            return
                choices.FirstOrDefault(choice => choice.Equals(value, StringComparison.OrdinalIgnoreCase)) is { } word
                && comparison is "==" or "!="
                ? Test($"\"{word}\"")
                : Refuse($"must compare with = or != to one of {string.Join(", ", choices)}.");
        }

        // A comma is a decimal mark, except in the likes of 1,000, which could be read either way.
        if (Thousands().IsMatch(value))
            return Refuse("could have a decimal comma or a thousands separator. Use a point or no separator.");
        return
            double.TryParse(value.Replace(',', '.'), NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
            && double.IsFinite(number)
            ? Test(number.ToString("R", CultureInfo.InvariantCulture))
            : Refuse("must compare with a number.");
    }

    [GeneratedRegex(@"^[1-9]\d{0,2}(,\d{3})+$")]
    private static partial Regex Thousands();
}
