using SupplyChain.Experiments.Statistics;

namespace SupplyChain.Experiments.Figures;

/// <summary>How many of a cell's economies are left at each step.</summary>
public static class SurvivalFigure
{
    private const int MostDrops = 300;

    /// <summary>The curve, beside the one that a constant crash rate would give.</summary>
    public static LineFigure Of(Parameters cell, IReadOnlyList<ReplicaResult> replicas)
    {
        var (curve, burnIn) = (Survival.Curve(replicas), cell.EffectiveBurnIn);
        var rate = CrashRate.Of(replicas, burnIn);
        double settled = curve.LastOrDefault(point => point.Step < burnIn)?.Share ?? 1;

        List<ChartSeries> series = [new("Measured", Stairs(curve, replicas.Count))];
        if (rate is { Crashes: > 0, Rate.Value: var perStep })
        {
            var constant = ChartPoints.Function(burnIn, cell.Steps, step => settled * Math.Pow(1 - perStep, step - burnIn));
            series.Add(new("At a constant rate", constant, SeriesStyle.Dashed, ChartColour.Orange));
        }
        return new("Survival", new("Step", Min: 0) { Whole = true }, new("Share that has not crashed", Min: 0, Max: 1), series)
        {
            Spans = [.. burnIn > 0 ? [new(0, burnIn, "Burn-in")] : Array.Empty<ChartSpan>(), .. cell.OutageSpans()],
            Caption = $"The band is a 95% interval. {Explain(rate.Trend)}".TrimEnd(),
        };
    }

    /// <summary>What a trend means for the reading of a crash rate.</summary>
    public static string Explain(RateTrend? trend) =>
        trend switch
        {
            RateTrend.Steady => "After the burn-in, the crashes are consistent with a constant rate.",
            RateTrend.Falling => "The crash rate is not constant: it falls with time, so it overstates the risk of a longer run.",
            RateTrend.Rising => "The crash rate is not constant: it rises with time, so it understates the risk of a longer run.",
            _ => "",
        };

    private static List<ChartPoint> Stairs(IReadOnlyList<SurvivalPoint> curve, int replicas)
    {
        var (low, high) = Wilson.Interval(replicas, replicas);
        List<ChartPoint> points = [new(0, 1, low, high)];
        foreach (var drop in curve.Chunk(curve.Count / MostDrops + 1).Select(drops => drops[^1]))
            points.AddRange(points[^1] with { X = drop.Step }, new(drop.Step, drop.Share, drop.Low, drop.High));
        return points;
    }
}
