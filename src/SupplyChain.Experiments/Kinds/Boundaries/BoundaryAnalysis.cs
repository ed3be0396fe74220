using SupplyChain.Experiments.Statistics;

namespace SupplyChain.Experiments.Kinds.Boundaries;

/// <summary>A boundary search's analysis.</summary>
/// <param name="Boundary">Each row, led by its axis values.</param>
public sealed record BoundaryAnalysis(IReadOnlyList<SearchedPoint> Boundary, double FirmSteps);

/// <summary>A row of a boundary search, with the probes that it rests on.</summary>
public sealed record SearchedPoint(
    double? CriticalSigma,
    double? CriticalSigmaLow,
    double? CriticalSigmaHigh,
    string Status,
    double? AlsoCrashesAt,
    int? Runaways,
    double? SearchedUpTo,
    long? FirmSteps,
    int? Exploding,
    IReadOnlyList<CrashCount> Probes
);
