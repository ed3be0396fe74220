using SupplyChain.Model.Theory;

namespace SupplyChain.Experiments.Figures;

/// <summary>The theory's thresholds that fall within a slice of a sweep.</summary>
public static class TheoryOverlay
{
    private const int Samples = 120;

    private static readonly Threshold[] Inventory =
    [
        new("kappa", "κₘᵢₙ", "least workable buffer", ChartColour.Red, p => InventoryTheory.KappaMin(p)),
        new("kappa", "κ*", "no stationary state above", ChartColour.Grey, p => InventoryTheory.KappaStar(p)),
        new("kappa", "κ⁺", "unstable in a glut", ChartColour.Orange, p => InventoryTheory.KappaPlus(p)),
        new("kappa", "κ⁻", "unstable in a shortage", ChartColour.Purple, p => InventoryTheory.KappaMinus(p)),
        new(
            "kappa",
            "κ⁺, counting swings",
            null,
            ChartColour.Orange,
            p => InventoryTheory.KappaPlusModulus(p),
            SeriesStyle.Dotted
        ),
        new(
            "kappa",
            "κ⁻, counting swings",
            null,
            ChartColour.Purple,
            p => InventoryTheory.KappaMinusModulus(p),
            SeriesStyle.Dotted
        ),
    ];

    private static readonly Threshold CriticalSigma = new(
        "sigma",
        "Critical σ in theory",
        null,
        ChartColour.Red,
        PerishableTheory.CriticalSigma
    );
    private static readonly Threshold CriticalKappa = new("kappa", "Critical κ in theory", null, ChartColour.Red, p =>
        PerishableTheory.CriticalKappa(p)
    );

    private static readonly Threshold[] Perishable =
    [
        new("sigma", "σₘₐₓ", "no buffer helps beyond", ChartColour.Orange, p => PerishableTheory.MaxSigma(p)),
        new("kappa", "ζ", "no stationary state above", ChartColour.Grey, p => PerishableTheory.Zeta(p)),
    ];

    public static IEnumerable<ChartSeries> Curves(Slice slice)
    {
        if (slice is not { X.Words: null, Y: { Words: null } y })
            yield break;
        var anchor = slice.Grid[slice.Anchor];
        foreach (var threshold in For(anchor, slice.X, y))
        {
            var (own, other) = threshold.Parameter == y.Name ? (y, slice.X) : (slice.X, y);
            (double Along, double? Value)[] points =
            [
                .. Sample(other).Select(along => (along, threshold.Value(other.Parameter.Set(anchor, along)))),
            ];
            var (from, to) = Reach(own);
            if (!points.Any(point => point.Value >= from && point.Value <= to))
                continue;

            yield return new(
                threshold.Meaning is null ? threshold.Name : $"{threshold.Name}: {threshold.Meaning}",
                [.. points.Select(point => own == y ? new ChartPoint(point.Along, point.Value) : new(point.Value, point.Along))],
                threshold.Style,
                threshold.Colour
            );
        }
    }

    /// <summary>What a caption must say for these curves to be understood.</summary>
    public static string Explain(IEnumerable<ChartSeries> curves) =>
        curves.Any(curve => curve.Name.AsSpan().ContainsAny('⁺', '⁻'))
            ? "The κ⁺ and κ⁻ lines mark buffers so large that firms over-order: above them, a small disturbance grows even without "
                + "shocks, during a glut (κ⁺) or a shortage (κ⁻). The dashed lines are the paper's. The dotted ones also count "
                + "disturbances that grow while swinging up and down."
            : "";

    /// <summary>The thresholds on one axis, for a curve along it through a cell.</summary>
    public static IEnumerable<ChartMarker> Markers(Parameters cell, Axis axis) =>
        from threshold in For(cell, axis)
        let value = threshold.Value(cell)
        where value >= axis.Values.Min() && value <= axis.Values.Max()
        select ChartMarker.AtX(value.GetValueOrDefault(), threshold.Name, threshold.Colour);

    /// <summary>Whether the paper's theory describes this economy.</summary>
    private static bool Covers(Parameters p) =>
        p.Model is ModelKind.Inventory or ModelKind.Perishable
        && p is { Network: null, Topology: Topology.Regular, Rationing: Rationing.Proportional };

    private static IEnumerable<Threshold> For(Parameters p, params Axis[] axes)
    {
        if (!Covers(p))
            return [];
        Threshold[] all =
            p.Model == ModelKind.Inventory
                ? Inventory
                : [axes.Any(axis => axis.Name == "sigma") ? CriticalSigma : CriticalKappa, .. Perishable];
        return all.Where(threshold => axes.Any(axis => axis.Name == threshold.Parameter));
    }

    /// <summary>The outer edges of the axis's first and last cells.</summary>
    private static (double From, double To) Reach(Axis axis)
    {
        double[] v = [.. axis.Values.Order()];
        if (v.Length == 1)
            return (v[0], v[0]);
        return axis.IsLogarithmic
            ? (v[0] * Math.Sqrt(v[0] / v[1]), v[^1] * Math.Sqrt(v[^1] / v[^2]))
            : (v[0] - (v[1] - v[0]) / 2, v[^1] + (v[^1] - v[^2]) / 2);
    }

    private static IEnumerable<double> Sample(Axis axis)
    {
        if (axis.Parameter.Range.Whole)
            return axis.Values.Order();
        var (from, to) = Reach(axis);
        return Enumerable
            .Range(0, Samples + 1)
            .Select(i => (double)i / Samples)
            .Select(share => axis.IsLogarithmic ? from * Math.Pow(to / from, share) : from + (to - from) * share)
            .Where(axis.Parameter.Range.Contains);
    }

    private sealed record Threshold(
        string Parameter,
        string Name,
        string? Meaning,
        ChartColour Colour,
        Func<Parameters, double?> Value,
        SeriesStyle Style = SeriesStyle.Dashed
    );
}
