using System.Linq.Expressions;
using System.Text.Json.Nodes;
using SupplyChain.Model;

namespace SupplyChain.Archive.Records;

public enum ExperimentState
{
    Queued,
    Running,
    Succeeded,
    Failed,
    Cancelled,
}

public sealed class Experiment
{
    public Guid Id { get; init; } = Guid.CreateVersion7();

    /// <summary>Rises with each experiment stored; lists are ordered and paged by it.</summary>
    public long Number { get; init; }

    public required string Kind { get; init; }

    public ExperimentState State { get; set; }

    public string Name { get; private set; } = "";

    public string[] Tags { get; private set; } = [];

    public string Notes { get; private set; } = "";

    public required string Author { get; init; }

    /// <summary>Name, tags, notes and author in lower case, folded here because the database's locale may know only ASCII.</summary>
    public string SearchText { get; private set; } = "";

    /// <summary>The complete request. Text rather than jsonb, which would reorder the axes.</summary>
    public string Request { get; private set; } = "{}";

    /// <summary>A list of each parameter's values, fixed or on an axis, for filters.</summary>
    public required string ParameterValues { get; init; }

    public int EngineVersion { get; set; } = Simulation.EngineVersion;

    public Guid? NetworkId { get; init; }

    /// <summary>Its networks, if it varies the network.</summary>
    public Guid[] VariedNetworkIds { get; init; } = [];

    public string[] Warnings { get; set; } = [];

    /// <summary>Null in one that an earlier release stored.</summary>
    public string[]? Assumptions { get; set; }

    public string? Error { get; set; }

    public string? IdempotencyKey { get; set; }

    public byte[]? RequestHash { get; set; }

    /// <summary>Its first author, if it came from a bundle. Its replicas were then not simulated here, and nothing reuses them.</summary>
    public string? ImportedFrom { get; set; }

    public required DateTimeOffset CreatedAt { get; init; }

    public DateTimeOffset? StartedAt { get; set; }

    public DateTimeOffset? FinishedAt { get; set; }

    public DateTimeOffset? DeletedAt { get; set; }

    public long ProgressDone { get; set; }

    public long ProgressTotal { get; private set; }

    /// <summary>When it last started running. Time left is judged by the pace since then.</summary>
    public DateTimeOffset? PaceSince { get; set; }

    public long PaceStartProgress { get; set; }

    /// <summary>The <see cref="ExperimentPlan.CuttingVersion"/> by which its chunks are numbered.</summary>
    public int CuttingVersion { get; private set; }

    /// <summary>Of a <see cref="StagedPlan"/>, those so far.</summary>
    public int ChunkCount { get; set; }

    /// <summary>The first chunk of the stage under way. Numbers are never used twice, so a late result fits no later stage.</summary>
    public int StageStart { get; set; }

    /// <summary>Chunks below this number are stored or pending. It is the <see cref="ChunkCursor.Next"/>.</summary>
    public int ChunksQueued { get; set; }

    /// <summary>The <see cref="ChunkCursor.Span"/>.</summary>
    public int QueuedSpan { get; set; }

    /// <summary>The plan's <see cref="ExperimentPlan.Work"/>, by which the queue knows a small experiment.</summary>
    public double PlannedWork { get; private set; }

    /// <summary>The most memory that one chunk needs.</summary>
    public long PeakBytes { get; private set; }

    public long ReplicasComputed { get; set; }

    public long ReplicasReused { get; set; }

    public long FirmSteps { get; set; }

    /// <summary>The work of the replicas computed, in the units of <see cref="ExperimentPlan.Work"/>.</summary>
    public double WorkDone { get; set; }

    /// <summary>The time that workers spent on it, added up.</summary>
    public double WorkerSeconds { get; set; }

    /// <summary><see cref="IsActive"/>, for queries.</summary>
    public static Expression<Func<Experiment, bool>> Active { get; } =
        e => e.State == ExperimentState.Queued || e.State == ExperimentState.Running;

    public bool IsActive => State is ExperimentState.Queued or ExperimentState.Running;

    public static Experiment For(ExperimentPlan plan, string author, DateTimeOffset now)
    {
        var experiment = new Experiment
        {
            Kind = plan.Request.Kind.Name,
            Author = author,
            CreatedAt = now,
            NetworkId = plan.Request.NetworkId,
            VariedNetworkIds = [.. plan.Request.VariedNetworks.Keys],
            Assumptions = Experiments.Assumptions.Of(plan.Request),
            Request = plan.Request.Json.ToJsonString(),
            ParameterValues = ValuesOf(plan.Request).ToJsonString(),
        };
        experiment.CutAs(plan);
        experiment.Describe(plan.Request.Description);
        return experiment;
    }

    /// <summary>Begins at the plan's first chunk.</summary>
    public void CutAs(ExperimentPlan plan)
    {
        (CuttingVersion, ChunkCount, ProgressTotal) = (plan.CuttingVersion, plan.ChunkCount, plan.ProgressTotal);
        (PlannedWork, PeakBytes) = (plan.Work, plan.PeakBytes);
        (StageStart, ChunksQueued, QueuedSpan) = (0, 0, 1);
        (ProgressDone, PaceStartProgress, ReplicasComputed, ReplicasReused) = (0, 0, 0, 0);
    }

    public void Describe(Description description)
    {
        (Name, Tags, Notes) = (description.Name, [.. description.Tags], description.Notes);
        SearchText = string.Join('\n', [Name, .. Tags, Notes, Author]).ToLowerInvariant();

        var request = JsonNode.Parse(Request)!.AsObject();
        description.WriteTo(request);
        Request = request.ToJsonString();
    }

    public void End(ExperimentState state, DateTimeOffset now, string? error = null) =>
        (State, FinishedAt, Error) = (state, now, error);

    internal static JsonObject ValuesOf(ExperimentRequest request)
    {
        var values = new JsonObject();
        foreach (var (name, value) in request.Json.Concat(request.Json["parameters"]!.AsObject()))
        {
            if (value is JsonValue && name is not ("kind" or "name" or "notes"))
                values[name] = new JsonArray(value.DeepClone());
        }
        foreach (var axis in request.Grid.Variables)
        {
            var given = axis.Values.Distinct().Where(double.IsFinite).Select(axis.ToJson);
            values[axis.Name] = new JsonArray([
                .. given,
                .. (values[axis.Name] as JsonArray ?? []).Select(value => value!.DeepClone()),
            ]);
        }
        return values;
    }
}
