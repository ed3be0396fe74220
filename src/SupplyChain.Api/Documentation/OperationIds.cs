namespace SupplyChain.Api.Documentation;

/// <summary>
/// Names each operation, and so each method of a generated client. A name depends on its own route alone, so a new route never
/// renames another. <c>WithName</c> overrides it.
/// </summary>
internal static class OperationIds
{
    /// <summary>"stress-test" is StressTest, and "results.csv" is ResultsCsv.</summary>
    public static string Pascal(string words) =>
        string.Concat(words.Split(['-', '.', '_'], StringSplitOptions.RemoveEmptyEntries).Select(Format.Capital));

    public static string For(string method, string path)
    {
        string[] segments = path.Split('/', StringSplitOptions.RemoveEmptyEntries);
        var words = new List<string>();
        foreach (string segment in segments)
        {
            if (segment[0] != '{')
            {
                words.Add(Pascal(segment));
                continue;
            }

            // experiments/{id} is an Experiment, cells/{cell} a Cell, and paper/{card} a PaperCard.
            string item = Pascal(segment[1..segment.IndexOf('}', StringComparison.Ordinal)]);
            if (words[^1].EndsWith('s') && (item == "Id" || item == Singular(words[^1])))
                words[^1] = Singular(words[^1]);
            else
                words.Add(item);
        }

        bool collection = segments[^1].EndsWith('s'),
            action = segments.Length > 1 && segments[^1][0] != '{' && !collection;
        string whole = string.Concat(words);
        return method switch
        {
            "GET" when collection && segments.Length == 1 => $"list{whole}",
            "POST" when collection => $"create{Singular(whole)}",
            "POST" when action => char.ToLowerInvariant(words[^1][0]) + words[^1][1..] + string.Concat(words[..^1]),
            "PATCH" => $"update{whole}",
            _ => method.ToLowerInvariant() + whole,
        };
    }

    private static string Singular(string plural) =>
        plural.EndsWith("ies", StringComparison.Ordinal) ? $"{plural[..^3]}y" : plural[..^1];
}
