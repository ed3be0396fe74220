namespace SupplyChain.Model.Engine;

/// <summary>The options that a batch uses. Its arrays, its memory and the kernel that is compiled follow from these.</summary>
[Flags]
internal enum Features
{
    None = 0,
    Switching = 1 << 0,
    MeanOrdering = 1 << 1,
    AdaptiveBuffers = 1 << 2,
    Flows = 1 << 3,
    LostCapacity = 1 << 4,
    DemandShocks = 1 << 5,
    PriorityRationing = 1 << 6,
    FirmStatistics = 1 << 7,
    Trace = 1 << 8,

    /// <summary>Inputs with stocks or needs of their own.</summary>
    InputAttributes = 1 << 9,
    PooledInputs = 1 << 10,
    LeadTimes = 1 << 11,

    /// <summary>Finished goods, or customers who wait.</summary>
    Goods = 1 << 12,
    Backup = 1 << 13,
    Stake = 1 << 14,
    WatchedSales = 1 << 15,
}

internal static class FeatureSet
{
    public static bool HasAny(this Features features, Features wanted) => (features & wanted) != 0;

    public static Features Of(Parameters p) =>
        p.Dynamics.OwnFeatures(p)
        | If(p.Network?.Flows is not null, Features.Flows)
        | If(p.Outages.Count > 0 || Strikes(p, ShockKind.Supply), Features.LostCapacity)
        | If(Strikes(p, ShockKind.Demand), Features.DemandShocks)
        | If(p.Rationing != Rationing.Proportional, Features.PriorityRationing);

    public static Features If(bool condition, Features feature) => condition ? feature : Features.None;

    private static bool Strikes(Parameters p, ShockKind kind) =>
        p.Shocks.Any(shock => shock.Kind == kind) || p.Hazards.Any(hazard => hazard.Effect.Kind == kind);
}
