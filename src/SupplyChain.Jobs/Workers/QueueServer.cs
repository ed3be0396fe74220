using Hangfire;
using Hangfire.AspNetCore;
using Hangfire.Server;
using Hangfire.States;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace SupplyChain.Jobs.Workers;

/// <summary>
/// Runs Hangfire's workers. They are put together by hand because the ready-made server backs off for minutes after an
/// absence of the database, and gives every worker the same queues.
/// </summary>
internal sealed class QueueServer(ThisProcess me, JobStorage storage, IServiceScopeFactory scopes) : IHostedService, IDisposable
{
    private const int ThreadsForEverythingElse = 16;

    private readonly SemaphoreSlim _line = new(1);
    private BackgroundProcessingServer? _server;

    public Task StartAsync(CancellationToken cancellationToken)
    {
        // Each running chunk occupies a pool thread, and the pool adds threads too slowly to keep requests from waiting.
        ThreadPool.GetMinThreads(out int threads, out int completionThreads);
        ThreadPool.SetMinThreads(Math.Max(threads, me.Workers + ThreadsForEverythingElse), completionThreads);

        var performer = new BackgroundJobPerformer(
            HangfireAdapter.Filters,
            new AspNetCoreJobActivator(scopes),
            TaskScheduler.Default
        );
        var states = new BackgroundJobStateChanger(HangfireAdapter.Filters);
        _server = new(
            storage,
            [
                new WorkerInLine(ChunkDispatcher.Queues, performer, states, _line).UseBackgroundPool(me.Workers),
                new SpareWorker(performer, states, me).UseBackgroundPool(1),
            ],
            new Dictionary<string, object> { ["Queues"] = ChunkDispatcher.Queues, ["WorkerCount"] = me.Workers },
            new()
            {
                RetryDelay = _ => TimeSpan.FromSeconds(1),
                RestartDelay = TimeSpan.FromSeconds(1),

                // Hangfire would ask after each running job. The supervisor asks after them all at once.
                CancellationCheckInterval = TimeSpan.FromDays(1),
            }
        );
        return Task.CompletedTask;
    }

    public async Task StopAsync(CancellationToken cancellationToken)
    {
        if (_server is null)
            return;
        _server.SendStop();
        await _server.WaitForShutdownAsync(cancellationToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    public void Dispose() => _server?.Dispose();

    /// <summary>Takes small experiments while every other worker is inside a long chunk, such as one huge replica.</summary>
    private sealed class SpareWorker(IBackgroundJobPerformer performer, IBackgroundJobStateChanger states, ThisProcess me)
        : IBackgroundProcess,
            IBackgroundJobPerformer
    {
        public object Perform(PerformContext context)
        {
            me.SpareJob = context.BackgroundJob.Id;
            return performer.Perform(context);
        }

        public void Execute(BackgroundProcessContext context)
        {
            if (me.AllBusyFor(TimeSpan.FromSeconds(1)))
                new Worker([ChunkDispatcher.Small], this, states).Execute(context);
            else
                context.Wait(TimeSpan.FromMilliseconds(250));
        }
    }
}
