using System.Collections.Concurrent;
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
    private readonly Dictionary<(Guid Cell, int Replica), ReplicaResult> _known = [];
    private readonly Lock _counters = new();

    /// <summary>Only the benchmark of many cores replaces it.</summary>
    public Simulator Simulator { get; init; } = Simulation.RunCells;

    /// <summary>The distinct replicas given out that another experiment had simulated.</summary>
    public long Reused { get; private set; }

    /// <summary>The distinct replicas given out that this experiment simulated, in this time slice or an earlier one.</summary>
    public long Computed => _known.Count - Reused;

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
        Guid[] keys = [.. cells.Select(cell => CellKey.Of(cell, seed, options.FirmStatistics))];
        var unknown = keys.Zip(cells, (key, cell) => (Key: key, Cell: cell))
            .DistinctBy(entry => entry.Key)
            .Where(entry => Enumerable.Range(first, count).Any(replica => !_known.ContainsKey((entry.Key, replica))))
            .ToList();

        if (unknown.Count > 0)
        {
            await store.HoldAsync([.. unknown.Select(entry => entry.Key)], cancellation);
            await foreach (
                var (_, stored) in store.ReadAsync(
                    [.. unknown.Select(entry => new ReplicaRange(entry.Key, first, first + count))],
                    cancellation
                )
            )
            {
                if (_known.TryAdd((stored.Cell, stored.Replica), stored.Result) && stored.Reused)
                    Reused++;
            }
            await SimulateMissingAsync(unknown, first, count, options);
        }
        return [.. keys.Select(key => Enumerable.Range(first, count).Select(replica => _known[(key, replica)]).ToArray())];
    }

    private async Task SimulateMissingAsync(
        List<(Guid Key, Parameters Cell)> cells,
        int first,
        int count,
        SimulationOptions options
    )
    {
        var fresh = new ConcurrentQueue<StoredReplica>();
        bool paused = false;

        void Simulate(int offset)
        {
            int replica = first + offset;
            var missing = cells.FindAll(entry => !_known.ContainsKey((entry.Key, replica)));
            if (missing.Count == 0)
                return;

            // A slice always simulates something, or a chunk that is slow to replay would never finish.
            if (FirmSteps > 0 && Stopwatch.GetElapsedTime(_started) > slice)
            {
                paused = true;
                return;
            }
            Parameters[] parameters = [.. missing.Select(entry => entry.Cell)];
            var results = Simulator(parameters, seed, replica, options with { UseIdleCores = false }, cancellation);
            foreach (var (entry, result) in missing.Zip(results))
                fresh.Enqueue(new(entry.Key, replica, result));
            Count(parameters, results);

            // The estimate of a chunk's memory allows for one network, not for those of earlier replicas too.
            if (parameters.Any(cell => cell.LinkCount > LinksWorthCollecting))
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
            if (!fresh.IsEmpty)
                await store.SaveAsync([.. fresh], CancellationToken.None);
        }

        if (paused)
            throw new ChunkPausedException();
        foreach (var replica in fresh)
            _known[(replica.Cell, replica.Replica)] = replica.Result;
    }

    private void Count(Parameters[] cells, ReplicaResult[] results)
    {
        long firmSteps = 0;
        double work = 0;
        foreach (var (cell, result) in cells.Zip(results))
        {
            firmSteps += (long)cell.FirmCount * result.StepsSimulated;
            work += Simulation.EstimateWork(cell, cells.Length) / cells.Length * result.StepsSimulated / cell.Steps;
        }
        lock (_counters)
        {
            FirmSteps += firmSteps;
            Work += work;
        }
    }
}
