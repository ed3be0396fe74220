using System.Globalization;
using Microsoft.EntityFrameworkCore;
using SupplyChain.Archive.Records;
using SupplyChain.Experiments;
using SupplyChain.Experiments.Requests;

namespace SupplyChain.Archive.Queries;

/// <summary>A search of the archive, in the words of a URL. Every part that is given must match.</summary>
public sealed record ExperimentQuery
{
    public const int MaxLimit = 500;

    private const int MaxConditions = 20;

    /// <summary>Words that must all stand in the name, tags, notes or author. One such as <c>kappa&gt;2</c> filters by a parameter.</summary>
    public string? Search { get; init; }

    public string? Kind { get; init; }

    public string? State { get; init; }

    public string? Author { get; init; }

    public IReadOnlyList<string> Tags { get; init; } = [];

    /// <summary>Conditions such as <c>kappa&gt;2</c> or <c>model=perishable</c>. An axis matches if any of its values does.</summary>
    public IReadOnlyList<string> Where { get; init; } = [];

    /// <summary>The first day (UTC) or instant of submission.</summary>
    public string? From { get; init; }

    /// <summary>The last day (UTC) or instant of submission.</summary>
    public string? To { get; init; }

    /// <summary>Whether to list the deleted experiments that can still be restored, instead of the others.</summary>
    public bool Deleted { get; init; }

    public string? Cursor { get; init; }

    public int Limit { get; init; } = 50;

    internal IQueryable<Experiment> Apply(ArchiveContext db)
    {
        var faults = new Faults();
        if (((string?[])[Search, Author, .. Tags, .. Where]).Any(text => text?.Contains('\0') == true))
            throw new InvalidRequestException("search", "The query must not hold a NUL character.");
        if (Limit is < 1 or > MaxLimit)
            faults.Add("limit", FormattableString.Invariant($"limit must be a whole number from 1 to {MaxLimit}."));

        var (conditions, words) = ParameterCondition.Extract(Search ?? "");
        string[] paths =
        [
            .. conditions.Select(text => ParameterCondition.ToJsonPath(text, "search", faults)),
            .. Where.Select(text => ParameterCondition.ToJsonPath(text, "where", faults)),
        ];
        if (paths.Length + words.Length + Tags.Count > MaxConditions)
            faults.Add(
                "search",
                FormattableString.Invariant($"A search can have at most {MaxConditions} words, tags and conditions.")
            );

        var experiments =
            paths.Length == 0
                ? db.Experiments
                : db.Experiments.FromSql(
                    $"SELECT * FROM experiments WHERE parameter_values @@ {string.Join(" && ", paths)}::jsonpath"
                );
        experiments = experiments.Where(e => e.DeletedAt != null == Deleted);

        foreach (string word in words.Select(word => word.ToLowerInvariant()))
            experiments = experiments.Where(e => e.SearchText.Contains(word));
        foreach (string tag in Tags)
            experiments = experiments.Where(e => e.Tags.Contains(tag));
        if (!string.IsNullOrEmpty(Author))
            experiments = experiments.Where(e => e.Author == Author);
        if (ReadKind(faults) is { } kind)
            experiments = experiments.Where(e => e.Kind == kind);
        if (ReadState(faults) is { } state)
            experiments = experiments.Where(e => e.State == state);
        if (ReadTime(From, "from", faults) is var (first, _))
            experiments = experiments.Where(e => e.CreatedAt >= first);
        if (ReadTime(To, "to", faults) is var (_, last))
            experiments = experiments.Where(e => e.CreatedAt <= last);
        if (ReadCursor(faults) is { } before)
            experiments = experiments.Where(e => e.Number < before);

        faults.ThrowIfAny();
        return experiments;
    }

    private string? ReadKind(Faults faults)
    {
        if (string.IsNullOrEmpty(Kind))
            return null;
        if (ExperimentKind.Find(Kind) is { } kind)
            return kind.Name;
        faults.Add("kind", $"kind must be one of {string.Join(", ", ExperimentKind.All.Select(known => known.Name))}.");
        return null;
    }

    private ExperimentState? ReadState(Faults faults)
    {
        if (string.IsNullOrEmpty(State))
            return null;
        var states = Enum.GetValues<ExperimentState>().ToDictionary(state => Json.Word(state), StringComparer.OrdinalIgnoreCase);
        if (states.TryGetValue(State, out var found))
            return found;
        faults.Add("state", $"state must be one of {string.Join(", ", states.Keys)}.");
        return null;
    }

    private long? ReadCursor(Faults faults)
    {
        if (string.IsNullOrEmpty(Cursor))
            return null;
        if (long.TryParse(Cursor, NumberStyles.None, CultureInfo.InvariantCulture, out long number))
            return number;
        faults.Add("cursor", "cursor must be the value of next in an earlier answer.");
        return null;
    }

    private static (DateTimeOffset First, DateTimeOffset Last)? ReadTime(string? text, string field, Faults faults)
    {
        const DateTimeStyles Utc = DateTimeStyles.AssumeUniversal | DateTimeStyles.AdjustToUniversal;
        if (string.IsNullOrEmpty(text))
            return null;
        if (DateTimeOffset.TryParseExact(text, "yyyy-MM-dd", CultureInfo.InvariantCulture, Utc, out var day))
            return (day, day.AddTicks(TimeSpan.TicksPerDay - 1));

        // The plus sign of an offset arrives as a space unless the client escaped it.
        string[] formats = ["yyyy-MM-dd'T'HH:mm:ss.FFFFFFFK", "yyyy-MM-dd'T'HH:mmK"];
        if (DateTimeOffset.TryParseExact(text.Replace(' ', '+'), formats, CultureInfo.InvariantCulture, Utc, out var instant))
            return (instant, instant);
        faults.Add(field, $"{field} must be a day such as 2026-03-31, or a time such as 2026-03-31T14:00:00Z.");
        return null;
    }
}
