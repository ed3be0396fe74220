using System.Diagnostics;
using SupplyChain.Model.Engine;
using SupplyChain.Model.Studies;

namespace SupplyChain.Experiments.Replicas;

/// <summary>The form of <see cref="Simulation.RunReplicas"/>.</summary>
public delegate ReplicaResult[][] Simulator(
    IReadOnlyList<Parameters> cells,
    long seed,
    IReadOnlyList<int> replicas,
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
    public Simulator Simulator { get; init; } = Simulation.RunReplicas;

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
    public Task<ReplicaResult[][]> GetAsync(
        IReadOnlyList<Parameters> cells,
        int first,
        int count,
        SimulationOptions? options = null
    )
    {
        var alone = (options ?? new()) with { UseIdleCores = false };
        var asked = cells.Select(cell => Know(CellKey.Of(cell, seed, alone.FirmStatistics), cell, first, count)).ToList();
        return GetAsync(
            asked,
            first,
            count,
            new(Simulation.ReplicasAtOnce, options?.UseIdleCores == true, (missing, replicas) =>
                Simulator(missing, seed, replicas, alone, cancellation)
            )
        );
    }

    /// <summary>The same for a risk. Its replicas end early, so they are stored apart from a sweep's.</summary>
    public async Task<ReplicaResult[]> GetAsync(RiskStudy study, int first, int count)
    {
        var cell = Know(
            CellKey.Of(study.Parameters, seed, firmStatistics: false, endsEarly: true),
            study.Parameters,
            first,
            count
        );
        return (
            await GetAsync(
                [cell],
                first,
                count,
                new((_, _) => count, false, (_, replicas) => [.. study.Run(replicas, cancellation).Chunk(1)])
            )
        )[0];
    }

    private async Task<ReplicaResult[][]> GetAsync(List<KnownCell> asked, int first, int count, Method method)
    {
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
            await SimulateMissingAsync(unknown, first, count, method);
        }
        return [.. asked.Select(cell => cell.Results(first, count))];
    }

    private KnownCell Know(Guid key, Parameters cell, int first, int count)
    {
        if (!_known.TryGetValue(key, out var known))
            _known[key] = known = new(key, cell, first);
        known.MakeRoom(first, count);
        return known;
    }

    private async Task SimulateMissingAsync(List<KnownCell> cells, int first, int count, Method method)
    {
        int[][] parts = [.. Enumerable.Range(first, count).Chunk(method.AtOnce(cells[0].Parameters, cells.Count))];
        double[]? workAmongAll = null;
        bool paused = false;

        void Simulate(int part)
        {
            int[] replicas = Array.FindAll(parts[part], replica =>
                cells.Exists(cell => cell.Origins(replica, 1)[0] == Origin.Missing)
            );
            var missing = cells.FindAll(cell => cell.Origins(parts[part][0], parts[part].Length).Contains(Origin.Missing));
            if (missing.Count == 0)
                return;

            // A slice always simulates something, or a chunk that is slow to replay would never finish.
            if (FirmSteps > 0 && Stopwatch.GetElapsedTime(_started) > slice)
            {
                paused = true;
                return;
            }
            var parameters = missing.ConvertAll(cell => cell.Parameters);
            double[] stepWork = missing.Count < cells.Count ? StepWork(parameters) : workAmongAll ??= StepWork(parameters);
            foreach (var (replica, results) in replicas.Zip(method.Run(parameters, replicas)))
                Keep(missing, replica, results, stepWork);

            // The estimate of a chunk's memory allows for one network, not for those of earlier replicas too.
            if (parameters.Exists(cell => cell.LinkCount > LinksWorthCollecting))
                GC.Collect();
        }

        try
        {
            if (method.UsesIdleCores)
                new ParallelLoop().For(parts.Length, Simulate);
            else
                for (int part = 0; part < parts.Length; part++)
                    Simulate(part);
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
        [.. cells.Select(cell => Simulation.EstimateWorkEach(cell, cells.Count) / cell.Steps)];

    private void Keep(List<KnownCell> cells, int replica, ReplicaResult[] results, double[] stepWork)
    {
        lock (_counters)
        {
            for (int i = 0; i < results.Length; i++)
            {
                if (!cells[i].TrySet(replica, results[i], Origin.Unsaved))
                    continue;
                Computed++;
                FirmSteps += (long)cells[i].Parameters.FirmCount * results[i].StepsSimulated;
                Work += stepWork[i] * results[i].StepsSimulated;
            }
        }
    }

    /// <summary>How many replicas of that many cells are simulated in one call, whether calls run side by side, and the call.</summary>
    private sealed record Method(
        Func<Parameters, int, int> AtOnce,
        bool UsesIdleCores,
        Func<List<Parameters>, int[], ReplicaResult[][]> Run
    );
}
