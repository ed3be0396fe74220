using System.Text.Json.Serialization;

namespace SupplyChain.Archive;

/// <param name="SecondsLeft">At the pace so far; null unless it is running and has made progress.</param>
public sealed record Progress(long Done, long Total, double? SecondsLeft);

/// <summary>How many replicas were taken from stored work, and how many had to be simulated.</summary>
public sealed record Reuse(long Reused, long Computed);

/// <summary>An experiment as the API and the dashboard show it.</summary>
/// <param name="Request">With every default filled in, fit to be posted again.</param>
/// <param name="FirmSteps">Firm-steps of live cells simulated for it.</param>
/// <param name="WorkerSeconds">The time that workers spent on it, added up.</param>
/// <param name="ImportedFrom">Its first author, if it came from a bundle.</param>
/// <param name="RestorableUntil">Set once it is deleted.</param>
public sealed record ExperimentView(
    Guid Id,
    string Kind,
    string Name,
    IReadOnlyList<string> Tags,
    string Notes,
    string Author,
    ExperimentState State,
    Progress Progress,
    JsonElement Request,
    int EngineVersion,
    IReadOnlyList<string> Warnings,
    string? Error,
    Reuse Reuse,
    long FirmSteps,
    double WorkerSeconds,
    string? ImportedFrom,
    DateTimeOffset CreatedAt,
    DateTimeOffset? StartedAt,
    DateTimeOffset? FinishedAt,
    DateTimeOffset? RestorableUntil
)
{
    /// <summary>On an imported network: what it gave, and what was assumed in its place.</summary>
    public IReadOnlyList<string> Assumptions { get; init; } = [];

    [JsonIgnore]
    public bool IsActive => State is ExperimentState.Queued or ExperimentState.Running;

    [JsonIgnore]
    public Description Description => new(Name, Tags, Notes);

    public static ExperimentView Of(Experiment e, DateTimeOffset now) =>
        new(
            e.Id,
            e.Kind,
            e.Name,
            e.Tags,
            e.Notes,
            e.Author,
            e.State,
            new(e.ProgressDone, e.ProgressTotal, SecondsLeft(e, now)),
            JsonElement.Parse(e.Request),
            e.EngineVersion,
            e.Warnings,
            e.Error,
            new(e.ReplicasReused, e.ReplicasComputed),
            e.FirmSteps,
            Math.Round(e.WorkerSeconds, 3),
            e.ImportedFrom,
            e.CreatedAt,
            e.StartedAt,
            e.FinishedAt,
            e.DeletedAt + Trash.KeptFor
        )
        {
            Assumptions = e.Assumptions ?? [],
        };

    private static double? SecondsLeft(Experiment e, DateTimeOffset now) =>
        e is { State: ExperimentState.Running, PaceSince: { } since } && e.ProgressDone > e.PaceStartProgress
            ? Math.Round(
                Math.Max(0, (now - since).TotalSeconds)
                    * (e.ProgressTotal - e.ProgressDone)
                    / (e.ProgressDone - e.PaceStartProgress),
                1
            )
            : null;
}
