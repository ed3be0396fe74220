namespace SupplyChain.Importing.Tables;

/// <summary>Compares amounts as a published table rounds them.</summary>
internal static class Sums
{
    /// <summary>What rounding may leave, and the most that a table's own slips may.</summary>
    public const double Tight = 0.005,
        Loose = 0.02;

    /// <summary>From this many rows on, amounts do not add up by chance.</summary>
    public const int Convincing = 5;

    /// <summary>The differences, as a share of the target. Nothing matches a target of zeros.</summary>
    public static double Miss(double[] target, double[] amounts)
    {
        double size = 0,
            miss = 0;
        for (int place = 0; place < target.Length; place++)
            (size, miss) = (size + Math.Abs(target[place]), miss + Math.Abs(target[place] - amounts[place]));
        return size > 0 && double.IsFinite(size + miss) ? miss / size : double.PositiveInfinity;
    }

    /// <summary>Small amounts may each be one or two off in their last digit.</summary>
    public static bool Agree(double[] target, double[] amounts)
    {
        double miss = Miss(target, amounts);
        return miss <= Tight
            || (miss <= 0.05 && IsRounding(target, amounts, target.Length >= Convincing || miss <= Loose ? 2.5 : 1.5));
    }

    /// <summary>Whether no amount is so many units of the last digit off.</summary>
    public static bool IsRounding(double[] target, double[] amounts, double units)
    {
        double digit = Array.Find([1, 0.1, 0.01], unit =>
            target.Concat(amounts).All(amount => Math.Abs(Math.IEEERemainder(amount, unit)) < 0.01 * unit)
        );
        return target.Zip(amounts).All(pair => Math.Abs(pair.First - pair.Second) < units * digit);
    }

    public static double[] Plus(this double[] some, double[] others, int sign = 1)
    {
        double[] sum = new double[some.Length];
        for (int place = 0; place < sum.Length; place++)
            sum[place] = some[place] + sign * others[place];
        return sum;
    }

    /// <summary>The runs of lines, from one on or back, that add up to the given amounts.</summary>
    public static IEnumerable<int[]> Parts(
        double[] whole,
        IReadOnlyList<double> totals,
        Func<int, double[]> line,
        int from,
        int step
    ) =>
        Runs(totals, from, step, whole.Sum(), 0.05 * whole.Sum(Math.Abs))
            .Take(24)
            .Where(run => Agree(whole, run.Aggregate(new double[whole.Length], (sum, part) => sum.Plus(line(part)))));

    /// <summary>The runs of lines whose totals add up to about the given one: the few that are worth comparing in full.</summary>
    /// <param name="from">The line to start from, which is in every run.</param>
    /// <param name="step">1 to go on from there, or -1 to go back.</param>
    public static IEnumerable<int[]> Runs(IReadOnlyList<double> totals, int from, int step, double total, double slack)
    {
        double sum = 0;
        for (int end = from; end >= 0 && end < totals.Count; end += step)
            if (Math.Abs((sum += totals[end]) - total) <= slack && (totals[end] != 0 || end == from))
                yield return [.. Enumerable.Range(Math.Min(from, end), Math.Abs(end - from) + 1)];
    }
}
