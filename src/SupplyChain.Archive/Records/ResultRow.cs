namespace SupplyChain.Archive.Records;

/// <summary>One row of an experiment's results.</summary>
public sealed class ResultRow
{
    public required Guid ExperimentId { get; init; }

    public required long Position { get; init; }

    public required string Json { get; init; }

    public byte[]? State { get; init; }
}
