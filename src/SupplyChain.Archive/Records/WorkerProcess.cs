namespace SupplyChain.Archive.Records;

/// <summary>A running <c>serve</c> or <c>worker</c>, as it last described itself. The row goes when it stops or falls silent.</summary>
public sealed record WorkerProcess
{
    /// <summary>Also the application name of its database connections.</summary>
    public required string Id { get; init; }

    public required string Machine { get; init; }

    public required int ProcessId { get; init; }

    public required int EngineVersion { get; init; }

    /// <summary>How many chunks it runs at once; 0 for a service without workers.</summary>
    public required int Workers { get; init; }

    /// <summary>What all chunks on its machine may use together.</summary>
    public required long MemoryBytes { get; init; }

    public required DateTimeOffset StartedAt { get; init; }

    /// <summary>By the database's clock, so the machines' clocks need not agree.</summary>
    public DateTimeOffset SeenAt { get; init; }

    public long ChunksDone { get; init; }

    public long ChunksFailed { get; init; }

    /// <summary>Chunks that it queued again because their worker or their job was gone.</summary>
    public long ChunksReclaimed { get; init; }

    public long FirmSteps { get; init; }

    public double FirmStepsPerSecond { get; init; }
}
