using SupplyChain.Model.DemandLed;

namespace SupplyChain.Model.Studies;

/// <summary>What some scenarios say of a plan.</summary>
/// <param name="Loss">The sum of their losses.</param>
/// <param name="Saving">By input, how fast that falls with more steps of stock.</param>
/// <param name="Idle">By input, the steps of stock that none of them ever draws on.</param>
internal sealed record PlanReview(double Loss, double[] Saving, double[] Idle)
{
    public PlanReview Plus(PlanReview other) =>
        new(Loss + other.Loss, [.. Saving.Zip(other.Saving, (x, y) => x + y)], [.. Idle.Zip(other.Idle, Math.Min)]);
}

/// <summary>Finds the worth of every input's stock at once, by one pass forwards through time and one backwards.</summary>
/// <remarks>It counts in floats, which is ample for steering a search, and gives the same bits on any vectors.</remarks>
internal abstract class StockGradient : IDisposable
{
    /// <summary>The lanes of the widest vector.</summary>
    public const int Lanes = 16;

    protected Arena Arena { get; } = new();

    public static StockGradient For(BufferProblem problem, int? scenarios = null, int? vectorBits = null) =>
        (vectorBits ?? Math.Min(Footprint.NativeVectorBits, BitsFor(scenarios ?? problem.Scenarios))) switch
        {
            512 => new StockGradient<Wide512<float>>(problem),
            256 => new StockGradient<Wide256<float>>(problem),
            128 => new StockGradient<Wide128<float>>(problem),
            _ => new StockGradient<OneLane<float>>(problem),
        };

    /// <summary>The cost of reviewing up to <see cref="Lanes"/> scenarios, in the units of <see cref="Simulation.EstimateWork"/>.</summary>
    /// <remarks>Measured. A search is cut by it, so another figure here gives other last digits.</remarks>
    public static double Work(Parameters p, int scenarios)
    {
        double frameBytes = Frame<OneLane<float>>.Vectors(p) * BitsFor(scenarios) / 8.0,
            outOfCache = 1 + 0.5 * WideMath.Log(Math.Max(1, frameBytes / 500_000));
        double draws = p.HasNoise ? Math.Min(Lanes, scenarios) * (p.FirmCount + 40.0) : 0;
        return p.Steps * (outOfCache * (9 * p.LinkCount + 24L * p.FirmCount) + draws + 90);
    }

    public static long Bytes(Parameters p, int scenarios)
    {
        long stretch = StretchOf(p.Steps),
            vectors = (2 * stretch + 4) * Frame<OneLane<float>>.Vectors(p) + (stretch + 2) * Transit<OneLane<float>>.Vectors(p);
        return (vectors + (p.HasNoise ? (long)p.Steps * p.FirmCount : 0)) * BitsFor(scenarios) / 8;
    }

    /// <summary>Reviews a plan on that many outages, or replicas, from the first.</summary>
    public abstract PlanReview Review(double[] extra, int first, int count, CancellationToken cancellation);

    /// <summary>Reviews today's economy on each scenario apart, for that many steps, with a saving for each offer.</summary>
    public abstract IEnumerable<PlanReview> ReviewEach(
        Scenario[] scenarios,
        int steps,
        Offer[] offers,
        CancellationToken cancellation
    );

    public void Dispose() => Arena.Dispose();

    /// <summary>The steps between the states that are kept. The way back works out those in between again, which keeps to the cache.</summary>
    protected static int StretchOf(int steps) => (int)Math.Ceiling(Math.Sqrt(steps));

    private static int BitsFor(int scenarios) =>
        scenarios switch
        {
            1 => 32,
            <= 4 => 128,
            <= 8 => 256,
            _ => 512,
        };
}

internal sealed unsafe class StockGradient<T> : StockGradient
    where T : unmanaged, IWide<T>
{
    private readonly BufferProblem _problem;
    private readonly ScenarioLanes<T> _scenarios;
    private readonly ReversibleStep<T> _step;
    private readonly (Frame<T> Frame, Transit<T> Transit)[] _kept;
    private readonly Frame<T>[] _frames;
    private readonly Derivatives<T> _derivatives;
    private readonly int _steps,
        _stretch;

    public StockGradient(BufferProblem problem)
    {
        var flat = problem.Flat;
        (_problem, _steps, _stretch) = (problem, problem.Parameters.Steps, StretchOf(problem.Parameters.Steps));
        _scenarios = new(flat, Arena);
        _step = new(flat, problem.Weights, _scenarios, Arena);
        _kept =
        [
            .. Enumerable
                .Range(0, (_steps - 1) / _stretch + 1)
                .Select(_ => (new Frame<T>(flat, Arena), new Transit<T>(flat, Arena))),
        ];
        _frames = [.. Enumerable.Range(0, _stretch).Select(_ => new Frame<T>(flat, Arena))];
        _derivatives = new(flat, Arena);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override PlanReview Review(double[] extra, int first, int count, CancellationToken cancellation)
    {
        double unit = _problem.LossUnit;
        double[] saving = new double[extra.Length],
            idle = [.. extra],
            losses = new double[count];
        for (int input = 0; input < extra.Length; input++)
            _step.Goal.Write(input, _problem.Flat.Goal[input] + extra[input]);
        for (int done = 0; done < count; done += T.Count)
        {
            int lanes = Math.Min(T.Count, count - done);
            Pass([.. Enumerable.Range(first + done, lanes).Select(_problem.Scenario)], _steps, cancellation)[..lanes]
                .CopyTo(losses, done);

            // Scenarios are added in their own order, whatever the lanes. One whose derivatives overflow says nothing.
            for (int input = 0; input < extra.Length; input++)
            {
                for (long index = (long)input * T.Count, end = index + lanes; index < end; index++)
                {
                    double worth = _derivatives.Goal.Read(index) + _derivatives.Frame.Stock.Read(index);
                    saving[input] -= double.IsFinite(worth) ? unit * worth : 0;
                    idle[input] = _derivatives.Idle.Read(index) > 0 ? Math.Min(idle[input], _derivatives.Idle.Read(index)) : 0;
                }
            }
        }
        return new(unit * losses.Sum(), saving, idle);
    }

    public override IEnumerable<PlanReview> ReviewEach(
        Scenario[] scenarios,
        int steps,
        Offer[] offers,
        CancellationToken cancellation
    )
    {
        var (unit, of) = (_problem.LossUnit, _derivatives);
        for (int input = 0; input < _problem.Flat.Inputs; input++)
            _step.Goal.Write(input, _problem.Flat.Goal[input]);
        return scenarios
            .Chunk(T.Count)
            .SelectMany(lanes =>
                Pass(lanes, steps, cancellation)[..lanes.Length]
                    .Select(
                        (loss, lane) =>
                            new PlanReview(
                                unit * loss,
                                Array.ConvertAll(offers, offer =>
                                    Worth(offer.Unit.Lever, (long)offer.Place * T.Count + lane) is var worth
                                    && double.IsFinite(worth)
                                        ? -unit * worth
                                        : 0
                                ),
                                []
                            )
                    )
            );

        double Worth(Lever lever, long index) =>
            lever switch
            {
                Lever.Stock => of.Goal.Read(index) + of.Frame.Stock.Read(index),
                Lever.Backup => of.MostBackup.Read(index),
                Lever.OutputStock => of.OutputStock.Read(index),
                _ => of.Headroom.Read(index),
            };
    }

    /// <summary>Leaves the derivatives of each lane's loss, and returns the losses.</summary>
    private double[] Pass(Scenario[] lanes, int steps, CancellationToken cancellation)
    {
        double[] losses = new double[T.Count];
        _scenarios.Take(lanes, cancellation);
        Rest(_kept[0].Frame, _kept[0].Transit);
        _derivatives.Clear();
        int last = (steps - 1) / _stretch;
        fixed (double* sums = losses)
        {
            for (int stretch = 0; stretch < last; stretch++)
            {
                cancellation.ThrowIfCancellationRequested();
                var (now, transit) = _kept[stretch + 1];
                _kept[stretch].Frame.All.CopyTo(now.All);
                _kept[stretch].Transit.All.CopyTo(transit.All);
                for (int step = stretch * _stretch; step < (stretch + 1) * _stretch; step++)
                    T.AddTo(sums, _step.Forward(step, now, now, transit));
            }
            for (int stretch = last; stretch >= 0; stretch--)
            {
                cancellation.ThrowIfCancellationRequested();
                var ((start, transit), first) = (_kept[stretch], stretch * _stretch);
                int count = Math.Min(_stretch, steps - first);
                for (int place = 0; place < count; place++)
                {
                    T loss = _step.Forward(first + place, place == 0 ? start : _frames[place - 1], _frames[place], transit);
                    T.AddTo(sums, stretch == last ? loss : default);
                }
                for (int place = count - 1; place >= 0; place--)
                    _step.Backward(first + place, place == 0 ? start : _frames[place - 1], _frames[place], _derivatives);
            }
        }
        return losses;
    }

    private void Rest(Frame<T> frame, Transit<T> transit)
    {
        frame.All.Fill(T.All(1));
        frame.Firms.GoodsGap.Span.Clear();
        frame.Firms.Waiting.Span.Clear();
        transit.All.Clear();
        transit.Shipments.Span.Fill(T.All(1));
        for (int input = 0; input < frame.Stock.Vectors; input++)
            frame.Stock[input] = _step.Goal.Broadcast(input);
    }
}
