using System.Runtime.CompilerServices;

namespace SupplyChain.Experiments;

/// <summary>The most that one request may ask for. Each is a setting in the section "Limits".</summary>
public sealed record Limits
{
    /// <summary>For requests that were accepted before: lowering a limit must not lock stored work away.</summary>
    public static Limits None { get; } =
        new()
        {
            MaxCells = int.MaxValue,
            MaxReplicas = int.MaxValue,
            MaxCellReplicas = long.MaxValue,
            MaxLinks = long.MaxValue,
            MaxRunRows = int.MaxValue,
            MaxFirmSteps = long.MaxValue,
            MaxWork = double.MaxValue,
        };

    public int MaxBodyBytes { get; set; } = 1 << 20;

    public long MaxBundleBytes { get; set; } = 1L << 30;

    public int MaxJsonDepth { get; set; } = 16;

    public int MaxCells { get; set; } = 1_000_000;

    public int MaxReplicas { get; set; } = 100_000;

    /// <summary>Cells × replicas, each of which is stored.</summary>
    public long MaxCellReplicas { get; set; } = 100_000_000;

    /// <summary>Firms × inputs × suppliers per input.</summary>
    public long MaxLinks { get; set; } = 50_000_000;

    public int MaxRunRows { get; set; } = 2_000_000;

    /// <summary>Firms × kept steps of a run with firmSeries.</summary>
    public long MaxFirmSteps { get; set; } = 10_000_000;

    /// <summary>In firm-steps of a full vector at six inputs.</summary>
    public double MaxWork { get; set; } = 1e15;

    public int MaxQueuedPerUser { get; set; } = 2000;

    /// <summary>For each user, and for each address that has not signed in.</summary>
    public int MaxRequestsPerMinute { get; set; } = 300_000;

    /// <summary>The end of a sentence that refuses something, naming the setting that would allow it.</summary>
    public static string Exceeded(
        double amount,
        string what,
        double limit,
        [CallerArgumentExpression(nameof(limit))] string setting = ""
    ) => Invariant($"{Count(amount)} {what}, and the limit is {Count(limit)} (setting Limits:{setting.Split('.')[^1]}).");

    private static string Count(double amount) => amount < 1e12 ? Invariant($"{amount:#,0}") : Invariant($"{amount:0.##e0}");
}
