using System.Globalization;
using SupplyChain.Model.Engine;
using SupplyChain.Model.Graphs;
using SupplyChain.Model.Networks;
using SupplyChain.Model.Numerics;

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
    )
    {
        ArgumentNullException.ThrowIfNull(cells);
        ArgumentOutOfRangeException.ThrowIfNegative(replica);
        foreach (var cell in cells)
            Validated(cell);

        using var core = ParallelLoop.OccupyCore();
        var results = new ReplicaResult[cells.Count];
        Array.Fill(results, new(Outcome.NoStationaryState, 0));
        var groups = Enumerable
            .Range(0, cells.Count)
            .Where(index => StationaryState.WhyNone(cells[index], cancellation) is null)
            .GroupBy(index => World.SharedPart(cells[index]));
        foreach (var group in groups)
        {
            var world = new World(cells[group.First()], new(seed, replica), options ?? SimulationOptions.Default, cancellation);
            var byShock = group.OrderBy(index => (cells[index].Sigma, cells[index].RampSteps));
            foreach (int[] indices in byShock.Chunk(Footprint.CellsAtOnce(world.Shape)))
            {
                CellLife[] lives = [.. indices.Select(index => new CellLife(cells[index], world))];
                using (var batch = Batch.Of(world, lives, traced: false))
                    batch.Run();
                for (int i = 0; i < lives.Length; i++)
                    results[indices[i]] = lives[i].Result!.Value;
            }
        }
        return results;
    }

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
        using var batch = Batch.Of(world, [new(p, world)], traced: true);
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

    /// <summary>The most working memory that one replica of that many such cells needs, with or without a trace.</summary>
    internal static long EstimateBytes(Parameters p, int cells) => Footprint.Bytes(p, cells);

    /// <summary>The cost of one replica of that many such cells, if all survive.</summary>
    /// <returns>The cost in units of one firm-step of one cell, in a sweep that fills the vectors, with six inputs.</returns>
    internal static double EstimateWork(Parameters p, int cells) => WorkEstimate.Of(p, cells);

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
