using SupplyChain.Experiments.Fitting;

namespace SupplyChain.Experiments.Kinds.Sweeps;

/// <summary>The fits of a sweep over σ, at each point of its other axes.</summary>
public static class VolatilityAnalysis
{
    // Every replica is read and resampled, so this bounds the memory and the time of an analysis.
    private const int MaxReplicasInAll = 100_000;
    private const int MaxLines = 64;

    /// <summary>
    /// The fits at one cell of <c>grid.Without("sigma")</c>, from the replicas that all of the line's cells have so far.
    /// </summary>
    public static async Task<VolatilityLine> LineAsync(
        SweepPlan plan,
        IResults results,
        int line,
        CancellationToken cancellation = default
    )
    {
        var grid = plan.Request.Grid;
        var sigmas = grid.Find("sigma")?.Values ?? [];
        var economy = grid.Without("sigma")[line];
        var stored = await results.ReplicasAsync(
            [.. sigmas.Select(sigma => economy with { Sigma = sigma })],
            ReplicasUsed(plan, sigmas.Count),
            plan.FirmStatistics,
            cancellation
        );
        return VolatilityLine.Of(new(sigmas.Zip(stored, (sigma, replicas) => (sigma, (IReadOnlyList<ReplicaResult>)replicas))));
    }

    /// <summary>The same with the line's rows, ready to be drawn.</summary>
    public static async Task<VolatilityFigures> FiguresAsync(
        SweepPlan plan,
        IResults results,
        int line,
        CancellationToken cancellation
    )
    {
        var (grid, others) = (plan.Request.Grid, plan.Request.Grid.Without("sigma"));
        int through = others.Axes.Aggregate(0, (cell, axis) => grid.Move(cell, axis, others.PositionOn(axis, line)));
        var cells = grid.Along(grid.Find("sigma")!, through).Select(entry => (long)entry.Cell).ToHashSet();
        return new(
            await results
                .RowsAsync(cancellation)
                .Where(row => cells.Contains(row.Index))
                .OrderBy(row => row.Number("sigma"))
                .ToListAsync(cancellation),
            await LineAsync(plan, results, line, cancellation)
        );
    }

    internal static async Task<JsonNode?> AnalyseAsync(SweepPlan plan, IResults results, CancellationToken cancellation)
    {
        if (plan.Request.Grid.Find("sigma") is not { Values.Count: > 1 and <= MaxReplicasInAll and var cells })
            return null;
        var others = plan.Request.Grid.Without("sigma");
        int count = Math.Min(others.Count, Math.Clamp(MaxReplicasInAll / (cells * ReplicasUsed(plan, cells)), 1, MaxLines));

        var lines = new JsonArray();
        for (int i = 0; i < count; i++)
        {
            int line = (int)((long)i * others.Count / count);
            lines.Add(others.Labelled(line, await LineAsync(plan, results, line, cancellation)));
        }
        return new JsonObject { ["lines"] = lines, ["linesLeftOut"] = others.Count - count };
    }

    private static int ReplicasUsed(SweepPlan plan, int cells) =>
        Math.Clamp(MaxReplicasInAll / Math.Max(1, cells), 1, plan.Replicas);
}
