namespace SupplyChain.Model;

/// <summary>How a replica ended. The numbers are stored, and never change.</summary>
public enum Outcome
{
    /// <summary>It neither crashed nor ran away.</summary>
    Survived = 0,

    /// <summary>Every firm stopped, or output ended below the crash share.</summary>
    Crashed = 1,

    /// <summary>Output passed 1e50 times its stationary level, or 1e24 times in single precision.</summary>
    Runaway = 2,

    /// <summary>There was no stationary state to start from, so nothing was simulated.</summary>
    NoStationaryState = 3,
}

/// <summary>What one replica measured. The figures from <see cref="Output"/> on are null unless it survived and they exist.</summary>
/// <param name="Outcome">How it ended.</param>
/// <param name="StepsSimulated">The steps up to and including the one at which it ended.</param>
/// <param name="CrashTime">τ, if it crashed.</param>
public readonly record struct ReplicaResult(Outcome Outcome, int StepsSimulated, int? CrashTime = null)
{
    /// <summary>Σ (Y* − Y)/Y* over the whole horizon, where a step after every firm has stopped counts as 1. Null after a runaway.</summary>
    public double? LostOutput { get; init; }

    /// <summary>The final demand that was not met, in steps of normal final demand, counted as <see cref="LostOutput"/> is.</summary>
    public double? LostDemand { get; init; }

    /// <summary>The least Y/Y* of any step. Null after a runaway.</summary>
    public double? LowestOutput { get; init; }

    /// <summary>Whether it survived, but at over 100 times its stationary output on average: its figures then describe growth.</summary>
    public bool IsExploding => Outcome == Outcome.Survived && 1 - LostOutput / StepsSimulated > 100;

    /// <summary>Mean output of a firm, from the burn-in on.</summary>
    public double? Output { get; init; }

    /// <summary>R: the relative spread of total output over that of total productivity, over the whole run.</summary>
    public double? ExcessVolatility { get; init; }

    /// <summary>R from the burn-in on.</summary>
    public double? SettledExcessVolatility { get; init; }

    /// <summary>The skewness of total output, from the burn-in on.</summary>
    public double? Skewness { get; init; }

    /// <summary>Household consumption over household demand, from the burn-in on.</summary>
    public double? HouseholdFill { get; init; }

    /// <summary>The mean over firms of Var(y)/y*², from the burn-in on. Measured on request.</summary>
    public double? FirmVolatility { get; init; }

    /// <summary>The variance of total output over the sum of the firms' variances, from the burn-in on. Measured on request.</summary>
    public double? Comovement { get; init; }

    /// <summary>With a <see cref="Stake"/>, its lost sales in steps of the normal amount, whether or not the economy survived.</summary>
    public double? LostStake { get; init; }
}
