using System.Globalization;
using SupplyChain.Model.Networks;
using SupplyChain.Model.Threats;

namespace SupplyChain.Model;

/// <summary>Simulates replicas of an economy.</summary>
/// <remarks>
/// A result depends only on <see cref="EngineVersion"/>, the parameters, the seed and the replica's number. It has the same
/// bits alone or among other cells, on any number of threads and with any vector instructions.
/// </remarks>
public static class Simulation
{
    /// <summary>Rises whenever the same request would give different bits.</summary>
    public const int EngineVersion = 1;

    /// <summary>Simulates one replica.</summary>
    /// <exception cref="ArgumentException">The parameters break <see cref="ParameterRules"/>.</exception>
    public static ReplicaResult Run(
        Parameters p,
        long seed = 1,
        int replica = 0,
        SimulationOptions? options = null,
        CancellationToken cancellation = default
    ) => RunCells([p], seed, replica, options, cancellation)[0];

    /// <summary>Simulates the same replica of any mix of cells, much faster than one by one, and in bounded memory.</summary>
    /// <returns>A result for each cell, in the order given.</returns>
    /// <exception cref="ArgumentException">A cell breaks <see cref="ParameterRules"/>.</exception>
    public static ReplicaResult[] RunCells(
        IReadOnlyList<Parameters> cells,
        long seed,
        int replica,
        SimulationOptions? options = null,
        CancellationToken cancellation = default
    ) => RunReplicas(cells, seed, [replica], options, cancellation)[0];

    /// <summary>The same for several replicas. On an imported network, those of a few cells run side by side too.</summary>
    /// <returns>For each replica, a result for each cell.</returns>
    /// <exception cref="ArgumentException">A cell breaks <see cref="ParameterRules"/>.</exception>
    public static ReplicaResult[][] RunReplicas(
        IReadOnlyList<Parameters> cells,
        long seed,
        IReadOnlyList<int> replicas,
        SimulationOptions? options = null,
        CancellationToken cancellation = default
    )
    {
        ArgumentNullException.ThrowIfNull(cells);
        foreach (int replica in replicas)
            ArgumentOutOfRangeException.ThrowIfNegative(replica);

        using var core = ParallelLoop.OccupyCore();
        ReplicaResult[][] results =
        [
            .. replicas.Select(_ => cells.Select(_ => new ReplicaResult(Outcome.NoStationaryState, 0)).ToArray()),
        ];
        var groups = Enumerable
            .Range(0, cells.Count)
            .Where(index => StationaryState.WhyNone(Validated(cells[index]), cancellation) is null)
            .GroupBy(index => World.SharedPart(cells[index]));
        foreach (var group in groups)
            foreach (var together in replicas.Index().Chunk(ReplicasAtOnce(cells[group.First()], group.Count())))
            {
                Philox[] generators = Array.ConvertAll(together, replica => new Philox(seed, replica.Item));
                var world = new World(cells[group.First()], generators[0], options ?? SimulationOptions.Default, cancellation)
                {
                    Generators = generators,
                };
                var byShock =
                    from stream in Enumerable.Range(0, together.Length)
                    from cell in @group.OrderBy(index => (cells[index].Sigma, cells[index].RampSteps))
                    select new CellLife(Exposure.Realised(cells[cell], seed, together[stream].Item), world)
                    {
                        Stream = stream,
                        Cell = cell,
                    };
                foreach (var lives in byShock.Chunk(Footprint.CellsAtOnce(world.Shape)))
                {
                    using (var batch = Batch.Of(world, lives, traced: false))
                        batch.Run();
                    foreach (var life in lives)
                        results[together[life.Stream].Index][life.Cell] = life.Result!.Value;
                }
            }
        return results;
    }

    /// <summary>The events that a replica's <see cref="Parameters.Hazards"/> bring.</summary>
    /// <exception cref="ArgumentException">The parameters break <see cref="ParameterRules"/>.</exception>
    public static IReadOnlyList<HazardEvent> EventsOf(Parameters p, long seed = 1, int replica = 0) =>
        Exposure.EventsOf(Validated(p), seed, replica);

    /// <summary>Simulates one replica and shows its steps to an observer.</summary>
    /// <remarks>
    /// With <paramref name="restartAfterCrash"/>, the economy returns to its first state whenever every firm has stopped, while
    /// the clock, the shocks and the outages go on. Without a stationary state, the observer is shown nothing.
    /// </remarks>
    /// <exception cref="ArgumentException">The parameters break <see cref="ParameterRules"/>.</exception>
    public static RunResult Trace(
        Parameters p,
        long seed,
        int replica,
        IRunObserver observer,
        bool restartAfterCrash = false,
        SimulationOptions? options = null,
        CancellationToken cancellation = default
    )
    {
        ArgumentNullException.ThrowIfNull(observer);
        ArgumentOutOfRangeException.ThrowIfNegative(replica);
        Validated(p);

        using var core = ParallelLoop.OccupyCore();
        if (StationaryState.WhyNone(p, cancellation) is not null)
            return new(new(Outcome.NoStationaryState, 0), [], new(Outcome.NoStationaryState, 0));
        var world = new World(p, new Philox(seed, replica), options ?? SimulationOptions.Default, cancellation);
        using var batch = Batch.Of(world, [new(Exposure.Realised(p, seed, replica), world)], traced: true);
        return batch.Trace(observer, restartAfterCrash);
    }

    /// <summary>The network on which a replica starts. A random one has its firms' numbers as labels.</summary>
    /// <exception cref="ArgumentException">The parameters break <see cref="ParameterRules"/>.</exception>
    public static SupplyNetwork NetworkOf(Parameters p, long seed = 1, int replica = 0, CancellationToken cancellation = default)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(replica);
        Validated(p);
        return p.Network
            ?? new(
                Enumerable.Range(0, p.Firms).Select(firm => firm.ToString(CultureInfo.InvariantCulture)),
                RandomGraphs.Draw(p, new(seed, replica), cancellation).FirstLinks()
            );
    }

    /// <summary>Each firm's stationary output in a replica, by its number.</summary>
    internal static double[] NormalOutput(Parameters p, long seed, int replica, CancellationToken cancellation)
    {
        var world = new World(p, new(seed, replica), SimulationOptions.Default, cancellation);
        var life = new CellLife(p, world);
        return [.. Enumerable.Range(0, world.Firms).Select(firm => life.StationaryOutput(world.Graph.PositionOf(firm)))];
    }

    /// <summary>Whether two cells have the same network and draws, so that <see cref="RunCells"/> runs them side by side.</summary>
    internal static bool CanShareVectors(Parameters a, Parameters b) => World.SharedPart(a).Equals(World.SharedPart(b));

    /// <summary>How many such cells the widest vector holds, on any machine.</summary>
    internal static int CellsPerVector(Parameters p) => WorkEstimate.Lanes(p);

    /// <inheritdoc cref="WorkEstimate.ReplicasAtOnce"/>
    internal static int ReplicasAtOnce(Parameters p, int cells) => WorkEstimate.ReplicasAtOnce(p, cells);

    /// <summary>The most working memory that one replica of that many such cells needs, with or without a trace.</summary>
    internal static long EstimateBytes(Parameters p, int cells) => Footprint.Bytes(p, cells);

    /// <summary>The cost of one replica of that many such cells, if all survive.</summary>
    /// <returns>The cost in units of one firm-step of one cell, in a sweep that fills the vectors, with six inputs.</returns>
    internal static double EstimateWork(Parameters p, int cells) => WorkEstimate.Of(p, cells);

    /// <summary>The same for one cell among them, where there are replicas enough to fill the vectors with.</summary>
    internal static double EstimateWorkEach(Parameters p, int cells) =>
        EstimateWork(p, cells *= ReplicasAtOnce(p, cells)) / cells;

    internal static Parameters Validated(Parameters p)
    {
        ArgumentNullException.ThrowIfNull(p);
        string faults = string.Join(' ', ParameterRules.Check(p).Select(fault => fault.Message));
        if (faults.Length > 0)
            throw new ArgumentException(faults, nameof(p));
        if (p.LinkCount > Footprint.MostLinks)
            throw new ArgumentException("firms × inputs × suppliersPerInput must be at most 2,000,000,000.", nameof(p));
        return p;
    }
}
