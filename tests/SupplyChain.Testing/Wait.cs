using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace SupplyChain.Testing;

public static class Wait
{
    /// <summary>Long enough for a loaded machine. A passing test never waits it out.</summary>
    public static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);

    public static async Task UntilAsync(
        Func<Task<bool>> condition,
        [CallerArgumentExpression(nameof(condition))] string what = ""
    )
    {
        long start = Stopwatch.GetTimestamp();
        while (!await condition())
        {
            if (Stopwatch.GetElapsedTime(start) > Patience)
                throw new TimeoutException($"Gave up waiting for: {what}");
            await Task.Delay(50);
        }
    }
}
