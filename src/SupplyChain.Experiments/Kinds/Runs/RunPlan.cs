using System.Text.Json.Nodes;
using SupplyChain.Experiments.Requests;
using SupplyChain.Experiments.Results;
using SupplyChain.Model;

namespace SupplyChain.Experiments.Kinds.Runs;

/// <summary>A run: one chunk, whose rows are indexed by their step.</summary>
public sealed class RunPlan(ExperimentRequest request) : ExperimentPlan(request)
{
    // What making and storing a row costs, in the units of Simulation.EstimateWork.
    private const double RowWork = 10_000;

    public override Columns Columns { get; } =
        new([
            new("step", "Step", ColumnType.Whole),
            new("output", "Total output"),
            new("consumption", "Household consumption"),
            new("productivity", "Total productivity"),
            new("stock", "Stock of inputs"),
            new("rationedShare", "Share of firms rationing"),
            new("worstSupplierRatio", "Worst-supplier ratio"),
            new("meanKappa", "Mean buffer κ"),
        ]);

    // A run ends where it crashes.
    public override ExpectedRows ExpectedRows => ExpectedRows.UpTo(ProgressTotal);

    public override RunPresentation Presentation => new(this);

    public override int ChunkCount => 1;

    public override long ProgressTotal => Request.Parameters.Steps;

    public override double Work =>
        Simulation.EstimateWork(Request.Parameters, cells: 1) * (Request.Flag(RunKind.UntilSettled) ? 2 : 1) + RowWork * RowCount;

    public override long PeakBytes => Simulation.EstimateBytes(Request.Parameters, cells: 1);

    private int RowCount => (Request.Parameters.Steps - 1) / Request.Whole(RunKind.Every) + 1;

    public override void Check(Faults faults, Limits limits)
    {
        RefuseWithoutStationaryState(Request.Parameters, faults);
        if (RowCount > limits.MaxRunRows)
            faults.Add(
                "every",
                $"every is too small for so many steps: it gives {Limits.Exceeded(RowCount, "rows", limits.MaxRunRows, nameof(Limits.MaxRunRows))}"
            );
    }

    public override IEnumerable<string> Warnings() =>
        base.Warnings()
            .Concat(
                WarnOf(economy =>
                    Request.Flag(RunKind.RestartAfterCrash) && economy.EffectiveCrashShare > 0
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
        var options = new SimulationOptions { FirmStatistics = true, UseIdleCores = true };
        var run = Simulation.Trace(
            parameters,
            Request.Seed,
            Request.Whole(RunKind.Replica),
            recorder,
            restart,
            options,
            context.Cancellation
        );

        recorder.End(run);
        var rest = recorder.Rest(ProgressTotal);
        return Task.FromResult(
            rest with
            {
                Attachments =
                [
                    .. rest.Attachments,
                    Attachment.Of(RunSummary.AttachmentName, RunSummary.Of(run, StationaryState.TotalOutput(parameters))),
                ],
                FirmSteps = (long)parameters.FirmCount * recorder.StepsSeen,
            }
        );
    }

    public async Task<RunSummary> SummaryAsync(IResults results, CancellationToken cancellation = default) =>
        (await results.AttachmentAsync(RunSummary.AttachmentName, cancellation))?.Read<RunSummary>()
        ?? new(null, null, [], StationaryState.TotalOutput(Request.Parameters));

    public override async Task<JsonObject> AnalyseAsync(IResults results, CancellationToken cancellation) =>
        Json.ToNode(await SummaryAsync(results, cancellation))!.AsObject();
}
