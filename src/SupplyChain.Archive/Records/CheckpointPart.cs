namespace SupplyChain.Archive.Records;

/// <summary>A few megabytes of a pending chunk's checkpoint, which goes when the chunk is stored.</summary>
public sealed record CheckpointPart(Guid ExperimentId, int Chunk, int Part, byte[] Data);
