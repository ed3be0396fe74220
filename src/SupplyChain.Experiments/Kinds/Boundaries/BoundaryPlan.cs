using System.Diagnostics;
using SupplyChain.Experiments.Replicas;
using SupplyChain.Experiments.Statistics;

namespace SupplyChain.Experiments.Kinds.Boundaries;

public enum BoundaryStatus
{
    Found,

    /// <summary>Most replicas crash even without shocks.</summary>
    AlwaysCrashes,

    /// <summary>Fewer than half crash at the largest σ that can be simulated.</summary>
    NeverCrashes,

    NoStationaryState,
}

/// <summary>A search at each point of a grid. A row's index is its point's number, and progress counts hundredths of a search.</summary>
/// <remarks>A chunk searches several points in step, so that their probes fill a vector.</remarks>
public sealed class BoundaryPlan : ExperimentPlan
{
    private const int MaxPoints = 10_000,
        ProgressPerPoint = 100,
        ReplicasHeldPerProbe = 20_000;

    private static readonly TimeSpan PublishEvery = TimeSpan.FromSeconds(0.5);

    private readonly Packing _packing;
    private readonly int _pointsPerChunk,
        _chunksPerGroup;

    public BoundaryPlan(ExperimentRequest request)
        : base(request)
    {
        _packing = new(request.Grid);
        _pointsPerChunk = Math.Min(
            _packing.GroupSize,
            Math.Clamp(ReplicasHeldPerProbe / Replicas, 1, Simulation.CellsPerVector(request.Parameters))
        );
        _chunksPerGroup = (_packing.GroupSize - 1) / _pointsPerChunk + 1;
        Columns = new([
            .. request.Grid.Columns,
            new("criticalSigma", "Critical σ"),
            new("criticalSigmaLow", "Critical σ, low"),
            new("criticalSigmaHigh", "Critical σ, high"),
            new("status", "Status", ColumnType.Text),
            new("alsoCrashesAt", "Smaller σ at which most crash too"),
            new("runaways", "Runaways among the probes", ColumnType.Whole),
            new("searchedUpTo", "Largest σ searched"),
            new("firmSteps", "Firm-steps", ColumnType.Whole),
            new("exploding", "Exploding survivors among the probes", ColumnType.Whole),
        ]);
    }

    public int Replicas => Request.Whole(RequestField.Replicas);

    public double Tolerance => Request.Number(BoundaryKind.Tolerance);

    public override Columns Columns { get; }

    public override ExpectedRows ExpectedRows => ExpectedRows.OneForEachCell(Request.Grid);

    public override BoundaryPresentation Presentation => new(this);

    public override int ChunkCount => _packing.Groups * _chunksPerGroup;

    public override long ProgressTotal => (long)Request.Grid.Count * ProgressPerPoint;

    // About half of the replicas near a boundary crash, and early.
    public override double Work =>
        0.6
        * Request.Grid.Count
        * ExpectedReplicas
        * Request.Grid.Sample(512).Average(point => Simulation.EstimateWork(point, _pointsPerChunk) / _pointsPerChunk);

    // Replicas run side by side on idle cores.
    public override long PeakBytes =>
        Math.Min(Replicas, Environment.ProcessorCount)
            * Request.Grid.Corners().Max(point => Simulation.EstimateBytes(point, _pointsPerChunk))
        + BytesOfAReplica * _pointsPerChunk * (long)ExpectedReplicas;

    /// <summary>The replicas that a typical search asks for. Below about 0.01, each halving of the tolerance adds two probes.</summary>
    private double ExpectedReplicas => 20 + Replicas * (3 + 2 * Math.Max(0, Math.Log2(0.01 / Tolerance)));

    public override void Check(Faults faults, Limits limits)
    {
        double replicas = Math.Ceiling(Request.Grid.Count * ExpectedReplicas);
        if (Request.Grid.Count > MaxPoints)
            faults.Refuse(
                "axes",
                Invariant($"give {Request.Grid.Count:#,0} points, and a boundary takes at most {MaxPoints:#,0}.")
            );
        else if (replicas > limits.MaxCellReplicas)
            faults.Add("replicas", $"The searches need about {Limits.Exceeded(replicas, "replicas", limits.MaxCellReplicas)}");
    }

    public override IEnumerable<string> Warnings()
    {
        if (!BoundarySearch.GivesInterval(Replicas))
            yield return "Fewer than 4 replicas give no interval for the critical σ.";
        if (Request.Grid.Corners().Select(StationaryState.WhyNone).FirstOrDefault(why => why is not null) is { } why)
            yield return $"Some points are marked rather than searched. {why}";
        foreach (
            string warning in WarnOf(Pitfalls.Instability, Pitfalls.UnfinishedRamp, Pitfalls.Herding).Concat(NetworkWarnings())
        )
            yield return warning;
    }

    public override async Task<ChunkResult> RunChunkAsync(int chunk, IChunkContext context)
    {
        Point[] points = [.. PointsOf(chunk).Select(number => new Point(number, Request.Grid[number], Tolerance, Replicas))];
        long published = 0;

        // Searches that are ahead wait for the others, so that the costly last probes of all run side by side.
        while (points.Min(point => point.Search.Wanted?.Replicas) is { } replicas)
        {
            Point[] asking = [.. points.Where(point => point.Search.Wanted?.Replicas == replicas)];
            var results = await context.Replicas.GetAsync(
                [.. asking.Select(point => point.WantedCell)],
                0,
                replicas,
                new() { UseIdleCores = true }
            );
            foreach (var (point, result) in asking.Zip(results))
                point.Answer(result);

            // Until something has been simulated, this is only a replay of what an earlier time slice has published.
            if (context.Replicas.FirmSteps == 0 || Stopwatch.GetElapsedTime(published) < PublishEvery)
                continue;
            await context.PublishAsync(ResultOf(chunk, points));
            published = Stopwatch.GetTimestamp();
        }
        return ResultOf(chunk, points);
    }

    /// <summary>Every σ that the search at a point simulated. Empty until it has finished.</summary>
    public async Task<IReadOnlyList<CrashCount>> ProbesAsync(
        int point,
        IResults results,
        CancellationToken cancellation = default
    )
    {
        var (group, place) = _packing.Find(point);
        var probes = await ReadProbesAsync(group * _chunksPerGroup + place / _pointsPerChunk, results, cancellation);
        return probes.GetValueOrDefault(point, []);
    }

    public override async Task<JsonObject> AnalyseAsync(IResults results, CancellationToken cancellation)
    {
        var rows = await results.RowsAsync(cancellation).ToListAsync(cancellation);
        var probes = new Dictionary<int, CrashCount[]>();
        for (int chunk = 0; chunk < ChunkCount && probes.Count < rows.Count; chunk++)
        {
            foreach (var (point, counts) in await ReadProbesAsync(chunk, results, cancellation))
                probes[point] = counts;
        }

        return new()
        {
            ["boundary"] = new JsonArray([
                .. rows.Select(row =>
                {
                    var entry = JsonNode.Parse(row.ToJson())!;
                    entry["probes"] = Json.ToNode(probes.GetValueOrDefault((int)row.Index, []));
                    return entry;
                }),
            ]),
            ["firmSteps"] = rows.Sum(row => row.Number("firmSteps") ?? 0),
        };
    }

    private static string ProbesName(int chunk) => Invariant($"probes-{chunk}");

    private static async Task<Dictionary<int, CrashCount[]>> ReadProbesAsync(
        int chunk,
        IResults results,
        CancellationToken cancellation
    ) => (await results.AttachmentAsync(ProbesName(chunk), cancellation))?.Read<Dictionary<int, CrashCount[]>>() ?? [];

    private IEnumerable<int> PointsOf(int chunk)
    {
        var (group, part) = Math.DivRem(chunk, _chunksPerGroup);
        return _packing.Cells(group, part * _pointsPerChunk, _pointsPerChunk);
    }

    private ChunkResult ResultOf(int chunk, Point[] points)
    {
        Point[] finished = [.. points.Where(point => point.Search.Wanted is null)];
        long progress = points.Sum(point =>
            point.Search.Wanted is null
                ? ProgressPerPoint
                : (long)(ProgressPerPoint * Math.Min(0.95, point.Search.Counts.Sum(count => count.Replicas / ExpectedReplicas)))
        );
        var rows = finished.Select(point => point.WriteTo(Request.Grid.Label(new(Columns, point.Number), point.Number)));
        var probes = finished.ToDictionary(point => point.Number, point => point.Search.Counts);
        return new(progress, [.. rows]) { Attachments = [Attachment.Of(ProbesName(chunk), probes)] };
    }

    private sealed class Point(int number, Parameters economy, double tolerance, int replicas)
    {
        private readonly Dictionary<double, (long Steps, int Exploding)> _bySigma = [];

        public int Number => number;

        public BoundarySearch Search { get; } =
            new(
                tolerance,
                replicas,
                sigma => StationaryState.WhyNone(economy with { Sigma = sigma }) is null,
                Pitfalls.MayHerd(economy)
            );

        public Parameters WantedCell => economy with { Sigma = Search.Wanted!.Value.Sigma };

        public void Answer(ReplicaResult[] results)
        {
            _bySigma[Search.Wanted!.Value.Sigma] = (
                results.Sum(result => (long)result.StepsSimulated),
                results.Count(result => result.IsExploding)
            );
            Search.Answer(
                results.Count(result => result.Outcome == Outcome.Crashed),
                results.Count(result => result.Outcome == Outcome.Runaway)
            );
        }

        public Row WriteTo(Row row)
        {
            var crossing = Search.Result;
            (row["criticalSigma"], row["criticalSigmaLow"], row["criticalSigmaHigh"]) = (
                crossing.Sigma,
                crossing.Low,
                crossing.High
            );
            row["status"] = crossing.Status switch
            {
                CrossingStatus.Found => BoundaryStatus.Found,
                CrossingStatus.BelowRange => BoundaryStatus.AlwaysCrashes,
                CrossingStatus.AboveRange => BoundaryStatus.NeverCrashes,
                _ => BoundaryStatus.NoStationaryState,
            };
            row["alsoCrashesAt"] = crossing.AlsoCrashesAt;
            row["runaways"] = Search.Counts.Sum(count => count.Runaways);
            row["searchedUpTo"] = Search.MaxSigma;
            row["firmSteps"] = _bySigma.Values.Sum(probe => probe.Steps) * economy.FirmCount;
            row["exploding"] = _bySigma.Values.Sum(probe => probe.Exploding);
            return row;
        }
    }
}
