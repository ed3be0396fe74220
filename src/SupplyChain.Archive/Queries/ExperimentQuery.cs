using System.Globalization;
using System.Text.RegularExpressions;

namespace SupplyChain.Archive.Queries;

/// <summary>A search of the archive, in the words of a URL. Every part that is given must match.</summary>
public sealed partial record ExperimentQuery
{
    public const int MaxLimit = 500;

    private const int MaxConditions = 20;

    /// <summary>What a condition can name beside parameters.</summary>
    internal static readonly string[] Properties = ["kind", "state", "author", "tag", "network"];

    /// <summary>Words and quoted phrases that must all stand in the name, tags, notes, author or network's name; ids; and conditions.</summary>
    public string? Search { get; init; }

    public string? Kind { get; init; }

    public string? State { get; init; }

    public string? Author { get; init; }

    public IReadOnlyList<string> Tags { get; init; } = [];

    /// <summary>Conditions such as <c>kappa&gt;2</c> or <c>model=perishable</c>. An axis matches if one value meets all its bounds.</summary>
    public IReadOnlyList<string> Where { get; init; } = [];

    /// <summary>The first day (UTC) or instant of submission.</summary>
    public string? From { get; init; }

    /// <summary>The last day (UTC) or instant of submission.</summary>
    public string? To { get; init; }

    /// <summary>Whether to list the deleted experiments that can still be restored, instead of the others.</summary>
    public bool Deleted { get; init; }

    /// <summary>A column such as <c>name</c>, with a <c>-</c> in front to reverse it. By default the newest come first.</summary>
    public string? Sort { get; init; }

    public string? Cursor { get; init; }

    public int Limit { get; init; } = 50;

    /// <summary>All that match, in order, and those of them that follow the cursor.</summary>
    internal async Task<(IQueryable<Experiment> All, IQueryable<Experiment> FromCursor)> ApplyAsync(
        ArchiveContext db,
        DateTimeOffset now,
        CancellationToken cancellation
    )
    {
        var faults = new Faults();
        if (((string?[])[Search, Author, .. Tags, .. Where]).Any(text => text?.Contains('\0') == true))
            throw new InvalidRequestException("search", "The query must not hold a NUL character.");
        if (Limit is < 1 or > MaxLimit)
            faults.Add("limit", FormattableString.Invariant($"limit must be a whole number from 1 to {MaxLimit}."));

        var (conditions, texts) = Condition.Split(Search ?? "", "search");
        conditions.AddRange(Where.Select(text => Condition.Parse(text, "where", faults)).OfType<Condition>());
        if (conditions.Count + texts.Count + Tags.Count > MaxConditions)
            throw new InvalidRequestException(
                "search",
                FormattableString.Invariant($"A search can have at most {MaxConditions} words, tags and conditions.")
            );

        var byProperty = conditions.ToLookup(condition => Properties.Contains(condition.Name, StringComparer.OrdinalIgnoreCase));
        var expired = now - Trash.KeptFor;
        var experiments = ParameterCondition
            .Matching(db, byProperty[false], faults)
            .Where(e => Deleted ? e.DeletedAt >= expired : e.DeletedAt == null);

        var spellings = new Spellings(db, cancellation);
        foreach (string text in texts)
            experiments = Containing(
                experiments,
                text.ToLowerInvariant(),
                await spellings.NetworksAsync(text),
                await spellings.FirstAuthorsAsync(text)
            );
        var given = new[] { ("kind", Kind), ("state", State), ("author", Author) }
            .Where(filter => !string.IsNullOrEmpty(filter.Item2))
            .Select(filter => new Condition(filter.Item1, "=", filter.Item2!, filter.Item1));
        foreach (
            var condition in byProperty[true].Concat(given).Concat(Tags.Select(tag => new Condition("tag", "=", tag, "tag")))
        )
            experiments = await HavingAsync(experiments, condition, spellings, faults);
        if (ReadTime(From, "from", faults) is var (first, _))
            experiments = experiments.Where(e => e.CreatedAt >= first);
        if (ReadTime(To, "to", faults) is var (_, last))
            experiments = experiments.Where(e => e.CreatedAt <= last);
        var fromCursor = ExperimentOrder.Apply(experiments, db, Sort, ReadCursor(faults), faults);

        faults.ThrowIfAny();
        return (ExperimentOrder.Apply(experiments, db, Sort, after: null, faults), fromCursor);
    }

    private static IQueryable<Experiment> Containing(
        IQueryable<Experiment> experiments,
        string text,
        Guid[] networks,
        string[] authors
    )
    {
        string? id = StartOfId().Match(text) is { Success: true } match ? match.Groups[1].Value : null;
        bool namesNetworks = networks.Length > 0,
            namesAuthors = authors.Length > 0;
        return experiments.Where(e =>
            e.SearchText.Contains(text)
            || (namesAuthors && authors.Contains(e.ImportedFrom))
            || (id != null && e.Id.ToString().StartsWith(id))
            || (namesNetworks && (networks.Contains(e.NetworkId!.Value) || e.VariedNetworkIds.Any(n => networks.Contains(n))))
        );
    }

    private static async Task<IQueryable<Experiment>> HavingAsync(
        IQueryable<Experiment> experiments,
        Condition condition,
        Spellings spellings,
        Faults faults
    )
    {
        string value = condition.Value.ToLowerInvariant();
        switch (condition.Name.ToLowerInvariant(), condition.Comparison)
        {
            case ("network", "=" or "!="):
                Guid[] ids = Guid.TryParse(value, out var id) ? [id] : await spellings.NetworksAsync(condition.Value);
                bool wanted = condition.Comparison == "=";
                return experiments.Where(e =>
                    (e.NetworkId != null && ids.Contains(e.NetworkId.Value) == wanted)
                    || e.VariedNetworkIds.Any(n => ids.Contains(n) == wanted)
                );
            case ("tag", "="):
                string[] tags = await spellings.TagsAsync(condition.Value);
                return experiments.Where(e => e.Tags.Any(tag => tags.Contains(tag)));
            case ("author", "="):
                string[] first = [.. (await spellings.FirstAuthorsAsync(value)).Where(name => name.Length == value.Length)];
                return first.Length == 0
                    ? experiments.Where(e => e.Author == value)
                    : experiments.Where(e => e.Author == value || first.Contains(e.ImportedFrom));
            case ("kind", "="):
                return ReadKind(value, faults) is { } kind ? experiments.Where(e => e.Kind == kind) : experiments;
            case ("state", "="):
                return ReadState(value, faults) is { } state ? experiments.Where(e => e.State == state) : experiments;
            default:
                condition.Refuse(faults, "must compare with =.");
                return experiments;
        }
    }

    private static string? ReadKind(string text, Faults faults)
    {
        if (ExperimentKind.Find(text) is { } kind)
            return kind.Name;
        faults.Refuse("kind", $"must be one of {string.Join(", ", ExperimentKind.All.Select(known => known.Name))}.");
        return null;
    }

    private static ExperimentState? ReadState(string text, Faults faults)
    {
        var states = Enum.GetValues<ExperimentState>().ToDictionary(state => Json.Word(state), StringComparer.OrdinalIgnoreCase);
        if (states.TryGetValue(text, out var found))
            return found;
        faults.Refuse("state", $"must be one of {string.Join(", ", states.Keys)}.");
        return null;
    }

    private long? ReadCursor(Faults faults)
    {
        if (string.IsNullOrEmpty(Cursor))
            return null;
        if (long.TryParse(Cursor, NumberStyles.None, CultureInfo.InvariantCulture, out long number))
            return number;
        faults.Refuse("cursor", "must be the value of next in an earlier answer.");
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
        faults.Refuse(field, "must be a day such as 2026-03-31, or a time such as 2026-03-31T14:00:00Z.");
        return null;
    }

    // An id or its first eight characters or more, alone or in the address of its page.
    [GeneratedRegex(@"(?:^|/experiments/)([0-9a-f]{8}[0-9a-f-]{0,28})(?:$|[/?#])")]
    private static partial Regex StartOfId();
}
