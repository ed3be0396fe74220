using SupplyChain.Experiments.Kinds.Risks;
using SupplyChain.Experiments.Statistics;

namespace SupplyChain.Experiments.Kinds.BufferPlans;

public sealed class ProtectionPresentation(ProtectionPlanner planner) : Presentation(planner)
{
    public RiskWords Words => field ??= new(planner.Request);

    /// <summary>"€ million a year".</summary>
    public string Money => $"{planner.Request.Units.Unit ?? "units of money"} a {planner.Request.Units.Period ?? Words.Period}";

    /// <summary>"5%": the replicas that a plan's tail mean is of.</summary>
    public string Worst => Format.Percent(planner.Tail ?? LossDistribution.UsualTail);

    /// <summary>What the plans lower, and at which prices.</summary>
    public string Aim =>
        $"The plans lower the {(planner.Tail is null ? "expected loss" : $"mean of the worst {Worst}")}, at these prices: "
        + $"{Format.List(planner.Prices.Select(price => $"{BufferPlanKind.NameOf(price.Key).ToLowerInvariant()} {Format.Percent(price.Value)}"))}.";

    public override IEnumerable<string> Drawable => ["loss"];

    private Purchases Names => field ??= new(planner);

    /// <summary>None until the search is finished.</summary>
    public static async Task<IReadOnlyList<ProtectionPlan>> PlansAsync(IResults results, CancellationToken cancellation) =>
        (await BufferAnalysis.ReadAsync(results, cancellation)).Protection ?? [];

    /// <summary>The one that pays best, or without a net saving the one with the least loss.</summary>
    public static ProtectionPlan Best(IReadOnlyList<ProtectionPlan> plans) =>
        plans.Skip(1).MaxBy(plan => plan.NetSaving ?? -plan.Loss)!;

    public override async Task<string> HeadlineAsync(IResults results, CancellationToken cancellation) =>
        await PlansAsync(results, cancellation) is not [var today, _, ..] plans ? ""
        : Best(plans) is var best && best.Purchases.Count == 0 ? "nothing that may be bought lowers the loss"
        : best.NetSaving <= 0 ? "no protection pays at these spends and prices"
        : $"spending {Format.Number(best.Spent, 3)} {Money} removes {Format.Percent(Math.Round(1 - best.Loss / today.Loss, 2))} of the expected loss"
            + (best.NetSaving is { } net ? $", and saves {Format.Number(net, 3)} net" : "");

    public override async Task<ResultTable?> TableAsync(IResults results, CancellationToken cancellation) =>
        ResultTable.Of(
            ["spend", "spent", $"loss of {Words.Lost}", $"mean of the worst {Worst}", "net saving", "largest purchase"],
            await PlansAsync(results, cancellation),
            plan =>
                [
                    plan.Spend,
                    plan.Spent,
                    Words.Shown(plan.Loss),
                    Words.Shown(plan.TailMean),
                    plan.NetSaving,
                    plan.Purchases.Select(InWords).FirstOrDefault(),
                ]
        ) with
        {
            Note = string.Join(' ', Cautions(await PlansAsync(results, cancellation))) is [_, ..] note ? note : null,
        };

    public override async Task<Findings> FindingsAsync(IResults results, CancellationToken cancellation)
    {
        if (await PlansAsync(results, cancellation) is not [var today, _, ..] plans)
            return new();
        var best = Best(plans);
        return new(
            $"{Format.Capital(await HeadlineAsync(results, cancellation))}.",
            Change(today, best),
            string.Join(' ', Cautions(plans))
        )
        {
            Question = $"Which protection is best for the money? {Aim}",
            Numbers =
            [
                new($"Today's expected loss of {Words.Lost}", Words.Shown(today.Loss)),
                new($"The best plan's expected loss of {Words.Lost}", Words.Shown(best.Loss)),
                new($"Its net saving, in {Money}", best.NetSaving),
            ],
            Tables =
            [
                (await TableAsync(results, cancellation))! with
                {
                    Note = null,
                },
                ResultTable.Of(["purchase", $"cost, in {Money}"], best.Purchases, one => [InWords(one), one.Cost]) with
                {
                    Title = $"What to buy for {Format.Number(best.Spend)} {Money}",
                },
            ],
        };
    }

    /// <summary>The risk before and after a plan.</summary>
    public string Change(ProtectionPlan today, ProtectionPlan plan) =>
        $"Today the expected loss of {Words.Lost}, is {Words.Number(today.Loss)}, and the worst {Worst} lose {Words.Number(today.TailMean)} on average. "
        + $"With the plan for a spend of {Format.Number(plan.Spend)}, these are {Words.Number(plan.Loss)} and {Words.Number(plan.TailMean)}.";

    public override async Task<Figure> FigureAsync(IResults results, FigureChoice choice, CancellationToken cancellation) =>
        AgainstSpend(await PlansAsync(results, cancellation));

    public override async Task<IReadOnlyList<Figure>> FiguresAsync(IResults results, CancellationToken cancellation) =>
        await PlansAsync(results, cancellation) is [_, _, ..] plans ? Figures(plans, Best(plans)) : [];

    public IReadOnlyList<Figure> Figures(IReadOnlyList<ProtectionPlan> plans, ProtectionPlan chosen) =>
        [
            AgainstSpend(plans),
            Words.BadPeriods(
                Words.Curve("Today", plans[0].Exceedance, ChartColour.Orange),
                Words.Curve($"Spending {Format.Number(chosen.Spend)}", chosen.Exceedance, ChartColour.Blue)
            ),
            new BarFigure(
                $"The mix for a spend of {Format.Number(chosen.Spend)}",
                "Lever",
                $"Cost, in {Money}",
                [
                    .. planner.Prices.Keys.Select(lever => new ChartBar(
                        BufferPlanKind.NameOf(lever),
                        chosen.Purchases.Where(one => one.Lever == lever).Sum(one => one.Cost)
                    )),
                ]
            ),
        ];

    public static IEnumerable<string> Cautions(IReadOnlyList<ProtectionPlan> plans)
    {
        if (plans.Where(plan => plan.GainsLessOnUnseen).Select(plan => Format.Number(plan.Spend)).ToArray() is [_, ..] spends)
            yield return $"The plan for {Format.List(spends)} gains much less on replicas that the search never saw than on those that it drew from. Trust the smaller gain, which is shown, and raise replicas.";
        if (plans is [_, _, ..] && Best(plans) is { NetSaving: > 0 } best && best.NetSaving < Wilson.Z * best.NetSavingError)
            yield return "Even the best net saving is within its 95% interval of nothing. Raise replicas to tell whether it pays.";
        if (plans.FirstOrDefault(plan => plan.NetSaving > 20 * plan.Spent) is { } bargain)
            yield return $"The plan for {Format.Number(bargain.Spend)} saves {Format.Number(bargain.NetSaving!.Value / bargain.Spent, 2)} times its cost, which firms would hardly have overlooked. "
                + "Check that the prices are not too low, that the hazards and the needs are not too harsh, and that a backup source would really deliver: here none ever fails.";
    }

    /// <summary>"Frame shop: a backup source for 40% of its aluminium".</summary>
    public string InWords(Protection one)
    {
        string steps = $"{Format.Number(one.To - one.From, 2)} more {planner.Request.Units.Say("steps")}";
        string Share(double share) => Format.Percent(Math.Round(share, share < 0.01 ? 4 : 2));
        return $"{Names.NameOf(one.Firm)}: "
            + one.Lever switch
            {
                Lever.Stock => $"{steps} of {Names.Goods(one.Product!)}",
                Lever.OutputStock => $"{steps} of finished goods",
                Lever.Backup =>
                    $"a backup source for {Share(one.To)} of its {Names.Goods(one.Product!)}{(one.From > 0 ? $", up from {Share(one.From)}" : "")}",
                _ => $"spare capacity of {Share(one.To)}, up from {Share(one.From)}",
            };
    }

    internal TableRows PurchasesOf(BufferAnalysis analysis) =>
        new Columns<(double Spend, Protection One)>([
            new("spend", "Spend", it => it.Spend),
            new("lever", "Lever", it => it.One.Lever, ColumnType.Text),
            new("firm", "Firm", it => planner.Network.Labels[it.One.Firm], ColumnType.Text),
            new("product", "Product", it => it.One.Product, ColumnType.Text),
            new("from", "From", it => it.One.From),
            new("to", "To", it => it.One.To),
            new("cost", "Cost", it => it.One.Cost),
            new("purchase", "Purchase", it => InWords(it.One), ColumnType.Text),
        ]).TableOf((analysis.Protection ?? []).SelectMany(plan => plan.Purchases, (plan, one) => (plan.Spend, one)));

    /// <summary>A click reports the plan's place.</summary>
    private LineFigure AgainstSpend(IReadOnlyList<ProtectionPlan> plans)
    {
        bool isNet = planner.Loss.IsIncome;
        var points = plans.Select(
            (plan, place) =>
                (isNet ? (plan.NetSaving, plan.NetSavingError) : (Words.Shown(plan.Loss), Words.Shown(plan.LossError)))
                    is var (value, error)
                    ? new ChartPoint(plan.Spent, value, value - Wilson.Z * error, value + Wilson.Z * error) { Key = place }
                    : default
        );
        string title = isNet ? "Net saving" : "Expected loss";
        return new(
            $"{title} against spend",
            new($"Spent, in {Money}", Min: 0),
            new(isNet ? $"{title}, in {Money}" : $"Loss of {Words.Lost}"),
            [new(title, [.. points], SeriesStyle.LineAndPoints, ChartColour.Blue)]
        )
        {
            Markers = isNet ? [ChartMarker.AtY(0, colour: ChartColour.Grey)] : [],
            Caption = planner.Request.Parameters.IsRandom
                ? $"Measured on {Words.Period}s that the search never saw, with 95% intervals."
                : null,
        };
    }
}
