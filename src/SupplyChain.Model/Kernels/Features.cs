using SupplyChain.Model.Engine;

namespace SupplyChain.Model.Kernels;

/// <summary>The model and the options that a batch uses. Its arrays, its memory and the kernel that is compiled follow from these.</summary>
[Flags]
internal enum Features
{
    None = 0,
    Inventory = 1 << 0,
    Perishable = 1 << 1,
    DemandLed = 1 << 2,
    AnyModel = Inventory | Perishable | DemandLed,

    Switching = 1 << 3,
    MeanOrdering = 1 << 4,
    AdaptiveBuffers = 1 << 5,
    Flows = 1 << 6,
    LostCapacity = 1 << 7,
    DemandShocks = 1 << 8,
    PriorityRationing = 1 << 9,
    FirmStatistics = 1 << 10,
    Trace = 1 << 11,

    /// <summary>Inputs with stocks or needs of their own.</summary>
    InputAttributes = 1 << 12,
    PooledInputs = 1 << 13,
    LeadTimes = 1 << 14,
}

internal static class FeatureSet
{
    public static bool HasAny(this Features features, Features wanted) => (features & wanted) != 0;

    public static Features Of(Parameters p) =>
        p.Model switch
        {
            ModelKind.Inventory => Features.Inventory,
            ModelKind.Perishable => Features.Perishable,
            _ => Features.DemandLed | (p.Network is null ? Features.None : PooledInputs.Of(p.Network).Features),
        }
        | If(p.SuppliersPerInput > 1, Features.Switching)
        | If(p.Ordering == Ordering.Mean, Features.MeanOrdering)
        | If(p.HasAdaptiveBuffers, Features.AdaptiveBuffers)
        | If(p.Network?.Flows is not null, Features.Flows)
        | If(p.Outages.Count > 0 || p.Shocks.Any(shock => shock.Kind == ShockKind.Supply), Features.LostCapacity)
        | If(p.Shocks.Any(shock => shock.Kind == ShockKind.Demand), Features.DemandShocks)
        | If(p.Rationing != Rationing.Proportional, Features.PriorityRationing);

    public static Features If(bool condition, Features feature) => condition ? feature : Features.None;
}
