using Hangfire.Server;
using Hangfire.States;

namespace SupplyChain.Jobs.Workers;

/// <summary>Lets one idle worker of a process ask the queue at a time. Hundreds that all asked would keep the database busy.</summary>
internal sealed class WorkerInLine(
    string[] queues,
    IBackgroundJobPerformer performer,
    IBackgroundJobStateChanger states,
    SemaphoreSlim line
) : IBackgroundProcess
{
    public void Execute(BackgroundProcessContext context)
    {
        line.Wait(context.StoppingToken);
        using var place = new Place(line, states);
        new Worker(queues, performer, place).Execute(context);
    }

    /// <summary>A worker changes a job's state as soon as it has fetched it, which is when the next may ask.</summary>
    private sealed class Place(SemaphoreSlim line, IBackgroundJobStateChanger states) : IBackgroundJobStateChanger, IDisposable
    {
        private bool _left;

        public IState ChangeState(StateChangeContext context)
        {
            Dispose();
            return states.ChangeState(context);
        }

        public void Dispose()
        {
            if (!_left)
                line.Release();
            _left = true;
        }
    }
}
