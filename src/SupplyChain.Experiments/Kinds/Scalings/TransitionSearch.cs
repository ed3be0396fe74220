using SupplyChain.Experiments.Fitting;

namespace SupplyChain.Experiments.Kinds.Scalings;

internal sealed record SampledCell(double Sigma, ReplicaResult[] Replicas)
{
    /// <summary>The share that crashed. A σ too large for a stationary state bounds the search as a certain crash does.</summary>
    public double Lost => Replicas.Average(replica => replica.Outcome is Outcome.Crashed or Outcome.NoStationaryState ? 1.0 : 0);
}

/// <summary>Finds where crashes set in with a few replicas, then samples across that stretch of σ with all of them.</summary>
/// <param name="simulate">Gives so many replicas at each σ.</param>
internal sealed class TransitionSearch(Func<double[], int, Task<ReplicaResult[][]>> simulate, int replicas)
{
    /// <summary>Values of σ tried together, which fill the widest vector.</summary>
    public const int Lanes = 8;
    public const int TypicalRounds = 3;
    private const int MaxRounds = 6;

    private static readonly double[] Likely = [0, 0.2, 0.4, 0.6, 0.8, 1, 1.2, 1.5],
        Large = [1.8, 2.1, 2.5, 3, 3.5, 4, 4.5, 5];

    public static int Scouts(int replicas) => Math.Min(replicas, 6);

    /// <summary>The cells across the transition in rising σ, or cells over the whole range if there is none.</summary>
    /// <param name="onHalfway">Is given the first half of the cells.</param>
    public async Task<IReadOnlyList<SampledCell>> SampleAsync(Func<IReadOnlyList<SampledCell>, Task> onHalfway)
    {
        var scouted = await AddAsync([], Likely, Scouts(replicas));
        if (scouted[^1].Lost < 1)
            scouted = await AddAsync(scouted, Large, Scouts(replicas));
        if (scouted[0].Lost >= 0.5 || scouted.All(cell => cell.Lost < 0.5))
            return await AddAsync([], [.. scouted.Select(cell => cell.Sigma)], replicas);

        var (low, high, inside) = Bracket(scouted);
        for (int round = 0; round < MaxRounds && inside < 3; round++)
        {
            double step = (high - low) / (Lanes + 1);
            scouted = await AddAsync(scouted, Evenly(low + step, high - step), Scouts(replicas));
            (low, high, inside) = Bracket(scouted);
        }

        var cells = await AddAsync([], Evenly(low, high), replicas);
        await onHalfway(cells);

        // The scouts may have been untypical, so the second half is centred on what all replicas say.
        var line = new SigmaLine(cells.Select(cell => (cell.Sigma, (IReadOnlyList<ReplicaResult>)cell.Replicas)));
        var (midpoint, width) = TransitionFit.Logistic(
            line.Sigmas,
            [.. line.Cells.Select(cell => line.CrashShare(cell, line.Everyone))],
            replicas
        ) ?? ((low + high) / 2, high - low);
        return await AddAsync(cells, Evenly(midpoint - 1.25 * width, midpoint + 1.25 * width), replicas);
    }

    // From the last σ at which nothing crashed to the first at which everything did, around the last crossing of ½.
    private static (double Low, double High, int Inside) Bracket(List<SampledCell> cells)
    {
        int low = Math.Max(0, cells.FindLastIndex(cells.FindLastIndex(cell => cell.Lost >= 0.5), cell => cell.Lost == 0));
        int crossing = cells.FindIndex(low, cell => cell.Lost >= 0.5);
        int high = cells.FindIndex(crossing, cell => cell.Lost == 1) is >= 0 and var certain ? certain : cells.Count - 1;
        return (cells[low].Sigma, cells[high].Sigma, high - low - 1);
    }

    // Rounded to two digits of their spacing, so that rows read well.
    private static double[] Evenly(double from, double to)
    {
        (from, to) = (Math.Max(from, 0), Math.Min(to, Large[^1]));
        int digits = (int)Math.Clamp(1 - Math.Floor(Math.Log10((to - from) / Lanes)), 1, 14);
        return [.. Enumerable.Range(0, Lanes).Select(i => Math.Round(double.Lerp(from, to, i / (Lanes - 1.0)), digits))];
    }

    private async Task<List<SampledCell>> AddAsync(List<SampledCell> cells, double[] sigmas, int count) =>
        [
            .. cells
                .Concat(sigmas.Zip(await simulate(sigmas, count), (sigma, results) => new SampledCell(sigma, results)))
                .DistinctBy(cell => cell.Sigma)
                .OrderBy(cell => cell.Sigma),
        ];
}
