namespace SupplyChain.Experiments.Statistics;

/// <summary>The share of economies that have not crashed by the end of a step, with its 95% interval.</summary>
public sealed record SurvivalPoint(int Step, double Share, double Low, double High);

public static class Survival
{
    /// <summary>Kaplan and Meier's curve, with a point for each step at which a replica ends. A runaway leaves the count there.</summary>
    public static IReadOnlyList<SurvivalPoint> Curve(IEnumerable<ReplicaResult> replicas)
    {
        var ends = replicas
            .Where(replica => replica.Outcome != Outcome.NoStationaryState)
            .ToLookup(replica => replica.CrashTime ?? replica.StepsSimulated - 1, replica => replica.Outcome == Outcome.Crashed);
        int atRisk = ends.Sum(end => end.Count());
        double share = 1,
            trials = atRisk;
        var curve = new List<SurvivalPoint>();
        foreach (var end in ends.OrderBy(end => end.Key))
        {
            // Peto's effective number of replicas, which is all of them until one runs away.
            trials = share > 0 ? atRisk / share : trials;
            share *= 1 - (double)end.Count(crashed => crashed) / atRisk;
            var (low, high) = Wilson.Interval((int)Math.Round(share * trials), (int)Math.Round(trials));
            curve.Add(new(end.Key, share, low, high));
            atRisk -= end.Count();
        }
        return curve;
    }
}
