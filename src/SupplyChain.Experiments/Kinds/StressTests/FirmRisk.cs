using SupplyChain.Experiments.Results;

namespace SupplyChain.Experiments.Kinds.StressTests;

/// <summary>What the outage of one firm, sector or region costs the economy.</summary>
/// <param name="Rank">1 for the largest loss.</param>
/// <param name="Firm">The firm's label, or the sector or region.</param>
/// <param name="Number">The place of its row, which for a firm is its place in the network, from 0.</param>
/// <param name="Loss">Lost output, in steps of total stationary output. Null if the economy ran away.</param>
/// <param name="TimeToSurvive">The longest outage such that neither it nor a shorter one crashes the whole economy; null if none does.</param>
public sealed record FirmRisk(int Rank, string Firm, int Number, double? Loss, bool Crashed, int? TimeToSurvive)
{
    public string? Name { get; init; }

    /// <summary>Its share of total output.</summary>
    public double? Size { get; init; }

    /// <summary>What it cannot make while it is out, in the unit of <see cref="Loss"/>.</summary>
    public double? DirectLoss { get; init; }

    public double? LostDemand { get; init; }

    /// <summary>The step at which another firm first runs short, if the outage never ends.</summary>
    public int? TimeToShortage { get; init; }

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
                        {
                            Name = row.Text("name"),
                            Size = row.Number("size"),
                            DirectLoss = row.Number("directLoss"),
                            LostDemand = row.Number("lostDemand"),
                            TimeToShortage = (int?)row.Number("timeToShortage"),
                        }
                ),
        ];
}
