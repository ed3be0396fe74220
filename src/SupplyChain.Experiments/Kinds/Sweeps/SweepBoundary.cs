using SupplyChain.Experiments.Fitting;
using SupplyChain.Experiments.Statistics;

namespace SupplyChain.Experiments.Kinds.Sweeps;

/// <summary>The critical σ at each point of a sweep's other axes.</summary>
public static class SweepBoundary
{
    /// <summary>A crossing for each cell of <c>grid.Without("sigma")</c>, in its order; none if σ is no axis.</summary>
    public static async Task<IReadOnlyList<Crossing>> FindAsync(Grid grid, IAsyncEnumerable<Row> rows)
    {
        if (grid.Find("sigma") is null)
            return [];

        var counts = new (int Replicas, int Crashes, bool Explodes)[grid.Count];
        await foreach (var row in rows)
            counts[row.Index] = (
                (int)(row.Number("replicas") ?? 0),
                (int)(row.Number("crashes") ?? 0),
                row.Number("runaways") > 0 || row.Number("exploding") > 0
            );
        return Crossing.AlongSigma(grid, cell => counts[cell]);
    }

    internal static async Task<JsonArray> AnalyseAsync(Grid grid, IAsyncEnumerable<Row> rows)
    {
        var others = grid.Without("sigma");
        var found = (await FindAsync(grid, rows)).Select(at => new SweepCrossing(
            at.Sigma,
            at.Low,
            at.High,
            at.Status,
            at.AlsoCrashesAt
        ));
        return [.. found.Select((crossing, line) => others.Labelled(line, crossing))];
    }
}
