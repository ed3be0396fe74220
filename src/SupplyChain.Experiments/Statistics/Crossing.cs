namespace SupplyChain.Experiments.Statistics;

public readonly record struct CrashCount(double Sigma, int Replicas, int Crashes, int Runaways = 0)
{
    public double Probability => (double)Crashes / Replicas;
}

public enum CrossingStatus
{
    Found,

    /// <summary>Most replicas crash at the least σ already.</summary>
    BelowRange,

    /// <summary>Fewer than half crash at every σ.</summary>
    AboveRange,

    /// <summary>No cell of the line has a stationary state, or none has results yet.</summary>
    NoCells,

    /// <summary>In a scaling: the crash probability crosses ½, but too abruptly or noisily for a width to be fitted.</summary>
    Unresolved,
}

/// <summary>Where the crash probability of a line of cells rises through ½ for the last time.</summary>
/// <param name="Low">The last σ before it at which the probability is below ½ with 95% confidence, if there is one.</param>
/// <param name="High">The first σ after it at which the probability is above ½ with 95% confidence, if there is one.</param>
public sealed record Crossing(CrossingStatus Status, double? Sigma = null, double? Low = null, double? High = null)
{
    /// <summary>The largest σ, short of a range that survives, at which most replicas surely crash too.</summary>
    public double? AlsoCrashesAt { get; init; }

    /// <summary>Whether some replicas that did not crash below it ran away or exploded.</summary>
    public bool SurvivorsExplode { get; init; }

    /// <summary>A crossing for each cell of <c>grid.Without("sigma")</c>, in its order; none if σ is no axis.</summary>
    public static Crossing[] AlongSigma(Grid grid, Func<int, (int Replicas, int Crashes, bool Explodes)> countsOf)
    {
        if (grid.Find("sigma") is not { } sigma)
            return [];
        int stride = grid.Stride(sigma);
        return
        [
            .. from first in Enumerable.Range(0, grid.Count)
            where first / stride % sigma.Values.Count == 0
            let line = Array.ConvertAll(grid.Along(sigma, first), entry => (Sigma: entry.Value, Counts: countsOf(entry.Cell)))
            let crossing = Find(line.Select(cell => new CrashCount(cell.Sigma, cell.Counts.Replicas, cell.Counts.Crashes)))
            select crossing with
            {
                SurvivorsExplode = line.Any(cell => cell.Counts.Explodes && !(cell.Sigma > crossing.Sigma)),
            },
        ];
    }

    // The interval's ends are cells, not interpolated: a grid says nothing of where between a cell with no crashes and
    // one with no survivors the boundary lies, and resampling replicas would claim that it does.
    public static Crossing Find(IEnumerable<CrashCount> line)
    {
        List<CrashCount> cells = [.. line.Where(cell => cell.Replicas > 0).OrderBy(cell => cell.Sigma)];
        if (cells.Count == 0)
            return new(CrossingStatus.NoCells);

        // The last rise is the one that does not depend on where the grid begins.
        int lastCrashing = cells.FindLastIndex(cell => cell.Probability >= 0.5),
            calm = lastCrashing < 0 ? -1 : cells.FindLastIndex(lastCrashing, SurelyBelow);
        if (calm >= 0 && cells.FindLastIndex(calm, SurelyAbove) is >= 0 and var earlier)
            return Find(cells[(earlier + 1)..]) with { AlsoCrashesAt = cells[earlier].Sigma };

        int start = cells.FindIndex(cell => cell.Probability <= 0.5);
        if (start < 0)
            return new(CrossingStatus.BelowRange, High: SigmaAt(cells.FindIndex(SurelyAbove)));

        int high = cells.FindIndex(start, SurelyAbove);
        int end = high >= 0 ? high : cells.FindLastIndex(cell => cell.Probability >= 0.5);
        if (end < start)
        {
            return start > 0
                ? new(CrossingStatus.BelowRange, High: SigmaAt(cells.FindIndex(SurelyAbove)))
                : new(CrossingStatus.AboveRange, Low: SigmaAt(cells.FindLastIndex(SurelyBelow)));
        }

        // Between the two, noise can cross ½ several times: take the middle of the first crossing and the last.
        int low = cells.FindLastIndex(end, SurelyBelow);
        int first = cells.FindIndex(Math.Max(low, start), cell => cell.Probability >= 0.5);
        int last = cells.FindLastIndex(end, cell => cell.Probability <= 0.5);
        double rise = cells[first].Probability == 0.5 ? cells[first].Sigma : Interpolate(cells[first - 1], cells[first]);
        double leave = cells[last].Probability == 0.5 ? cells[last].Sigma : Interpolate(cells[last], cells[last + 1]);
        return new(CrossingStatus.Found, (rise + leave) / 2, SigmaAt(low), SigmaAt(high));

        double? SigmaAt(int index) => index < 0 ? null : cells[index].Sigma;
    }

    private static bool SurelyBelow(CrashCount cell) => Wilson.Interval(cell.Crashes, cell.Replicas).High < 0.5;

    internal static bool SurelyAbove(CrashCount cell) => Wilson.Interval(cell.Crashes, cell.Replicas).Low > 0.5;

    private static double Interpolate(CrashCount below, CrashCount above) =>
        below.Sigma + (above.Sigma - below.Sigma) * (0.5 - below.Probability) / (above.Probability - below.Probability);
}
