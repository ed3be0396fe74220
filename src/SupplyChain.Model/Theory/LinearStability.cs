using static System.FormattableString;

namespace SupplyChain.Model.Theory;

/// <summary>
/// Tells whether an economy would stay in its stationary state without shocks, so that any crash is the shocks' doing.
/// </summary>
public static class LinearStability
{
    /// <summary>A sentence that says why an economy is outside the linearly stable region.</summary>
    /// <returns>Null inside the region. On a network that is not regular, only the lower bound on the buffer is known, and of the demand-led model nothing.</returns>
    public static string? Warning(Parameters p) =>
        p.Model switch
        {
            ModelKind.Perishable => Perishable(p),
            ModelKind.Inventory => Inventory(p),
            _ => null,
        }
            is { } reason
            ? Invariant($"kappa = {p.Kappa:G6} is outside the linearly stable region: {reason}.")
            : null;

    private static string? Perishable(Parameters p)
    {
        if (PerishableTheory.Output(p) is null)
            return Invariant(
                $"it is not below productivity·exp(−sigma²) = {PerishableTheory.Zeta(p):G4}, so there is no stationary state"
            );
        return p.Kappa <= 1 ? "it is not above 1, so firms order no more than they use and any shortfall is permanent" : null;
    }

    private static string? Inventory(Parameters p)
    {
        bool regular = p.Network is null && p.Topology == Topology.Regular;
        var state = InventoryTheory.StationaryState(p);
        if (regular && state is null)
            return Invariant($"it is not below κ* = {InventoryTheory.KappaStar(p):G4}, so there is no stationary state");
        if (p.Kappa <= InventoryTheory.KappaMin(p))
            return Invariant(
                $"it is not above κ_min = {InventoryTheory.KappaMin(p):G4}, so too little stock survives a step to keep production up"
            );
        if (!regular)
            return null;

        if (state?.Output > p.Productivity * p.Labour)
            return Invariant(
                $"it needs an output of {state?.Output:G4}, and the labour cap allows only {p.Productivity * p.Labour:G4}"
            );
        double both = Math.Max(InventoryTheory.KappaPlusModulus(p), InventoryTheory.KappaMinusModulus(p));
        if (p.Kappa >= both)
            return Invariant(
                $"from {both:G4} on, deviations grow whether supply exceeds demand or falls short, even without shocks"
            );
        if (p.Kappa >= InventoryTheory.KappaPlus(p))
            return Invariant(
                $"it is not below κ⁺ = {InventoryTheory.KappaPlus(p):G4}, so output may oscillate even without shocks"
            );
        return p.Kappa > InventoryTheory.KappaPlusModulus(p) && GrowsAcrossCones(p)
            ? Invariant(
                $"although below the paper's κ⁺ = {InventoryTheory.KappaPlus(p):G4}, output oscillates even without shocks"
            )
            : null;
    }

    // With one cone unstable, the other may or may not win back what is gained in it; fast learning tips the balance.
    // Compares a deviation's size at the same point of an early and a late cycle.
    private static bool GrowsAcrossCones(Parameters p)
    {
        const int Settling = 64,
            Steps = 512;
        ConeMatrix excessSupply = InventoryTheory.DemandLimitedCone(p),
            excessDemand = InventoryTheory.SupplyLimitedCone(p);
        double gap = 0,
            output = 1,
            first = 0,
            last = 0;
        for (int step = 0; step < Steps && Math.Abs(gap) + Math.Abs(output) > 1e-100; step++)
        {
            var cone = gap > 0 ? excessSupply : excessDemand;
            double next = cone.A * gap + cone.B * output;
            output -= cone.Omega * gap;
            if (step >= Settling && gap <= 0 && next > 0)
                (first, last) = (first == 0 ? output : first, output);
            gap = next;
        }
        return last > first;
    }
}
