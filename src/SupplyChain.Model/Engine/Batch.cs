namespace SupplyChain.Model.Engine;

/// <summary>Cells that are simulated together, on one network with one set of draws.</summary>
internal abstract class Batch(World world, CellLife[] lives, bool traced) : IDisposable
{
    public World World { get; } = world;

    public Features Features { get; } =
        lives.Aggregate(Features.None, (features, life) => features | FeatureSet.Of(life.Parameters))
        | FeatureSet.If(world.Options.WatchesSales, Features.WatchedSales)
        | FeatureSet.If(traced || world.Options.Probe is not null, Features.Trace)
        | FeatureSet.If(world.Options.FirmStatistics, Features.FirmStatistics);

    public bool HasNoise { get; } = lives.Any(life => life.Parameters.HasNoise);

    public bool SwitchesAtRandom => World.Graph.Candidates > 1 && Lives.Any(life => life.Parameters.RewireRate is > 0 and < 1);

    protected CellLife[] Lives { get; } = lives;

    public bool DrawsFrom(int stream)
    {
        foreach (var life in Lives)
        {
            if (life.Stream == stream && life.Result is null)
                return true;
        }
        return false;
    }

    public static Batch Of(World world, CellLife[] lives, bool traced) =>
        world.IsSingle ? Of<float>(world, lives, traced) : Of<double>(world, lives, traced);

    /// <summary>Gives every cell its result.</summary>
    public abstract void Run();

    /// <summary>Runs the only cell.</summary>
    public abstract RunResult Trace(IRunObserver observer, bool restartAfterCrash);

    public abstract void Dispose();

    private static Batch Of<TElement>(World world, CellLife[] lives, bool traced)
        where TElement : unmanaged, System.Numerics.IFloatingPointIeee754<TElement> =>
        world.Options.VectorBits switch
        {
            512 => new Batch<Wide512<TElement>>(world, lives, traced),
            256 => new Batch<Wide256<TElement>>(world, lives, traced),
            128 => new Batch<Wide128<TElement>>(world, lives, traced),
            _ => new Batch<OneLane<TElement>>(world, lives, traced),
        };
}

/// <summary>Advances packs of cells in blocks of steps, and between blocks closes the gaps that crashes have left.</summary>
internal sealed class Batch<T>(World world, CellLife[] lives, bool traced) : Batch(world, lives, traced)
    where T : unmanaged, IWide<T>
{
    private readonly Arena _arena = new();
    private readonly List<Pack<T>> _packs = [];
    private readonly Dictionary<bool, (Wiring, Block<T>[])> _arranged = [];
    private readonly int _mostAlone = world.Options.AcrossCells switch
    {
        true => 0,
        false => int.MaxValue,
        null => Footprint.MostCellsAlone(world.Shape, T.Count),
    };

    public override void Run()
    {
        foreach (var together in Lives.Chunk(T.Count))
        {
            var shared = together.Length > _mostAlone ? NewPack(acrossCells: true) : null;
            foreach (var life in together)
                (shared ?? NewPack(acrossCells: false)).Start(life, 0);
        }

        // A pack that has the cache to itself keeps it best if each step's draws take the place of the last.
        int block = _packs.Count == 1 ? 1 : Math.Max(1, Footprint.BlockSteps(World.Shape) / World.Generators.Length),
            horizon = Lives.Max(life => life.Parameters.Steps),
            from = 0,
            to = 0,
            live = Lives.Length;
        using var noise = new Noise<T>(this, block);
        var loop = World.Options.UseIdleCores && World.Graph.Suppliers.Length >= 500 ? new ParallelLoop() : null;
        Action<int> advance = pack => _packs[pack].Advance(noise, from, to);
        for (; live > 0; from = to)
        {
            to = Math.Min(from + Math.Min(block, Footprint.BlockStepsFrom(from)), horizon);
            noise.Draw(from, to);
            if (loop is not null)
                loop.For(_packs.Count, advance);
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

    public override RunResult Trace(IRunObserver observer, bool restartAfterCrash)
    {
        using var noise = new Noise<T>(this, 1);
        return new TracedRun<T>(NewPack(acrossCells: false), noise, Lives[0], _arena).Run(observer, restartAfterCrash);
    }

    /// <summary>The links, and the <see cref="SharedArray"/>s by their numbers, laid out for one of the two layouts.</summary>
    public (Wiring Wiring, Block<T>[] Shared) Arranged(bool acrossCells)
    {
        if (_arranged.TryGetValue(acrossCells, out var known))
            return known;
        var wiring = acrossCells ? World.Graph.Plain : World.Graph.Sliced(T.Count, World.Cancellation);
        var shared = new Block<T>[PackArray.Most];
        foreach (var array in World.Dynamics.Shared.Where(array => array.IsUsedBy(Features)))
        {
            int columns = array.Columns.Length;
            var block = shared[array.Number] = _arena.Take<T>(wiring.Places(array.Extent) * columns);
            block.Span.Fill(T.All(array.Padding));
            for (int column = 0; column < columns; column++)
            {
                var (value, places) = (array.Columns[column](World), wiring.PlacesOf(array.Extent));
                for (int entry = 0, entries = (int)World.Graph.Entries(array.Extent); entry < entries; entry++)
                {
                    long place = places?[entry] ?? entry;
                    block.Write((place & -wiring.Width) * (columns - 1) + column * wiring.Width + place, value(entry));
                }
            }
        }
        return _arranged[acrossCells] = (wiring, shared);
    }

    public Pack<T> NewPack(bool acrossCells)
    {
        _packs.Add(new(this, acrossCells));
        return _packs[^1];
    }

    public override void Dispose()
    {
        foreach (var pack in _packs)
            pack.Dispose();
        _arena.Dispose();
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
            foreach (var (life, lane) in source.Occupants)
            {
                var destination = _packs.Where(pack => pack.Gaps > 0).MaxBy(pack => (pack.Productivity.Has(life), pack.Live));
                (destination ?? NewPack(acrossCells: false)).MoveIn(life, source, lane);
            }
        }
    }
}
