using System.Linq.Expressions;

namespace SupplyChain.Jobs;

/// <summary>What a top-up left.</summary>
/// <param name="Pending">The experiment's chunks that are queued or running.</param>
/// <param name="HasRoom">Whether another top-up would queue more.</param>
/// <param name="Inherited">The chunk that went to the heir, if any did.</param>
internal readonly record struct TopUp(int Pending, bool HasRoom, PendingChunk? Inherited);

/// <summary>
/// Hands chunks to Hangfire, only a few of each experiment at a time, so that experiments take turns on the workers.
/// Call it inside the transaction that holds the experiment's lock.
/// </summary>
public sealed class ChunkDispatcher(HangfireAdapter jobs, Fleet fleet)
{
    // Named by engine version, so that a worker of another one never takes a chunk. Hangfire serves them in alphabetical order.
    internal static readonly string Small = Queue("a_small"),
        First = Queue("b_first"),
        Later = Queue("c_later");
    internal static readonly string[] Queues = [Small, First, Later];

    /// <summary>An estimate can be wrong, so an experiment is small only until it has taken twice what a small one should.</summary>
    internal const double MostSecondsOfASmallExperiment = 10;

    private static readonly Expression<Func<Experiment, bool>> IsSmall = e =>
        e.PlannedWork <= 2 * ExperimentPlan.ChunkWork && e.WorkerSeconds < MostSecondsOfASmallExperiment;
    private static readonly Func<Experiment, bool> CountsAsSmall = IsSmall.Compile();

    // No worker sees a job before its transaction ends, and nothing of the experiment can be stored meanwhile.
    private const int MostJobsAtOnce = 16;

    /// <summary>How many chunks of one experiment are pending: one for each worker, and enough waiting that none finds nothing.</summary>
    internal static int Window(int workers) => workers + 1 + Math.Min(workers / 4, MostJobsAtOnce);

    /// <summary>Throws unless this process cuts the experiment as the one that queued its chunks did.</summary>
    internal static void MustCutAlike(Experiment experiment, ExperimentPlan plan)
    {
        if (
            plan.CuttingVersion != experiment.CuttingVersion
            || (plan is not StagedPlan && plan.ChunkCount != experiment.ChunkCount)
        )
            throw new InvalidOperationException(
                "This worker cuts the request into other chunks than the service did. Run one release on both."
            );
    }

    /// <summary>Whether another experiment has a chunk in the queue. Needs no lock.</summary>
    internal static Task<bool> OthersWaitAsync(ArchiveContext db, Guid experiment, bool onlySmall = false) =>
        (onlySmall ? db.Experiments.Where(IsSmall) : db.Experiments)
            .Where(Experiment.Active)
            .Where(e => e.Id != experiment && e.EngineVersion == Simulation.EngineVersion)
            .AnyAsync(e => db.PendingChunks.Any(chunk => chunk.ExperimentId == e.Id && chunk.WorkerId == null));

    /// <summary>Queues further chunks, as far as the window has room.</summary>
    /// <param name="heir">A chunk that has just been stored. Its job goes straight on with the next one, if there is any.</param>
    internal async Task<TopUp> TopUpAsync(
        ArchiveContext db,
        Experiment experiment,
        ExperimentPlan plan,
        PendingChunk? heir = null
    )
    {
        if (experiment.CuttingVersion < plan.CuttingVersion)
        {
            await db.PendingChunks.Where(chunk => chunk.ExperimentId == experiment.Id).ExecuteDeleteAsync();
            await db.ChunkOutputs.Where(output => output.ExperimentId == experiment.Id).ExecuteDeleteAsync();
            experiment.CutAs(plan);
        }
        MustCutAlike(experiment, plan);

        int pending = await db.PendingChunks.CountAsync(chunk => chunk.ExperimentId == experiment.Id),
            workers = fleet.Workers;

        // The heir takes the chunk that has waited longest, and leaves that one's job in the queue for a new chunk.
        var inherited = heir is null || pending == 0 ? null : await LongestWaitingAsync(db, experiment.Id);
        string? spareJob = inherited?.JobId;
        for (int added = 0; added < MostJobsAtOnce && HasRoom(); added++, pending++)
        {
            var next = new ChunkCursor(experiment.ChunksQueued, experiment.QueuedSpan).Advance(plan, workers);
            var chunk = new PendingChunk
            {
                ExperimentId = experiment.Id,
                Chunk = experiment.ChunksQueued,
                Span = next.Span,
            };
            (experiment.ChunksQueued, experiment.QueuedSpan) = next;
            if (heir is not null && inherited is null)
                inherited = chunk;
            else if (spareJob is not null)
                (chunk.JobId, spareJob) = (spareJob, null);
            else
                Enqueue(experiment, chunk, first: chunk.Chunk == 0);
            db.PendingChunks.Add(chunk);
        }
        if (inherited is not null)
            (inherited.JobId, inherited.WorkerId) = (heir!.JobId, heir.WorkerId);
        return new(pending, HasRoom(), inherited);

        // A stage's last chunk needs the outputs of all the others.
        bool HasRoom() =>
            pending < Window(workers)
            && experiment.ChunksQueued < experiment.ChunkCount - (plan is StagedPlan && pending > 0 ? 1 : 0);
    }

    /// <summary>Makes a new job for the chunk, which makes any earlier one stale.</summary>
    /// <param name="first">Whether it goes ahead of the experiments that are already under way.</param>
    internal void Enqueue(Experiment experiment, PendingChunk chunk, bool first = false) =>
        Enqueue(
            chunk,
            CountsAsSmall(experiment) ? Small
                : first ? First
                : Later
        );

    /// <summary>Puts a chunk that cannot run now behind all that can.</summary>
    internal void Postpone(PendingChunk chunk) => Enqueue(chunk, Later);

    private void Enqueue(PendingChunk chunk, string queue) =>
        (chunk.JobId, chunk.WorkerId) = (jobs.Add(chunk.ExperimentId, chunk.Chunk, queue), null);

    // Locked, since a worker claims its chunk without the experiment's lock.
    private static async Task<PendingChunk?> LongestWaitingAsync(ArchiveContext db, Guid experiment) =>
        (
            await db
                .PendingChunks.FromSql(
                    $"""
                    SELECT * FROM pending_chunks WHERE experiment_id = {experiment} AND worker_id IS NULL
                    ORDER BY chunk LIMIT 1 FOR NO KEY UPDATE SKIP LOCKED
                    """
                )
                .ToListAsync()
        ).SingleOrDefault();

    private static string Queue(string name) => FormattableString.Invariant($"engine{Simulation.EngineVersion}_{name}");
}
