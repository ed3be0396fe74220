using SupplyChain.Experiments.Statistics;

namespace SupplyChain.Experiments.Kinds.Sweeps;

/// <summary>A sweep's analysis. It has these parts only if sigma is an axis.</summary>
public sealed record SweepAnalysis
{
    /// <summary>An entry for each point of the other axes, led by their values.</summary>
    public IReadOnlyList<SweepCrossing> Boundary { get; init; } = [];

    public VolatilityLines? Volatility { get; init; }
}

/// <summary>Where the crash probability crosses ½, with its 95% interval.</summary>
public sealed record SweepCrossing(
    double? CriticalSigma,
    double? CriticalSigmaLow,
    double? CriticalSigmaHigh,
    CrossingStatus Status,
    double? AlsoCrashesAt
);

/// <param name="Lines">The fits at points of the other axes, each led by their values.</param>
public sealed record VolatilityLines(IReadOnlyList<VolatilityLine> Lines, int LinesLeftOut);
