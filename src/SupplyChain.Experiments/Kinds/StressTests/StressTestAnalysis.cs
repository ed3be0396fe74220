namespace SupplyChain.Experiments.Kinds.StressTests;

/// <summary>A stress test's analysis.</summary>
/// <param name="Ranking">From the largest loss down.</param>
public sealed record StressTestAnalysis(
    int Firms,
    int Crashes,
    int? ShortestTimeToSurvive,
    double? StationaryTotalOutput,
    IReadOnlyList<FirmRisk> Ranking
);
