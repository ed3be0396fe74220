using static System.FormattableString;

namespace SupplyChain.Model;

/// <summary>Something wrong with one parameter.</summary>
/// <param name="Name">The parameter's name in <see cref="ParameterCatalog"/>.</param>
/// <param name="Message">A sentence that names the parameter and says what is allowed.</param>
public sealed record ParameterFault(string Name, string Message);

/// <summary>Checks an economy before it is simulated.</summary>
public static class ParameterRules
{
    private const double MostSingleStock = 100_000;

    /// <summary>Every value out of range, every value that would have no effect, and every conflict between values.</summary>
    public static IEnumerable<ParameterFault> Check(Parameters parameters) =>
        OutOfRange(parameters).Concat(Ignored(parameters)).Concat(Conflicts(parameters));

    /// <summary>The conflicts between values that are each within their own range.</summary>
    internal static IEnumerable<ParameterFault> Conflicts(Parameters p)
    {
        if (p.Network is null && p.Firms <= p.Inputs)
            yield return new(
                "firms",
                Invariant($"firms must be greater than inputs: at least {p.Inputs + 1}, but is {p.Firms}.")
            );
        if (p.EffectiveBurnIn >= p.Steps)
            yield return new("burnIn", Invariant($"burnIn must be below steps: from 0 to {p.Steps - 1}, but is {p.BurnIn}."));

        double kappaMin = Theory.InventoryTheory.KappaMin(p);
        if (p.HasAdaptiveBuffers && p.KappaMax < kappaMin)
            yield return new(
                "kappaMax",
                Invariant($"kappaMax must be at least 1/(1 − psi) = {kappaMin:G6}, but is {p.KappaMax}.")
            );

        foreach (
            var (name, steps) in (IEnumerable<(string, double)>)
                [("resourcingSteps", p.ResourcingSteps), ("firingSteps", p.FiringSteps)]
        )
        {
            if (steps is > 0 and < 1)
                yield return new(name, Invariant($"{name} must be at least 1, or 0 for never, but is {steps}."));
        }

        if (
            p.Precision == Precision.Single
            && TooMuchForSingle(p.Kappa * (p.Model == ModelKind.DemandLed ? p.StockScale : 1)) is { } why
        )
            yield return new("precision", why);

        foreach (var parameter in ParameterCatalog.Structures)
        {
            foreach (string fault in parameter.Faults(p).Distinct())
                yield return new(parameter.Name, fault);
        }
    }

    internal static string? TooMuchForSingle(double stock) =>
        stock > MostSingleStock
            ? Invariant(
                $"precision must be double for a stock of {stock:#,0.#} steps: single loses a step's use in the rounding of more than {MostSingleStock:#,0}."
            )
            : null;

    private static IEnumerable<ParameterFault> OutOfRange(Parameters p) =>
        from parameter in ParameterCatalog.Numbers
        let value = parameter.Get(p)
        where value is { } given && !parameter.Range.Contains(given)
        select new ParameterFault(parameter.Name, Invariant($"{parameter.Name} must be {parameter.Range}, but is {value}."));

    // Only what selects another kernel: the rest is read nowhere, so a sweep may vary it in cells that have no use for it.
    private static IEnumerable<ParameterFault> Ignored(Parameters p)
    {
        (string Name, bool InUse)[] options =
        [
            .. ParameterCatalog.Structures.Select(parameter =>
                (parameter.Name, parameter.WhyUnused(p) is not null && parameter.IsGiven(p))
            ),
            ("ordering", p.Ordering != Ordering.Realised),
            ("topology", p.Topology != Topology.Regular),
            ("labour", p.Labour is not null),
            ("suppliersPerInput", p.SuppliersPerInput > 1),
            ("trim", p.Trim > 0),
            ("fear", p.Fear > 0),
        ];
        foreach (var (name, _) in options.Where(option => option.InUse))
        {
            if (ParameterCatalog.Find(name)!.WhyUnused(p) is { } why)
                yield return Unused(name, why);
        }
    }

    /// <summary>The fault for a parameter that the economy has no use for.</summary>
    internal static ParameterFault Unused(string name, string reason) => new(name, $"{name} has no use here: {reason}.");
}
