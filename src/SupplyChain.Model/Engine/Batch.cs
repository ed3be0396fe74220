using SupplyChain.Model.Kernels;
using SupplyChain.Model.Numerics;

namespace SupplyChain.Model.Engine;

/// <summary>Cells that are simulated together, on one network with one set of draws.</summary>
internal abstract class Batch(Economy economy, Cell[] cells, bool traced)
{
    public Economy Economy { get; } = economy;

    public bool IsTraced { get; } = traced;

    public bool HasOutages { get; } = cells.Any(cell => cell.Parameters.Outages.Count > 0);

    public bool HasAdaptiveBuffers { get; } = cells.Any(cell => cell.Parameters.HasAdaptiveBuffers);

    protected Cell[] Cells { get; } = cells;

    protected bool SwitchesAtRandom =>
        Economy.Graph.Candidates > 1 && Cells.Any(cell => cell.Parameters.RewireRate is > 0 and < 1);

    public static Batch Of(Economy economy, Cell[] cells, bool traced) =>
        economy.Options.Lanes switch
        {
            8 => new Batch<Wide512>(economy, cells, traced),
            4 => new Batch<Wide256>(economy, cells, traced),
            2 => new Batch<Wide128>(economy, cells, traced),
            _ => new Batch<Wide64>(economy, cells, traced),
        };

    /// <summary>Gives every cell its result.</summary>
    public abstract void Run();

    /// <summary>Runs the only cell.</summary>
    public abstract RunResult Trace(IRunObserver observer, bool restartAfterCrash);
}

/// <summary>Advances packs of cells in blocks of steps, and between blocks closes the gaps that crashes have left.</summary>
internal sealed class Batch<T>(Economy economy, Cell[] cells, bool traced) : Batch(economy, cells, traced)
    where T : unmanaged, IWide<T>
{
    private readonly List<Pack<T>> _packs = [];
    private readonly int _mostAlone = economy.Options.AcrossCells switch
    {
        true => 0,
        false => int.MaxValue,
        null => Costs.MostCellsAlone(economy.Shape, T.Count),
    };

    public override void Run()
    {
        int block = Cells.Length == 1 ? 1 : Costs.BlockSteps(Economy.Shape),
            horizon = Cells.Max(cell => cell.Parameters.Steps);
        using var noise = new Noise<T>(Economy, block, SwitchesAtRandom);
        try
        {
            foreach (var together in Cells.Chunk(T.Count))
            {
                var shared = together.Length > _mostAlone ? NewPack(acrossCells: true) : null;
                foreach (var cell in together)
                    (shared ?? NewPack(acrossCells: false)).Start(cell, 0);
            }

            int from = 0,
                to = 0,
                live = Cells.Length;
            var crew = Economy.Options.UseIdleCores && Economy.Graph.Suppliers.Length >= 500 ? new Crew() : null;
            Action<int> advance = pack => _packs[pack].Advance(noise, from, to);
            for (; live > 0; from = to)
            {
                to = Math.Min(from + Math.Min(block, Costs.BlockStepsFrom(from)), horizon);
                noise.Draw(from, to);
                if (crew is not null)
                    crew.For(_packs.Count, advance);
                else
                    for (int pack = 0; pack < _packs.Count; pack++)
                        advance(pack);

                int before = live;
                live = 0;
                foreach (var pack in _packs)
                    live += pack.Live;
                if (live < before)
                    Repack();
            }
        }
        finally
        {
            foreach (var pack in _packs)
                pack.Dispose();
        }
    }

    public override RunResult Trace(IRunObserver observer, bool restartAfterCrash)
    {
        using var noise = new Noise<T>(Economy, 1, SwitchesAtRandom);
        using var pack = new Pack<T>(this, acrossCells: false);
        var cell = Cells[0];
        var p = cell.Parameters;
        var survey = new Survey<T>(pack, cell);
        List<int> crashTimes = [];
        pack.Start(cell, 0);
        for (int step = 0; step < p.Steps; step++)
        {
            noise.Draw(step, step + 1);
            pack.Step(noise, step);
            var totals = pack.Record(0, step);
            if (observer.Wants(step) || cell.Result is not null)
                survey.Show(observer, step, totals);
            if (cell.Result is not { } result)
                continue;

            if (result.CrashTime is { } crashTime)
                crashTimes.Add(crashTime);
            if (result.Outcome != Outcome.Crashed || !restartAfterCrash || step == p.Steps - 1)
                break;
            pack.Release(0);
            pack.Start(cell = new(p, Economy), step + 1);
        }
        return new(Cells[0].Result!.Value, crashTimes, cell.Result!.Value);
    }

    private Pack<T> NewPack(bool acrossCells)
    {
        _packs.Add(new(this, acrossCells));
        return _packs[^1];
    }

    private void Repack()
    {
        foreach (var empty in _packs.FindAll(pack => pack.Live == 0))
            Dissolve(empty);

        // A cell on its own rides free in any gap.
        while (Gaps() > 0 && _packs.Find(pack => !pack.AcrossCells) is { } alone)
            Dissolve(alone);

        // Moving a cell costs about a step of two packs, so it waits until it saves a whole pack.
        while (_packs.Where(pack => pack.AcrossCells).MinBy(pack => pack.Live) is { } emptiest && T.Count - Gaps() <= _mostAlone)
            Dissolve(emptiest);
    }

    private int Gaps() => _packs.Sum(pack => pack.Gaps);

    private void Dissolve(Pack<T> source)
    {
        using (source)
        {
            _packs.Remove(source);
            foreach (var (cell, lane) in source.Occupants)
            {
                var destination = _packs.Where(pack => pack.Gaps > 0).MaxBy(pack => (pack.HasShockOf(cell), pack.Live));
                (destination ?? NewPack(acrossCells: false)).MoveIn(cell, source, lane);
            }
        }
    }
}
