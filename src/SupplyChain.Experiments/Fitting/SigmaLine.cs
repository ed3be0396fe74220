namespace SupplyChain.Experiments.Fitting;

/// <summary>Cells that differ in σ alone, in rising order, each with the same replicas.</summary>
/// <remarks>Every figure is taken over a list of picked replicas, so that it serves the sample and its resamples alike.</remarks>
internal sealed class SigmaLine
{
    private readonly IReadOnlyList<ReplicaResult>[] _replicas;

    public SigmaLine(IEnumerable<(double Sigma, IReadOnlyList<ReplicaResult> Replicas)> cells)
    {
        var simulated = cells
            .Where(cell => cell.Replicas is [{ Outcome: not Outcome.NoStationaryState }, ..])
            .OrderBy(cell => cell.Sigma)
            .ToList();
        Sigmas = [.. simulated.Select(cell => cell.Sigma)];
        _replicas = [.. simulated.Select(cell => cell.Replicas)];
        Everyone = Resampling.Everyone(simulated.Count == 0 ? 0 : _replicas.Min(replicas => replicas.Count));
    }

    public double[] Sigmas { get; }

    public int[] Everyone { get; }

    public IEnumerable<int> Cells => Enumerable.Range(0, Sigmas.Length);

    public double CrashShare(int cell, int[] picks) =>
        Mean(cell, picks, replica => replica.Outcome == Outcome.Crashed ? 1 : 0) ?? 0;

    public bool Explodes(int cell) =>
        Everyone.Any(pick => _replicas[cell][pick] is { IsExploding: true } or { Outcome: Outcome.Runaway });

    /// <summary>The mean over the picked replicas that have the figure.</summary>
    public double? Mean(int cell, int[] picks, Func<ReplicaResult, double?> figure)
    {
        double sum = 0;
        int count = 0;
        foreach (int pick in picks)
        {
            if (figure(_replicas[cell][pick]) is { } value)
                (sum, count) = (sum + value, count + 1);
        }
        return count == 0 ? null : sum / count;
    }
}
