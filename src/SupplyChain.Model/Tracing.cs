namespace SupplyChain.Model;

/// <summary>A traced replica.</summary>
/// <param name="Result">What the replica measured; with restarts, its first life.</param>
/// <param name="CrashTimes">The step of every crash, in order.</param>
/// <param name="LastLife">What its last life measured. Without a restart, that is <paramref name="Result"/>.</param>
public sealed record RunResult(ReplicaResult Result, IReadOnlyList<int> CrashTimes, ReplicaResult LastLife)
{
    /// <summary>What became of each firm, by its number. Empty without <see cref="SimulationOptions.FirmOutcomes"/>.</summary>
    public IReadOnlyList<FirmOutcome> Firms { get; init; } = [];
}

/// <summary>What became of one firm in a traced replica.</summary>
/// <param name="NormalOutput">Its stationary output.</param>
/// <param name="LostOutput">The output that it lost, in steps of its own normal output. Null after a runaway.</param>
/// <param name="LowestOutput">Its least output, as a share of normal.</param>
/// <param name="FirstShortage">When it first ran short, or null if it never did.</param>
public readonly record struct FirmOutcome(
    double NormalOutput,
    double? LostOutput,
    double LowestOutput,
    InputShortage? FirstShortage
)
{
    /// <summary>The sales that it lost, in the same unit. They differ from its lost output by its finished goods.</summary>
    public double? LostSales { get; init; }

    /// <summary>What the supplier of its first shortage had lost before that step, in steps of that supplier's normal output.</summary>
    public double? SupplierLoss { get; init; }
}

/// <summary>A firm's stock of an input is enough for less than 99% of its normal output.</summary>
/// <param name="Step">The step.</param>
/// <param name="Input">The scarcest input: its product, or its supplier's label.</param>
/// <param name="Supplier">Of that input's suppliers, the number of the one that had left the most undelivered.</param>
public readonly record struct InputShortage(int Step, string Input, int Supplier);

/// <summary>The whole economy in one step.</summary>
/// <param name="Step">The step, from 0.</param>
/// <param name="Output">Y, the sum of all firms' production.</param>
/// <param name="Consumption">What households received.</param>
/// <param name="Productivity">Z, the sum of all firms' productivity.</param>
/// <param name="Stock">The inputs that all firms held at the start of the step. Null in the perishable model.</param>
/// <param name="RationedShare">The share of firms that filled less than 99.9% of their orders.</param>
/// <param name="WorstSupplierRatio">
/// The production of a firm's weakest supplier, averaged over the firms that have suppliers, over the mean production target.
/// Both are relative to stationary output, so the ratio is 1 in the stationary state of any network.
/// </param>
/// <param name="MeanKappa">The firms' mean buffer at the end of the step. In the demand-led model, their goal in steps, weighted by flow.</param>
public readonly record struct StepRecord(
    int Step,
    double Output,
    double Consumption,
    double Productivity,
    double? Stock,
    double RationedShare,
    double WorstSupplierRatio,
    double MeanKappa
)
{
    /// <summary>What households ordered.</summary>
    public double FinalDemand { get; init; }
}

/// <summary>Receives the steps of a traced replica, in order, on the thread that called <see cref="Simulation.Trace"/>.</summary>
public interface IRunObserver
{
    /// <summary>Whether to deliver this step. The last step, a crash and a runaway are delivered regardless.</summary>
    bool Wants(int step);

    /// <summary>Takes one step.</summary>
    /// <param name="record">The totals.</param>
    /// <param name="relativeProduction">Each firm's production over its stationary output. Valid only during the call.</param>
    void OnStep(in StepRecord record, ReadOnlySpan<double> relativeProduction);
}
