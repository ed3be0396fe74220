using SupplyChain.Experiments.Replicas;
using SupplyChain.Experiments.Statistics;

namespace SupplyChain.Experiments.Kinds.Sweeps;

/// <summary>The same replicas in every cell. A row's index is its cell's number in the grid, and progress counts replicas of cells.</summary>
public abstract class CellPlan(ExperimentRequest request) : ExperimentPlan(request)
{
    private const int CellsSampledForWork = 512,
        BytesOfATally = 8192;

    private readonly SweepSchedule _schedule = new(request.Grid, request.Whole(RequestField.Replicas));

    public int Replicas => Request.Whole(RequestField.Replicas);

    public abstract bool FirmStatistics { get; }

    public override Columns Columns { get; } = new([.. request.Grid.Columns, .. CellTally.Columns]);

    public override ExpectedRows ExpectedRows => ExpectedRows.OneForEachCell(Request.Grid);

    public override (int Count, bool FirmStatistics)? CellReplicas => (Replicas, FirmStatistics);

    public override int ChunkCount => checked((int)_schedule.ChunkCount);

    public override int CuttingVersion => SweepSchedule.Version;

    public override Waves Waves => _schedule.Waves;

    public override long ProgressTotal => (long)Request.Grid.Count * Replicas;

    public override double Work =>
        ProgressTotal
        * Request.Grid.Sample(CellsSampledForWork).Average(cell => Simulation.EstimateWorkEach(cell, _schedule.CellsSideBySide));

    public override long PeakBytes =>
        Request
            .Grid.Corners()
            .Max(cell =>
                Simulation.EstimateBytes(cell, _schedule.BatchCells * Simulation.ReplicasAtOnce(cell, _schedule.BatchCells))
            )
        + _schedule.BatchCells * (BytesOfATally + BytesOfAReplica * _schedule.ReplicasBefore(Math.Max(1, Waves.MostJoined)));

    public override void Check(Faults faults, Limits limits)
    {
        if (Request.Grid.IsList)
            CheckPoints(faults, limits);
        long limit = Math.Min(limits.MaxCellReplicas, int.MaxValue);
        if (ProgressTotal > limit)
            faults.Refuse(
                "replicas",
                $"× cells gives {Limits.Exceeded(ProgressTotal, "replicas in all", limit, nameof(Limits.MaxCellReplicas))}"
            );
    }

    public override IEnumerable<string> Warnings() =>
        Request
            .Grid.Corners()
            .Select(StationaryState.WhyNone)
            .OfType<string>()
            .Take(1)
            .Select(why => $"Some cells have no stationary state, and are marked rather than simulated. {why}")
            .Concat(base.Warnings());

    public override async Task<ChunkResult> RunChunkAsync(int chunk, IChunkContext context)
    {
        int[] numbers = _schedule.CellsOf(chunk);
        Parameters[] cells = [.. numbers.Select(number => Request.Grid[number])];
        var (from, to) = _schedule.ReplicasOf(chunk, context.Span);

        var replicas = await context.Replicas.GetAsync(cells, from, to - from, new() { FirmStatistics = FirmStatistics });
        return new((long)cells.Length * (to - from), []) { Merge = merge => TallyAsync(numbers, cells, from, replicas, merge) };
    }

    private void CheckPoints(Faults faults, Limits limits)
    {
        const int MostNamed = 5;
        var wrong =
            from point in Enumerable.Range(0, Request.Grid.Count)
            let cell = Request.Grid[point]
            let why = cell.LinkCount > limits.MaxLinks
                ? $"It has {Limits.Exceeded(cell.LinkCount, "links", limits.MaxLinks)}"
                : ParameterRules.Check(cell).FirstOrDefault()?.Message
            where why is not null
            select (point, why);
        bool sampled = Request.Kind.Axes.Samples is not null;
        foreach (var (point, why) in wrong.Take(sampled ? 1 : MostNamed))
        {
            string field = sampled ? "ranges" : Invariant($"points[{point}]");
            faults.Refuse(field, $"{(sampled ? "include an economy that " : "")}cannot be simulated. {why}");
        }
    }

    // Chunks finish in any order, but replicas must be added in theirs. So the replicas of chunks that finished early are read
    // back here. The chunk's own are at hand, and serve if they come next.
    private async Task<IReadOnlyList<Row>> TallyAsync(
        int[] numbers,
        Parameters[] cells,
        int from,
        ReplicaResult[][] replicas,
        IMergeContext merge
    )
    {
        var states = await merge.RowStatesAsync([.. numbers.Select(number => (long)number)]);
        int to = from + replicas[0].Length,
            end = _schedule.ReplicasBefore(merge.WavesDone);
        var due = new List<(int Number, Parameters Cell, CellTally Tally)>();
        foreach (var (number, cell, own) in numbers.Zip(cells, replicas))
        {
            var tally = states.TryGetValue(number, out byte[]? state) ? CellTally.Load(state) : new();

            // An upgrade cuts a sweep afresh, so the sums that an earlier release lacked can be made from its replicas.
            if (tally.IsPartial && from == 0)
                tally = new();
            if (tally.Added >= end)
                continue;
            while (tally.Added >= from && tally.Added < to)
                tally.Add(own[tally.Added - from], cell);
            due.Add((number, cell, tally));
        }

        if (due.FindAll(entry => entry.Tally.Added < end) is [_, ..] behind)
        {
            var ranges = behind.ConvertAll(entry => new ReplicaRange(
                CellKey.Of(entry.Cell, Request.Seed, FirmStatistics),
                entry.Tally.Added,
                end
            ));
            await foreach (var (i, stored) in merge.Replicas.ReadAsync(ranges, CancellationToken.None))
            {
                if (stored.Replica == behind[i].Tally.Added)
                    behind[i].Tally.Add(stored.Result, behind[i].Cell);
            }
            if (behind.Exists(entry => entry.Tally.Added < end))
                throw new InvalidDataException(
                    "Replicas that it had stored are missing from the archive. Submit the request again."
                );
        }

        return due.ConvertAll(entry =>
            entry.Tally.WriteTo(Request.Grid.Label(new Row(Columns, entry.Number) { State = entry.Tally.Save() }, entry.Number))
        );
    }
}
