namespace SupplyChain.Archive.Records;

/// <summary>A chunk that is queued or running. Storing its result removes this row, so a second delivery finds nothing to store.</summary>
public sealed class PendingChunk
{
    public required Guid ExperimentId { get; init; }

    public required int Chunk { get; init; }

    /// <summary>How many waves it covers.</summary>
    public required int Span { get; init; }

    /// <summary>The queue's latest job for it. Earlier ones are stale, and can change nothing.</summary>
    public string? JobId { get; set; }

    /// <summary>The <see cref="WorkerProcess"/> that took it up, or null while it waits.</summary>
    public string? WorkerId { get; set; }

    /// <summary>What it has added to its experiment's progress so far.</summary>
    public long Progress { get; set; }

    public int Failures { get; set; }

    /// <summary>How many workers in a row took it up and were not heard of again.</summary>
    public int LostWorkers { get; set; }
}
