using Hangfire;
using Hangfire.States;
using Microsoft.EntityFrameworkCore;
using SupplyChain.Archive;
using SupplyChain.Archive.Records;
using SupplyChain.Model;

namespace SupplyChain.Jobs;

/// <summary>
/// Hands chunks to Hangfire, only a few of each experiment at a time: workers are then shared fairly, and the job of a killed
/// worker does not go behind a long backlog. Call it inside the transaction that holds the experiment's lock.
/// </summary>
public sealed class ChunkDispatcher(IBackgroundJobClient jobs, JobStorage storage)
{
    private const long WorkerCountKeptMilliseconds = 2000;

    // Named by engine version, so that a worker of another one never takes a chunk. Hangfire serves them in alphabetical order.
    private static readonly string First = FormattableString.Invariant($"engine{Simulation.EngineVersion}_first");
    private static readonly string Later = FormattableString.Invariant($"engine{Simulation.EngineVersion}_later");

    private (int Count, long Until) _workers;

    public static IReadOnlyList<string> Names { get; } = [First, Later];

    /// <summary>The workers of this engine version, on all machines.</summary>
    public int Workers()
    {
        if (Environment.TickCount64 < _workers.Until) return _workers.Count;

        using var outside = new System.Transactions.TransactionScope(System.Transactions.TransactionScopeOption.Suppress);
        int count = storage.GetMonitoringApi().Servers().Where(server => server.Queues.Contains(Later)).Sum(server => server.WorkersCount);
        _workers = (count, Environment.TickCount64 + WorkerCountKeptMilliseconds);
        return count;
    }

    /// <summary>Queues further chunks until each worker has one and another is waiting. Gives the number now pending.</summary>
    public async Task<int> TopUpAsync(ArchiveContext db, Experiment experiment)
    {
        await db.SaveChangesAsync();
        int pending = await db.PendingChunks.CountAsync(chunk => chunk.ExperimentId == experiment.Id);
        for (int window = Workers() + 1; pending < window && experiment.ChunksQueued < experiment.ChunkCount; pending++)
        {
            var chunk = db.PendingChunks.Add(new() { ExperimentId = experiment.Id, Chunk = experiment.ChunksQueued++ }).Entity;
            Enqueue(experiment, chunk, first: chunk.Chunk == 0);
        }
        return pending;
    }

    /// <param name="first">Whether it goes ahead of the experiments that are already under way.</param>
    public void Enqueue(Experiment experiment, PendingChunk chunk, bool first = false)
    {
        var (id, number, generation) = (experiment.Id, chunk.Chunk, experiment.Generation);
        chunk.JobId = jobs.Create<ChunkJob>(job => job.RunAsync(id, number, generation, CancellationToken.None), new EnqueuedState(first ? First : Later));
    }
}
