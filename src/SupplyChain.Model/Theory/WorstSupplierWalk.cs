using MathNet.Numerics;
using MathNet.Numerics.RootFinding;

namespace SupplyChain.Model.Theory;

/// <summary>The gap φ = −ln r by which a firm's worst supplier lags: a walk with Gumbel steps, reflected at 0.</summary>
/// <param name="Eta">η, the pull towards 0 in each step.</param>
/// <param name="Scale">σ/√ln K, the scale of the Gumbel steps.</param>
public readonly record struct WorstSupplierWalk(double Eta, double Scale)
{
    /// <summary>The walk of a perishable economy, or null without shocks, a buffer or a transition.</summary>
    public static WorstSupplierWalk? Of(Parameters p) =>
        p.Sigma > 0 && p.Kappa > 0 && PerishableTheory.HasTransition(p)
            ? new(PerishableTheory.Eta(p), p.Sigma * PerishableTheory.Damping(p) / Math.Sqrt(Math.Log(p.Inputs)))
            : null;

    /// <summary>Γ, the standard deviation of a step.</summary>
    public double StepSpread => Math.PI * Scale / Math.Sqrt(6);

    /// <summary>B = 2η/Γ², the rate at which the tail of φ decays close to the transition. Null where the walk escapes.</summary>
    public double? TailRate => Eta > 0 ? 2 * Eta / (StepSpread * StepSpread) : null;

    /// <summary>The rate at which the tail decays at any distance from the transition: the B for which E exp(B·step) = 1.</summary>
    public double? ExactTailRate
    {
        get
        {
            if (Eta <= 0)
                return null;
            double pull = Eta / Scale;
            // Here the two rates agree to five digits, and the logarithm of Γ(1 − x) would have fewer.
            if (pull < 1e-5)
                return TailRate;
            double Excess(double x) => SpecialFunctions.GammaLn(1 - x) / x - Constants.EulerMascheroni - pull;
            const double Largest = 1 - 1e-15;
            return (Excess(Largest) <= 0 ? 1 : Brent.FindRoot(Excess, 1e-6, Largest, 1e-10, 200)) / Scale;
        }
    }

    /// <summary>A path from φ = 0, without end.</summary>
    public IEnumerable<double> Path(Random random)
    {
        for (double gap = 0; ;)
        {
            yield return gap;
            double gumbel = -Math.Log(-Math.Log(Math.Max(random.NextDouble(), double.Epsilon)));
            gap = Math.Max(0, gap - Eta + Scale * (gumbel - Constants.EulerMascheroni));
        }
    }
}
