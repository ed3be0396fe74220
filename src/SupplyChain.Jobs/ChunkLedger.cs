using static System.FormattableString;

namespace SupplyChain.Jobs;

internal enum Start
{
    /// <summary>The chunk is stored, cancelled or another job's.</summary>
    Unwanted,

    /// <summary>It went to the back of the queue, for lack of memory.</summary>
    Postponed,

    /// <summary>It is the first to run since the experiment was submitted or resumed.</summary>
    First,

    Later,
}

/// <summary>Records who has a chunk, and what becomes of one that is not finished. <see cref="ResultLedger"/> records the rest.</summary>
internal sealed class ChunkLedger(
    IDbContextFactory<ArchiveContext> contexts,
    DatabaseWatch watch,
    LedgerTransactions transactions,
    ChunkDispatcher queue,
    PlanCache plans,
    MemoryAdmission memory,
    ThisProcess me,
    TimeProvider clock
)
{
    public const int MaxAttempts = 3,
        MaxLostWorkers = 5;

    /// <summary>Marks the job's chunk as this process's, and its experiment as running.</summary>
    public async Task<(Start How, Turn? Turn)> StartAsync(Guid experiment, string job, CancellationToken cancellation)
    {
        // Until it is claimed, a job can be given another chunk.
        while (await watch.OutlastAsync(() => FindAsync(experiment, job), cancellation) is { } turn)
        {
            if (await watch.OutlastAsync(() => StartWithoutLockAsync(turn), cancellation))
                return (Start.Later, turn);
            if (await StartUnderLockAsync(turn.Ticket, cancellation) is { } start)
                return start;
        }
        return (Start.Unwanted, null);
    }

    /// <summary>Those of these jobs whose chunks are still wanted.</summary>
    public async Task<List<string?>> WantedAsync(string?[] jobs, CancellationToken cancellation)
    {
        await using var db = await contexts.CreateDbContextAsync(cancellation);
        return await (
            from chunk in db.PendingChunks
            where jobs.Contains(chunk.JobId)
            join e in db.Experiments on chunk.ExperimentId equals e.Id
            where e.State == ExperimentState.Running
            select chunk.JobId
        ).ToListAsync(cancellation);
    }

    /// <summary>Queues the chunk again, or fails the experiment if it has failed too often.</summary>
    public Task<bool> FailAsync(Ticket ticket, Exception cause, CancellationToken cancellation) =>
        transactions.WhileCurrentAsync(
            ticket,
            (_, experiment, chunk) =>
            {
                string error = Invariant($"Chunk {chunk.Chunk} failed {MaxAttempts} times: {cause.GetBaseException().Message}");
                if (++chunk.Failures < MaxAttempts)
                    queue.Enqueue(experiment, chunk);
                else
                    experiment.End(ExperimentState.Failed, clock.GetUtcNow(), error);
                return Task.CompletedTask;
            },
            cancellation
        );

    /// <summary>Replaces a job that is lost, or whose worker is.</summary>
    public Task<bool> ReclaimAsync(Ticket ticket, CancellationToken cancellation) =>
        transactions.WhileCurrentAsync(
            ticket,
            (_, experiment, chunk) =>
            {
                if (SurvivesLoss(experiment, chunk))
                    queue.Enqueue(experiment, chunk, first: true);
                return Task.CompletedTask;
            },
            cancellation
        );

    /// <summary>Queues a chunk again because its worker is stopping in good order, which is no fault of the chunk.</summary>
    public Task HandBackAsync(Ticket ticket, CancellationToken cancellation) =>
        transactions.WhileCurrentAsync(
            ticket,
            (_, experiment, chunk) =>
            {
                queue.Enqueue(experiment, chunk, first: true);
                return Task.CompletedTask;
            },
            cancellation
        );

    /// <summary>If a small experiment waits, takes the job's chunk from it, and sends its experiment to wait among the large ones.</summary>
    public async Task MakeWayAsync(RunningJob job, CancellationToken cancellation)
    {
        await using (var db = await contexts.CreateDbContextAsync(cancellation))
        {
            if (!await ChunkDispatcher.OthersWaitAsync(db, job.Experiment, onlySmall: true))
                return;
        }
        await transactions.WhileActiveAsync(
            job.Experiment,
            async (db, experiment) =>
            {
                experiment.WorkerSeconds = Math.Max(experiment.WorkerSeconds, job.Age.TotalSeconds);
                var moved = db.PendingChunks.Where(chunk =>
                    chunk.ExperimentId == job.Experiment && (chunk.JobId == job.Id || chunk.WorkerId == null)
                );
                (await moved.OrderBy(chunk => chunk.Chunk).ToListAsync()).ForEach(queue.Postpone);
            },
            cancellation
        );
    }

    /// <summary>Fills the experiment's window, a few chunks at a time. One that an earlier release cut is first cut afresh.</summary>
    public async Task FillAsync(Experiment experiment, CancellationToken cancellation)
    {
        var plan = await plans.OfAsync(experiment, cancellation);
        for (bool hasRoom = true; hasRoom; cancellation.ThrowIfCancellationRequested())
        {
            hasRoom = false;
            await transactions.WhileActiveAsync(
                experiment.Id,
                async (db, locked) => hasRoom = (await queue.TopUpAsync(db, locked, plan)).HasRoom,
                cancellation
            );
        }
    }

    private async Task<Turn?> FindAsync(Guid id, string job)
    {
        await using var db = await contexts.CreateDbContextAsync();
        return await (
            from chunk in db.PendingChunks.AsNoTracking()
            where chunk.ExperimentId == id && chunk.JobId == job
            join e in db.Experiments.Where(Experiment.Active) on chunk.ExperimentId equals e.Id
            where e.EngineVersion == Simulation.EngineVersion
            select new Turn(e, chunk)
        ).FirstOrDefaultAsync();
    }

    /// <summary>Declines if the start would change the experiment, which few do.</summary>
    private async Task<bool> StartWithoutLockAsync(Turn turn)
    {
        await using var db = await contexts.CreateDbContextAsync();
        return turn is { Experiment.State: ExperimentState.Running, Chunk.WorkerId: null }
            && turn.Experiment.Warnings.SequenceEqual(memory.WarningsOf(turn.Experiment))
            && await memory.ClaimAsync(db, turn.Experiment, turn.Chunk);
    }

    /// <returns>Null if the ticket is no longer current.</returns>
    private async Task<(Start, Turn?)?> StartUnderLockAsync(Ticket ticket, CancellationToken cancellation)
    {
        (Start, Turn?) start = default;
        bool current = await transactions.WhileCurrentAsync(
            ticket,
            async (db, experiment, chunk) =>
            {
                // Hangfire may hand a lost job out again before the supervisor has noticed.
                start = (Start.Unwanted, null);
                if (chunk.WorkerId != me.Id && !SurvivesLoss(experiment, chunk))
                    return;

                experiment.Warnings = memory.WarningsOf(experiment);
                if (!await memory.ClaimAsync(db, experiment, chunk))
                {
                    queue.Postpone(chunk);
                    start = (Start.Postponed, null);
                    return;
                }

                start = (experiment.State == ExperimentState.Queued ? Start.First : Start.Later, new(experiment, chunk));
                if (experiment.State != ExperimentState.Queued)
                    return;
                experiment.State = ExperimentState.Running;
                experiment.StartedAt ??= clock.GetUtcNow();
                (experiment.PaceSince, experiment.PaceStartProgress) = (clock.GetUtcNow(), experiment.ProgressDone);
            },
            cancellation
        );
        return current ? start : null;
    }

    /// <summary>Counts the chunk's worker, if it has one, as lost. A chunk that kills its workers must not do so for ever.</summary>
    private bool SurvivesLoss(Experiment experiment, PendingChunk chunk)
    {
        if (chunk.WorkerId is null || ++chunk.LostWorkers < MaxLostWorkers)
            return true;
        string error = Invariant(
            $"Chunk {chunk.Chunk} lost its worker {MaxLostWorkers} times in a row. The system may be killing workers for lack of memory: lower Queue:MemoryBytes or add memory, and resume."
        );
        experiment.End(ExperimentState.Failed, clock.GetUtcNow(), error);
        return false;
    }
}
