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

    /// <summary>With a stake, its loss in steps of its normal amount.</summary>
    public double? LostStake { get; init; }

    /// <summary>The same in the table's money or in periods of work, with <c>stepsPerPeriod</c>.</summary>
    public double? LostStakeValue { get; init; }

    /// <summary>The part of <see cref="LostStake"/>, or else of <see cref="LostOutput"/>, that fell on the firms which a shock or an outage struck.</summary>
    public double? StruckFirmsLoss { get; init; }

    /// <summary>The rest of it, which the network passed on.</summary>
    public double? OtherFirmsLoss { get; init; }

    public double? LostDemand { get; init; }

    public double? LowestOutput { get; init; }

    public double? Output { get; init; }

    public double? ExcessVolatility { get; init; }

    public double? SettledExcessVolatility { get; init; }

    public double? Skewness { get; init; }

    public double? HouseholdFill { get; init; }

    public double? FirmVolatility { get; init; }

    public double? Comovement { get; init; }

    internal static RunSummary Of(
        RunResult run,
        double stationaryOutput,
        double? stepsPerPeriod,
        double? stakeTotal,
        FirmLosses? firms
    ) =>
        new(run.Result.Outcome, run.Result.CrashTime, run.CrashTimes, stationaryOutput)
        {
            FinalOutcome = run.LastLife.Outcome,
            FinalStep = run.LastLife.StepsSimulated - 1,
            Exploding = run.Result.IsExploding,
            StepsSimulated = run.Result.StepsSimulated,
            LostOutput = run.Result.LostOutput,
            LostValue = run.Result.LostOutput * stationaryOutput / stepsPerPeriod,
            LostStake = run.Result.LostStake,
            LostStakeValue = run.Result.LostStake * stakeTotal / stepsPerPeriod,
            StruckFirmsLoss = firms?.LossOf(struck: true),
            OtherFirmsLoss = firms?.LossOf(struck: false),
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
