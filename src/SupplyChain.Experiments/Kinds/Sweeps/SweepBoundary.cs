using SupplyChain.Experiments.Fitting;
using SupplyChain.Experiments.Statistics;

namespace SupplyChain.Experiments.Kinds.Sweeps;

/// <summary>A part of a sweep's analysis. Every implementation in this assembly is used.</summary>
public interface ISweepAnalysis
{
    /// <summary>The part's field in the analysis.</summary>
    string Name { get; }

    /// <summary>The part, or null if it does not apply to this sweep.</summary>
    Task<JsonNode?> AnalyseAsync(SweepPlan plan, IResults results, CancellationToken cancellation);
}

/// <summary>The critical σ at each point of a sweep's other axes.</summary>
public sealed class SweepBoundary : ISweepAnalysis
{
    public string Name => "boundary";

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

    public async Task<JsonNode?> AnalyseAsync(SweepPlan plan, IResults results, CancellationToken cancellation)
    {
        var crossings = await FindAsync(plan.Request.Grid, results.RowsAsync(cancellation));
        var others = plan.Request.Grid.Without("sigma");
        return crossings.Count == 0
            ? null
            : new JsonArray([
                .. crossings.Select(
                    (crossing, line) =>
                        others.Labelled(
                            line,
                            new SweepCrossing(
                                crossing.Sigma,
                                crossing.Low,
                                crossing.High,
                                crossing.Status,
                                crossing.AlsoCrashesAt
                            )
                        )
                ),
            ]);
    }
}
