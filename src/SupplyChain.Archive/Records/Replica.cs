namespace SupplyChain.Archive.Records;

/// <summary>A batch of a cell's replicas. It belongs to no experiment, and is kept while any holds its cell. Batches may overlap.</summary>
public sealed class Replica
{
    public required Guid Cell { get; init; }

    /// <summary>That of its first replica.</summary>
    public required int Number { get; init; }

    /// <summary>How many replicas in a row it holds.</summary>
    public required short Count { get; init; }

    /// <summary>The experiment that simulated it, which may be gone.</summary>
    public required Guid ComputedBy { get; init; }

    /// <summary>As <see cref="ReplicaBatch"/> packs them.</summary>
    public required byte[] Data { get; init; }
}
