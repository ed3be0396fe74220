using SupplyChain.Experiments.Replicas;

namespace SupplyChain.Experiments;

/// <summary>What a running chunk can use.</summary>
public interface IChunkContext
{
    /// <summary>Replicas of the request's seed, stored or freshly simulated.</summary>
    ReplicaSource Replicas { get; }

    ICheckpoints Checkpoints { get; }

    /// <summary>For a <see cref="StagedPlan"/>.</summary>
    IStageStore Stages { get; }

    /// <summary>How many <see cref="Waves"/> the chunk is to cover, its own and those that follow. 1 in a plan without waves.</summary>
    int Span { get; }

    /// <summary>The workers present. It may decide how work is shared out, but never a digit.</summary>
    int Workers { get; }

    CancellationToken Cancellation { get; }

    /// <summary>Stores what a long chunk has so far. Rows and attachments replace earlier ones; progress counts from the chunk's start.</summary>
    Task PublishAsync(ChunkResult partial);
}

/// <summary>Where a long chunk keeps its place, through a lost worker, a pause, or a cancel and a resume.</summary>
public interface ICheckpoints
{
    /// <summary>Whether it is time to save one. Cheap enough to ask at every step.</summary>
    bool IsDue { get; }

    /// <summary>Replaces the chunk's checkpoint, and publishes what led up to it: both or neither.</summary>
    Task SaveAsync(ChunkResult partial, Action<Stream> write);

    /// <summary>The last one that was saved, which the caller disposes, or null if the chunk must start afresh.</summary>
    Task<Stream?> OpenAsync();
}

/// <summary>What a chunk adds to its experiment.</summary>
/// <param name="Progress">The chunk's share of <see cref="ExperimentPlan.ProgressTotal"/>.</param>
/// <param name="Rows">Rows to store; each replaces any earlier row with its index.</param>
public sealed record ChunkResult(long Progress, IReadOnlyList<Row> Rows)
{
    /// <summary>Results that are not rows.</summary>
    public IReadOnlyList<Attachment> Attachments { get; init; } = [];

    /// <summary>Firm-steps that the chunk simulated other than through <see cref="IChunkContext.Replicas"/>.</summary>
    public long FirmSteps { get; init; }

    /// <summary>Brings up to date the rows that the chunks at one place in the <see cref="Waves"/> share.</summary>
    /// <remarks>
    /// It is not called while an earlier of those chunks is unfinished, so it must also take in what others have left out.
    /// Only one of them merges at a time, and the last to finish always does.
    /// </remarks>
    public Func<IMergeContext, Task<IReadOnlyList<Row>>>? Merge { get; init; }

    /// <summary>What a chunk of a stage hands to <see cref="StagedPlan.AdvanceAsync"/>.</summary>
    public byte[] Output { get; init; } = [];

    /// <summary>The stage that <see cref="StagedPlan.AdvanceAsync"/> begins, or null if the experiment is finished.</summary>
    public Stage? Next { get; init; }
}

public interface IMergeContext
{
    /// <summary>How many waves are finished at this chunk's place, its own among them.</summary>
    int WavesDone { get; }

    IReplicaStore Replicas { get; }

    /// <summary>The <see cref="Row.State"/> of those of these rows that are stored.</summary>
    Task<IReadOnlyDictionary<long, byte[]>> RowStatesAsync(IReadOnlyList<long> rows);
}

/// <summary>A chunk has had its turn. Its replicas and its checkpoint are stored, so running it again goes on from there.</summary>
public sealed class ChunkPausedException() : Exception("The chunk has used its time slice.");
