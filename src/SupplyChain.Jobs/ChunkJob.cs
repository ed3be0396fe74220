using System.Diagnostics;
using Hangfire;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Logging;
using SupplyChain.Archive;
using SupplyChain.Experiments;
using SupplyChain.Experiments.Replicas;

namespace SupplyChain.Jobs;

/// <summary>The one job that Hangfire runs. Its name and its arguments are stored in the queue, and must not change.</summary>
internal sealed class ChunkJob(ChunkLedger ledger, ExperimentArchive archive, IDbContextFactory<ArchiveContext> contexts, ILogger<ChunkJob> log)
{
    private static readonly TimeSpan TimeSlice = TimeSpan.FromSeconds(2.5);
    private static readonly TimeSpan CancellationCheck = TimeSpan.FromMilliseconds(400);

    // Only a lost database gets as far as Hangfire's own retries, and it is no reason to give up.
    [AutomaticRetry(Attempts = int.MaxValue, DelaysInSeconds = [1])]
    [JobDisplayName("Chunk {1} of experiment {0}")]
    public async Task RunAsync(Guid experimentId, int chunk, int generation, CancellationToken shutdown)
    {
        var ticket = new Ticket(experimentId, chunk, generation);
        long started = Stopwatch.GetTimestamp();
        if (await ledger.StartAsync(ticket) is not { } experiment) return;

        using var stop = CancellationTokenSource.CreateLinkedTokenSource(shutdown);
        var watching = StopWhenUnwantedAsync(ticket, stop);
        try
        {
            var plan = await archive.PlanAsync(experiment, stop.Token);
            var replicas = new ReplicaSource(new ReplicaStore(contexts, experiment), plan.Request.Seed, TimeSlice, stop.Token);
            try
            {
                var result = await plan.RunChunkAsync(chunk, new Context(ledger, ticket, replicas, stop.Token));
                await ledger.CompleteAsync(ticket, result, replicas, Stopwatch.GetElapsedTime(started));
            }
            catch (ChunkPausedException)
            {
                await ledger.PauseAsync(ticket, replicas, Stopwatch.GetElapsedTime(started));
            }
        }
        catch (Exception) when (stop.IsCancellationRequested)
        {
            // On shutdown Hangfire must see the cancellation, so that it queues the job again.
            shutdown.ThrowIfCancellationRequested();
        }
        catch (Exception exception) when (!DatabaseOutage.Caused(exception))
        {
            log.LogError(exception, "Chunk {Chunk} of experiment {Experiment} failed", chunk, experimentId);
            await ledger.FailAsync(ticket, exception);
        }
        finally
        {
            await stop.CancelAsync();
            await watching;
        }
    }

    private async Task StopWhenUnwantedAsync(Ticket ticket, CancellationTokenSource stop)
    {
        while (!stop.IsCancellationRequested)
        {
            await Task.Delay(CancellationCheck, stop.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            try
            {
                if (!stop.IsCancellationRequested && !await ledger.IsWantedAsync(ticket, CancellationToken.None)) await stop.CancelAsync();
            }
            catch (Exception exception) when (DatabaseOutage.Caused(exception))
            {
                // The database may well be back before the chunk is done.
            }
        }
    }

    private sealed class Context(ChunkLedger ledger, Ticket ticket, ReplicaSource replicas, CancellationToken cancellation) : IChunkContext
    {
        public ReplicaSource Replicas => replicas;

        public CancellationToken Cancellation => cancellation;

        public Task PublishAsync(ChunkResult partial) => ledger.PublishAsync(ticket, partial);
    }
}
