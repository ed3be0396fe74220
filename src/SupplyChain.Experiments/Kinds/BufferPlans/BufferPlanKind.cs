using SupplyChain.Experiments.Kinds.StressTests;

namespace SupplyChain.Experiments.Kinds.BufferPlans;

public sealed class BufferPlanKind : ExperimentKind
{
    public static NumbersField Budgets { get; } =
        new(
            "budgets",
            "Budgets",
            "The extra stock that each plan may buy, as a share of what its holders have today: 0.02 is 2% more.",
            new(0, 100),
            MaxCount: 20,
            Default: [0.01, 0.02, 0.05, 0.1]
        )
        {
            IsShare = true,
        };

    /// <summary>By <see cref="Model.Lever"/>.</summary>
    public static IReadOnlyList<NumberField> Prices { get; } =
    [
        Price(Lever.Stock, "What it costs to hold for a period, as a share of its value, such as 25%."),
        Price(Lever.OutputStock, "What they cost to hold for a period, as a share of their value, such as 25%."),
        Price(Lever.Backup, "What one costs for a period, as a share of the flow that it covers, such as 2%."),
        Price(Lever.SpareCapacity, "What it costs for a period, as a share of the value that it could add, such as 5%."),
    ];

    public static GroupField Levers { get; } =
        new(
            "levers",
            "Levers",
            "What may be bought, each at its price. Without it, a plan buys input stock for its budgets.",
            Prices
        )
        {
            IsOptional = true,
        };

    public static NumbersField Spends { get; } =
        new(
            "spends",
            "Spends",
            "With prices for levers: the money that each plan may cost for a period, in place of budgets.",
            new(0, 1e30),
            MaxCount: 20
        )
        {
            IsOptional = true,
        };

    public static NumberField Tail { get; } =
        new(
            "tail",
            "Worst share to lower",
            "With levers: 5% lowers the mean loss of the worst 5% of replicas, and not that of all.",
            new(0.001, 1)
        )
        {
            IsOptional = true,
            IsShare = true,
        };

    public static GroupField Outage { get; } =
        StressTestKind.Outage with
        {
            Help =
                "The outage that each firm gets in turn, from step 0. Without it, the plans are made for the parameters' own shocks and sigma.",
            IsOptional = true,
        };

    public static FirmsField Holders { get; } =
        new(
            "holders",
            "Firms that may buy",
            "The firms that may hold more. By default they are the firms that count, or else all. A budget is a share of their own stock.",
            "the firms that count"
        )
        {
            IsOptional = true,
        };

    public static NumberField Replicas { get; } =
        RequestField.Replicas with
        {
            Help = "With hazards or sigma above 0: the replicas that losses are reported on. The search sees others.",
            DefaultFor = economy => economy.Hazards.Count > 0 ? 10_000 : null,
            HasUseIn = economy => economy.IsRandom,
        };

    public static NumberField HoldingCost { get; } =
        new(
            "holdingCost",
            "Holding cost",
            "What stock costs to hold for a year, as a share of its value: 0.2 is 20%. With a stake of value added or margin it marks where more stock stops paying, and changes no plan.",
            new(0, 100, ExcludesMin: true)
        )
        {
            IsOptional = true,
            IsShare = true,
        };

    public static NumberField DisruptionsPerYear { get; } =
        new(
            "disruptionsPerYear",
            "Disruptions a year",
            "How often one such outage, or the shocks, are expected: 0.1 is once in ten years. It goes with the holding cost.",
            new(0, 1e6, ExcludesMin: true),
            Default: 1
        );

    public override string Name => "buffer-plan";

    public override string Title => "Buffer plan";

    public override string Description =>
        "Finds the inputs whose stock to raise, or the best mix of remedies, so that the money prevents the most loss from outages, shocks or hazards.";

    public override int Order => 65;

    public override bool OutlastsHazards => true;

    public override IReadOnlyList<RequestField> Fields =>
        [
            Budgets,
            Holders,
            Outage,
            StressTestKind.Firms,
            CountedLoss.Field,
            Replicas,
            HoldingCost,
            DisruptionsPerYear,
            Levers,
            Spends,
            Tail,
            RequestField.StepsPerPeriod,
            AlternativesField.Instance,
        ];

    public override IReadOnlyList<FurtherTable> Tables => [Purchases.Table];

    public override Type AnalysisType => typeof(BufferAnalysis);

    public override string Suggestion => """{ "outage": { "steps": 45 }, "parameters": { "model": "demandLed" } }""";

    public override string? WhyUnused(string parameter) => parameter == "burnIn" ? "a plan's loss counts every step" : null;

    public override IEnumerable<RequestField> FieldsUsedBy(System.Text.Json.JsonElement request) =>
        !request.TryGetProperty(Levers.Name, out _) ? Fields
        : request.GetProperty("parameters").TryGetProperty("hazards", out _) ? Fields.Except([Budgets, DisruptionsPerYear])
        : Fields.Except([Budgets]);

    public override ExperimentPlan Plan(ExperimentRequest request) =>
        request.Has(Levers) ? new ProtectionPlanner(request) : new BufferPlanner(request);

    internal static string NameOf(Lever lever) =>
        ((string[])["Input stock", "Finished goods", "Backup sources", "Spare capacity"])[(int)lever];

    private static NumberField Price(Lever lever, string help) =>
        new(Json.Word(lever), $"{NameOf(lever)}: price", help, new(0, 100, ExcludesMin: true))
        {
            IsOptional = true,
            IsShare = true,
        };
}
