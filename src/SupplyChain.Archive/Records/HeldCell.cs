namespace SupplyChain.Archive.Records;

/// <summary>Says that an experiment uses the replicas of a cell.</summary>
public sealed class HeldCell
{
    public required Guid ExperimentId { get; init; }

    public required Guid Cell { get; init; }
}
