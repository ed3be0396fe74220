using SupplyChain.Model;

namespace SupplyChain.Experiments.Kinds.Runs;

/// <summary>A run's analysis. With restarts, all but <paramref name="CrashTimes"/> and the final fields describes the economy's first life.</summary>
/// <param name="Outcome">Null until the run has ended.</param>
/// <param name="StationaryTotalOutput">Total output without shocks.</param>
public sealed record RunSummary(Outcome? Outcome, int? CrashTime, IReadOnlyList<int> CrashTimes, double? StationaryTotalOutput)
{
    public const string AttachmentName = "summary";

    /// <summary>How the last life ended. A runaway ends a run with restarts too.</summary>
    public Outcome? FinalOutcome { get; init; }

    public int? FinalStep { get; init; }

    public int? StepsSimulated { get; init; }

    public bool? Exploding { get; init; }

    public double? LostOutput { get; init; }

    /// <summary>The lost output in the table's money, with <c>stepsPerPeriod</c>.</summary>
    public double? LostValue { get; init; }

    public double? LostDemand { get; init; }

    public double? LowestOutput { get; init; }

    public double? Output { get; init; }

    public double? ExcessVolatility { get; init; }

    public double? SettledExcessVolatility { get; init; }

    public double? Skewness { get; init; }

    public double? HouseholdFill { get; init; }

    public double? FirmVolatility { get; init; }

    public double? Comovement { get; init; }

    internal static RunSummary Of(RunResult run, double stationaryOutput, double? stepsPerPeriod) =>
        new(run.Result.Outcome, run.Result.CrashTime, run.CrashTimes, stationaryOutput)
        {
            FinalOutcome = run.LastLife.Outcome,
            FinalStep = run.LastLife.StepsSimulated - 1,
            Exploding = run.Result.IsExploding,
            StepsSimulated = run.Result.StepsSimulated,
            LostOutput = run.Result.LostOutput,
            LostValue = run.Result.LostOutput * stationaryOutput / stepsPerPeriod,
            LostDemand = run.Result.LostDemand,
            LowestOutput = run.Result.LowestOutput,
            Output = run.Result.Output,
            ExcessVolatility = run.Result.ExcessVolatility,
            SettledExcessVolatility = run.Result.SettledExcessVolatility,
            Skewness = run.Result.Skewness,
            HouseholdFill = run.Result.HouseholdFill,
            FirmVolatility = run.Result.FirmVolatility,
            Comovement = run.Result.Comovement,
        };
}
