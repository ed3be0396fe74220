namespace SupplyChain.Model;

/// <summary>Spreads work over the cores that no simulation in this process is using.</summary>
internal static class IdleCores
{
    /// <summary>Calls <paramref name="body"/> once for each number from 0 up to <paramref name="count"/>, in no fixed order.</summary>
    /// <remarks>
    /// The calling thread always takes part. Others join while cores are idle, and leave between calls when a simulation
    /// starts elsewhere. The first exception stops further calls, and is thrown once those under way have ended.
    /// </remarks>
    public static void For(int count, Action<int> body)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(count);
        ArgumentNullException.ThrowIfNull(body);
        new ParallelLoop().For(count, body);
    }
}
