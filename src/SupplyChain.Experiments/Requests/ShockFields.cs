namespace SupplyChain.Experiments.Requests;

/// <summary>The fields of one of a request's shocks.</summary>
public static class ShockFields
{
    private static readonly ValueRange Duration = new(0, 10_000_000, Whole: true);

    public static ChoiceField Kind { get; } =
        new("kind", "Strikes", "Whether firms lose capacity, or final demand changes.", ["supply", "demand"], HasDefault: false)
        {
            Shown = ["Supply", "Final demand"],
        };

    public static FirmsField Firms { get; } =
        new("firms", "Firms", "The firms that it strikes: labels, or {sector, region}. Without it, all.") { IsOptional = true };

    public static NumberByFirmField Size { get; } =
        new(
            "size",
            "Size",
            "The share of capacity that is lost, or the change in final demand, which is negative for a fall. Each firm may have its own.",
            ShockSizes.Of(ShockKind.Demand)
        )
        {
            IsShare = true,
        };

    public static NumberField Scale { get; } =
        new("scale", "Scale", "Multiplies every size.", new(0, ShockSizes.MostScale), Default: 1) { Topic = Topic.Rare };

    public static NumberField From { get; } = OutageFields.From with { Help = "The first step of the shock." };

    public static NumberField Onset { get; } =
        new("onset", "Steps to set in", "The steps over which it grows to full strength.", Duration, Default: 0);

    public static NumberField Steps { get; } =
        new("steps", "Steps in full", "How many steps it lasts at full strength.", Duration);

    public static NumberField Recovery { get; } =
        new("recovery", "Steps to recover", "The steps over which it fades.", Duration, Default: 0);

    public static ChoiceField Curve { get; } =
        new("curve", "Recovers", "Whether it fades evenly, mostly early or mostly late.", ["linear", "early", "late"])
        {
            Shown = ["evenly", "mostly early", "mostly late"],
        };

    public static NumberField Remains { get; } =
        new("remains", "Share that remains", "The share of its strength that stays for good.", new(0, 1), Default: 0)
        {
            IsShare = true,
        };
}

internal sealed class ShockList() : ListParameter("shocks")
{
    public override IReadOnlyList<RequestField> Fields =>
        [
            ShockFields.Kind,
            ShockFields.Firms,
            ShockFields.Size,
            ShockFields.Scale,
            ShockFields.From,
            ShockFields.Onset,
            ShockFields.Steps,
            ShockFields.Recovery,
            ShockFields.Curve,
            ShockFields.Remains,
        ];

    public override JsonObject Suggest(Parameters economy) =>
        new()
        {
            ["kind"] = "supply",
            ["size"] = "50%",
            ["from"] = economy.Steps / 36,
            ["steps"] = Math.Max(1, economy.Steps / 12),
            ["recovery"] = economy.Steps / 6,
        };

    internal override IEnumerable<FieldValues> EntriesOf(Parameters economy) =>
        economy.Shocks.Select(shock => new FieldValues
        {
            [ShockFields.Kind] = (int)shock.Kind,
            [ShockFields.Firms] = shock.Sizes is null ? shock.Firms : null,
            [ShockFields.Size] = shock.Sizes is null ? shock.Size : new NumbersByFirm(shock.Firms!, shock.Sizes),
            [ShockFields.Scale] = shock.Scale,
            [ShockFields.From] = (double)shock.From,
            [ShockFields.Onset] = (double)shock.Onset,
            [ShockFields.Steps] = (double)shock.Steps,
            [ShockFields.Recovery] = (double)shock.Recovery,
            [ShockFields.Curve] = (int)shock.Curve,
            [ShockFields.Remains] = shock.Remains,
        });

    internal override Parameters With(Parameters economy, IEnumerable<FieldValues> entries) =>
        economy with
        {
            Shocks =
            [
                .. from entry in entries
                let own = entry[ShockFields.Size] as NumbersByFirm
                select new Shock((ShockKind)entry[ShockFields.Kind]!, entry.Whole(ShockFields.Steps))
                {
                    Firms = own?.Firms ?? (IReadOnlyList<int>?)entry[ShockFields.Firms],
                    Size = entry[ShockFields.Size] as double? ?? 0,
                    Sizes = own?.Numbers,
                    Scale = entry.Number(ShockFields.Scale),
                    From = entry.Whole(ShockFields.From),
                    Onset = entry.Whole(ShockFields.Onset),
                    Recovery = entry.Whole(ShockFields.Recovery),
                    Curve = (RecoveryCurve)entry[ShockFields.Curve]!,
                    Remains = entry.Number(ShockFields.Remains),
                },
            ],
        };

    private protected override void Check(FieldValues entry, ObjectReader given)
    {
        if (
            entry[ShockFields.Size] is NumbersByFirm own
            && entry[ShockFields.Firms] is IReadOnlyList<int> firms
            && !firms.ToHashSet().SetEquals(own.Firms)
        )
            given.Refuse(ShockFields.Firms.Name, "are not the firms that size names. Leave firms out, or give one size for all.");
    }
}
