using SupplyChain.Model.Networks;
using SupplyChain.Model.Studies;

namespace SupplyChain.Experiments.Kinds.BufferPlans;

/// <summary>The search for buffer plans: a row for each budget, from 0 up.</summary>
/// <remarks>
/// The first stage measures today's stock and each budget spread evenly, the next ones search and prune, and the last measures the
/// plans that were found. Measuring is done by the engine on the network with the plan applied, so a stress test of that gives the same.
/// </remarks>
public sealed class BufferPlanner : Planner
{
    private readonly Lazy<BufferSearch> _search;

    public BufferPlanner(ExperimentRequest request)
        : base(request, BufferPlanKind.Budgets, "budget") =>
        (_search, Report) = (new(() => new(Economy, Reviewed, Budgets, SharedProblem)), new(this));

    public BufferReport Report { get; }

    public override Columns Columns => Report.Columns;

    public IReadOnlyList<double> Budgets => Amounts;

    public override BufferPresentation Presentation => new(this);

    public override long ProgressTotal => Descent.Rounds + 3;

    public override int CuttingVersion => 3;

    public override int MostWorkers => Search.Pieces;

    public override double Work => CanRun ? Search.Work + (2.0 * Budgets.Count + 1) * Assumptions * Scenarios * ScenarioWork : 0;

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

    private int Reviewed => BufferProblem.ScenariosOf(Economy, InTurn, Scenarios);

    // A request that a release accepts keeps its digits, and random shocks may need what some replicas do not.
    private bool Prunes =>
        !Economy.IsRandom
        && (
            (object?[])
                [Economy.Stake, Holders, Outage?.OwnSteps, Network.FirmAttributes.Storable, Network.LinkAttributes.MaxStock]
        ).Any(given => given is not null);

    // With the next stage's descents.
    private protected override long AdvancingBytes => base.AdvancingBytes + 32 * Inputs * Search.Descents;

    private BufferSearch Search => _search.Value;

    public override void Check(Faults faults, Limits limits)
    {
        base.Check(faults, limits);
        if (Budgets.Count == 0)
            faults.Refuse("budgets", "needs at least one above 0.");
    }

    public override async Task<JsonObject> AnalyseAsync(IResults results, CancellationToken cancellation) =>
        Json.ToNode(await Report.ReadAsync(results, cancellation))!.AsObject();

    public override AppliedPlan Apply(BufferAnalysis analysis, double amount)
    {
        var plan = analysis.Plans.First(one => one.Budget == amount);
        return new(
            Apply(plan),
            $"{Format.Percent(plan.ExtraStock)} more stock",
            $"on {Format.Count(plan.Inputs.Count, "input")}"
        );
    }

    internal override TableRows PurchasesIn(BufferAnalysis analysis) => new Purchases(this).Of(analysis);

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
            .. AlternativeProblems.Select(other =>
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
            return await Report.OfAsync(before, context.Stages.PartAsync, await MeasuredAsync(outputs)) with { Progress = 1 };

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
        var report = await Report.OfAsync(state, part => Task.FromResult(next.Parts[part]), null);
        return report with { Progress = Math.Max(1, state.Round - before.Round), Next = next };
    }

    internal double[] Evenly(int row) => Problem.Lever.Evenly(row == 0 ? 0 : Budgets[row - 1]);

    internal async Task<Descent> LeaderAsync(int budget, SearchState state, Func<int, Task<byte[]>> readPart) =>
        SearchState.ReadDescent(await readPart(Search.Leader(budget, state.BestLosses)));

    private ValueTask<MeasuredLoss[]> MeasuredAsync(IAsyncEnumerable<byte[]> outputs) =>
        outputs.Chunk(PartsOfAMeasurement).Select(parts => MeasuredLoss.Of([.. parts.Select(SearchState.Split)])).ToArrayAsync();
}
