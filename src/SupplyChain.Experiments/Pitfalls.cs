using SupplyChain.Model.Theory;

namespace SupplyChain.Experiments;

/// <summary>Valid settings whose results are easily misread. Each gives its warning, or null.</summary>
internal static class Pitfalls
{
    /// <summary>Plans warn of cells without a stationary state themselves.</summary>
    public static string? Instability(Parameters p) =>
        p.Network is null && StationaryState.WhyNone(p) is not null ? null : LinearStability.Warning(p);

    public static string? UnfinishedRamp(Parameters p) =>
        p.RampSteps > p.Steps
            ? Invariant($"rampSteps = {p.RampSteps} is more than steps = {p.Steps}, so shocks never reach sigma.")
            : null;

    public static string? RampAfterBurnIn(Parameters p) =>
        p.RampSteps > 1 && p.RampSteps >= p.EffectiveBurnIn
            ? Invariant(
                $"rampSteps = {p.RampSteps} is not below burnIn = {p.EffectiveBurnIn}, so the settled figures take the ramp for volatility and skewness. Set burnIn well past it."
            )
            : null;

    public static string? Herding(Parameters p) =>
        MayHerd(p)
            ? "With alternative suppliers, orders herd onto large firms. That can crash an economy with small shocks which survives larger ones."
            : null;

    public static bool MayHerd(Parameters p) => p is { Model: ModelKind.Inventory, SuppliersPerInput: > 1, RewireRate: > 0 };
}
