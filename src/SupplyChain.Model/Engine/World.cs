using SupplyChain.Model.Networks;

namespace SupplyChain.Model.Engine;

/// <summary>What the cells of one group have in common: the model, the precision, the network and the draws.</summary>
internal sealed class World
{
    public const int MostSegmentFirms = 4096;

    private const int FewestSegmentFirms = 32,
        SegmentLinks = 1 << 16;

    public World(Parameters shape, Philox generator, SimulationOptions options, CancellationToken cancellation)
    {
        (Shape, Generators, Options, Cancellation) = (shape, [generator], options, cancellation);
        (Dynamics, CountsShares, IsSingle) = (shape.Dynamics, shape.Dynamics.CountsShares, shape.Precision == Precision.Single);
        Graph = options.Graph
            ?? (shape.Network is null ? RandomGraphs.Draw(shape, generator, cancellation) : Graph.Of(shape.Network));
        Flows = StationaryFlows.Of(shape) ?? (CountsShares ? StationaryFlows.WithoutFlows(shape, Graph, cancellation) : null);
        if (CountsShares)
        {
            Inputs = PooledInputs.Of(shape) ?? PooledInputs.OneForEachLink(Graph);
            Graph = Inputs.Graph;
        }
        Unit = Flows is null ? 1 : UnitFor(Flows.TotalOutput);

        // A dense table has few firms and a great many links, and is still to be shared among cores.
        int byLinks = (int)
            Math.Clamp((long)SegmentLinks * Firms / (Graph.Suppliers.Length + 1), FewestSegmentFirms, MostSegmentFirms);
        SegmentFirms = CountsShares ? 1 << int.Log2(byLinks) : MostSegmentFirms;
        Segments = (Firms + SegmentFirms - 1) / SegmentFirms;
        PaddedFirms = (Firms + DrawsInGroup - 1) & -DrawsInGroup;
    }

    /// <summary>One of the cells. Only its <see cref="SharedPart"/> speaks for the others.</summary>
    public Parameters Shape { get; }

    /// <summary>One for each replica. On an imported network several share their links, and so can share vectors.</summary>
    public Philox[] Generators { get; init; }

    public SimulationOptions Options { get; }

    public CancellationToken Cancellation { get; }

    public Graph Graph { get; }

    /// <summary>Null where the stationary state differs from cell to cell, as in the paper's models without flows.</summary>
    public StationaryFlows? Flows { get; }

    /// <summary>Null in the paper's models.</summary>
    public PooledInputs? Inputs { get; }

    public Dynamics Dynamics { get; }

    public bool CountsShares { get; }

    public bool IsSingle { get; }

    /// <summary>The kernel's unit of output, where there are <see cref="Flows"/>.</summary>
    public double Unit { get; }

    /// <summary>A spread below this share of the mean is taken for rounding error.</summary>
    public double RoundingNoise => IsSingle ? 1e-6 : 1e-12;

    /// <summary>The multiple of stationary output at which a replica has run away. A float must leave room for one firm to hold it all.</summary>
    public double RunawayAbove => IsSingle ? 1e24 : 1e50;

    /// <summary>State that decays below this is set to zero now and then, before it becomes denormal; 0 for never.</summary>
    public double Negligible =>
        IsSingle ? 1e-30
        : CountsShares ? 1e-200
        : 0;

    public int Firms => Graph.Firms;

    /// <summary>The firms, rounded up to whole groups of draws.</summary>
    public int PaddedFirms { get; }

    /// <summary>Totals are summed, and work is shared out, in segments of this many firms.</summary>
    public int SegmentFirms { get; }

    public int Segments { get; }

    public int DrawsInGroup => Philox.GroupBytes / (IsSingle ? sizeof(float) : sizeof(double));

    /// <summary>Equal for cells that can share vectors.</summary>
    public static object SharedPart(Parameters p) =>
        (
            (p.Model, p.Precision, p.Ordering, p.Rationing, p.PoolBy, p.AssumedNeed, p.Stake),
            p.Persistence,
            p.CommonShare,
            p.Network ?? (object)(p.Firms, p.Inputs, p.SuppliersPerInput, p.Topology == Topology.Regular ? 0 : p.TailExponent),
            StationaryFlows.DependOn(p)
        );

    /// <summary>How much the firm in that position depends on one of its inputs.</summary>
    public Need NeedOf(int firm, int input) =>
        Inputs?.NeedOf(
            input,
            Shape is { AssumedNeed: AssumedNeed.ByShare, Network: not null } ? NeedByShare(firm, input) : Need.Critical
        )
        ?? Need.Critical;

    /// <summary>An input of the firm in that position limits its output to slope × stock + floor.</summary>
    public (double Slope, double Floor) LimitOf(int firm, int input) =>
        NeedOf(firm, input) switch
        {
            Need.Optional => (0, double.PositiveInfinity),
            Need.Important => (0.5, 0.5),
            _ => (1, 0),
        };

    /// <summary>In single precision, a power of two near a firm's mean output, so that a table in any unit fits a float.</summary>
    public double UnitFor(double totalOutput) => IsSingle ? Math.ScaleB(1, Math.ILogB(totalOutput / Firms)) : 1;

    /// <summary>The value as the kernel's element holds it.</summary>
    public double Round(double value) => IsSingle ? (float)value : value;

    /// <summary>A loop to share out the segments of a step, where that is allowed and outweighs the waiting.</summary>
    public ParallelLoop? NewLoop() => Options.UseIdleCores && Segments >= 4 ? new() : null;

    public void ForSegments(ParallelLoop? loop, Action<int> body)
    {
        if (loop is not null)
            loop.For(Segments, body);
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

    private Need NeedByShare(int firm, int input) =>
        (Graph.LinksIn(input).Sum(link => Flows!.FlowOf(Graph, link, firm)) / Flows!.Output[firm]) switch
        {
            < 0.005 => Need.Optional,
            < 0.02 => Need.Important,
            _ => Need.Critical,
        };
}
