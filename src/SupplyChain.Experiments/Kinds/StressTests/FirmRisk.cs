namespace SupplyChain.Experiments.Kinds.StressTests;

/// <summary>What the outage of one firm, sector or region costs the economy.</summary>
/// <param name="Rank">1 for the largest loss.</param>
/// <param name="Firm">The firm's label, or the sector or region.</param>
/// <param name="Number">The place of its row, from 0. If every firm goes out alone, that is its place in the network.</param>
/// <param name="Loss">What is lost, in steps of the normal amount. Null if the economy ran away.</param>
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

    /// <summary>A planner's time to survive: the longest outage that loses no sale. Null if none that was tried loses one.</summary>
    public int? TimeToLostSale { get; init; }

    /// <summary>Whether any outage that was tried loses a sale. Null if that was not looked for.</summary>
    public bool? LosesASale { get; init; }

    public int? TimeToRecover { get; init; }

    /// <summary>Whether it is back before a sale is lost. Null if that is not known.</summary>
    public bool? RecoversInTime { get; init; }

    /// <summary>The loss under each of the request's alternatives, if it has any.</summary>
    public IReadOnlyList<double?>? LossUnder { get; init; }

    public RankSpread? Spread { get; init; }

    /// <summary>A stress test's rows, from the largest loss down.</summary>
    /// <param name="shown">Changes each loss first.</param>
    internal static IReadOnlyList<FirmRisk> Ranking(IEnumerable<Row> rows, int alternatives, Func<double?, double?> shown) =>
        [
            .. rows.OrderByDescending(row => shown(row.Number("loss")))
                .Select(
                    (row, place) =>
                        new FirmRisk(
                            place + 1,
                            row.Text("firm") ?? "",
                            (int)row.Index,
                            shown(row.Number("loss")),
                            row.Flag("crashed"),
                            (int?)row.Number("timeToSurvive")
                        )
                        {
                            Name = row.Text("name"),
                            Size = row.Number("size"),
                            DirectLoss = row.Number("directLoss"),
                            LostDemand = shown(row.Number("lostDemand")),
                            TimeToShortage = (int?)row.Number("timeToShortage"),
                            TimeToLostSale = (int?)row.Number("timeToLostSale"),
                            LosesASale = (bool?)row["losesASale"],
                            TimeToRecover = (int?)row.Number("timeToRecover"),
                            RecoversInTime = (bool?)row["recoversInTime"],
                            LossUnder =
                                alternatives == 0
                                    ? null
                                    :
                                    [
                                        .. Enumerable
                                            .Range(0, alternatives)
                                            .Select(at => shown(row.Number(AlternativesField.ColumnOf(at)))),
                                    ],
                        }
                ),
        ];
}
