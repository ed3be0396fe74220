namespace SupplyChain.Experiments.Kinds.Runs;

/// <summary>A run: one chunk, whose rows are indexed by their step.</summary>
public sealed class RunPlan(ExperimentRequest request) : ExperimentPlan(request)
{
    // What making and storing a row costs, in the units of Simulation.EstimateWork.
    private const double RowWork = 10_000,
        FirmValueWork = 150;

    // With its JSON.
    private const int BytesOfARow = 1500;

    public const int MostGeneratedFirmsFollowed = 100_000;

    public override Columns<StepRecord> Columns { get; } =
        new([
            new("step", "Step", it => it.Step, ColumnType.Whole),
            new("output", "Total output", it => it.Output),
            new("consumption", "Household consumption", it => it.Consumption),
            new("productivity", "Total productivity", it => it.Productivity),
            new("stock", "Stock of inputs", it => it.Stock),
            new("rationedShare", "Share of firms rationing", it => it.RationedShare),
            new("worstSupplierRatio", "Worst-supplier ratio", it => it.WorstSupplierRatio),
            new("meanKappa", "Mean buffer κ", it => it.MeanKappa),
            new("finalDemand", "Final demand", it => it.FinalDemand),
        ]);

    // A run ends where it crashes.
    public override ExpectedRows ExpectedRows => ExpectedRows.UpTo(ProgressTotal);

    public override RunPresentation Presentation => new(this);

    public override int ChunkCount => 1;

    public override long ProgressTotal => Request.Parameters.Steps;

    public override double Work =>
        Simulation.EstimateWork(Request.Parameters, cells: 1) * (Request.Flag(RunKind.UntilSettled) ? 2 : 1)
        + RowWork * RowCount
        + FirmValueWork * FirmValues;

    public override long PeakBytes =>
        Simulation.EstimateBytes(Request.Parameters, cells: 1) + BytesOfARow * Math.Min(RowCount, RunRecorder.MaxRowsHeld);

    /// <summary>Whether it keeps each firm's loss. Those of a million nameless firms would only fill the archive.</summary>
    public bool FollowsFirms =>
        Request.Parameters is { Network: not null } or { Firms: <= MostGeneratedFirmsFollowed }
        || Request.Flag(RunKind.FirmSeries);

    private long FirmValues => Request.Flag(RunKind.FirmSeries) ? (long)RowCount * Request.Parameters.FirmCount : 0;

    private int RowCount => (Request.Parameters.Steps - 1) / Request.Whole(RunKind.Every) + 1;

    public override void Check(Faults faults, Limits limits)
    {
        RefuseWithoutStationaryState(Request.Parameters, faults);
        if (RowCount > limits.MaxRunRows)
            faults.Refuse(
                "every",
                $"is too small for so many steps: it gives {Limits.Exceeded(RowCount, "rows", limits.MaxRunRows)}"
            );
        if (FirmValues > limits.MaxFirmSteps)
            faults.Refuse(
                "firmSeries",
                $"would keep {Limits.Exceeded(FirmValues, "values", limits.MaxFirmSteps)} Raise every, to keep fewer steps."
            );
    }

    public override IEnumerable<string> Warnings() =>
        base.Warnings()
            .Concat(
                WarnOf(economy =>
                    !Request.Flag(RunKind.RestartAfterCrash) ? null
                    : Figures.Measure.IsReadByLoss(economy)
                        ? "restartAfterCrash has no effect in the demandLed model, whose runs end only at their last step."
                    : economy.EffectiveCrashShare > 0
                        ? "restartAfterCrash waits until every firm has stopped, which a firm without suppliers never does. Output below crashShare does not restart the run."
                    : null
                )
            );

    public override Task<ChunkResult> RunChunkAsync(int chunk, IChunkContext context)
    {
        var (parameters, restart) = (Request.Parameters, Request.Flag(RunKind.RestartAfterCrash));
        if (Request.Flag(RunKind.UntilSettled))
            parameters = Settling.Shorten(parameters, Request.Seed, Request.Whole(RunKind.Replica), context.Cancellation);
        var recorder = new RunRecorder(this, parameters, context);
        var options = new SimulationOptions
        {
            FirmStatistics = true,
            FirmOutcomes = FollowsFirms,
            UseIdleCores = true,
            Checkpoints = recorder,
        };
        var run = Simulation.Trace(
            parameters,
            Request.Seed,
            Request.Whole(RunKind.Replica),
            recorder,
            restart,
            options,
            context.Cancellation
        );

        var rest = recorder.TakeUnpublished(ProgressTotal, draw: true);
        double[]? weights = parameters.Stake?.WeightsIn(parameters, Request.Seed, Request.Whole(RunKind.Replica));
        var firms = FollowsFirms ? FirmLosses.Of(this, run.Firms, weights) : null;
        var summary = RunSummary.Of(
            run,
            StationaryState.TotalOutput(parameters),
            Request.OptionalNumber(RequestField.StepsPerPeriod),
            weights?.Sum(),
            firms
        );
        return Task.FromResult(
            rest with
            {
                Attachments =
                [
                    .. rest.Attachments,
                    Attachment.Of(RunSummary.AttachmentName, summary),
                    .. firms is null ? Array.Empty<Attachment>() : [firms.ToAttachment()],
                ],
                FirmSteps = (long)parameters.FirmCount * recorder.StepsTaken,
            }
        );
    }

    public async Task<RunSummary> SummaryAsync(IResults results, CancellationToken cancellation = default) =>
        (await results.AttachmentAsync(RunSummary.AttachmentName, cancellation))?.Read<RunSummary>()
        ?? new(null, null, [], StationaryState.TotalOutput(Request.Parameters));

    public override async Task<JsonObject> AnalyseAsync(IResults results, CancellationToken cancellation) =>
        Json.ToNode(await SummaryAsync(results, cancellation))!.AsObject();
}
