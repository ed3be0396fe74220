using System.Runtime.CompilerServices;
using SupplyChain.Model.Numerics;

namespace SupplyChain.Model.Engine;

/// <summary>One life of one cell: where it starts, what it has measured so far, and how it ended.</summary>
internal sealed class Cell
{
    private const double StoppedBelow = 1e-10,
        RunawayAbove = 1e50;

    private readonly double[]? _outputByFirm;
    private readonly double _outputScale,
        _totalOutput,
        _totalDemand,
        _crashShare;
    private readonly int _burnIn;
    private readonly HashSet<long>? _outageEdges;
    private Moments _output,
        _productivity,
        _settledOutput,
        _settledProductivity;
    private double _lostOutput,
        _settledConsumption;
    private int _lowSince = -1;

    public Cell(Parameters p, Economy economy)
    {
        Parameters = p;
        (_outputByFirm, _outputScale) =
            economy.Table is { } table ? (table.Output, 1.0)
            : p.Network is null && p.Topology == Topology.Regular ? (null, StationaryState.MeanOutput(p))
            : (economy.Graph.Leontief.Solve(StationaryState.InputPerOutput(p), economy.Cancellation), p.Demand);
        _totalOutput = StationaryState.Total(p, economy.Cancellation);
        _totalDemand = economy.Table?.TotalDemand ?? p.Demand * economy.Firms;

        // The margin keeps rounding from crashing a stationary economy at a share of 1.
        (_burnIn, _crashShare) = (p.EffectiveBurnIn, p.EffectiveCrashShare * (1 - 1e-12));
        if (p.Outages.Count > 0)
            _outageEdges = [.. p.Outages.SelectMany(o => (long[])[o.From, (long)o.From + o.Steps])];

        Lane = new()
        {
            Kappa = p.Kappa,
            Keep = 1 - p.Psi,
            Omega = p.Omega,
            Demand = economy.Table is null ? p.Demand : 1,
            Coupling = economy.IsPerishable
                ? p.Kappa / (StationaryState.Zeta(p) * p.Inputs)
                : Math.Min(double.MaxValue, 1 / (economy.Table is null ? p.Productivity : StationaryState.Replacement(p))),
            Labour = p.Labour * p.Productivity ?? double.PositiveInfinity,
            RewireRate = p.RewireRate,
            Untrimmed = 1 - p.Trim,
            Fear = p.Fear,
            KappaMin = p.HasAdaptiveBuffers ? Theory.InventoryTheory.KappaMin(p) : p.Kappa,
            KappaMax = p.HasAdaptiveBuffers ? p.KappaMax ?? 1e100 : p.Kappa,
            BurnIn = _burnIn,
        };
    }

    public Parameters Parameters { get; }

    public LaneParameters<Wide64> Lane { get; }

    /// <summary>Null while it lives.</summary>
    public ReplicaResult? Result { get; private set; }

    public int SettledSteps => _settledOutput.Count;

    /// <summary>Without shocks, a tiny spread is only the dying tail of a disturbance, and its shape means nothing.</summary>
    private bool HasComeToRest => Parameters.Sigma == 0 && Math.Sqrt(_settledOutput.Variance) < 1e-6 * _settledOutput.Mean;

    public double StationaryOutput(int position) => _outputByFirm is null ? _outputScale : _outputScale * _outputByFirm[position];

    public bool OutagesChangeAt(int step) => _outageEdges?.Contains(step) ?? false;

    /// <summary>Takes a step's totals, and sets <see cref="Result"/> if the life ends with it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Record(int step, in StepTotals totals)
    {
        double output = totals.Output / _totalOutput;
        _lostOutput += 1 - output;
        _lowSince =
            output >= _crashShare ? -1
            : _lowSince < 0 ? step
            : _lowSince;
        _output.Add(output);
        _productivity.Add(totals.Shocks);
        if (step >= _burnIn)
        {
            _settledOutput.Add(output);
            _settledProductivity.Add(totals.Shocks);
            _settledConsumption += totals.Consumption;
        }

        int stepsLeft = Parameters.Steps - 1 - step;
        if (output is not <= RunawayAbove)
            Result = new(Outcome.Runaway, step + 1);
        else if (totals.LargestOutput < StoppedBelow)
            Result = new(Outcome.Crashed, step + 1, step) { LostOutput = _lostOutput + stepsLeft };
        else if (stepsLeft == 0)
            Result = AtHorizon();
    }

    /// <summary>Completes a survivor's result, given each firm's variance of production by position.</summary>
    public void AddFirmStatistics(Func<int, double> variance)
    {
        double relative = 0,
            total = 0;
        for (int firm = 0; firm < Parameters.FirmCount; firm++)
        {
            double own = variance(firm),
                stationary = StationaryOutput(firm);
            total += own;
            if (own > 0)
                relative += own / stationary / stationary;
        }
        Result = Result!.Value with
        {
            FirmVolatility = Finite(relative / Parameters.FirmCount),
            Comovement = HasComeToRest ? null : Finite(_settledOutput.Variance * _totalOutput * _totalOutput / total),
        };
    }

    private ReplicaResult AtHorizon() =>
        _lowSince >= 0
            ? new(Outcome.Crashed, Parameters.Steps, _lowSince) { LostOutput = _lostOutput }
            : new(Outcome.Survived, Parameters.Steps)
            {
                LostOutput = _lostOutput,
                Output = _settledOutput.Mean * _totalOutput / Parameters.FirmCount,
                ExcessVolatility = ExcessVolatility(_output, _productivity),
                SettledExcessVolatility = ExcessVolatility(_settledOutput, _settledProductivity),
                Skewness = HasComeToRest ? null : Finite(_settledOutput.Skewness),
                HouseholdFill = Finite(_settledConsumption / SettledSteps / _totalDemand) is { } fill ? Math.Min(1, fill) : null,
            };

    private static double? ExcessVolatility(in Moments output, in Moments productivity) =>
        Finite(Math.Sqrt(output.Variance / productivity.Variance) * productivity.Mean / output.Mean);

    private static double? Finite(double? value) => value is { } number && double.IsFinite(number) ? number : null;
}

/// <summary>One cell's sums over firms in one step.</summary>
/// <param name="Output">Y.</param>
/// <param name="LargestOutput">The largest production of a firm.</param>
/// <param name="Consumption">What households received.</param>
/// <param name="Shocks">Z over the mean productivity.</param>
internal readonly record struct StepTotals(double Output, double LargestOutput, double Consumption, double Shocks);
