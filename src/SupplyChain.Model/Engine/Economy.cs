using SupplyChain.Model.Numerics;

namespace SupplyChain.Model.Engine;

/// <summary>What the cells of one group have in common in one replica: the model, the network and the draws.</summary>
internal sealed class Economy
{
    /// <summary>Totals are summed, and work is shared out, in segments of this many firms.</summary>
    public const int SegmentFirms = 4096;

    private Wiring? _plain;
    private double[]? _slicedWeights;

    public Economy(Parameters shape, Philox generator, SimulationOptions options, CancellationToken cancellation)
    {
        (Shape, Generator, Options, Cancellation) = (shape, generator, options, cancellation);
        Graph = options.Graph
            ?? (shape.Network is null ? RandomGraphs.Draw(shape, generator, cancellation) : Graph.Of(shape.Network));
        Table = FlowTable.Of(shape);
        Households = new double[PaddedFirms];
        if (Table is null)
            Households.AsSpan(0, Firms).Fill(1);
        else
            Table.Households.CopyTo(Households, 0);
    }

    /// <summary>One of the cells. Only its <see cref="SharedPart"/> speaks for the others.</summary>
    public Parameters Shape { get; }

    public Philox Generator { get; }

    public SimulationOptions Options { get; }

    public CancellationToken Cancellation { get; }

    public Graph Graph { get; }

    public FlowTable? Table { get; }

    /// <summary>Each firm's household demand, as a multiple of <see cref="LaneParameters{T}.Demand"/>.</summary>
    public double[] Households { get; }

    public bool IsPerishable => Shape.Model == ModelKind.Perishable;

    public int Firms => Graph.Firms;

    public int PaddedFirms => (Firms + Philox.GroupSize - 1) & -Philox.GroupSize;

    public int Segments => (Firms + SegmentFirms - 1) / SegmentFirms;

    /// <summary>Equal for cells that can share vectors.</summary>
    public static object SharedPart(Parameters p) =>
        (
            p.Model,
            p.Ordering,
            p.Persistence,
            p.CommonShare,
            p.Network ?? (object)(p.Firms, p.Inputs, p.SuppliersPerInput, p.Topology == Topology.Regular ? 0 : p.TailExponent),
            p.Network is { Flows: not null, FinalDemand: null } ? p.Demand : 0
        );

    /// <summary>The links and their weights, for rows of that many firms.</summary>
    public (Wiring Wiring, double[]? Weights) Links(bool acrossCells, int lanes)
    {
        if (acrossCells)
            return (_plain ??= Wiring.Plain(Graph), Table?.Weights);
        var wiring = Graph.Sliced(lanes, Cancellation);
        return (wiring, Table is null ? null : _slicedWeights ??= wiring.Arrange(Table.Weights));
    }

    /// <summary>A crew to share out the segments of a step, where that is allowed and outweighs the waiting.</summary>
    public Crew? NewCrew() => Options.UseIdleCores && Segments >= 4 ? new() : null;

    public void ForSegments(Crew? crew, Action<int> body)
    {
        if (crew is not null)
            crew.For(Segments, body);
        else
            for (int segment = 0; segment < Segments; segment++)
                body(segment);
    }

    /// <summary>The firms of a segment. Every pass over the firms asks, so this is also where cancellation is noticed.</summary>
    public (int From, int To) Segment(int segment)
    {
        Cancellation.ThrowIfCancellationRequested();
        return (segment * SegmentFirms, Math.Min(Firms, (segment + 1) * SegmentFirms));
    }
}
