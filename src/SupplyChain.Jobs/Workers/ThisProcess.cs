using System.Collections.Concurrent;

namespace SupplyChain.Jobs.Workers;

/// <summary>Who this process is among those on the database, and what it has done.</summary>
internal sealed class ThisProcess(string id, int workers, long memoryBytes, TimeProvider clock)
{
    private const int ReportsInARate = 15;

    private readonly DateTimeOffset _startedAt = DateTimeOffset.UtcNow;
    private readonly ConcurrentDictionary<RunningJob, bool> _running = [];
    private readonly Queue<(long Time, long FirmSteps)> _reports = [];
    private long _done,
        _failed,
        _reclaimed,
        _firmSteps;

    public string Id => id;

    public string Machine { get; } = System.Net.Dns.GetHostName();

    public int Workers => workers;

    public long MemoryBytes => memoryBytes;

    public RunningJob[] Running => [.. _running.Keys];

    /// <summary>The job that the spare worker took last.</summary>
    public string? SpareJob { get; set; }

    public RunningJob Begin(string jobId, Guid experiment)
    {
        var job = new RunningJob(jobId, experiment, clock, ended => _running.TryRemove(ended, out _));
        _running[job] = true;
        return job;
    }

    /// <summary>Whether every worker has been inside its present job for that long.</summary>
    public bool AllBusyFor(TimeSpan time) => Running.Count(job => job.Age > time) >= workers;

    public void CountDone() => Interlocked.Increment(ref _done);

    public void CountFailed() => Interlocked.Increment(ref _failed);

    public void CountReclaimed() => Interlocked.Increment(ref _reclaimed);

    public void CountFirmSteps(long firmSteps) => Interlocked.Add(ref _firmSteps, firmSteps);

    /// <summary>One caller at a time. The rate is that since the oldest report remembered.</summary>
    public WorkerProcess Report()
    {
        long firmSteps = Interlocked.Read(ref _firmSteps);
        double rate = _reports.TryPeek(out var oldest)
            ? (firmSteps - oldest.FirmSteps) / Stopwatch.GetElapsedTime(oldest.Time).TotalSeconds
            : 0;
        _reports.Enqueue((Stopwatch.GetTimestamp(), firmSteps));
        if (_reports.Count > ReportsInARate)
            _reports.Dequeue();

        return new()
        {
            Id = id,
            Machine = Machine,
            ProcessId = Environment.ProcessId,
            EngineVersion = Simulation.EngineVersion,
            Workers = workers,
            MemoryBytes = memoryBytes,
            StartedAt = _startedAt,
            ChunksDone = Interlocked.Read(ref _done),
            ChunksFailed = Interlocked.Read(ref _failed),
            ChunksReclaimed = Interlocked.Read(ref _reclaimed),
            FirmSteps = firmSteps,
            FirmStepsPerSecond = rate,
        };
    }
}
