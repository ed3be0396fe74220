using SupplyChain.Experiments.Results;

namespace SupplyChain.Experiments.Kinds.StressTests;

/// <summary>What one firm's outage costs the economy.</summary>
/// <param name="Rank">1 for the largest loss.</param>
/// <param name="Number">The firm's place in its network, from 0.</param>
/// <param name="Loss">Lost output, in steps of total stationary output. Null if the economy ran away.</param>
/// <param name="TimeToSurvive">The longest outage such that neither it nor a shorter one crashes; null if none does.</param>
public sealed record FirmRisk(int Rank, string Firm, int Number, double? Loss, bool Crashed, int? TimeToSurvive)
{
    /// <summary>A stress test's rows, from the largest loss down.</summary>
    public static IReadOnlyList<FirmRisk> Ranking(IEnumerable<Row> rows) =>
        [
            .. rows.OrderByDescending(row => row.Number("loss"))
                .Select(
                    (row, place) =>
                        new FirmRisk(
                            place + 1,
                            row.Text("firm") ?? "",
                            (int)row.Index,
                            row.Number("loss"),
                            row.Flag("crashed"),
                            (int?)row.Number("timeToSurvive")
                        )
                ),
        ];
}
