namespace SupplyChain.Archive.Records;

/// <summary>A batch of a cell's replicas. It belongs to no experiment, and is kept while any holds its cell. Batches may overlap.</summary>
/// <param name="Number">That of its first replica.</param>
/// <param name="Count">How many replicas in a row it holds.</param>
/// <param name="ComputedBy">The experiment that simulated it, which may be gone.</param>
/// <param name="Data">As <see cref="ReplicaBatch"/> packs them.</param>
public sealed record Replica(Guid Cell, int Number, short Count, Guid ComputedBy, byte[] Data);
