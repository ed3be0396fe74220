using Hangfire;
using Hangfire.States;
using Microsoft.EntityFrameworkCore;
using SupplyChain.Archive;
using SupplyChain.Archive.Records;
using SupplyChain.Experiments;
using SupplyChain.Jobs.Workers;
using SupplyChain.Model;

namespace SupplyChain.Jobs;

/// <summary>
/// Hands chunks to Hangfire, only a few of each experiment at a time, so that experiments take turns on the workers.
/// Call it inside the transaction that holds the experiment's lock.
/// </summary>
public sealed class ChunkDispatcher(IBackgroundJobClient jobs, Fleet fleet)
{
    // Named by engine version, so that a worker of another one never takes a chunk. Hangfire serves them in alphabetical order.
    internal static readonly string Small = Queue("a_small"),
        First = Queue("b_first"),
        Later = Queue("c_later");
    internal static readonly string[] Queues = [Small, First, Later];

    private const double MostWorkOfASmallExperiment = 2 * ExperimentPlan.ChunkWork;

    /// <summary>How many chunks of one experiment are pending: one for each worker, and enough waiting that none finds nothing.</summary>
    internal static int Window(int workers) => workers + 1 + workers / 4;

    /// <summary>Queues further chunks until the window is full. Gives the number now pending.</summary>
    internal async Task<int> TopUpAsync(ArchiveContext db, Experiment experiment)
    {
        await db.SaveChangesAsync();
        int pending = await db.PendingChunks.CountAsync(chunk => chunk.ExperimentId == experiment.Id);
        for (int window = Window(fleet.Workers); pending < window && experiment.ChunksQueued < experiment.ChunkCount; pending++)
        {
            var chunk = db.PendingChunks.Add(new() { ExperimentId = experiment.Id, Chunk = experiment.ChunksQueued++ }).Entity;
            Enqueue(experiment, chunk, first: chunk.Chunk == 0);
        }
        return pending;
    }

    /// <summary>Makes a new job for the chunk, which makes any earlier one stale.</summary>
    /// <param name="first">Whether it goes ahead of the experiments that are already under way.</param>
    internal void Enqueue(Experiment experiment, PendingChunk chunk, bool first = false) =>
        Enqueue(
            chunk,
            experiment.PlannedWork <= MostWorkOfASmallExperiment ? Small
                : first ? First
                : Later
        );

    /// <summary>Puts a chunk that cannot run now behind all that can.</summary>
    internal void Postpone(PendingChunk chunk) => Enqueue(chunk, Later);

    private void Enqueue(PendingChunk chunk, string queue)
    {
        var (id, number) = (chunk.ExperimentId, chunk.Chunk);
        chunk.JobId = jobs.Create<ChunkJob>(
            job => job.RunAsync(id, number, null!, CancellationToken.None),
            new EnqueuedState(queue)
        );
        chunk.WorkerId = null;
    }

    private static string Queue(string name) => FormattableString.Invariant($"engine{Simulation.EngineVersion}_{name}");
}
