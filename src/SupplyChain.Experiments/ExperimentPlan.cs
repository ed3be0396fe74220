using System.Runtime.CompilerServices;
using SupplyChain.Experiments.Networks;
using SupplyChain.Model.Engine;
using SupplyChain.Model.Graphs;

namespace SupplyChain.Experiments;

/// <summary>A request cut into numbered chunks, which can run anywhere, in any order and more than once.</summary>
public abstract class ExperimentPlan(ExperimentRequest request)
{
    /// <summary>The work of a second or two, in the units of <see cref="Simulation.EstimateWork"/>.</summary>
    public const double ChunkWork = 1e9;

    /// <summary>What a chunk takes for each replica that it holds: as it is known, as it is given out, and twice on its way to the archive.</summary>
    protected static readonly long BytesOfAReplica = 4 * Unsafe.SizeOf<ReplicaResult>();

    private const int CellsSampledForWarnings = 2000;

    public ExperimentRequest Request => request;

    /// <summary>How many economies it tries, as far as that is known beforehand.</summary>
    public virtual int Cells => Request.Grid.Count;

    public abstract Columns Columns { get; }

    public abstract ExpectedRows ExpectedRows { get; }

    /// <summary>Its headline, figures and comparison.</summary>
    public abstract Presentation Presentation { get; }

    /// <summary>Set if every cell of the grid has the same replicas, which can then be listed and counted as reusable.</summary>
    public virtual (int Count, bool FirmStatistics)? CellReplicas => null;

    public abstract int ChunkCount { get; }

    /// <summary>
    /// Raise it when the same request is cut into other chunks, or a stage's state or a checkpoint changes its form. Unfinished
    /// experiments are then cut afresh. It has no bearing on digits, so their stored replicas still count.
    /// </summary>
    public virtual int CuttingVersion => 1;

    /// <summary>Set if chunks can be joined.</summary>
    public virtual Waves? Waves => null;

    /// <summary>How many workers it can keep busy.</summary>
    public virtual int MostWorkers => ChunkCount;

    /// <summary>What the progress of all chunks adds up to.</summary>
    public abstract long ProgressTotal { get; }

    /// <summary>The expected cost, in the units of <see cref="Simulation.EstimateWork"/>. A <see cref="Rehearsal"/> may raise it.</summary>
    public abstract double Work { get; }

    /// <summary>The most memory that one chunk needs.</summary>
    public virtual long PeakBytes => Request.Grid.Corners().Max(cell => Simulation.EstimateBytes(cell, cells: 8));

    /// <summary>What makes <see cref="PeakBytes"/> large, for a refusal.</summary>
    public virtual (string Field, string Cause) WhatTakesMemory()
    {
        var largest = Request.Grid.Corners().MaxBy(cell => Simulation.EstimateBytes(cell, cells: 1))!;
        long underWay = Footprint.Entries(largest, Extent.Transit);
        string name = largest.Network is null ? "firms" : "network",
            field = Request.Grid.Variables.All(axis => axis.Name != name) ? $"parameters.{name}"
            : Request.Kind.Axes.Samples is null && Request.Grid.IsList ? "points"
            : $"{Request.Kind.Axes.Field}.{name}",
            size = $"{Format.Count(largest.FirmCount)} firms with {Format.Count(largest.LinkCount)} links";

        // A link takes as much as about twenty shipments.
        return (
            field,
            underWay > 20 * largest.LinkCount
                ? $"{field} has lead times that keep {Format.Count(underWay)} shipments under way. Let a step be longer."
                : $"{field} gives {size}."
        );
    }

    /// <summary>The factor by which it may raise the stocks that it is given.</summary>
    internal virtual double MostStockGrowth => 1;

    /// <summary>Adds the faults that only this kind knows of. Called once, on submission.</summary>
    public virtual void Check(Faults faults, Limits limits) { }

    /// <summary>Adds what is refused though a release accepted it, and so must still open from a bundle.</summary>
    internal void CheckNew(Faults faults)
    {
        var cells = Request.Grid.IsList ? Request.Grid.Sample(int.MaxValue) : Request.Grid.Corners();
        cells = cells.Concat(Request.Alternatives.Select(alternative => alternative.Parameters));
        if (NetworkPitfalls.StockTooLargeForSingle(cells, MostStockGrowth) is { } why)
            faults.Add("parameters.precision", $"parameters.{why}");
    }

    /// <summary>What the author should know, though the request is valid. Called once, on submission.</summary>
    public virtual IEnumerable<string> Warnings() =>
        WarnOf(Pitfalls.Instability, Pitfalls.UnfinishedRamp, Pitfalls.RampAfterBurnIn, Pitfalls.Herding)
            .Concat(NetworkWarnings());

    /// <summary>Its part in a <see cref="Rehearsal"/>, and the warnings that only this brings out. No other check may simulate.</summary>
    internal virtual async Task<IEnumerable<string>> RehearseAsync(CancellationToken cancellation) =>
        await NetworkPitfalls.InstabilityAsync(Request.Grid, cancellation) is { } warning ? [warning] : [];

    public abstract Task<ChunkResult> RunChunkAsync(int chunk, IChunkContext context);

    /// <summary>What is derived from the rows, which are partial while the experiment runs.</summary>
    public abstract Task<JsonObject> AnalyseAsync(IResults results, CancellationToken cancellation);

    /// <summary>Files the fault under the parameter whose bound is broken.</summary>
    protected static void RefuseWithoutStationaryState(Parameters economy, Faults faults)
    {
        if (StationaryState.WhyNone(economy) is { } why)
            faults.Add(
                StationaryState.WhyNone(economy with { Kappa = 0 }) is null ? "parameters.kappa" : "parameters.productivity",
                why
            );
    }

    /// <summary>Where the model and the network do not suit each other.</summary>
    protected IEnumerable<string> NetworkWarnings()
    {
        Parameters[] corners = [.. Request.Grid.Corners()];
        Func<Parameters, string?>[] checks =
        [
            NetworkPitfalls.NoFinalDemand,
            NetworkPitfalls.TinyUnits,
            NetworkPitfalls.IgnoredAttributes,
            NetworkPitfalls.ShockToNoDemand,
            RiskyDefaults.PooledBySector,
            RiskyDefaults.ImportsMadeAtHome,
            RiskyDefaults.AllCritical,
        ];
        return checks.Select(check => corners.Select(check).OfType<string>().FirstOrDefault()).OfType<string>();
    }

    /// <summary>What each check says of the first cell that it objects to.</summary>
    protected IEnumerable<string> WarnOf(params Func<Parameters, string?>[] checks) =>
        from check in checks
        from warning in Request.Grid.Sample(CellsSampledForWarnings).Select(check).OfType<string>().Take(1)
        select Request.Grid.Count == 1 ? warning : $"In some cells: {warning}";
}
