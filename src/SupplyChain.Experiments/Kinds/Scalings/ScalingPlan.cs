using SupplyChain.Experiments.Statistics;

namespace SupplyChain.Experiments.Kinds.Scalings;

/// <summary>A finite-size scaling. Each size and horizon is a chunk with a block of rows, in rising σ.</summary>
public sealed class ScalingPlan(ExperimentRequest request) : ExperimentPlan(request)
{
    internal const int RowsPerPoint = 2 * TransitionSearch.Lanes;
    private const int MaxPoints = 400;

    public int Replicas => Request.Whole(RequestField.Replicas);

    public override Columns Columns { get; } =
        new([.. request.Grid.Columns, Column.For(ParameterCatalog.FindNumber("sigma")!), .. CellTally.Columns]);

    // A search may end early.
    public override ExpectedRows ExpectedRows => new(0, (long)Request.Grid.Count * RowsPerPoint, RowsPerPoint);

    public override ScalingPresentation Presentation => new(this);

    public override int ChunkCount => Request.Grid.Count;

    public override long ProgressTotal => Enumerable.Range(0, Request.Grid.Count).Sum(ProgressOf);

    public override double Work =>
        Request.Grid.Count
        * ReplicasPerLane
        * Request.Grid.Sample(MaxPoints).Average(cell => Simulation.EstimateWork(cell, TransitionSearch.Lanes));

    // Replicas run side by side on idle cores.
    public override long PeakBytes =>
        base.PeakBytes * Math.Min(Replicas, Environment.ProcessorCount)
        + BytesOfAReplica * TransitionSearch.Lanes * (long)ReplicasPerLane;

    private double ReplicasPerLane => 2.0 * Replicas + TransitionSearch.TypicalRounds * TransitionSearch.Scouts(Replicas);

    public override void Check(Faults faults, Limits limits)
    {
        if (Request.Grid.Count > MaxPoints)
            faults.Refuse(
                "axes",
                Invariant($"give {Request.Grid.Count:#,0} pairs of firms and steps, and a scaling takes at most {MaxPoints}.")
            );
        else if ((long)Request.Grid.Count * RowsPerPoint * Replicas is var replicas && replicas > limits.MaxCellReplicas)
            faults.Refuse("replicas", $"× cells gives {Limits.Exceeded(replicas, "replicas in all", limits.MaxCellReplicas)}");
        RefuseWithoutStationaryState(Request.Grid[0] with { Sigma = 0 }, faults);
    }

    public override IEnumerable<string> Warnings() =>
        WarnOf(
                cell => Pitfalls.Instability(cell with { Sigma = 0 }),
                Pitfalls.UnfinishedRamp,
                Pitfalls.RampAfterBurnIn,
                Pitfalls.Herding
            )
            .Append(TooFewPoints())
            .OfType<string>();

    public override async Task<ChunkResult> RunChunkAsync(int chunk, IChunkContext context)
    {
        // Last first: axes mostly rise, and the largest economy should not be left to run alone at the end.
        int point = ChunkCount - 1 - chunk;
        var economy = Request.Grid[point];
        var options = new SimulationOptions { UseIdleCores = true };
        async Task<ReplicaResult[][]> SimulateAsync(double[] sigmas, int count)
        {
            try
            {
                return await context.Replicas.GetAsync(
                    [.. sigmas.Select(sigma => economy with { Sigma = sigma })],
                    0,
                    count,
                    options
                );
            }
            catch (ChunkPausedException)
            {
                await context.PublishAsync(new(ProgressSoFar(), []));
                throw;
            }
        }

        long ProgressSoFar() =>
            (long)(
                ProgressOf(point)
                * Math.Min(
                    0.95,
                    (context.Replicas.Computed + context.Replicas.Reused) / (TransitionSearch.Lanes * ReplicasPerLane)
                )
            );

        ChunkResult Result(IReadOnlyList<SampledCell> cells, long progress) =>
            new(
                progress,
                [
                    .. cells.Select(
                        (cell, i) =>
                            CellTally
                                .Of(cell.Replicas, economy)
                                .WriteTo(
                                    Request.Grid.Label(
                                        new(Columns, (long)point * RowsPerPoint + i) { ["sigma"] = cell.Sigma },
                                        point
                                    )
                                )
                    ),
                ]
            );

        var search = new TransitionSearch(SimulateAsync, Replicas);
        return Result(await search.SampleAsync(half => context.PublishAsync(Result(half, ProgressSoFar()))), ProgressOf(point));
    }

    public override async Task<JsonObject> AnalyseAsync(IResults results, CancellationToken cancellation) =>
        Json.ToNode(await ScalingAnalysis.OfAsync(this, results, cancellation))!.AsObject();

    // By cost, as one point may take a thousand times as long as another.
    private long ProgressOf(int point) =>
        100 + (long)(Simulation.EstimateWork(Request.Grid[point], TransitionSearch.Lanes) / 1e4);

    private string? TooFewPoints() =>
        ScalingFit.WhyTooFew([.. Request.Grid.Sample(MaxPoints).Select(cell => (cell.Firms, cell.Steps))]) is { } why
            ? $"The transitions will be measured, but σ_c, a and ν cannot be fitted: {why}."
            : null;
}
