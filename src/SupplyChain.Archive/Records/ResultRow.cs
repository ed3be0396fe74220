namespace SupplyChain.Archive.Records;

/// <summary>One row of an experiment's results.</summary>
public sealed record ResultRow(Guid ExperimentId, long Position, string Json, byte[]? State);
