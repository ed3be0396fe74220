using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace SupplyChain.Jobs.Workers;

/// <summary>
/// Announces this process, stops its jobs that are no longer wanted and, in the oldest process, makes the queue agree with the
/// archive. Hangfire does hand out a dead worker's job again, but only once no fresh job is waiting, which
/// behind a long sweep is never.
/// </summary>
internal sealed class Supervisor(
    ThisProcess me,
    Fleet fleet,
    ChunkLedger ledger,
    HangfireAdapter queue,
    IDbContextFactory<ArchiveContext> contexts,
    DatabaseWatch watch,
    IOptions<QueueSettings> settings,
    ILogger<Supervisor> log
) : BackgroundService
{
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan CancellationCheck = TimeSpan.FromMilliseconds(400);

    // When the database is back, everybody looks silent, and needs a moment to speak again.
    private static readonly TimeSpan GraceAfterTrouble = TimeSpan.FromSeconds(3);

    private long _lastTrouble = Stopwatch.GetTimestamp();
    private volatile bool _unheard;
    private volatile bool _oldest;

    public override async Task StartAsync(CancellationToken cancellationToken)
    {
        // Before the first request, so that it finds the workers counted.
        await GuardAsync(AnnounceAsync, cancellationToken);
        await base.StartAsync(cancellationToken);
    }

    public override async Task StopAsync(CancellationToken cancellationToken)
    {
        await base.StopAsync(cancellationToken);
        await GuardAsync(cancellation => fleet.LeaveAsync(me.Id, cancellation), cancellationToken);
    }

    // Each in a loop of its own, since a repair may wait for a lock while the others must go on.
    protected override Task ExecuteAsync(CancellationToken stoppingToken) =>
        Task.WhenAll(
            RepeatAsync(AnnounceAsync, Interval, stoppingToken),
            RepeatAsync(StopUnwantedAsync, CancellationCheck, stoppingToken),
            RepeatAsync(FreeSpareAsync, Interval, stoppingToken),
            RepeatAsync(RepairAsync, Interval, stoppingToken)
        );

    private bool IsSettled => !_unheard && Stopwatch.GetElapsedTime(_lastTrouble) > GraceAfterTrouble;

    private async Task AnnounceAsync(CancellationToken cancellation)
    {
        var peers = await fleet.AnnounceAsync(me.Report(), cancellation);
        _oldest = peers.Count > 0 && peers[0].Id == me.Id;

        // A worker that cannot write looks silent too, and its chunk is not to blame.
        if (_unheard || watch.Current is not null)
            (_lastTrouble, _unheard) = (Stopwatch.GetTimestamp(), false);

        if (IsSettled)
        {
            foreach (string silent in await fleet.EvictSilentAsync(settings.Value.Lease, cancellation))
                log.LogWarning("Gave up on a silent worker: {Worker}", silent);
        }
    }

    private async Task StopUnwantedAsync(CancellationToken cancellation)
    {
        if (me.Running is not [_, ..] running)
            return;
        var wanted = await ledger.WantedAsync([.. running.Select(job => job.Id)], cancellation);
        foreach (var job in running.Where(job => !wanted.Contains(job.Id)))
            job.Stop();
    }

    private async Task FreeSpareAsync(CancellationToken cancellation)
    {
        var running = me.Running;
        if (
            running.Length > me.Workers
            && running.FirstOrDefault(job => job.Id == me.SpareJob)
                is { Age.TotalSeconds: > ChunkDispatcher.MostSecondsOfASmallExperiment } overdue
        )
            await ledger.MakeWayAsync(overdue, cancellation);
    }

    private async Task RepairAsync(CancellationToken cancellation)
    {
        if (!_oldest || !IsSettled)
            return;

        await using var db = await contexts.CreateDbContextAsync(cancellation);
        var ours = db.Experiments.Where(Experiment.Active).Where(e => e.EngineVersion == Simulation.EngineVersion);
        var abandoned = await queue
            .WithoutLivingJob(db)
            .Where(chunk => ours.Any(e => e.Id == chunk.ExperimentId))
            .AsNoTracking()
            .ToListAsync(cancellation);
        foreach (var chunk in abandoned)
        {
            if (!await ledger.ReclaimAsync(Ticket.Of(chunk), cancellation))
                continue;
            me.CountReclaimed();
            log.LogWarning("Chunk {Chunk} of experiment {Experiment} had lost its worker", chunk.Chunk, chunk.ExperimentId);
        }

        // Workers that have just joined should not have to wait for a long chunk to end.
        int window = ChunkDispatcher.Window(fleet.Workers);
        var starved = await ours.Where(e => e.ChunksQueued < e.ChunkCount - (e.StageStart > 0 ? 1 : 0))
            .Where(e => db.PendingChunks.Count(chunk => chunk.ExperimentId == e.Id) < window)
            .OrderBy(e => e.Number)
            .Take(10)
            .AsNoTracking()
            .ToListAsync(cancellation);
        foreach (var experiment in starved)
            await ledger.FillAsync(experiment, cancellation);
    }

    private async Task RepeatAsync(Func<CancellationToken, Task> step, TimeSpan interval, CancellationToken stopping)
    {
        using var timer = new PeriodicTimer(interval);
        while (await timer.WaitForNextTickAsync(stopping))
            await GuardAsync(step, stopping);
    }

    private async Task GuardAsync(Func<CancellationToken, Task> step, CancellationToken stopping)
    {
        try
        {
            await step(stopping);
        }
        catch (Exception exception) when (watch.Note(exception) is not null)
        {
            _unheard = true;
        }
        catch (Exception exception)
        {
            if (!stopping.IsCancellationRequested)
                log.LogError(exception, "Supervising the queue failed, and will be tried again");
        }
    }
}
