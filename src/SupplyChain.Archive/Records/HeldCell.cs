namespace SupplyChain.Archive.Records;

/// <summary>Says that an experiment uses the replicas of a cell.</summary>
public sealed record HeldCell(Guid ExperimentId, Guid Cell);
