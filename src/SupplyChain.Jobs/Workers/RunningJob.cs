namespace SupplyChain.Jobs.Workers;

/// <summary>A job that is on one of this process's workers until it is disposed.</summary>
internal sealed class RunningJob(string id, Guid experiment, TimeProvider clock, Action<RunningJob> onEnd) : IDisposable
{
    private readonly long _since = clock.GetTimestamp();

    // It has no timer and so needs no disposing, which would race with Stop.
    private readonly CancellationTokenSource _unwanted = new();

    public string Id => id;

    public Guid Experiment => experiment;

    public TimeSpan Age => clock.GetElapsedTime(_since);

    public CancellationToken Unwanted => _unwanted.Token;

    /// <summary>Returns at once, whatever the job does as it stops.</summary>
    public void Stop() => _ = _unwanted.CancelAsync();

    public void Dispose() => onEnd(this);
}
