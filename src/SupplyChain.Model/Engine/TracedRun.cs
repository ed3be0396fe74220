using System.Runtime.InteropServices;

namespace SupplyChain.Model.Engine;

/// <summary>One cell, step by step, through its crashes and restarts.</summary>
internal sealed class TracedRun<T>(Pack<T> pack, Noise<T> noise, CellLife first, Arena arena)
    where T : unmanaged, IWide<T>
{
    private const int Format1Bytes = 192;

    private readonly List<int> _crashTimes = [];
    private readonly FirmWatch<T>? _firms = pack.World.Options.FirmOutcomes ? new(pack, first, arena) : null;
    private CellLife _life = first;
    private ReplicaResult? _firstResult;
    private int _step;

    public RunResult Run(IRunObserver observer, bool restartAfterCrash)
    {
        var p = _life.Parameters;
        var gauge = new StepGauge<T>(pack, _life);
        var checkpoints = pack.World.Options.Checkpoints;
        Action<Checkpoint> exchange = Exchange;
        pack.Start(_life, 0);
        for (checkpoints?.Resume(exchange); ; checkpoints?.Offer(exchange))
        {
            int step = _step++;
            noise.Draw(step, step + 1);
            pack.Step(noise, step);
            var totals = pack.Record(0, step);
            _firms?.Watch(step);
            if (observer.Wants(step) || _life.Result is not null)
                gauge.Show(observer, step, totals);
            if (_life.Result is not { } result)
                continue;

            _firstResult ??= result;
            if (result.CrashTime is { } crashTime)
                _crashTimes.Add(crashTime);
            if (result.Outcome != Outcome.Crashed || !restartAfterCrash || _step == p.Steps)
                return new(_firstResult.Value, _crashTimes, result)
                {
                    Firms = _firms?.Outcomes(result.Outcome, p.Steps - _step) ?? [],
                };
            StartAgain(_step);
        }
    }

    private void StartAgain(int step)
    {
        pack.Release(0);
        pack.Start(_life = new(_life.Parameters, pack.World), step);
    }

    private void Exchange(Checkpoint checkpoint)
    {
        // Only the paper's models go on after a result, and they have none of the measures that follow these bytes.
        var progress = new Progress(_step, pack.FirstStep, _firstResult);
        checkpoint.Exchange(MemoryMarshal.AsBytes(new Span<Progress>(ref progress))[..Format1Bytes]);
        (_step, int firstStep, _firstResult) = progress;
        if (firstStep != pack.FirstStep)
            StartAgain(firstStep);
        checkpoint.Exchange(_crashTimes);
        _life.Exchange(checkpoint);
        pack.State.Exchange(checkpoint);
        noise.Exchange(checkpoint);
        _firms?.Exchange(checkpoint);
    }

    private readonly record struct Progress(int Step, int FirstStep, ReplicaResult? FirstResult);
}
