namespace SupplyChain.Jobs;

/// <summary>The settings in the section "Queue". Give every process on one database the same lease.</summary>
public sealed class QueueSettings
{
    public const int LeastLeaseSeconds = 3;

    /// <summary>How long a worker may be silent before its chunks go to others.</summary>
    public int LeaseSeconds { get; set; } = 15;

    /// <summary>What all chunks on this machine may use together. The default leaves a quarter to everything else.</summary>
    public long MemoryBytes { get; set; } = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 4 * 3;

    /// <summary>How often a long run saves its place.</summary>
    public int CheckpointSeconds { get; set; } = 30;

    public TimeSpan Lease => TimeSpan.FromSeconds(LeaseSeconds);
}
