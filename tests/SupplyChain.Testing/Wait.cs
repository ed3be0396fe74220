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
            var waited = Stopwatch.GetElapsedTime(start);
            if (waited > Patience)
                throw new TimeoutException($"Gave up waiting for: {what}");

            // Asking takes processor time from what is being waited for, so a long wait asks less often.
            await Task.Delay((int)Math.Clamp(waited.TotalMilliseconds / 8, 25, 250));
        }
    }
}
