using System.Text.Json.Nodes;
using SupplyChain.Experiments.Requests;
using SupplyChain.Experiments.Results;
using SupplyChain.Model;
using SupplyChain.Model.Theory;

namespace SupplyChain.Experiments;

/// <summary>A request cut into numbered chunks, which can run anywhere, in any order and more than once.</summary>
public abstract class ExperimentPlan(ExperimentRequest request)
{
    /// <summary>The work of a second or two, in the units of <see cref="Simulation.EstimateWork"/>.</summary>
    public const double ChunkWork = 1e9;

    private const int CellsSampledForWarnings = 2000;

    public ExperimentRequest Request => request;

    public abstract Columns Columns { get; }

    public abstract int ChunkCount { get; }

    /// <summary>What the progress of all chunks adds up to.</summary>
    public abstract long ProgressTotal { get; }

    /// <summary>The expected cost, in the units of <see cref="Simulation.EstimateWork"/>.</summary>
    public abstract double Work { get; }

    /// <summary>The most memory that one chunk needs.</summary>
    public virtual long PeakBytes => Request.Grid.Corners().Max(cell => Simulation.EstimateBytes(cell, cells: 8));

    /// <summary>Adds the faults that only this kind knows of. Called once, on submission.</summary>
    public virtual void Check(Faults faults, Limits limits) { }

    /// <summary>What the author should know, though the request is valid. Called once, on submission.</summary>
    public virtual IEnumerable<string> Warnings()
    {
        string? first = Request
            .Grid.Sample(CellsSampledForWarnings)
            .Select(LinearStability.Warning)
            .FirstOrDefault(why => why is not null);
        if (first is not null)
            yield return Request.Grid.Count == 1 ? first : $"In some cells: {first}";
    }

    public abstract Task<ChunkResult> RunChunkAsync(int chunk, IChunkContext context);

    /// <summary>What is derived from the rows, which are partial while the experiment runs.</summary>
    public abstract Task<JsonObject> AnalyseAsync(IResults results, CancellationToken cancellation);
}
