namespace SupplyChain.Experiments.Fitting;

/// <summary>
/// The bootstrap by replica. Replica r has the same network and draws in every cell, so a resample picks the same replicas in all.
/// </summary>
internal static class Resampling
{
    private const int Count = 200;
    private const int Seed = 1;

    /// <summary>The sample itself: every replica once.</summary>
    public static int[] Everyone(int replicas) => [.. Enumerable.Range(0, replicas)];

    /// <summary>The same resamples on every call. One replica says nothing of the spread, so it gets none.</summary>
    public static int[][] Draw(int replicas)
    {
        var random = new Random(Seed);
        return replicas < 2
            ? []
            : [.. Enumerable.Range(0, Count).Select(_ => Everyone(replicas).Select(_ => random.Next(replicas)).ToArray())];
    }
}
