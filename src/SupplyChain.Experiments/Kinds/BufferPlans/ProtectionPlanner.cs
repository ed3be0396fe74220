using SupplyChain.Experiments.Statistics;
using SupplyChain.Model.Networks;
using SupplyChain.Model.Studies;

namespace SupplyChain.Experiments.Kinds.BufferPlans;

/// <summary>The search for plans with levers: a row for each spend, from 0 up.</summary>
/// <remarks>Each round of the search is a stage. The last stage measures the plans as a risk would, on replicas that the search never saw.</remarks>
public sealed class ProtectionPlanner : Planner
{
    private readonly Lazy<ProtectionSearch> _search;

    // The parts of one plan's measurement come in a row, and a network takes long to prepare.
    private volatile Tuple<int, SupplyNetwork>? _lastMeasured;

    public ProtectionPlanner(ExperimentRequest request)
        : base(request, BufferPlanKind.Spends, "spend")
    {
        Prices = BufferPlanKind
            .Prices.Index()
            .Where(price => request.Has(price.Item))
            .ToDictionary(price => (Lever)price.Index, price => request.Number(price.Item));
        _search = new(() => new(Problem, new(Problem, Prices, StepsPerPeriod, Holders), Tail ?? 1, Scenarios));
        Columns = new([
            new("spend", "Spend", plan => plan.Spend),
            new("spent", "Spent", plan => plan.Spent),
            new("loss", "Loss", plan => plan.Loss),
            new("lossError", "Standard error of the loss", plan => plan.LossError),
            new("netSaving", "Net saving", plan => plan.NetSaving),
            new("tailMean", "Mean of the worst replicas", plan => plan.TailMean),
            .. request.LossColumns<ProtectionPlan>((plan, other) => plan.LossUnder[other]),
        ]);
    }

    public override Columns<ProtectionPlan> Columns { get; }

    public IReadOnlyList<double> Spends => Amounts;

    public IReadOnlyDictionary<Lever, double> Prices { get; }

    public double? Tail => Request.OptionalNumber(BufferPlanKind.Tail);

    public override ProtectionPresentation Presentation => field ??= new(this);

    public override long ProgressTotal => Descent.Rounds + 1;

    public override int MostWorkers => Spends.Count * Cut.Parts;

    public override double Work =>
        !CanRun
            ? 0
            : Spends.Count
                * Descent.Rounds
                * Cut.Parts
                * Cut.Scenarios
                * StockGradient.Work(Economy, Cut.Scenarios)
                / StockGradient.Lanes
                + (Spends.Count + 1) * (2 + Request.Alternatives.Count) * Scenarios * ScenarioWork;

    public override long PeakBytes =>
        base.PeakBytes
        + 2 * StockGradient.Bytes(Economy, Cut.Scenarios)
        + 16 * (Economy.LinkCount + Economy.FirmCount) * (Cut.Scenarios + 40L + 16 * Spends.Count)
        + 100L * Scenarios * ExpectedRows.Places;

    private double StepsPerPeriod => Request.OptionalNumber(RequestField.StepsPerPeriod) ?? Economy.HazardSteps;

    private ProtectionSearch Search => _search.Value;

    private (int Parts, int Scenarios) Cut => ProtectionSearch.Cut(Economy, Scenarios);

    public override void Check(Faults faults, Limits limits)
    {
        base.Check(faults, limits);
        if (Prices.Count == 0)
            faults.Refuse("levers", "needs the price of at least one of stock, outputStock, backup and spareCapacity.");
        if (Spends.Count == 0)
            faults.Refuse("spends", "needs at least one above 0: with levers, it stands in place of budgets.");
    }

    public override IEnumerable<string> Warnings() =>
        base.Warnings()
            .Concat(
                (
                    (string?[])
                        [
                            Loss.IsIncome
                                ? null
                                : "There is no netSaving, since only lost value added or margin can be set against a cost. Give such a stake.",
                            Request.Has(RequestField.StepsPerPeriod)
                                ? null
                                : $"Without stepsPerPeriod, stock is priced as if the table's flows were for {Request.Units.Count(Economy.HazardSteps)}.",
                        ]
                ).OfType<string>()
            );

    public override async Task<JsonObject> AnalyseAsync(IResults results, CancellationToken cancellation) =>
        Json.ToNode(await BufferAnalysis.ReadAsync(results, cancellation))!.AsObject();

    public override AppliedPlan Apply(BufferAnalysis analysis, double amount)
    {
        var plan = analysis.Protection!.First(one => one.Spend == amount);
        return new(
            Apply(plan),
            $"protection for {Format.Number(plan.Spent, 3)}",
            $"in {Format.Count(plan.Purchases.Count, "purchase")}"
        );
    }

    public SupplyNetwork Apply(ProtectionPlan plan) => Search.Levers.Apply(plan.Purchases);

    internal override TableRows PurchasesIn(BufferAnalysis analysis) => Presentation.PurchasesOf(analysis);

    protected override async Task<ChunkResult> RunChunkAsync(Stage stage, int chunk, IChunkContext context)
    {
        int round = BitConverter.ToInt32(stage.State);
        async Task<Descent> DescentAsync(int spend) => SearchState.ReadDescent(await context.Stages.PartAsync(spend));
        if (round < Descent.Rounds)
        {
            var review = Search.Review(await DescentAsync(chunk / Cut.Parts), round, chunk % Cut.Parts, context.Cancellation);
            return new(0, [])
            {
                Output = SearchState.Join([
                    [review.Loss],
                    review.Saving,
                ]),
                FirmSteps = 2L * Cut.Scenarios * Economy.Steps * Economy.FirmCount,
            };
        }

        var (row, part) = Math.DivRem(chunk, PartsOfAMeasurement);
        if (_lastMeasured is not var (lastRow, network) || lastRow != row)
        {
            network = row == 0 ? Network : Search.Levers.Apply(Search.PurchasesOf(await DescentAsync(row - 1)));
            _lastMeasured = new(row, network);
        }
        int first = part * MeasuredAtOnce,
            count = Math.Min(MeasuredAtOnce, Scenarios - first);
        double[] unseen = Problem.LossesOn(network, first, count, context.Cancellation),
            seen = Economy.IsRandom
                ? Problem.LossesOn(network, ProtectionSearch.FirstSeen + first, count, context.Cancellation)
                : unseen;
        return new(0, [])
        {
            Output = SearchState.Join([
                unseen,
                seen,
                .. AlternativeProblems.Select(other => other.LossesOn(network, first, count, context.Cancellation)),
            ]),
        };
    }

    protected override async Task<ChunkResult> AdvanceAsync(Stage? finished, IChunkContext context)
    {
        int round = finished is null ? -1 : BitConverter.ToInt32(finished.State);
        var outputs = finished is null ? [] : await context.Stages.OutputsAsync().Select(SearchState.Split).ToListAsync();
        List<Descent> descents = [];
        foreach (var (place, spend) in Spends.Index())
        {
            var descent = finished is null ? Search.Start(spend) : SearchState.ReadDescent(await context.Stages.PartAsync(place));
            var parts = outputs.Skip(place * Cut.Parts).Take(Cut.Parts).Select(part => new PlanReview(part[0][0], part[1], []));
            descents.Add(round is >= 0 and < Descent.Rounds ? Search.After(descent, [.. parts], round) : descent);
        }
        if (round == Descent.Rounds)
            return Report(
                descents,
                [
                    .. outputs
                        .Chunk(PartsOfAMeasurement)
                        .Select(parts => parts[0].Select((_, set) => parts.SelectMany(part => part[set]).ToArray()).ToArray()),
                ]
            );

        int chunks = round + 1 < Descent.Rounds ? MostWorkers : (Spends.Count + 1) * PartsOfAMeasurement;
        return new(finished is null ? 0 : 1, [])
        {
            Next = new(chunks, BitConverter.GetBytes(round + 1)) { Parts = descents.ConvertAll(SearchState.WriteDescent) },
        };
    }

    /// <param name="losses">By row: the unseen replicas', the seen ones', and then the unseen ones' under each alternative.</param>
    private ChunkResult Report(List<Descent> descents, double[][][] losses)
    {
        double normal = Problem.Objective.Normal(Problem.Flat),
            timesAPeriod = Economy.Hazards.Count > 0
                ? StepsPerPeriod / Economy.HazardSteps
                : Request.Number(BufferPlanKind.DisruptionsPerYear);
        double? worth = Loss.IsIncome ? timesAPeriod * normal / StepsPerPeriod : null;
        MeanLoss Gain(int row, int set) =>
            MeanLoss.Between(
                new LossDistribution(losses[row][set]).Scores(Tail ?? 1),
                new LossDistribution(losses[0][set]).Scores(Tail ?? 1)
            );

        ProtectionPlan[] plans =
        [
            .. losses.Select(
                (own, row) =>
                {
                    Protection[] purchases = row == 0 ? [] : Search.PurchasesOf(descents[row - 1]);
                    var (loss, saved, distribution) = (
                        MeanLoss.Of(own[0]),
                        MeanLoss.Between(own[0], losses[0][0]),
                        new LossDistribution(own[0])
                    );
                    var (unseen, seen, spent) = (Gain(row, 0), Gain(row, 1), purchases.Sum(one => one.Cost));
                    return new ProtectionPlan(
                        row == 0 ? 0 : Spends[row - 1],
                        spent,
                        loss.Mean,
                        Economy.IsRandom ? loss.Error : null,
                        worth * saved.Mean - spent,
                        Economy.IsRandom ? worth * saved.Error : null,
                        distribution.Scores(Tail ?? LossDistribution.UsualTail).Average(),
                        GainsLessOnUnseen: unseen.Mean < 0.75 * seen.Mean
                            && seen.Mean - unseen.Mean > Math.Sqrt(seen.Error * seen.Error + unseen.Error * unseen.Error),
                        [.. own[2..].Select(under => under.Average())],
                        purchases,
                        distribution.Curve()
                    );
                }
            ),
        ];
        var analysis = new BufferAnalysis(true, Problem.Lever.Total, normal, null, []) { Protection = plans };
        return new(1, Columns.RowsOf(plans)) { Attachments = [Attachment.OfLarge(BufferAnalysis.AttachmentName, analysis)] };
    }
}

/// <summary>What one spend buys. Money is for a period of the table, and losses are those of replicas that the search never saw.</summary>
/// <param name="NetSaving">The loss that it prevents less what it costs, if the stake is value added or margin.</param>
/// <param name="TailMean">The mean loss of the worst replicas: the request's tail, or else 5% of them.</param>
/// <param name="GainsLessOnUnseen">Whether it gains much less than on replicas from which the search drew.</param>
/// <param name="LossUnder">The loss under each of the request's alternatives.</param>
public sealed record ProtectionPlan(
    double Spend,
    double Spent,
    double Loss,
    double? LossError,
    double? NetSaving,
    double? NetSavingError,
    double TailMean,
    bool GainsLessOnUnseen,
    IReadOnlyList<double> LossUnder,
    IReadOnlyList<Protection> Purchases,
    IReadOnlyList<Exceedance> Exceedance
);
