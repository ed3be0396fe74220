using SupplyChain.Experiments.Replicas;
using SupplyChain.Experiments.Results;

namespace SupplyChain.Experiments;

/// <summary>What a running chunk can use.</summary>
public interface IChunkContext
{
    /// <summary>Replicas of the request's seed, stored or freshly simulated.</summary>
    ReplicaSource Replicas { get; }

    CancellationToken Cancellation { get; }

    /// <summary>Stores what a long chunk has so far. Rows and attachments replace earlier ones; progress counts from the chunk's start.</summary>
    Task PublishAsync(ChunkResult partial);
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

    /// <summary>Makes rows that several chunks contribute to. Runs while no other chunk of the experiment is being stored.</summary>
    public Func<IMergeContext, Task<IReadOnlyList<Row>>>? Merge { get; init; }
}

public interface IMergeContext
{
    /// <summary>No chunk with this number or a higher one has been started.</summary>
    int ChunksStarted { get; }

    IReplicaStore Replicas { get; }

    /// <summary>The <see cref="Row.State"/> of those of these rows that are stored.</summary>
    Task<IReadOnlyDictionary<long, byte[]>> RowStatesAsync(IReadOnlyList<long> rows);
}

/// <summary>A chunk has had its turn. What it simulated is stored, so running it again goes on from there.</summary>
public sealed class ChunkPausedException() : Exception("The chunk has used its time slice.");
