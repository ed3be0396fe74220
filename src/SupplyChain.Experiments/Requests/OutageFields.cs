namespace SupplyChain.Experiments.Requests;

/// <summary>The numbers of one of a request's outages.</summary>
public static class OutageFields
{
    public static NumberField From { get; } =
        new("from", "From step", "The first step of the outage.", new(0, 9_999_999, Whole: true), Default: 0);

    public static NumberField Steps { get; } =
        new("steps", "Steps", "How many steps the outage lasts.", new(1, 10_000_000, Whole: true));

    public static NumberField Capacity { get; } =
        new(
            "capacity",
            "Capacity",
            "The share of its stationary output that a firm can still produce during the outage.",
            new(0, 1),
            Default: 0
        );
}
