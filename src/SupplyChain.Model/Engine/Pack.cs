using SupplyChain.Model.Threats;

namespace SupplyChain.Model.Engine;

/// <summary>One vector's worth of cells, or one cell with its firms across the vector, taking its steps.</summary>
internal sealed unsafe class Pack<T> : IDisposable
    where T : unmanaged, IWide<T>
{
    private const int Totals = 4,
        StepsBetweenZeroing = 64;

    private readonly Arena _arena = new();
    private readonly Block<T>[] _state,
        _shared;
    private readonly CellLife?[] _lives;
    private readonly ThreatTimeline?[] _threats;
    private readonly ParallelLoop? _loop;
    private readonly double* _sums;
    private readonly Action<int> _produce,
        _switch,
        _meetOrders;
    private Noise<T> _noise = null!;
    private bool _hasRun;
    private int _deadLanes;

    public Pack(Batch<T> batch, bool acrossCells)
    {
        (World, Features, AcrossCells) = (batch.World, batch.Features, acrossCells);
        (Wiring, _shared) = batch.Arranged(acrossCells);
        _lives = new CellLife?[acrossCells ? T.Count : 1];
        _threats = new ThreatTimeline?[_lives.Length];
        Links = new(Wiring, _arena);
        _loop = acrossCells ? null : World.NewLoop();
        State = new(batch, Wiring, _lives.Length, _arena);
        _state = State.Blocks;
        Orders = _arena.Take<T>(acrossCells ? Wiring.Places(Extent.Firm) * T.Count : Wiring.Suppliers.Length + 1);
        Lanes = (LaneParameters<T>*)_arena.Take(sizeof(LaneParameters<T>));
        LargestOutput = _arena.Take<T>(World.Segments * T.Count);
        Productivity = new(batch, _arena, _lives.Length);
        _sums = (double*)_arena.Take((long)World.Segments * Totals * SegmentSums<T>.Parts * _lives.Length * sizeof(double));

        // The compiler leaves the checks out only if their switch has been read by the time it meets them.
        RuntimeHelpers.RunClassConstructor(typeof(Bounds).TypeHandle);
        var kernel = acrossCells
            ? World.Dynamics.KernelFor<T, AcrossCells<T>>(this)
            : World.Dynamics.KernelFor<T, AcrossFirms<T>>(this);
        _produce = segment =>
        {
            Productivity.Compute(_noise, Now, segment);
            kernel.Produce(this, segment);
        };
        _switch = segment => kernel.Switch(this, segment);
        _meetOrders = segment => kernel.MeetOrders(this, segment);
    }

    public World World { get; }

    public Features Features { get; }

    public bool AcrossCells { get; }

    public Wiring Wiring { get; }

    public Links Links { get; }

    public PackState<T> State { get; }

    /// <summary>By supplier across cells, and by link across firms.</summary>
    public Block<T> Orders { get; }

    public LaneParameters<T>* Lanes { get; }

    /// <summary>The largest production of a firm, by segment.</summary>
    public Block<T> LargestOutput { get; }

    public ProductivityFactors<T> Productivity { get; }

    /// <summary>The step being taken.</summary>
    public int Now { get; private set; }

    /// <summary>The step at which its cells began their lives.</summary>
    public int FirstStep { get; private set; }

    public Block<T> SwitchingDraws => _noise.Switching(Now);

    public int Live { get; private set; }

    public int Gaps => _lives.Length - Live;

    public IEnumerable<(CellLife Life, int Lane)> Occupants =>
        _lives.Select((life, lane) => (life!, lane)).Where(occupant => occupant.Item1 is not null);

    public Block<T> this[StateArray array] => _state[array.Number];

    public Block<T> this[SharedArray array] => _shared[array.Number];

    public SegmentSums<T> Sums(int segment, Total total) =>
        new(_sums + ((long)segment * Totals + (int)total) * SegmentSums<T>.Parts * _lives.Length, _lives.Length);

    /// <summary>Puts a cell in a free lane, in its stationary state.</summary>
    public void Start(CellLife life, int step)
    {
        FirstStep = step;
        State.Start(life, AssignLane(life), laneIsZero: !_hasRun);
    }

    /// <summary>Copies a cell into a free lane from a pack of either layout.</summary>
    public void MoveIn(CellLife life, Pack<T> source, int sourceLane) => State.Copy(source.State, sourceLane, AssignLane(life));

    /// <summary>Hands an occupied lane, with its state as it is, to another life that differs only in its outages, and exposes itself to them.</summary>
    public void Replace(int lane, CellLife life) => (_lives[lane], _threats[lane]) = (life, null);

    /// <summary>Empties a lane.</summary>
    public void Release(int lane)
    {
        (_lives[lane], _threats[lane]) = (null, null);
        Live--;
        SetLane(lane, default);
        _deadLanes |= 1 << lane;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Advance(Noise<T> noise, int from, int to)
    {
        for (int step = from; step < to && Live > 0; step++)
        {
            Step(noise, step);
            for (int lane = 0; lane < _lives.Length; lane++)
            {
                if (_lives[lane] is not { } life)
                    continue;
                Record(lane, step);
                if (life.Result is not null)
                    Release(lane);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Step(Noise<T> noise, int step)
    {
        (Now, _hasRun, _noise) = (step, true, noise);
        for (int lane = 0; lane < _lives.Length; lane++)
        {
            // Left to run, a dead economy would decay into denormal numbers, which slow the whole vector.
            if (_lives[lane] is null && (_deadLanes >> lane & 1) != 0)
                State.Zero(lane);
            if (_threats[lane] is { } threats)
                State.Expose(_lives[lane]!, lane, threats, step);
        }
        _deadLanes = 0;
        foreach (int leadTime in World.Inputs?.LeadTimes ?? [])
            Links.Phases[leadTime] = step % leadTime * World.Graph.LinksByLeadTime[leadTime];
        if (World.Negligible > 0 && step % StepsBetweenZeroing == StepsBetweenZeroing - 1)
            State.ZeroBelow(World.Negligible);

        World.ForSegments(_loop, _produce);
        if (Features.HasAny(Features.Switching))
            World.ForSegments(_loop, _switch);
        World.ForSegments(_loop, _meetOrders);
    }

    /// <summary>Hands the step's totals to the cell in a lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public StepTotals Record(int lane, int step)
    {
        double output = 0,
            consumption = 0,
            finalDemand = 0,
            lostStake = 0,
            largest = 0;
        for (int segment = 0; segment < World.Segments; segment++)
        {
            output += Sums(segment, Total.Output).Of(lane);
            consumption += Sums(segment, Total.Consumption).Of(lane);
            finalDemand += Sums(segment, Total.FinalDemand).Of(lane);
            lostStake += Sums(segment, Total.Stake).Of(lane);
            for (int index = lane; index < T.Count; index += _lives.Length)
                largest = Math.Max(largest, LargestOutput.Read(segment * T.Count + index));
        }

        var life = _lives[lane]!;
        var totals = life.InTableUnits(new(output, largest, consumption, finalDemand, Productivity.Total(lane, step), lostStake));
        life.Record(step, totals);
        World.Options.Probe?.Read(State, lane, life, step, totals.Output);
        if (Features.HasAny(Features.FirmStatistics) && life.Result is { Outcome: Outcome.Survived })
            MeasureFirms(life, lane);
        return totals;
    }

    public void Dispose() => _arena.Dispose();

    private int AssignLane(CellLife life)
    {
        int lane = Array.IndexOf(_lives, null),
            alike = Array.FindIndex(_lives, other =>
                other?.Parameters.Shocks == life.Parameters.Shocks && other.Parameters.Outages == life.Parameters.Outages
            );
        _threats[lane] =
            alike >= 0 ? _threats[alike]
            : life.Parameters.HasScheduledThreats ? new(life.Parameters, World.Graph)
            : null;
        _lives[lane] = life;
        Live++;
        SetLane(lane, life.Lane);
        Productivity.Assign(_lives);
        return lane;
    }

    private void SetLane(int lane, LaneParameters<double> values) => LaneParameters.Write(Lanes, values, lane, _lives.Length);

    private void MeasureFirms(CellLife life, int lane) =>
        life.AddFirmStatistics(firm =>
            SeriesMoments.VarianceOf(
                State.Entries(StateArrays.Origin, lane)[firm],
                State.Entries(StateArrays.Distances, lane)[firm],
                State.Entries(StateArrays.Squares, lane)[firm],
                life.SettledSteps,
                World.RoundingNoise
            )
        );
}
