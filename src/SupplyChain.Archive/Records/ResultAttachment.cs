namespace SupplyChain.Archive.Records;

/// <summary>A result that is not a row.</summary>
public sealed class ResultAttachment
{
    public required Guid ExperimentId { get; init; }

    public required string Name { get; init; }

    public required byte[] Data { get; init; }
}
