namespace SupplyChain.Experiments.Requests;

/// <summary>How a request writes the parameter <c>stake</c>.</summary>
public static class StakeFields
{
    public static ChoiceField Of { get; } =
        new(
            "of",
            "What counts",
            "Value added counts each sale once. Sales and output count it again at every stage that it passes.",
            ["valueAdded", "sales", "margin", "jobs"]
        )
        {
            Shown = ["value added", "sales", "margin", "jobs"],
        };

    public static FirmsField Firms { get; } =
        new("firms", "Firms that count", "The firms whose lost sales count, such as a company's own, if not all.")
        {
            IsOptional = true,
        };

    public static GroupField Group { get; } =
        new("stake", "Stake", StructuredParameters.Stake.Help, [Of, Firms]) { IsOptional = true };

    internal static Stake? Read(ObjectReader parameters, FieldReader reader) =>
        reader.Read([Group], parameters) is var values && values[Group] is not null
            ? new((StakeKind)values[Of]!) { Firms = (IReadOnlyList<int>?)values[Firms] }
            : null;

    internal static void Write(Parameters economy, JsonObject parameters)
    {
        if (economy.Stake is { } stake)
            new FieldValues
            {
                [Group] = true,
                [Of] = (int)stake.Of,
                [Firms] = stake.Firms,
            }.WriteTo(parameters, [Group], economy.Network);
    }
}
