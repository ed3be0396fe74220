using System.Diagnostics;
using SupplyChain.Model;

namespace SupplyChain.Experiments.Replicas;

/// <summary>The form of <see cref="Simulation.RunCells"/>.</summary>
public delegate ReplicaResult[] Simulator(
    IReadOnlyList<Parameters> cells,
    long seed,
    int replica,
    SimulationOptions? options,
    CancellationToken cancellation
);

/// <summary>Gives one chunk the replicas that it asks for, simulating only those that nobody has stored.</summary>
/// <param name="slice">How long the chunk may simulate before it is paused with a <see cref="ChunkPausedException"/>.</param>
public sealed class ReplicaSource(IReplicaStore store, long seed, TimeSpan slice, CancellationToken cancellation)
{
    private const int LinksWorthCollecting = 1_000_000;

    private readonly long _started = Stopwatch.GetTimestamp();
    private readonly Dictionary<Guid, KnownCell> _known = [];
    private readonly Lock _counters = new();

    /// <summary>Only the benchmark of many cores replaces it.</summary>
    public Simulator Simulator { get; init; } = Simulation.RunCells;

    /// <summary>The distinct replicas given out that another experiment had simulated.</summary>
    public long Reused { get; private set; }

    /// <summary>The distinct replicas given out that this experiment simulated, in this time slice or an earlier one.</summary>
    public long Computed { get; private set; }

    /// <summary>The firm-steps of live cells simulated in this time slice.</summary>
    public long FirmSteps { get; private set; }

    /// <summary>The work of this time slice, in the units of <see cref="Simulation.EstimateWork"/>.</summary>
    public double Work { get; private set; }

    /// <summary>Replicas <paramref name="first"/> onwards of each cell, as <c>[cell][replica − first]</c>.</summary>
    /// <param name="options">With <see cref="SimulationOptions.UseIdleCores"/>, replicas run side by side on cores that nobody uses.</param>
    public async Task<ReplicaResult[][]> GetAsync(
        IReadOnlyList<Parameters> cells,
        int first,
        int count,
        SimulationOptions? options = null
    )
    {
        options ??= new();
        var asked = cells.Select(cell => Know(cell, options.FirmStatistics, first, count)).ToList();
        var unknown = asked.Distinct().Where(cell => cell.Origins(first, count).Contains(Origin.Missing)).ToList();
        if (unknown.Count > 0)
        {
            await store.HoldAsync(unknown.ConvertAll(cell => cell.Key), cancellation);
            var ranges = unknown.ConvertAll(cell => new ReplicaRange(cell.Key, first, first + count));
            await foreach (var (range, stored) in store.ReadAsync(ranges, cancellation))
            {
                if (!unknown[range].TrySet(stored.Replica, stored.Result, Origin.Stored))
                    continue;
                if (stored.Reused)
                    Reused++;
                else
                    Computed++;
            }
            await SimulateMissingAsync(unknown, first, count, options);
        }
        return [.. asked.Select(cell => cell.Results(first, count))];
    }

    private KnownCell Know(Parameters cell, bool firmStatistics, int first, int count)
    {
        var key = CellKey.Of(cell, seed, firmStatistics);
        if (!_known.TryGetValue(key, out var known))
            _known[key] = known = new(key, cell, first);
        known.MakeRoom(first, count);
        return known;
    }

    private async Task SimulateMissingAsync(List<KnownCell> cells, int first, int count, SimulationOptions options)
    {
        var alone = options with { UseIdleCores = false };
        double[]? workAmongAll = null;
        bool paused = false;

        void Simulate(int offset)
        {
            int replica = first + offset;
            var missing = cells.FindAll(cell => cell.Origins(replica, 1)[0] == Origin.Missing);
            if (missing.Count == 0)
                return;

            // A slice always simulates something, or a chunk that is slow to replay would never finish.
            if (FirmSteps > 0 && Stopwatch.GetElapsedTime(_started) > slice)
            {
                paused = true;
                return;
            }
            var parameters = missing.ConvertAll(cell => cell.Parameters);
            var results = Simulator(parameters, seed, replica, alone, cancellation);
            for (int i = 0; i < results.Length; i++)
                missing[i].TrySet(replica, results[i], Origin.Unsaved);
            Count(
                parameters,
                results,
                missing.Count < cells.Count ? StepWork(parameters) : workAmongAll ??= StepWork(parameters)
            );

            // The estimate of a chunk's memory allows for one network, not for those of earlier replicas too.
            if (parameters.Exists(cell => cell.LinkCount > LinksWorthCollecting))
                GC.Collect();
        }

        try
        {
            if (options.UseIdleCores)
                IdleCores.For(count, Simulate);
            else
                for (int offset = 0; offset < count; offset++)
                    Simulate(offset);
        }
        finally
        {
            // Finished replicas are kept even if the chunk is cancelled.
            if (cells.Exists(cell => cell.Origins(first, count).Contains(Origin.Unsaved)))
                await store.SaveAsync(cells.SelectMany(cell => cell.TakeUnsaved()), CancellationToken.None);
        }

        if (paused)
            throw new ChunkPausedException();
    }

    /// <summary>Each cell's share of the work of one step of them all.</summary>
    private static double[] StepWork(List<Parameters> cells) =>
        [.. cells.Select(cell => Simulation.EstimateWork(cell, cells.Count) / cells.Count / cell.Steps)];

    private void Count(List<Parameters> cells, ReplicaResult[] results, double[] stepWork)
    {
        lock (_counters)
        {
            Computed += results.Length;
            for (int i = 0; i < results.Length; i++)
            {
                FirmSteps += (long)cells[i].FirmCount * results[i].StepsSimulated;
                Work += stepWork[i] * results[i].StepsSimulated;
            }
        }
    }
}
