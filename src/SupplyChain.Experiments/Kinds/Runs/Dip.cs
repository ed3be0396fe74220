namespace SupplyChain.Experiments.Kinds.Runs;

/// <summary>The course of a run's total output, as shares of normal.</summary>
/// <param name="RecoveredBy">The step from which it stayed near normal to the end, or null.</param>
public sealed record Dip(double Lowest, int LowestAt, int? RecoveredBy, double Last)
{
    private const double Noise = 1e-6;

    /// <summary>Null until the run has ended, and if output never fell.</summary>
    public static Dip? Of(RunFigures run)
    {
        if (
            run.Summary is not { LowestOutput: < 1 - Noise and var lowest, StationaryTotalOutput: { } normal }
            || run.Series.FirstOrDefault(line => line.Name == "output") is not { Steps.Count: > 0 } output
        )
            return null;

        // Near normal is within 1%, or within a tenth of a shallower dip.
        double[] shares = [.. output.Values.Select(value => value / normal)];
        int back = Array.FindLastIndex(shares, share => share < 1 - Math.Min(0.01, (1 - lowest) / 10)) + 1;
        return new(
            lowest,
            output.Steps[Array.IndexOf(shares, shares.Min())],
            back > 0 && back < shares.Length ? output.Steps[back] : null,
            shares[^1]
        );
    }
}
