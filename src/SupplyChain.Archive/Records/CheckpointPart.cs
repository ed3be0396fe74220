namespace SupplyChain.Archive.Records;

/// <summary>A few megabytes of a pending chunk's checkpoint, which goes when the chunk is stored.</summary>
public sealed class CheckpointPart
{
    public required Guid ExperimentId { get; init; }

    public required int Chunk { get; init; }

    public required int Part { get; init; }

    public required byte[] Data { get; init; }
}
