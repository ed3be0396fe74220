namespace SupplyChain.Experiments.Requests;

/// <summary>How a request writes the parameter <c>hazards</c>.</summary>
internal sealed class HazardList() : ListParameter("hazards")
{
    private static readonly NameField Called = new("name", "Name", "What to call it, such as \"Plant failure\".")
    {
        IsOptional = true,
    };
    private static readonly FirmsField Firms = ShockFields.Firms with
    {
        Help = "Who is exposed: labels, or {sector, region}. Without it, all.",
    };
    private static readonly ChoiceField By =
            new(
                "by",
                "Strikes together",
                "Each firm, sector or region on its own, or all at once.",
                ["firm", "sector", "region", "all"]
            )
            {
                Shown = ["each firm", "each sector", "each region", "all at once"],
            },
        Kind = ShockFields.Kind with { Label = "Hits", HasDefault = true };
    private static readonly NumberField Rate =
            new(
                "rate",
                "Events in a period",
                "The mean number of events for each of those, in hazardSteps. By firm, it defaults to the firm's failureRate.",
                ShockSizes.Rate
            )
            {
                IsOptional = true,
            },
        Steps =
            new(
                "steps",
                "Usual steps",
                "The median length of an event. By firm, it defaults to the firm's timeToRecover.",
                new(0, 10_000_000, ExcludesMin: true)
            )
            {
                IsOptional = true,
            },
        Spread =
            new(
                "spread",
                "Spread of lengths",
                "One event in ten lasts more than this many times the median.",
                ShockSizes.Spread,
                Default: 1
            ),
        Size =
            new(
                "size",
                "Size",
                "The share of capacity that is lost, or the change in final demand.",
                ShockSizes.Of(ShockKind.Demand),
                Default: 1
            )
            {
                IsShare = true,
            };

    public override IReadOnlyList<RequestField> Fields =>
        [Called, Firms, By, Rate, Steps, Spread, Kind, Size, ShockFields.Onset, ShockFields.Recovery, ShockFields.Curve];

    /// <summary>What to call the hazard in that place.</summary>
    public static string NameOf(Parameters economy, int place) =>
        economy.Hazards[place].Name ?? $"Hazard {Format.Count(place + 1)}";

    public override JsonObject Suggest(Parameters economy) =>
        economy.Network?.FirmAttributes is { FailureRate: not null, TimeToRecover: not null }
            ? new() { ["name"] = "Plant failure", ["spread"] = 2.5 }
            : new()
            {
                ["name"] = "Plant failure",
                ["rate"] = 0.02,
                ["steps"] = 30,
                ["spread"] = 2.5,
            };

    /// <summary>"Each firm stops once in 50 years, usually for 30 days."</summary>
    public override string? Describe(JsonObject entry, Parameters economy, Units units)
    {
        double? Number(NumberField field) =>
            Format.TryParse(entry[field.Name]?.ToString(), out double value) ? value : field.Default;
        string by = entry[By.Name]?.ToString() ?? "firm",
            period = units.PeriodOf(economy.HazardSteps),
            exposed = entry[Firms.Name] is null ? "" : "chosen ",
            who = by == "all" ? $"Every {exposed}firm at once" : $"Each {exposed}{by}",
            what = entry[Kind.Name]?.ToString() == "demand" ? $"sees final demand change by {Format.Percent(Number(Size))}"
            : Number(Size) == 1 ? "stops"
            : $"loses {Format.Percent(Number(Size))} of its capacity",
            howOften = Number(Rate) switch
            {
                null => "as often as its failure rate says",
                <= 0 => "never",
                < 1 and var rate => $"once in {Format.Number(1 / rate, 2)} {period}s",
                var rate => $"{Format.Number(rate, 2)} times a {period}",
            },
            howLong = Number(Steps) is { } steps ? $"{Format.Number(steps)} {units.Say("steps")}" : "its time to recover";
        return $"{who} {what} {howOften}, "
            + (
                Number(Spread) is > 1 and var spread
                    ? $"usually for {howLong}, and one time in ten for over {Format.Number(spread)} times as long."
                    : $"for {howLong}."
            );
    }

    internal override IEnumerable<FieldValues> EntriesOf(Parameters economy) =>
        economy.Hazards.Select(hazard => new FieldValues
        {
            [Called] = hazard.Name,
            [Firms] = hazard.Firms,
            [By] = (int)hazard.By,
            [Rate] = hazard.Rate,
            [Steps] = hazard.Steps,
            [Spread] = hazard.Spread,
            [Kind] = (int)hazard.Effect.Kind,
            [Size] = hazard.Effect.Size,
            [ShockFields.Onset] = (double)hazard.Effect.Onset,
            [ShockFields.Recovery] = (double)hazard.Effect.Recovery,
            [ShockFields.Curve] = (int)hazard.Effect.Curve,
        });

    internal override Parameters With(Parameters economy, IEnumerable<FieldValues> entries) =>
        economy with
        {
            Hazards =
            [
                .. entries.Select(entry => new Hazard
                {
                    Name = (string?)entry[Called],
                    Firms = (IReadOnlyList<int>?)entry[Firms],
                    By = (HazardBy)entry[By]!,
                    Rate = (double?)entry[Rate],
                    Steps = (double?)entry[Steps],
                    Spread = entry.Number(Spread),
                    Effect = new((ShockKind)entry[Kind]!, 1)
                    {
                        Size = entry.Number(Size),
                        Onset = entry.Whole(ShockFields.Onset),
                        Recovery = entry.Whole(ShockFields.Recovery),
                        Curve = (RecoveryCurve)entry[ShockFields.Curve]!,
                    },
                }),
            ],
        };

    private protected override void Check(FieldValues entry, ObjectReader given)
    {
        if (entry[Rate] is 0.0)
            given.Refuse(Rate.Name, "is 0, so the hazard can strike nobody. Give a rate above 0, or leave the hazard out.");
    }
}
