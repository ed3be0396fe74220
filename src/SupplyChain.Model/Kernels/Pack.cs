using System.Runtime.CompilerServices;
using SupplyChain.Model.Engine;
using SupplyChain.Model.Numerics;

namespace SupplyChain.Model.Kernels;

/// <summary>The state of one vector's worth of cells, or of one cell with its firms across the vector.</summary>
internal sealed unsafe class Pack<T> : IDisposable
    where T : unmanaged, IWide<T>
{
    private const int FieldCount = (int)Field.Choice + 1;

    private readonly Arena _arena = new();
    private readonly double*[] _fields = new double*[FieldCount];
    private readonly Cell?[] _cells;
    private readonly Crew? _crew;
    private readonly Action<int> _produce,
        _switch,
        _clear;
    private double* _normals;

    public Pack(Batch batch, bool acrossCells)
    {
        (Economy, AcrossCells) = (batch.Economy, acrossCells);
        (Wiring, Weights) = Economy.Links(acrossCells, T.Count);
        _cells = new Cell?[acrossCells ? T.Count : 1];
        _crew = acrossCells ? null : Economy.NewCrew();
        foreach (var field in Kernel<T>.FieldsOf(batch))
            _fields[(int)field] = _arena.Take(Length(field));
        Orders = (T*)_arena.Take(acrossCells ? Length(Field.Target) : Wiring.Suppliers.Length + 1);
        Lanes = (LaneParameters<T>*)_arena.Take(sizeof(LaneParameters<T>) / sizeof(double));
        Sums = (SegmentSums*)_arena.Take(Economy.Segments * sizeof(SegmentSums) / sizeof(double));
        Shocks = new(Economy, _arena, _cells.Length);

        // An endless stock is never the scarcest and is never ordered, so the padding between real inputs has no effect.
        if (!acrossCells && Has(Field.Stock))
            new Span<double>(this[Field.Stock], (int)Length(Field.Stock)).Fill(double.PositiveInfinity);

        var kernel = Kernel<T>.For(this);
        _produce = segment =>
        {
            Shocks.Compute(_normals, Now, segment);
            kernel.Produce(this, segment);
        };
        _switch = segment => kernel.Switch(this, segment);
        _clear = segment => kernel.Clear(this, segment);
    }

    public Economy Economy { get; }

    public bool AcrossCells { get; }

    public Wiring Wiring { get; }

    public double[]? Weights { get; }

    /// <summary>By supplier across cells, and by link across firms.</summary>
    public T* Orders { get; }

    public LaneParameters<T>* Lanes { get; }

    public SegmentSums* Sums { get; }

    public Shocks<T> Shocks { get; }

    /// <summary>The step being taken.</summary>
    public int Now { get; private set; }

    /// <summary>The step at which its cells began their lives.</summary>
    public int FirstStep { get; private set; }

    public double* SwitchingDraws { get; private set; }

    public int Live { get; private set; }

    public int Gaps => _cells.Length - Live;

    public IEnumerable<(Cell Cell, int Lane)> Occupants =>
        _cells.Select((cell, lane) => (cell!, lane)).Where(occupant => occupant.Item1 is not null);

    public T* this[Field field] => (T*)_fields[(int)field];

    public bool Has(Field field) => _fields[(int)field] is not null;

    public bool HasShockOf(Cell cell) => Shocks.Has(cell);

    /// <summary>Puts a cell in a free lane, in its stationary state.</summary>
    public void Start(Cell cell, int step)
    {
        int lane = Seat(cell);
        double kappa = cell.Parameters.Kappa;
        FirstStep = step;
        for (int firm = 0; firm < Economy.Firms; firm++)
        {
            Economy.Cancellation.ThrowIfCancellationRequested();
            double output = cell.StationaryOutput(firm);
            Set(Field.Target, output);
            Set(Field.Fill, 1);
            Set(Field.InverseShock, 1);
            Set(Field.Ceiling, double.PositiveInfinity);
            Set(Field.Kappa, kappa);

            // A step begins by letting the stock perish, which makes this κ(1 − ψ)·y*.
            if (!Has(Field.Stock))
                continue;
            double* stock = InputsOf(Field.Stock, firm, lane);
            for (int k = Economy.Graph.InputsOf(firm) - 1; k >= 0; k--)
                stock[k * T.Count] = kappa * output;

            void Set(Field field, double value)
            {
                if (Has(field))
                    At(field, firm, lane) = value;
            }
        }
        if (Has(Field.Ceiling))
            ApplyOutages(cell, lane, step);
    }

    /// <summary>Copies a cell into a free lane from a pack of either layout.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void MoveIn(Cell cell, Pack<T> source, int sourceLane)
    {
        int lane = Seat(cell);
        for (Field field = 0; (int)field < FieldCount; field++)
        {
            for (int firm = 0; Has(field) && firm < Economy.Firms; firm++)
            {
                if (field < Field.Stock)
                {
                    At(field, firm, lane) = source.At(field, firm, sourceLane);
                    continue;
                }
                double* to = InputsOf(field, firm, lane),
                    from = source.InputsOf(field, firm, sourceLane);
                for (int k = Economy.Graph.InputsOf(firm) - 1; k >= 0; k--)
                    to[k * T.Count] = from[k * T.Count];
            }
        }
    }

    /// <summary>Empties a lane. Left to run, a dead economy would decay into denormal numbers, which slow the whole vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Release(int lane)
    {
        _cells[lane] = null;
        Live--;
        SetLane(lane, default);
        if (AcrossCells && Live == 0)
            return;
        for (Field field = 0; (int)field < FieldCount; field++)
        {
            if (!Has(field) || (field == Field.Stock && !AcrossCells))
                continue;
            double* values = _fields[(int)field];
            for (long index = lane, length = Length(field); index < length; index += _cells.Length)
                values[index] = 0;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Advance(Noise<T> noise, int from, int to)
    {
        for (int step = from; step < to && Live > 0; step++)
        {
            Step(noise, step);
            for (int lane = 0; lane < _cells.Length; lane++)
            {
                if (_cells[lane] is not { } cell)
                    continue;
                Record(lane, step);
                if (cell.Result is not null)
                    Release(lane);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Step(Noise<T> noise, int step)
    {
        Now = step;
        _normals = noise.Normals(step);
        SwitchingDraws = noise.Switching(step);
        for (int lane = 0; Has(Field.Ceiling) && lane < _cells.Length; lane++)
        {
            if (_cells[lane] is { } cell && cell.OutagesChangeAt(step))
                ApplyOutages(cell, lane, step);
        }

        Economy.ForSegments(_crew, _produce);
        if (Has(Field.Choice))
            Economy.ForSegments(_crew, _switch);
        Economy.ForSegments(_crew, _clear);
    }

    /// <summary>Hands the step's totals to the cell in a lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public StepTotals Record(int lane, int step)
    {
        double output = 0,
            consumption = 0,
            largest = 0;
        for (SegmentSums* sums = Sums, end = Sums + Economy.Segments; sums < end; sums++)
        {
            output += SegmentSums.Add(sums->Output, lane, _cells.Length);
            consumption += SegmentSums.Add(sums->Consumption, lane, _cells.Length);
            for (int index = lane; index < T.Count; index += _cells.Length)
                largest = Math.Max(largest, sums->LargestOutput[index]);
        }

        var totals = new StepTotals(output, largest, consumption, Shocks.Total(lane, step));
        var cell = _cells[lane]!;
        cell.Record(step, totals);
        if (Has(Field.Origin) && cell.Result is { Outcome: Outcome.Survived })
            MeasureFirms(cell, lane);
        return totals;
    }

    public void Dispose() => _arena.Dispose();

    private long Length(Field field) => (long)(field < Field.Stock ? Wiring.Rows : Wiring.Slots) * T.Count;

    private ref double At(Field field, int firm, int lane) => ref _fields[(int)field][(long)firm * _cells.Length + lane];

    /// <summary>A firm's first input. In either layout the next ones follow a vector apart.</summary>
    private double* InputsOf(Field field, int firm, int lane) =>
        _fields[(int)field] + (long)Wiring.PlaceOf(firm) * _cells.Length + lane;

    private int Seat(Cell cell)
    {
        int lane = Array.IndexOf(_cells, null);
        _cells[lane] = cell;
        Live++;
        SetLane(lane, cell.Lane);
        Shocks.Assign(_cells);
        return lane;
    }

    private void SetLane(int lane, LaneParameters<Wide64> values)
    {
        for (int index = lane; index < sizeof(LaneParameters<T>) / sizeof(double); index += _cells.Length)
            ((double*)Lanes)[index] = ((double*)&values)[index / T.Count];
    }

    private void MeasureFirms(Cell cell, int lane) =>
        cell.AddFirmStatistics(firm =>
            Moments.VarianceOf(
                At(Field.Origin, firm, lane),
                At(Field.Distances, firm, lane),
                At(Field.Squares, firm, lane),
                cell.SettledSteps
            )
        );

    private void ApplyOutages(Cell cell, int lane, int step)
    {
        var outages = cell.Parameters.Outages;
        for (int index = 0; index < outages.Count; index++)
            Limit(outages[index], lift: true);
        for (int index = 0; index < outages.Count; index++)
        {
            if (step >= outages[index].From && step - outages[index].From < outages[index].Steps)
                Limit(outages[index], lift: false);
        }

        void Limit(Outage outage, bool lift)
        {
            for (int index = 0; index < outage.Firms.Count; index++)
            {
                int firm = Economy.Graph.PositionOf(outage.Firms[index]);
                ref double ceiling = ref At(Field.Ceiling, firm, lane);

                // Abs turns a capacity of −0, which processors order differently, into 0.
                double limit = Math.Abs(outage.Capacity) * cell.StationaryOutput(firm);
                ceiling = lift ? double.PositiveInfinity : Math.Min(ceiling, limit);
            }
        }
    }
}
