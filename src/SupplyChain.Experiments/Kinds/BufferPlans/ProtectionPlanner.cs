using SupplyChain.Experiments.Statistics;
using SupplyChain.Model.Networks;
using SupplyChain.Model.Studies;

namespace SupplyChain.Experiments.Kinds.BufferPlans;

/// <summary>The search for plans with levers: a row for each spend, from 0 up.</summary>
/// <remarks>Each round of the search is a stage. The last stage measures the plans as a risk would, on replicas that the search never saw.</remarks>
public sealed class ProtectionPlanner : StagedPlan
{
    private readonly Lazy<ProtectionSearch> _search;

    public ProtectionPlanner(ExperimentRequest request)
        : base(request)
    {
        (Basis, Spends) = (
            new(request),
            [.. request.Numbers(BufferPlanKind.Spends).Where(spend => spend > 0).Distinct().Order()]
        );
        Prices = BufferPlanKind
            .Prices.Index()
            .Where(price => request.Has(price.Item))
            .ToDictionary(price => (Lever)price.Index, price => request.Number(price.Item));
        _search = new(() =>
            new(Basis.Problem, new(Basis.Problem, Prices, StepsPerPeriod, Basis.Holders), Tail ?? 1, Basis.Scenarios)
        );
        Columns = new([
            new("spend", "Spend"),
            new("spent", "Spent"),
            new("loss", "Loss"),
            new("lossError", "Standard error of the loss"),
            new("netSaving", "Net saving"),
            new("tailMean", "Mean of the worst replicas"),
            .. AlternativesField.Columns(request),
        ]);
    }

    public override Columns Columns { get; }

    /// <summary>The same request as a plan of stock alone, which knows the loss, the threats and who may buy.</summary>
    public BufferPlanner Basis { get; }

    public IReadOnlyList<double> Spends { get; }

    public IReadOnlyDictionary<Lever, double> Prices { get; }

    public double? Tail => Request.OptionalNumber(BufferPlanKind.Tail);

    public override ExpectedRows ExpectedRows => ExpectedRows.Exactly(Spends.Count + 1);

    public override ProtectionPresentation Presentation => field ??= new(this);

    public override long ProgressTotal => Descent.Rounds + 1;

    public override int MostWorkers => Spends.Count * Cut.Parts;

    public override double Work =>
        !Basis.CanRun
            ? 0
            : Spends.Count
                * Descent.Rounds
                * Cut.Parts
                * Cut.Scenarios
                * StockGradient.Work(Economy, Cut.Scenarios)
                / StockGradient.Lanes
                + (Spends.Count + 1) * (2 + Request.Alternatives.Count) * Basis.Scenarios * Basis.ScenarioWork;

    public override long PeakBytes =>
        Basis.PeakBytes
        + 2 * StockGradient.Bytes(Economy, Cut.Scenarios)
        + 16 * (Economy.LinkCount + Economy.FirmCount) * (Cut.Scenarios + 40L + 16 * Spends.Count)
        + 100L * Basis.Scenarios * ExpectedRows.Places;

    private Parameters Economy => Request.Parameters;

    private double StepsPerPeriod => Request.OptionalNumber(RequestField.StepsPerPeriod) ?? Economy.HazardSteps;

    private ProtectionSearch Search => _search.Value;

    private (int Parts, int Scenarios) Cut => ProtectionSearch.Cut(Economy, Basis.Scenarios);

    public override void Check(Faults faults, Limits limits)
    {
        Basis.Check(faults, limits);
        if (Prices.Count == 0)
            faults.Add("levers", "levers needs the price of at least one of stock, outputStock, backup and spareCapacity.");
        if (Spends.Count == 0)
            faults.Add("spends", "spends needs at least one above 0: with levers, it stands in place of budgets.");
    }

    public override IEnumerable<string> Warnings() =>
        Basis
            .Warnings()
            .Concat(
                (
                    (string?[])
                        [
                            Basis.Loss.IsIncome
                                ? null
                                : "There is no netSaving, since only lost value added or margin can be set against a cost. Give such a stake.",
                            Request.Has(RequestField.StepsPerPeriod)
                                ? null
                                : $"Without stepsPerPeriod, stock is priced as if the table's flows were for {Format.Count(Economy.HazardSteps, "step")}.",
                        ]
                ).OfType<string>()
            );

    public override async Task<JsonObject> AnalyseAsync(IResults results, CancellationToken cancellation) =>
        Json.ToNode(await BufferAnalysis.ReadAsync(results, cancellation))!.AsObject();

    public SupplyNetwork Apply(ProtectionPlan plan) => Search.Levers.Apply(plan.Purchases);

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

        var (row, part) = Math.DivRem(chunk, Basis.PartsOfAMeasurement);
        var network = row == 0 ? Basis.Network : Search.Levers.Apply(Search.PurchasesOf(await DescentAsync(row - 1)));
        int first = part * Basis.MeasuredAtOnce,
            count = Math.Min(Basis.MeasuredAtOnce, Basis.Scenarios - first);
        double[] unseen = Basis.Problem.LossesOn(network, first, count, context.Cancellation),
            seen = Economy.IsRandom
                ? Basis.Problem.LossesOn(network, ProtectionSearch.FirstSeen + first, count, context.Cancellation)
                : unseen;
        return new(0, [])
        {
            Output = SearchState.Join([
                unseen,
                seen,
                .. Basis.AlternativeProblems.Select(other => other.LossesOn(network, first, count, context.Cancellation)),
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
                        .Chunk(Basis.PartsOfAMeasurement)
                        .Select(parts => parts[0].Select((_, set) => parts.SelectMany(part => part[set]).ToArray()).ToArray()),
                ]
            );

        int chunks = round + 1 < Descent.Rounds ? MostWorkers : (Spends.Count + 1) * Basis.PartsOfAMeasurement;
        return new(finished is null ? 0 : 1, [])
        {
            Next = new(chunks, BitConverter.GetBytes(round + 1)) { Parts = descents.ConvertAll(SearchState.WriteDescent) },
        };
    }

    /// <param name="losses">By row: the unseen replicas', the seen ones', and then the unseen ones' under each alternative.</param>
    private ChunkResult Report(List<Descent> descents, double[][][] losses)
    {
        double normal = Basis.Problem.Objective.Normal(Basis.Problem.Flat),
            timesAPeriod = Economy.Hazards.Count > 0
                ? StepsPerPeriod / Economy.HazardSteps
                : Request.Number(BufferPlanKind.DisruptionsPerYear);
        double? worth = Basis.Loss.IsIncome ? timesAPeriod * normal / StepsPerPeriod : null;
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
        var rows = plans.Select(
            (plan, index) =>
            {
                var row = new Row(Columns, index)
                {
                    ["spend"] = plan.Spend,
                    ["spent"] = plan.Spent,
                    ["loss"] = plan.Loss,
                    ["lossError"] = plan.LossError,
                    ["netSaving"] = plan.NetSaving,
                    ["tailMean"] = plan.TailMean,
                };
                foreach (var (at, under) in plan.LossUnder.Index())
                    row[AlternativesField.ColumnOf(at)] = under;
                return row;
            }
        );
        var analysis = new BufferAnalysis(true, Basis.Problem.Lever.Total, normal, null, []) { Protection = plans };
        return new(1, [.. rows]) { Attachments = [Attachment.OfLarge(BufferAnalysis.AttachmentName, analysis)] };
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
