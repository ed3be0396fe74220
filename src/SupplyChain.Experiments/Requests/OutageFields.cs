namespace SupplyChain.Experiments.Requests;

/// <summary>The fields of one of a request's outages.</summary>
public static class OutageFields
{
    public static FirmsField Firms { get; } =
        new("firms", "Firms", "The firms that are out: labels, numbers from 0 on a random network, or {sector, region}.");

    public static NumberField From { get; } =
        new("from", "From step", "The first step of the outage.", new(0, 9_999_999, Whole: true), Default: 0);

    public static NumberField Steps { get; } =
        new("steps", "Steps", "How many steps the outage lasts.", new(1, 10_000_000, Whole: true));

    public static NumberField Capacity { get; } =
        new(
            "capacity",
            "Capacity left",
            "The share of its stationary output that a firm can still produce during the outage.",
            new(0, 1),
            Default: 0
        )
        {
            IsShare = true,
        };
}

internal sealed class OutageList() : ListParameter("outages")
{
    public override IReadOnlyList<RequestField> Fields =>
        [OutageFields.Firms, OutageFields.From, OutageFields.Steps, OutageFields.Capacity];

    public override JsonObject Suggest(Parameters economy) =>
        new()
        {
            ["firms"] = economy.Network is null ? "0" : "",
            ["from"] = economy.Steps / 10,
            ["steps"] = 10,
        };

    internal override IEnumerable<FieldValues> EntriesOf(Parameters economy) =>
        economy.Outages.Select(outage => new FieldValues
        {
            [OutageFields.Firms] = outage.Firms,
            [OutageFields.From] = (double)outage.From,
            [OutageFields.Steps] = (double)outage.Steps,
            [OutageFields.Capacity] = outage.Capacity,
        });

    internal override Parameters With(Parameters economy, IEnumerable<FieldValues> entries) =>
        economy with
        {
            Outages =
            [
                .. entries.Select(entry => new Outage(
                    (IReadOnlyList<int>)entry[OutageFields.Firms]!,
                    entry.Whole(OutageFields.From),
                    entry.Whole(OutageFields.Steps),
                    entry.Number(OutageFields.Capacity)
                )),
            ],
        };
}
