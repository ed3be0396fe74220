namespace SupplyChain.Model.Theory;

/// <summary>The buffer of the perishable model at which holding stock costs as much as the shortfalls that remain.</summary>
/// <remarks>As in the paper, y* is held at the given economy's value while the buffer varies.</remarks>
public static class Planner
{
    /// <summary>The expected loss in a step at a buffer of at least ϰ_c, or null without a stationary state or a walk.</summary>
    public static double? ExpectedLoss(Parameters p, double kappa, double price)
    {
        if (PerishableTheory.Output(p) is not { } output)
            return null;
        if (WorstSupplierWalk.Of(p with { Kappa = kappa }) is not { } walk)
            return null;
        double eta = Math.Max(0, walk.Eta),
            rate = eta == 0 ? 0 : 2 * eta / (walk.StepSpread * walk.StepSpread);
        return output * price / (1 + rate) * Math.Exp(-rate * (Math.Log(kappa) + p.Sigma * p.Sigma));
    }

    /// <summary>
    /// ϰ*, which is ϰ_c itself where even that buffer costs more than a step's sales. Null without a stationary state.
    /// </summary>
    /// <param name="p">The economy.</param>
    /// <param name="holdingCost">C, the cost of a unit of buffer in each step; above 0.</param>
    /// <param name="price">P, the loss on each unit not produced; above 0.</param>
    public static double? Buffer(Parameters p, double holdingCost, double price)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(holdingCost);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(price);
        if (PerishableTheory.Output(p) is not { } output)
            return null;

        // The loss never exceeds y*·P, which bounds the root.
        double low = PerishableTheory.CriticalKappa(p),
            high = Math.Min(output * price / holdingCost, 1e150);
        while (high > low * (1 + 1e-14))
        {
            double middle = Math.Sqrt(low * high);
            if (ExpectedLoss(p, middle, price) > holdingCost * middle)
                low = middle;
            else
                high = middle;
        }
        return low;
    }
}
