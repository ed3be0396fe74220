using SupplyChain.Experiments.Results;
using SupplyChain.Experiments.Statistics;

namespace SupplyChain.Dashboard.Boundaries;

internal static class BoundaryText
{
    /// <summary>The critical σ, with one digit more than the search resolves.</summary>
    public static string Estimate(Row? row, double tolerance) =>
        row?.Number("criticalSigma") is { } sigma
            ? Format.Number(Math.Round(sigma, (int)Math.Ceiling(-Math.Log10(tolerance) - 1e-9) + 1), digits: 8)
            : Format.Missing;

    /// <summary>Why the economy is not simply safe below its critical σ, if it is not.</summary>
    public static string Caveat(Crossing crossing) =>
        Cautions.Sentences(
            crossing.AlsoCrashesAt is { } sigma
                ? $"Most economies also crash with smaller shocks, as at σ = {Format.Number(sigma, 7)}."
                : null,
            crossing.SurvivorsExplode ? Cautions.ExplosionMeaning : null
        );

    /// <summary>A point's interval, or why it has no critical σ.</summary>
    public static string Remark(Row? row, bool isActive) =>
        row?.Text("status") switch
        {
            null => isActive ? "Not found yet" : "Not searched",
            "alwaysCrashes" => "No crossing: most crash even without shocks",
            "neverCrashes" => $"No crossing: fewer than half crash up to σ = {Format.Number(row.Number("searchedUpTo"), 7)}",
            "noStationaryState" => "No stationary state",
            _ => (row.Number("criticalSigmaLow"), row.Number("criticalSigmaHigh")) switch
            {
                ({ } low, { } high) => $"{Format.Number(low, 7)} to {Format.Number(high, 7)}",
                ({ } low, null) => $"Above {Format.Number(low, 7)}",
                (null, { } high) => $"Below {Format.Number(high, 7)}",
                _ => "Too few replicas for an interval",
            },
        };
}
