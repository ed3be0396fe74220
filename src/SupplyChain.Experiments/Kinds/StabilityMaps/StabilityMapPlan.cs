using SupplyChain.Experiments.Fitting;
using SupplyChain.Experiments.Theory;
using SupplyChain.Model.Theory;

namespace SupplyChain.Experiments.Kinds.StabilityMaps;

/// <summary>A stability map. A row's index is its cell's number in the grid, and progress counts cells.</summary>
public sealed class StabilityMapPlan(ExperimentRequest request) : ExperimentPlan(request)
{
    private const int MaxChunkCells = 4000;
    private const int MaxThresholdPoints = 10_000;

    // A scalar step costs several firm-steps of a full vector, and a typical cell is decided in some thousand steps.
    private readonly double _cellWork = 8.0 * Math.Max(8000, request.Grid.Corners().Max(cell => cell.Steps));

    public override Columns<RegimeResult> Columns { get; } =
        new(
            [
                new(
                    "status",
                    "Status",
                    it => it.Outcome == Outcome.NoStationaryState ? "noStationaryState" : "ok",
                    ColumnType.Text
                ),
                new("regime", "Regime", it => it.Regime, ColumnType.Text),
                new("outcome", "Outcome", it => it.Outcome, ColumnType.Text),
                new("amplitude", "Amplitude, as a share of stationary output", it => it.Amplitude),
                new("period", "Period in steps", it => it.Period),
            ],
            request.Grid.Columns
        );

    public override ExpectedRows ExpectedRows => ExpectedRows.OneForEachCell(Request.Grid);

    public override StabilityMapPresentation Presentation => new(this);

    public override int ChunkCount => (Request.Grid.Count - 1) / (int)Math.Clamp(ChunkWork / _cellWork, 1, MaxChunkCells) + 1;

    public override long ProgressTotal => Request.Grid.Count;

    public override double Work => _cellWork * Request.Grid.Count;

    public override long PeakBytes => MaxChunkCells * 1024L;

    public override void Check(Faults faults, Limits limits)
    {
        if (Request.Parameters.Model != ModelKind.Inventory)
            faults.Refuse(
                "parameters.model",
                "must be \"inventory\": the perishable model is stable for any 1 < kappa < productivity."
            );
        if (Request.Grid.Find("sigma") is not null)
            faults.Refuse("axes.sigma", "has no use here: a stability map has no shocks.");
        if (Request.Parameters.Sigma != 0)
            faults.Refuse("parameters.sigma", "must be 0: a stability map has no shocks.");
    }

    // Leaving the stable region is the purpose of the map.
    public override IEnumerable<string> Warnings() => [];

    public override Task<ChunkResult> RunChunkAsync(int chunk, IChunkContext context)
    {
        var rows = new List<Row>();
        for (int cell = chunk; cell < Request.Grid.Count; cell += ChunkCount)
        {
            context.Cancellation.ThrowIfCancellationRequested();
            rows.Add(Request.Grid.Label(Columns.RowOf(RepresentativeFirm.Classify(Request.Grid[cell]), cell), cell));
        }
        return Task.FromResult(new ChunkResult(rows.Count, rows));
    }

    public override async Task<JsonObject> AnalyseAsync(IResults results, CancellationToken cancellation)
    {
        var counts = Enum.GetValues<Regime>().ToDictionary(regime => Json.Word(regime), _ => 0);
        await foreach (var row in results.RowsAsync(cancellation))
            counts[row.Text("regime")!]++;

        var others = Request.Grid.Without("kappa");
        var thresholds =
            others.Count > MaxThresholdPoints
                ? null
                : new JsonArray([
                    .. Enumerable.Range(0, others.Count).Select(point => others.Labelled(point, Thresholds.Of(others[point]))),
                ]);
        return new() { ["regimes"] = Json.ToNode(counts), ["thresholds"] = thresholds };
    }
}
