namespace SupplyChain.Model.Engine;

/// <summary>One life of one cell: where it starts, what it has measured so far, and how it ended.</summary>
internal sealed class CellLife
{
    /// <summary>In the paper's models, an economy has crashed once every firm makes less than this.</summary>
    public const double StoppedBelow = 1e-10;

    private readonly double[]? _outputByFirm;
    private readonly double _outputScale,
        _totalOutput,
        _totalDemand,
        _crashShare,
        _unit;
    private readonly int _burnIn;
    private readonly LaneParameters<double> _lane;
    private Tally _tally;
    private double _lostStake;

    public CellLife(Parameters p, World world)
    {
        (Parameters, World) = (p, world);
        (_outputByFirm, _outputScale) =
            world.Flows is { } flows ? (flows.Output, 1.0)
            : p.Network is null && p.Topology == Topology.Regular ? (null, StationaryState.MeanOutput(p))
            : (world.Graph.Leontief.Solve(StationaryState.InputPerOutput(p), world.Cancellation), p.Demand);
        _totalOutput = StationaryState.Total(p, world.Cancellation);
        _totalDemand = world.Flows?.TotalDemand ?? p.Demand * world.Firms;
        _unit = world.Flows is null ? world.UnitFor(_totalOutput) : world.Unit;

        // The margin keeps rounding from crashing a stationary economy at a share of 1.
        (_burnIn, _crashShare) = (p.EffectiveBurnIn, p.EffectiveCrashShare * (1 - world.RoundingNoise));
        _tally = new(world.RoundingNoise);
        _lane = world.Dynamics.LaneOf(p, world, _unit) with { BurnIn = _burnIn };
    }

    public Parameters Parameters { get; }

    public World World { get; }

    /// <summary>Which of the world's generators it draws from.</summary>
    public int Stream { get; init; }

    /// <summary>Its place among the cells that were asked for.</summary>
    public int Cell { get; init; }

    public double TotalOutput => _totalOutput;

    public ref readonly LaneParameters<double> Lane => ref _lane;

    /// <summary>Null while it lives.</summary>
    public ReplicaResult? Result { get; private set; }

    public int SettledSteps => _tally.SettledOutput.Count;

    /// <summary>Without shocks, a tiny spread is only the dying tail of a disturbance, and its shape means nothing.</summary>
    private bool HasComeToRest =>
        !Parameters.IsRandom
        && Math.Sqrt(_tally.SettledOutput.Variance) < (World.IsSingle ? 1e-4 : 1e-6) * _tally.SettledOutput.Mean;

    /// <summary>A firm's stationary output, in the table's unit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double StationaryOutput(int position) => _outputByFirm is null ? _outputScale : _outputScale * _outputByFirm[position];

    /// <summary>The same as the kernel counts it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double NormalState(int position) => World.CountsShares ? 1 : StationaryOutput(position) / _unit;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void WriteNormalStates(int position, Span<double> states)
    {
        for (int k = 0; k < states.Length; k++)
            states[k] = NormalState(position + k);
    }

    /// <summary>What one of the kernel's units of a firm's output is in the table's.</summary>
    public double UnitOf(int position) => World.CountsShares ? StationaryOutput(position) : _unit;

    /// <summary>Converts a kernel's sums.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public StepTotals InTableUnits(in StepTotals sums)
    {
        if (!World.CountsShares)
            return new(
                sums.Output * _unit,
                sums.LargestOutput * _unit,
                sums.Consumption * _unit,
                _totalDemand,
                sums.Productivity
            );
        double finalDemand = Math.Max(_totalDemand + sums.FinalDemand * _totalOutput, 0);
        return new(
            Math.Max(1 - sums.Output, 0) * _totalOutput,
            double.PositiveInfinity,
            Math.Max(finalDemand - sums.Consumption * _totalOutput, 0),
            finalDemand,
            sums.Productivity,
            sums.LostStake
        );
    }

    /// <summary>Takes a step's totals, and sets <see cref="Result"/> if the life ends with it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Record(int step, in StepTotals totals)
    {
        ref var tally = ref _tally;
        double output = totals.Output / _totalOutput;
        tally.LostOutput += 1 - output;
        _lostStake += totals.LostStake;
        tally.UnmetDemand += totals.FinalDemand - totals.Consumption;
        tally.LowestOutput = double.MinNative(tally.LowestOutput, output);
        tally.LowSince =
            output >= _crashShare ? -1
            : tally.LowSince < 0 ? step
            : tally.LowSince;
        tally.Output.Add(output);
        tally.Productivity.Add(totals.Productivity);
        if (step >= _burnIn)
        {
            tally.SettledOutput.Add(output);
            tally.SettledProductivity.Add(totals.Productivity);
            tally.SettledConsumption += totals.Consumption;
            tally.SettledDemand += totals.FinalDemand;
        }

        int stepsLeft = Parameters.Steps - 1 - step;
        if (!(output <= World.RunawayAbove))
            Result = new(Outcome.Runaway, step + 1);
        else if (totals.LargestOutput < StoppedBelow)
            Result = WithLosses(new(Outcome.Crashed, step + 1, step), stepsLeft);
        else if (stepsLeft == 0)
            Result = WithLosses(AtHorizon(), 0);
    }

    /// <summary>Completes a survivor's result, given each firm's variance of production by position, as the kernel counts it.</summary>
    public void AddFirmStatistics(Func<int, double> variance)
    {
        double relative = 0,
            total = 0;
        for (int firm = 0; firm < Parameters.FirmCount; firm++)
        {
            double own = variance(firm) * UnitOf(firm) * UnitOf(firm),
                stationary = StationaryOutput(firm);
            total += own;
            if (own > 0)
                relative += own / stationary / stationary;
        }
        Result = Result!.Value with
        {
            FirmVolatility = Finite(relative / Parameters.FirmCount),
            Comovement = HasComeToRest ? null : Finite(_tally.SettledOutput.Variance * _totalOutput * _totalOutput / total),
        };
    }

    public void Exchange(Checkpoint checkpoint) =>
        (_tally, _lostStake) = (checkpoint.Exchange(_tally), Parameters.Stake is null ? 0 : checkpoint.Exchange(_lostStake));

    // A step after every firm has stopped loses everything.
    private ReplicaResult WithLosses(ReplicaResult result, int stepsLeft) =>
        result with
        {
            LostOutput = _tally.LostOutput + stepsLeft,
            LostDemand = Finite(_tally.UnmetDemand / _totalDemand + stepsLeft),
            LowestOutput = _tally.LowestOutput,
            LostStake = Parameters.Stake is null ? null : _lostStake,
        };

    private ReplicaResult AtHorizon()
    {
        ref var tally = ref _tally;
        if (tally.LowSince >= 0)
            return new(Outcome.Crashed, Parameters.Steps, tally.LowSince);
        double fill = World.CountsShares
            ? tally.SettledConsumption / tally.SettledDemand
            : tally.SettledConsumption / SettledSteps / _totalDemand;
        return new(Outcome.Survived, Parameters.Steps)
        {
            Output = tally.SettledOutput.Mean * _totalOutput / Parameters.FirmCount,
            ExcessVolatility = ExcessVolatility(tally.Output, tally.Productivity),
            SettledExcessVolatility = ExcessVolatility(tally.SettledOutput, tally.SettledProductivity),
            Skewness = HasComeToRest ? null : Finite(tally.SettledOutput.Skewness),
            HouseholdFill = double.IsFinite(fill) ? Math.Min(1, fill) : null,
        };
    }

    private static double? ExcessVolatility(in SeriesMoments output, in SeriesMoments productivity) =>
        Finite(Math.Sqrt(output.Variance / productivity.Variance) * productivity.Mean / output.Mean);

    private static double? Finite(double? value) => value is { } number && double.IsFinite(number) ? number : null;

    /// <summary>All that a life has measured so far.</summary>
    private struct Tally(double roundingNoise)
    {
        public SeriesMoments Output = new(roundingNoise),
            Productivity = new(roundingNoise),
            SettledOutput = new(roundingNoise),
            SettledProductivity = new(roundingNoise);
        public double LostOutput,
            UnmetDemand,
            LowestOutput = double.PositiveInfinity,
            SettledConsumption,
            SettledDemand;
        public int LowSince = -1;
    }
}

/// <summary>One cell's sums over firms in one step.</summary>
/// <param name="Output">Y.</param>
/// <param name="LargestOutput">The largest production of a firm, in the models that end when all have stopped.</param>
/// <param name="Consumption">What households received.</param>
/// <param name="FinalDemand">What they ordered.</param>
/// <param name="Productivity">Z over the mean productivity.</param>
/// <param name="LostStake">The stake's lost sales, as a share of normal.</param>
internal readonly record struct StepTotals(
    double Output,
    double LargestOutput,
    double Consumption,
    double FinalDemand,
    double Productivity,
    double LostStake = 0
);
