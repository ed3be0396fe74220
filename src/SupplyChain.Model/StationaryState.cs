using static System.FormattableString;

namespace SupplyChain.Model;

/// <summary>The shock-free state y* in which every replica starts.</summary>
public static class StationaryState
{
    // Leaves room for a runaway to be seen before a double overflows.
    private const double LargestOutput = 1e100;

    /// <summary>A sentence that gives the bound which the economy breaks, or null if it has a stationary state.</summary>
    public static string? WhyNone(Parameters p) => WhyNone(p, CancellationToken.None);

    /// <summary>Y*, the sum of all firms' stationary output.</summary>
    /// <exception cref="ArgumentException">There is no stationary state.</exception>
    public static double TotalOutput(Parameters p) =>
        WhyNone(p) is { } why ? throw new ArgumentException(why, nameof(p)) : Total(p, CancellationToken.None);

    internal static string? WhyNone(Parameters p, CancellationToken cancellation) =>
        BrokenBound(p) is { } bound
            ? $"There is no stationary state: {bound}."
            : Total(p, cancellation) switch
            {
                > 0 and < LargestOutput => null,
                0 => "There is no stationary state: no firm of the network has any output.",
                _ => "There is no stationary state: total output would be above 1e100.",
            };

    internal static double Total(Parameters p, CancellationToken cancellation) =>
        StationaryFlows.Of(p)?.TotalOutput
        ?? (
            p.Network is null
                ? p.Firms * MeanOutput(p)
                : p.Demand * Graph.Of(p.Network).Leontief.Solve(InputPerOutput(p), cancellation).Sum()
        );

    internal static double TotalFinalDemand(Parameters p) => StationaryFlows.Of(p)?.TotalDemand ?? p.Demand * p.FirmCount;

    /// <summary>Mean y* on a random network. It needs only that every firm has K suppliers, so it holds with hubs too.</summary>
    internal static double MeanOutput(Parameters p) =>
        p.Model == ModelKind.Perishable
            ? Zeta(p) * p.Demand / (Zeta(p) - p.Kappa)
            : p.Productivity * p.Demand / (p.Productivity - p.Inputs * Replacement(p));

    internal static double Zeta(Parameters p) => p.Productivity * WideMath.Exp(-p.Sigma * p.Sigma);

    /// <summary>1 + κψ: what a firm buys for each unit that it uses, the rest making up for perished stock.</summary>
    internal static double Replacement(Parameters p) => p.Model == ModelKind.DemandLed ? 1 : 1 + p.Kappa * p.Psi;

    internal static double InputPerOutput(Parameters p) => Replacement(p) / p.Productivity;

    // The margin puts a kappa typed as the bound itself outside, whichever way the product rounds.
    internal static bool CanSupply(Parameters p, double degree) => degree * Replacement(p) < p.Productivity * (1 - 1e-13);

    private static string? BrokenBound(Parameters p)
    {
        if (p.Model == ModelKind.Perishable)
        {
            if (p.Kappa < Zeta(p))
                return null;
            return Invariant($"kappa must be below productivity × exp(−sigma²) = {Zeta(p):G6}, but is {p.Kappa}");
        }
        if (p.Network?.Flows is not null)
            return null;

        double degree = p.Network is null ? p.Inputs : Graph.Of(p.Network).Leontief.Radius;
        if (CanSupply(p, degree))
            return null;
        return p.Productivity > degree && p.Psi > 0 && p.Model == ModelKind.Inventory
            ? Invariant($"kappa must be below {(p.Productivity - degree) / (degree * p.Psi):G6}, but is {p.Kappa}")
            : Invariant($"productivity must be above {degree * Replacement(p):G6}, but is {p.Productivity}");
    }
}
