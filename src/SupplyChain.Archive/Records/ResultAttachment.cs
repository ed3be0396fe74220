namespace SupplyChain.Archive.Records;

/// <summary>A result that is not a row.</summary>
public sealed record ResultAttachment(Guid ExperimentId, string Name, byte[] Data);
