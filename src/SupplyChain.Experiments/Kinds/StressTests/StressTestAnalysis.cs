namespace SupplyChain.Experiments.Kinds.StressTests;

/// <summary>A stress test's analysis.</summary>
/// <param name="Ranking">From the largest loss down.</param>
/// <param name="Firms">The rows so far.</param>
/// <param name="ValueOfAStep">A loss of 1 in the table's money, or in periods of work, if the request has <c>stepsPerPeriod</c>.</param>
public sealed record StressTestAnalysis(
    int Firms,
    int Crashes,
    int? ShortestTimeToSurvive,
    int? ShortestTimeToShortage,
    double? StationaryTotalOutput,
    double? ValueOfAStep,
    IReadOnlyList<FirmRisk> Ranking
)
{
    public int? ShortestTimeToLostSale { get; init; }

    /// <summary>What is true under all the request's alternatives, if it has any.</summary>
    public string? WhatHolds { get; init; }
}
