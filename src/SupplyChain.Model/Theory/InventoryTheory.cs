namespace SupplyChain.Model.Theory;

/// <summary>The state in which an economy without shocks stays for ever, for each firm or link of a regular network.</summary>
/// <param name="Output">y*, what a firm produces each step.</param>
/// <param name="Stock">S*, the stock held of each input.</param>
/// <param name="Flow">X*, what is delivered along a link each step.</param>
public readonly record struct UniformState(double Output, double Stock, double Flow);

/// <summary>Closed forms for the inventory model on a regular network. A threshold that is never reached is infinite.</summary>
public static class InventoryTheory
{
    /// <summary>κ_min: with a smaller buffer, too little stock survives a step to keep production up.</summary>
    public static double KappaMin(Parameters p) => 1 / (1 - p.Psi);

    /// <summary>κ*: with a larger buffer, replacing what perishes takes more than firms can produce.</summary>
    public static double KappaStar(Parameters p) =>
        p.Psi > 0 ? (p.Productivity - p.Inputs) / (p.Inputs * p.Psi)
        : p.Productivity > p.Inputs ? double.PositiveInfinity
        : 0;

    /// <summary>κ⁺, the paper's threshold: the real part of the demand-limited cone's eigenvalues passes 1.</summary>
    public static double KappaPlus(Parameters p) => p.Productivity * (p.Omega + p.Psi) / (p.Inputs * p.Omega) - 1;

    /// <summary>κ⁻, the paper's threshold: the real part of the supply-limited cone's eigenvalues passes 1.</summary>
    public static double KappaMinus(Parameters p) =>
        (p.Productivity * (1 + p.Omega) - p.Inputs * (1 + p.Omega - p.Psi)) / (p.Inputs * (p.Omega + p.Psi - p.Psi * p.Psi));

    /// <summary>Where the modulus of the demand-limited cone's eigenvalues passes 1, so that the cone turns unstable.</summary>
    public static double KappaPlusModulus(Parameters p) => p.Productivity * p.Psi / (p.Inputs * p.Omega * (1 - p.Psi));

    /// <summary>Where the modulus of the supply-limited cone's eigenvalues passes 1, so that the cone turns unstable.</summary>
    public static double KappaMinusModulus(Parameters p) =>
        (p.Productivity / p.Inputs - 1 + p.Psi) / ((1 - p.Psi) * (p.Omega + p.Psi));

    /// <summary>The stationary state, or null where κ ≥ κ*.</summary>
    public static UniformState? StationaryState(Parameters p)
    {
        double spare = p.Productivity - p.Inputs * (1 + p.Kappa * p.Psi);
        if (!Model.StationaryState.CanSupply(p, p.Inputs))
            return null;
        double used = p.Demand / spare;
        return new(p.Productivity * used, p.Kappa * (1 - p.Psi) * used, (1 + p.Kappa * p.Psi) * used);
    }

    /// <summary>How small uniform deviations evolve while supply exceeds demand.</summary>
    public static ConeMatrix DemandLimitedCone(Parameters p) =>
        Cone(p, 1 + p.Inputs * (p.Kappa + 1) * p.Omega / p.Productivity - p.Omega - p.Psi);

    /// <summary>How small uniform deviations evolve while demand exceeds supply.</summary>
    public static ConeMatrix SupplyLimitedCone(Parameters p) =>
        Cone(
            p,
            p.Inputs
                / p.Productivity
                * (1 + p.Omega * (p.Kappa + 1 - p.Productivity / p.Inputs) - p.Psi * (1 + p.Kappa * (p.Psi - 1)))
        );

    private static ConeMatrix Cone(Parameters p, double a) =>
        new(a, 1 - p.Inputs * (1 + p.Kappa * p.Psi) / p.Productivity, p.Omega);
}
