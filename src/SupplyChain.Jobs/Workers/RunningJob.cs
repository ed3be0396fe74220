using System.Diagnostics;

namespace SupplyChain.Jobs.Workers;

/// <summary>A job that is on one of this process's workers until it is disposed.</summary>
internal sealed class RunningJob(string id, Action<RunningJob> onEnd) : IDisposable
{
    private readonly long _since = Stopwatch.GetTimestamp();

    // It has no timer and so needs no disposing, which would race with Stop.
    private readonly CancellationTokenSource _unwanted = new();

    public string Id => id;

    public TimeSpan Age => Stopwatch.GetElapsedTime(_since);

    public CancellationToken Unwanted => _unwanted.Token;

    /// <summary>Returns at once, whatever the job does as it stops.</summary>
    public void Stop() => _ = _unwanted.CancelAsync();

    public void Dispose() => onEnd(this);
}
