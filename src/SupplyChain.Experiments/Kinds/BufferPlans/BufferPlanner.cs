using SupplyChain.Experiments.Kinds.StressTests;
using SupplyChain.Model.Engine;
using SupplyChain.Model.Graphs;
using SupplyChain.Model.Networks;
using SupplyChain.Model.Studies;

namespace SupplyChain.Experiments.Kinds.BufferPlans;

/// <summary>The search for buffer plans: a row for each budget, from 0 up.</summary>
/// <remarks>
/// The first stage measures today's stock and each budget spread evenly, the next ones search and prune, and the last measures the
/// plans that were found. Measuring is done by the engine on the network with the plan applied, so a stress test of that gives the same.
/// </remarks>
public sealed class BufferPlanner : StagedPlan
{
    // Every stage stores a few numbers for each input and budget, and the plans are one value.
    private const int MostLinks = 1_000_000;

    private const long BytesOfALink = 400,
        BytesOfAPurchase = 240;

    private readonly Lazy<BufferProblem> _problem;
    private readonly Lazy<BufferProblem[]> _alternatives;
    private readonly Lazy<BufferSearch> _search;
    private readonly Lazy<double> _directLoss;

    public BufferPlanner(ExperimentRequest request)
        : base(request)
    {
        Budgets = [.. request.Numbers(BufferPlanKind.Budgets).Where(budget => budget > 0).Distinct().Order()];
        (Outage, Loss) = (request.Has(BufferPlanKind.Outage) ? new(request) : null, new(request));
        Scenarios = InTurn?.Firms.Count ?? (Economy.IsRandom ? request.Whole(BufferPlanKind.Replicas) : 1);
        _problem = new(() => ProblemOf(request));
        _alternatives = new(() => [.. request.Alternatives.Select(alternative => ProblemOf(request.Under(alternative)))]);
        _search = new(() => new(Economy, Reviewed, Budgets, _problem));
        _directLoss = new(() => Problem.DirectLoss());
        Columns = new([
            new("budget", "Budget"),
            new("extraStock", "Extra stock"),
            new("loss", "Loss"),
            new("uniformLoss", "Loss if spread evenly"),
            new("lossError", "Standard error of the loss"),
            .. AlternativesField.Columns(request),
        ]);
    }

    public override Columns Columns { get; }

    /// <summary>Those above 0, in rising order.</summary>
    public IReadOnlyList<double> Budgets { get; }

    public CountedLoss Loss { get; }

    /// <summary>Null if the plans are for the parameters' own shocks.</summary>
    public OutageInTurn? Outage { get; }

    /// <summary>The firms that may buy, or null for all.</summary>
    public IReadOnlyList<int>? Holders => Request.Firms(BufferPlanKind.Holders) ?? Economy.Stake?.Firms;

    /// <summary>The network that the plans are for. A random one is replica 0's.</summary>
    public SupplyNetwork Network => Problem.Parameters.Network!;

    public override ExpectedRows ExpectedRows => ExpectedRows.Exactly(Budgets.Count + 1);

    public override BufferPresentation Presentation => new(this);

    public override long ProgressTotal => Descent.Rounds + 3;

    public override int CuttingVersion => 3;

    public override int MostWorkers => Search.Pieces;

    public override double Work => CanRun ? Search.Work + (2.0 * Budgets.Count + 1) * Assumptions * Scenarios * ScenarioWork : 0;

    // A chunk holds the problem, and either measures a plan, reviews one, or advances them all.
    public override long PeakBytes =>
        Assumptions * BytesOfALink * Economy.LinkCount + Math.Max(MeasuringBytes, Math.Max(ReviewingBytes, AdvancingBytes));

    public override (string Field, string Cause) WhatTakesMemory() =>
        AdvancingBytes > Math.Max(MeasuringBytes, ReviewingBytes) && Budgets.Count > 1
            ? ("budgets", $"budgets has {Budgets.Count} values, and each may buy any of {Format.Count(Inputs)} inputs.")
        : ReviewingBytes > Math.Max(MeasuringBytes, AdvancingBytes)
            ? (
                "parameters.steps",
                $"parameters.steps is {Format.Count(Economy.Steps)}, and the search keeps the economy's state at many of them. {base.WhatTakesMemory().Cause}"
            )
        : base.WhatTakesMemory();

    internal override double MostStockGrowth => Budgets is [.., var largest] ? 1 + largest : 1;

    /// <summary>Those that a plan is measured on.</summary>
    internal int Scenarios { get; }

    internal BufferProblem[] AlternativeProblems => _alternatives.Value;

    private int Reviewed => BufferProblem.ScenariosOf(Economy, InTurn, Scenarios);

    private int Assumptions => 1 + Request.Alternatives.Count;

    private Outage? InTurn => Outage is null ? null : new(Outage.Firms, 0, Outage.Steps, Outage.Capacity);

    // A request that a release accepts keeps its digits, and random shocks may need what some replicas do not.
    private bool Prunes =>
        !Economy.IsRandom
        && (
            (object?[])
                [Economy.Stake, Holders, Outage?.OwnSteps, Network.FirmAttributes.Storable, Network.LinkAttributes.MaxStock]
        ).Any(given => given is not null);

    private long Inputs => Footprint.Entries(Economy, Extent.Input);

    private long MeasuringBytes =>
        BytesOfALink * Economy.LinkCount
        + (
            Request.Has(BufferPlanKind.Outage)
                ? new OutageStudy(Economy, 0, 1, 0).Bytes(Scenarios)
                : Simulation.EstimateBytes(Economy, 1)
        );

    private long ReviewingBytes => StockGradient.Bytes(Economy, Scenarios) + 200 * Inputs;

    // The next stage's descents, and plans that each buy some of every input, as records and as JSON.
    private long AdvancingBytes => Inputs * (32 * Search.Descents + BytesOfAPurchase * (Budgets.Count + 1));

    private Parameters Economy => Request.Parameters;

    internal bool CanRun =>
        Economy is { Model: ModelKind.DemandLed, LinkCount: <= MostLinks }
        && !ParameterRules.Check(Economy).Any()
        && StationaryState.WhyNone(Economy) is null;

    internal BufferProblem Problem => _problem.Value;

    private BufferSearch Search => _search.Value;

    internal double ScenarioWork =>
        Request.Has(BufferPlanKind.Outage) || Economy.Hazards.Count > 0
            ? Simulation.EstimateWork(Economy, 8) / 8
            : Simulation.EstimateWork(Economy with { Shocks = [], Outages = [] }, 1);

    internal int MeasuredAtOnce => 8 * (int)Math.Clamp(ChunkWork / 16 / Assumptions / ScenarioWork, 1, 1000);

    internal int PartsOfAMeasurement => (Scenarios - 1) / MeasuredAtOnce + 1;

    public override void Check(Faults faults, Limits limits)
    {
        bool inTurn = Request.Has(BufferPlanKind.Outage);
        Outage?.Check(faults);
        Loss.Check(faults);
        if (Budgets.Count == 0)
            faults.Add("budgets", "budgets needs at least one above 0.");
        if (Economy.Model != ModelKind.DemandLed)
        {
            faults.Add(
                "parameters.model",
                "parameters.model must be demandLed in a buffer plan: only there has each input a stock of its own."
            );
            return;
        }
        foreach (
            var (name, isGiven) in (ReadOnlySpan<(string, bool)>)
                [
                    ("sigma", Economy.HasNoise),
                    ("shocks", Economy.Shocks.Count > 0),
                    ("outages", Economy.Outages.Count > 0),
                    ("hazards", Economy.Hazards.Count > 0),
                ]
        )
        {
            if (inTurn && isGiven)
                faults.Add(
                    $"parameters.{name}",
                    $"parameters.{name} cannot go with outage. A plan is either for an outage of each firm in turn or for the parameters' own shocks."
                );
        }
        if (!inTurn && Economy is { IsRandom: false, HasScheduledThreats: false })
            faults.Add(
                "outage.steps",
                "Nothing goes wrong in this request. Give outage.steps, or else parameters.shocks, parameters.outages, parameters.hazards or parameters.sigma."
            );
        if (!inTurn && Request.Has(StressTestKind.Firms))
            faults.Add("firms", "firms says who gets the outage in turn, so it needs outage.steps.");
        foreach (
            var field in ((RequestField[])[BufferPlanKind.Spends, BufferPlanKind.Tail]).Where(field =>
                Request.Has(field) && !Request.Has(BufferPlanKind.Levers)
            )
        )
            faults.Add(field.Name, $"{field.Name} needs levers, such as {{\"stock\": 0.25}}.");
        if (Economy.StockScale == 0)
            faults.Add(
                "parameters.stockScale",
                "parameters.stockScale must be above 0 in a buffer plan: at 0, no network could hold the stock that a plan buys."
            );
        RefuseWithoutStationaryState(Economy, faults);
        if (Economy.LinkCount > MostLinks)
            faults.Add(
                Economy.Network is null ? "parameters.firms" : "parameters.network",
                $"A buffer plan takes up to {Format.Count(MostLinks)} links, but the network has {Format.Count(Economy.LinkCount)}."
            );
        if (CanRun && !(StationaryState.TotalOutput(Economy) > StationaryState.TotalFinalDemand(Economy)))
            faults.Add("parameters.network", "No firm of the network buys from another, so there is no stock to raise.");
        else if (
            Holders?.ToHashSet() is { } holders
            && Economy.Network is { } network
            && !network.Links.Where((_, link) => network.Flows?[link] != 0).Any(link => holders.Contains(link.Customer))
        )
            faults.Add(
                "holders",
                "holders, which are the stake's firms unless given, buy from no firm, so they have no stock to raise. Name others."
            );
    }

    public override IEnumerable<string> Warnings()
    {
        foreach (string warning in base.Warnings().Concat(Outage?.Warnings() ?? []))
            yield return warning;
        if (InTurn is { } outage && 2L * outage.Steps > Economy.Steps)
            yield return Invariant(
                $"An outage of {outage.Steps} steps leaves little of the {Economy.Steps} steps to recover in, so stock that only puts a loss off will seem to prevent it. Raise steps."
            );
        if (Economy is { Network: null, IsRandom: true })
            yield return "A plan belongs to one network, so every replica here has the random network of replica 0, with shocks of its own.";
        if (Economy.Network is { FirmAttributes.Storable: null })
            yield return "The network does not say what is storable, so a plan may stock services or electricity. Give its firms a column storable; its page proposes one from NACE, CPA or ISIC codes.";
        if (Request.Has(BufferPlanKind.HoldingCost) && !Loss.IsIncome)
            yield return (
                Economy.Stake is null
                    ? $"bestBudget counts lost {(Loss.IsOutput ? "output at every stage and" : "demand")} at its full value, so it overstates what stock saves."
                    : "There is no bestBudget, since lost sales or jobs cannot be set against a cost."
            ) + " For a net saving, give a stake of valueAdded or margin.";
    }

    /// <summary>The plans so far, with the best budget for the request's holding cost.</summary>
    public async Task<BufferAnalysis> ReadAsync(IResults results, CancellationToken cancellation)
    {
        var analysis = await BufferAnalysis.ReadAsync(results, cancellation);
        var (cost, times) = (
            Request.OptionalNumber(BufferPlanKind.HoldingCost),
            Request.Number(BufferPlanKind.DisruptionsPerYear)
        );
        var best = analysis.Best(Economy.Stake is null || Loss.IsIncome ? cost : null, times);
        return analysis with
        {
            Plans = [.. analysis.Plans.Select(plan => plan with { NetSaving = NetSaving(analysis, plan, cost, times) })],
            BestBudget = best?.Budget,
            WhatHolds = analysis.IsFinal
                ? PlanSavings.WhatHolds(this, analysis, best is { Budget: > 0 } ? best : analysis.Plans[^1])
                : null,
        };
    }

    public double? NetSaving(BufferAnalysis analysis, BufferPlan plan, double? holdingCost, double disruptionsPerYear) =>
        Loss.IsIncome && holdingCost is { } cost && analysis.NetSaving(plan, cost, disruptionsPerYear) is { } saving
            ? saving / (Request.OptionalNumber(RequestField.StepsPerPeriod) ?? analysis.LossUnit)
            : null;

    public override async Task<JsonObject> AnalyseAsync(IResults results, CancellationToken cancellation) =>
        Json.ToNode(await ReadAsync(results, cancellation))!.AsObject();

    /// <summary>The network with a plan's stocks.</summary>
    public SupplyNetwork Apply(BufferPlan bought) =>
        Problem.Lever.Apply(
            bought.Inputs.Select(input => new RaisedStock(
                input.Number,
                input.Product,
                input.Stock,
                input.ExtraSteps,
                input.ExtraStock
            ))
        );

    protected override async Task<ChunkResult> RunChunkAsync(Stage stage, int chunk, IChunkContext context)
    {
        var state = SearchState.Read(stage.State);
        if (state.IsSearching)
        {
            var before = SearchState.ReadDescent(await context.Stages.PartAsync(Search.DescentOf(chunk)));
            var (descent, review) = Search.Run(chunk, before, state.Round, state.Even[0].Mean, context.Cancellation);
            return new(0, [])
            {
                Output = SearchState.WritePiece(descent, review),
                FirmSteps = Search.FirmSteps(chunk, state.Round),
            };
        }

        if (state.IsPruning)
        {
            var leader = await LeaderAsync(chunk, state, context.Stages.PartAsync);
            return new(0, [])
            {
                Output = SearchState.WriteDescent(
                    Prunes ? Search.Pruned(leader, state.Even[0].Mean, context.Cancellation) : leader
                ),
            };
        }

        var (place, part) = Math.DivRem(chunk, PartsOfAMeasurement);
        double[] extra =
            state.Even.Length == 0 ? Evenly(place) : (await LeaderAsync(place, state, context.Stages.PartAsync)).Best;
        int first = part * MeasuredAtOnce,
            count = Math.Min(MeasuredAtOnce, Scenarios - first);
        double[][] losses =
        [
            Problem.Losses(extra, first, count, context.Cancellation),
            .. _alternatives.Value.Select(other =>
                other.Losses(other.Lever.SameAs(Problem.Lever, extra), first, count, context.Cancellation)
            ),
        ];
        return new(0, [])
        {
            Output = SearchState.Join(losses),
            FirmSteps = (long)Assumptions * count * Economy.Steps * Economy.FirmCount,
        };
    }

    protected override async Task<ChunkResult> AdvanceAsync(Stage? finished, IChunkContext context)
    {
        if (finished is null)
            return new(0, []) { Next = new((Budgets.Count + 1) * PartsOfAMeasurement, new SearchState(0, [], []).ToBytes()) };

        var (before, outputs) = (SearchState.Read(finished.State), context.Stages.OutputsAsync());
        if (before.IsLast)
            return await ReportAsync(before, context.Stages.PartAsync, await MeasuredAsync(outputs)) with { Progress = 1 };

        var descents =
            before.IsSearching ? Search.Join(outputs.Select(SearchState.ReadPiece), before.Round, before.Even[0].Mean)
            : before.IsPruning ? outputs.Select(SearchState.ReadDescent)
            : Search.Begin().ToAsyncEnumerable();
        var stored = await descents.Select(descent => (descent.BestLoss, Part: SearchState.WriteDescent(descent))).ToListAsync();
        var state = new SearchState(
            before.IsSearching ? Math.Min(before.Round + Search.RoundsAtOnce, Descent.Rounds)
                : before.IsPruning ? before.Round + 1
                : 0,
            before.Even.Length > 0 ? before.Even : await MeasuredAsync(outputs),
            [.. stored.Select(descent => descent.BestLoss)]
        );
        var next = new Stage(
            state.IsSearching ? Search.Pieces : Budgets.Count * (state.IsPruning ? 1 : PartsOfAMeasurement),
            state.ToBytes()
        )
        {
            Parts = stored.ConvertAll(descent => descent.Part),
        };
        var report = await ReportAsync(state, part => Task.FromResult(next.Parts[part]), null);
        return report with { Progress = Math.Max(1, state.Round - before.Round), Next = next };
    }

    private BufferProblem ProblemOf(ExperimentRequest under) =>
        new(
            under.Parameters,
            under.Seed,
            InTurn,
            under.Whole(BufferPlanKind.Replicas),
            new CountedLoss(under).Objective,
            Holders,
            Outage?.OwnSteps
        );

    private double[] Evenly(int row) => Problem.Lever.Evenly(row == 0 ? 0 : Budgets[row - 1]);

    private async Task<Descent> LeaderAsync(int budget, SearchState state, Func<int, Task<byte[]>> readPart) =>
        SearchState.ReadDescent(await readPart(Search.Leader(budget, state.BestLosses)));

    private ValueTask<MeasuredLoss[]> MeasuredAsync(IAsyncEnumerable<byte[]> outputs) =>
        outputs.Chunk(PartsOfAMeasurement).Select(parts => MeasuredLoss.Of([.. parts.Select(SearchState.Split)])).ToArrayAsync();

    /// <param name="measured">The losses of the plans that were found, or null while the search goes on.</param>
    private async Task<ChunkResult> ReportAsync(SearchState state, Func<int, Task<byte[]>> readPart, MeasuredLoss[]? measured)
    {
        var (extra, loss) = (Evenly(0), state.Even[0]);
        List<BufferPlan> plans = [Describe(0, extra, loss, loss)];
        for (int place = 0; place < Budgets.Count; place++)
        {
            var leader = await LeaderAsync(place, state, readPart);

            // A larger budget can always buy what a smaller one did, or spread itself evenly.
            var (found, even) = (measured?[place] ?? new(leader.BestLoss, double.NaN, []), state.Even[place + 1]);
            if (found.Mean < loss.Mean)
                (extra, loss) = (leader.Best, found);
            if (measured is not null && !Problem.IsRandom && even.Mean < loss.Mean - 1e-6 * Math.Abs(state.Even[0].Mean) - 1e-12)
                (extra, loss) = (Evenly(place + 1), even);
            plans.Add(Describe(leader.Budget, extra, loss, even));
        }

        var analysis = new BufferAnalysis(
            measured is not null,
            Problem.Lever.Total,
            Problem.Objective.Normal(Problem.Flat),
            _directLoss.Value,
            plans
        );
        var rows = plans.Select(
            (one, index) =>
            {
                var row = new Row(Columns, index)
                {
                    ["budget"] = one.Budget,
                    ["extraStock"] = one.ExtraStock,
                    ["loss"] = one.Loss,
                    ["uniformLoss"] = one.UniformLoss,
                    ["lossError"] = one.LossError,
                };
                foreach (var (at, under) in (one.LossUnder ?? []).Index())
                    row[AlternativesField.ColumnOf(at)] = under;
                return row;
            }
        );
        return new(0, [.. rows]) { Attachments = [Attachment.OfLarge(BufferAnalysis.AttachmentName, analysis)] };
    }

    private BufferPlan Describe(double budget, double[] extra, MeasuredLoss loss, MeasuredLoss even) =>
        new(
            budget,
            Problem.Lever.CostOf(extra),
            loss.Mean,
            Problem.IsRandom ? loss.Error : null,
            even.Mean,
            [
                .. from input in Problem.Lever.Raised(extra)
                orderby input.Share descending
                select new Purchase(
                    Network.Labels[input.Firm],
                    input.Firm,
                    input.Product,
                    input.Stock,
                    input.ExtraSteps,
                    input.Share
                ),
            ]
        )
        {
            LossUnder = loss.Under is [] ? null : loss.Under,
            UniformLossUnder = even.Under is [] ? null : even.Under,
        };
}
