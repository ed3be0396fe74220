using SupplyChain.Model.DemandLed;

namespace SupplyChain.Model.Studies;

/// <summary>The loss that a plan lowers, as a weight for each firm.</summary>
/// <param name="WeightOf">The weights of the firm in a position, as shares of total output.</param>
/// <param name="Normal">The normal amount of which the loss counts steps, in the table's unit.</param>
/// <param name="Of">The same loss as the engine measures it.</param>
internal sealed record Objective(
    Func<FlatNetwork, int, LossWeights> WeightOf,
    Func<FlatNetwork, double> Normal,
    Func<ReplicaResult, double?> Of
)
{
    public static Objective LostOutput { get; } =
        new((flat, firm) => new(flat.Size[firm], 0), flat => flat.World.Flows!.TotalOutput, result => result.LostOutput);

    public static Objective LostDemand { get; } =
        new((flat, firm) => new(0, flat.Size[firm]), flat => flat.World.Flows!.TotalDemand, result => result.LostDemand);

    public static Objective LostStake(double total) =>
        new(
            (flat, firm) => new(0, 0, flat.StakeShare[firm] * total / flat.World.Flows!.TotalOutput),
            _ => total,
            result => result.LostStake
        );
}
