using SupplyChain.Model.Theory;

namespace SupplyChain.Experiments.Theory;

/// <summary>The buffers at which the inventory model changes its behaviour. JSON has null for one that is never reached.</summary>
public sealed record Thresholds(
    double? KappaMin,
    double? KappaStar,
    double? KappaPlus,
    double? KappaMinus,
    double? KappaPlusModulus,
    double? KappaMinusModulus
)
{
    public static Thresholds Of(Parameters p) =>
        new(
            InventoryTheory.KappaMin(p),
            InventoryTheory.KappaStar(p),
            InventoryTheory.KappaPlus(p),
            InventoryTheory.KappaMinus(p),
            InventoryTheory.KappaPlusModulus(p),
            InventoryTheory.KappaMinusModulus(p)
        );
}
