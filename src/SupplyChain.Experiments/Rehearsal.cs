namespace SupplyChain.Experiments;

/// <summary>
/// Reading a request is arithmetic. What must be simulated for an estimate or a warning comes afterwards, and here: in whichever
/// process was asked, so one at a time, within a budget, and only while somebody waits for the answer.
/// </summary>
public static class Rehearsal
{
    /// <summary>The most memory that one may take.</summary>
    internal const long MostBytes = 256 << 20;

    private static readonly SemaphoreSlim Gate = new(1);

    /// <summary>Tries a new plan out, which may correct its <see cref="ExperimentPlan.Work"/>, and gives all its warnings.</summary>
    /// <exception cref="InvalidRequestException">It turns out to be more work than the limits allow.</exception>
    public static async Task<string[]> RunAsync(ExperimentPlan plan, Limits limits, CancellationToken cancellation = default)
    {
        var found = await plan.RehearseAsync(cancellation);
        var faults = new Faults();
        FaultsOfTheWhole.AddExcessWork(faults, plan, limits);
        faults.ThrowIfAny();
        return [.. found, .. plan.Warnings()];
    }

    internal static async Task<T> InTurnAsync<T>(Func<T> simulate, CancellationToken cancellation)
    {
        await Gate.WaitAsync(cancellation);
        try
        {
            return await Task.Run(simulate, cancellation);
        }
        finally
        {
            Gate.Release();
        }
    }
}
