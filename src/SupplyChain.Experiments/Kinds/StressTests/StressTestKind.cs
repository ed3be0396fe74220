namespace SupplyChain.Experiments.Kinds.StressTests;

public sealed class StressTestKind : ExperimentKind
{
    public static NumberField OutageSteps { get; } =
        OutageFields.Steps with
        {
            Label = "Outage steps",
            Help = "How many steps the outage lasts, or timeToRecover for each firm's own time.",
            OrWord = "timeToRecover",
            SuggestedFor = OutageThatBites,
        };

    public static GroupField Outage { get; } =
        new("outage", "Outage", "The outage that each firm gets in turn, from step 0.", [OutageSteps, OutageFields.Capacity])
        {
            Topic = Topic.Threat,
        };

    public static FirmsField Firms { get; } =
        new("firms", "Firms that go out", "The firms that get the outage in turn, if not all.")
        {
            IsOptional = true,
            Topic = Topic.Threat,
        };

    public static ChoiceField By { get; } =
        new(
            "by",
            "What goes out together",
            "Each firm alone, or all the firms of a sector or of a region.",
            ["firm", "sector", "region"]
        )
        {
            Topic = Topic.Threat,
            HasUseIn = economy => economy.Network?.FirmAttributes is not (null or { Sectors: null, Regions: null }),
        };

    public static NumberField MaxOutageSteps { get; } =
        new(
            "maxOutageSteps",
            "Longest outage tried",
            "Outages of 1 to this many steps are tried for the longest that does not crash the whole economy and, in the demand-led model, for the time to survive. 0 leaves that out.",
            new(0, 10_000, Whole: true),
            Default: 50
        )
        {
            DefaultFor = economy => Measure.IsReadByLoss(economy) ? 0 : null,
            SuggestedFor = LongestWorthTrying,
        };

    public override string Name => "stress-test";

    public override Type AnalysisType => typeof(StressTestAnalysis);

    public override string Title => "Stress test";

    public override string Description =>
        "Gives each firm, sector or region in turn the same outage, and ranks them by what is lost: in the whole economy, or by the firms that you choose.";

    public override int Order => 60;

    public override IReadOnlyList<RequestField> Fields =>
        [Outage, Firms, By, CountedLoss.Field, MaxOutageSteps, RequestField.StepsPerPeriod, AlternativesField.Instance];

    public override string Suggestion => """{ "outage": { "steps": 6 }, "maxOutageSteps": 50 }""";

    public override Parameters Defaults(Parameters modelDefaults) => modelDefaults with { Sigma = 0 };

    public override string? WhyUnused(string parameter) =>
        parameter switch
        {
            "outages" or "shocks" or "hazards" => "a stress test gives each firm in turn the outage in the field outage",
            "persistence" or "commonShare" or "rampSteps" or "ordering" => "a stress test has no shocks",
            "burnIn" => "a stress test's loss counts every step",
            _ => null,
        };

    public override ExperimentPlan Plan(ExperimentRequest request) => new StressTestPlan(request);

    /// <summary>Enough to judge every time to recover, where the network gives them and is small enough to try each length.</summary>
    private static double LongestWorthTrying(Parameters economy) =>
        economy is { LinkCount: <= 10_000, Network.FirmAttributes.TimeToRecover: { } times }
            ? Math.Min(Math.Ceiling(times.Max() ?? 0), Math.Min(economy.Steps / 2, MaxOutageSteps.Range.Max))
            : MaxOutageSteps.DefaultIn(economy)!.Value;

    /// <summary>Half as long again as the median stock lasts. A shorter outage would rank the firms by size alone.</summary>
    private static double OutageThatBites(Parameters economy)
    {
        const int Shortest = 6,
            LinksSampled = 10_000;
        double cover = economy.Kappa;
        if (Measure.IsReadByLoss(economy) && economy.Network is { Links.Count: > 0 and var links } network)
        {
            double[] stocks =
            [
                .. from sample in Enumerable.Range(0, Math.Min(links, LinksSampled))
                let link = (int)((long)sample * links / Math.Min(links, LinksSampled))
                select network.LinkAttributes.Stock?[link]
                    ?? network.FirmAttributes.Stock?[network.Links[link].Customer]
                    ?? economy.Kappa,
            ];
            cover = stocks.Order().ElementAt(stocks.Length / 2);
        }
        return Math.Max(1, Math.Min(Math.Max(Shortest, Math.Ceiling(1.5 * cover * economy.StockScale)), economy.Steps / 2));
    }
}
