using SupplyChain.Model.DemandLed;

namespace SupplyChain.Model.Studies;

/// <summary>Runs trials on the engine's kernels. A lane takes the next trial as soon as its own is answered.</summary>
internal static class OutageLanes
{
    /// <summary>Answers the trials and all that follow from them, or as many as fit in that many steps of one economy.</summary>
    /// <returns>The steps taken, over all trials.</returns>
    public static long Run(World world, Shortcuts shortcuts, IEnumerable<Trial> trials, long mostSteps = long.MaxValue) =>
        world.IsSingle
            ? Run<float>(world, shortcuts, new(trials), mostSteps)
            : Run<double>(world, shortcuts, new(trials), mostSteps);

    private static long Run<TElement>(World world, Shortcuts shortcuts, Queue<Trial> trials, long mostSteps)
        where TElement : unmanaged, System.Numerics.IFloatingPointIeee754<TElement> =>
        trials.Count == 0
            ? 0
            : world.Options.VectorBits switch
            {
                512 => OutageLanes<Wide512<TElement>>.Run(world, shortcuts, trials, mostSteps),
                256 => OutageLanes<Wide256<TElement>>.Run(world, shortcuts, trials, mostSteps),
                128 => OutageLanes<Wide128<TElement>>.Run(world, shortcuts, trials, mostSteps),
                _ => OutageLanes<OneLane<TElement>>.Run(world, shortcuts, trials, mostSteps),
            };
}

internal sealed class OutageLanes<T>
    where T : unmanaged, IWide<T>
{
    private readonly Pack<T> _pack;
    private readonly CellLife _undisturbed;
    private readonly Shortcuts _shortcuts;
    private readonly TrialRun<T>?[] _runs;
    private readonly LaneCopy<T> _firstState;
    private readonly int[] _sellers;

    private OutageLanes(Batch<T> batch, CellLife undisturbed, Shortcuts shortcuts, int trials)
    {
        bool acrossCells = batch.World.Options.AcrossCells ?? trials > Footprint.MostCellsAlone(undisturbed.Parameters, T.Count);
        (_pack, _undisturbed, _shortcuts) = (batch.NewPack(acrossCells), undisturbed, shortcuts);
        _runs = new TrialRun<T>?[_pack.Gaps];
        while (_pack.Gaps > 0)
            _pack.Start(undisturbed, 0);
        for (int lane = 0; lane < _runs.Length; lane++)
            _pack.Replace(lane, undisturbed);
        _firstState = new(_pack, _runs.Length);
        _firstState.Take(0);
        _sellers = batch.World.Options.WatchesSales ? SellersOutOfTheStake(batch.World) : [];
    }

    public static long Run(World world, Shortcuts shortcuts, Queue<Trial> trials, long mostSteps)
    {
        // The outage only has the batch make room for those to come: this life is never told of it.
        var undisturbed = new CellLife(world.Shape with { Outages = [trials.Peek().Outage] }, world);
        using var batch = new Batch<T>(world, [undisturbed], traced: false);
        using var noise = new Noise<T>(batch, 1);
        return new OutageLanes<T>(batch, undisturbed, shortcuts, trials.Count).Run(
            trials,
            noise,
            batch.SwitchesAtRandom,
            mostSteps
        );
    }

    // Draws belong to a step, so where there are any, all lanes begin together.
    private long Run(Queue<Trial> trials, Noise<T> noise, bool hasDraws, long mostSteps)
    {
        long taken = 0;
        for (int clock = 0, busy = 0; (busy > 0 || trials.Count > 0) && taken < mostSteps; clock++)
        {
            if (busy == 0)
                clock = 0;
            for (int lane = 0; lane < _runs.Length; lane++)
            {
                if (_runs[lane] is null && (clock == 0 || !hasDraws) && trials.TryDequeue(out var trial))
                {
                    Begin(trial, lane);
                    busy++;
                }
                _runs[lane]?.BeforeStep();
            }

            noise.Draw(clock, clock + 1);
            _pack.Step(noise, clock);
            taken += busy;
            if (Array.Exists(_runs, run => run is { AwaitsShortage: true }))
                FindShortages();
            FindLostSales();
            for (int lane = 0; lane < _runs.Length; lane++)
            {
                if (_runs[lane]?.AfterStep() is not { } answer)
                    continue;
                if (_runs[lane]!.Trial.Then(answer) is { } next)
                    trials.Enqueue(next);
                _runs[lane] = null;
                busy--;

                // Left to run, a dead economy would decay into denormal numbers, which slow the whole vector.
                if (trials.Count == 0 || hasDraws)
                    _firstState.Restore(lane);
            }
        }
        return taken;
    }

    private static int[] SellersOutOfTheStake(World world)
    {
        var graph = world.Graph;
        var members = (world.Shape.Stake ?? new()).Members(world.Shape).Select(graph.PositionOf).ToHashSet();
        var toOutsiders =
            from input in Enumerable.Range(0, graph.Inputs)
            where !members.Contains(graph.Buyers[input])
            from link in graph.LinksIn(input)
            select graph.Suppliers[link];
        return [.. members.Where(firm => world.Flows!.Households[firm] > 0).Union(toOutsiders.Where(members.Contains)).Order()];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindLostSales()
    {
        var margins = _pack[Arrays.SaleMargin];
        for (int lane = 0; lane < _runs.Length; lane++)
        {
            for (int place = 0; place < _sellers.Length && _runs[lane] is { LostASale: false } run; place++)
                run.LostASale = margins.Read((long)_sellers[place] * _runs.Length + lane) < 0;
        }
    }

    private void Begin(Trial trial, int lane)
    {
        _firstState.Restore(lane);
        var life = new CellLife(trial.In(_pack.World.Shape), _pack.World);
        _pack.Replace(lane, life);
        _runs[lane] = new(trial, life, _pack, lane, _runs.Length, _shortcuts, _firstState);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindShortages()
    {
        Block<T> limits = _pack[StateArrays.Limit],
            ceilings = _pack[StateArrays.Ceiling];
        for (nint row = 0; row < limits.Vectors; row++)
        {
            if (!T.AnyLess(limits[row], T.All(FirmWatch.ShortBelow)))
                continue;
            for (long index = row * T.Count; index < (row + 1) * T.Count; index++)
            {
                var (firm, lane) = Math.DivRem(index, _runs.Length);
                if (
                    _runs[lane] is { AwaitsShortage: true } run
                    && firm < _pack.World.Firms
                    && limits.Read(index) < FirmWatch.ShortBelow
                    && double.IsInfinity(ceilings.Read(index))
                    && _undisturbed.StationaryOutput((int)firm) > 0
                )
                    run.NoteShortage();
            }
        }
    }
}
