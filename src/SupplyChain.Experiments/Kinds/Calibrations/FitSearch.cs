using SupplyChain.Experiments.Statistics;

namespace SupplyChain.Experiments.Kinds.Calibrations;

/// <param name="Place">In the unit cube, whose edges are the ranges.</param>
/// <param name="Error">Null where the economy could not be simulated, or ran away.</param>
internal sealed record TriedPoint(double[] Place, double? Error, double? HeldOutError)
{
    public double Rank() => Error ?? double.MaxValue;
}

/// <summary>
/// Covers the cube with a Sobol sequence, evolves the best points by Storn and Price's differential evolution, polishes the best
/// of all, and then pushes the fits that are about as good as far apart as they go. A round follows from the points tried so far.
/// </summary>
/// <remarks>Each round after the first has <c>size</c> points.</remarks>
internal sealed class FitSearch(int dimensions, int size, double tolerance, long seed)
{
    private const int CoverSizes = 4,
        EvolvingRounds = 32,
        PolishingRounds = 14,
        SpreadingRounds = 14;

    // In points. Exact data have a best error of about 0, and a share of that would leave no room.
    private const double LeastMargin = 0.05;

    public int Points => size * (CoverSizes + EvolvingRounds + PolishingRounds + SpreadingRounds);

    public double Bound(double bestError) => bestError + Math.Max(tolerance * bestError, LeastMargin);

    /// <summary>The best first.</summary>
    public List<TriedPoint> AboutAsGood(IReadOnlyList<TriedPoint> tried) =>
        Bound(tried.Min(point => point.Rank())) is var bound
            ? [.. tried.Where(point => point.Rank() <= bound).OrderBy(point => point.Rank())]
            : [];

    /// <summary>The places of the next round, or none at the end.</summary>
    public double[][] Next(IReadOnlyList<TriedPoint> tried)
    {
        var random = new Random(unchecked((int)seed * 7919 + tried.Count));
        var places = (tried.Count / size - CoverSizes) switch
        {
            < 0 => Cover(),
            < EvolvingRounds => Evolve(Population(tried), random),
            < EvolvingRounds + PolishingRounds => Polish([.. tried.OrderBy(point => point.Rank()).Take(size)], random),
            < EvolvingRounds + PolishingRounds + SpreadingRounds => Spread(AboutAsGood(tried), random),
            _ => [],
        };
        return [.. places.Select(place => place.Select(share => Math.Clamp(share, 0, 1)).ToArray())];
    }

    private IEnumerable<IEnumerable<double>> Cover()
    {
        double[][] columns =
        [
            .. Enumerable.Range(0, dimensions).Select(edge => SobolSequence.Coordinates(edge, CoverSizes * size, seed)),
        ];
        return Enumerable.Range(0, CoverSizes * size).Select(point => columns.Select(column => column[point]));
    }

    /// <summary>The best of the cover, each replaced by any later trial in its place that did as well.</summary>
    private TriedPoint[] Population(IReadOnlyList<TriedPoint> tried)
    {
        TriedPoint[] members = [.. tried.Take(CoverSizes * size).OrderBy(point => point.Rank()).Take(size)];
        for (int trial = CoverSizes * size; trial < tried.Count; trial++)
        {
            if (tried[trial].Rank() <= members[trial % size].Rank())
                members[trial % size] = tried[trial];
        }
        return members;
    }

    // Each moves towards one of the best quarter, and not the best alone, so that several valleys stay alive.
    private IEnumerable<IEnumerable<double>> Evolve(TriedPoint[] members, Random random)
    {
        TriedPoint[] leaders = [.. members.OrderBy(point => point.Rank()).Take(size / 4)];
        foreach (double[] own in members.Select(member => member.Place))
        {
            var (leader, gap, pull) = (Any(leaders, random), Gap(members, random), 0.4 + 0.6 * random.NextDouble());
            yield return own.Select(
                    (share, edge) => share + (random.Next(10) == 0 ? 0 : pull * (leader[edge] - share + gap[edge]))
                )
                .Select((moved, edge) => moved is >= 0 and <= 1 ? moved : (own[edge] + Math.Clamp(moved, 0, 1)) / 2);
        }
    }

    // Gaps between good points run along a narrow valley. Random steps of every length find the way out of a kink.
    private IEnumerable<IEnumerable<double>> Polish(TriedPoint[] best, Random random) =>
        from trial in Enumerable.Range(0, size)
        let gap = trial % 2 == 0 ? Gap(best, random) : Array.ConvertAll(best[0].Place, _ => random.NextDouble() - 0.5)
        let length = Math.ScaleB(1, trial % 2 == 0 ? 1 - random.Next(3) : -1 - random.Next(12))
        select best[0].Place.Select((share, edge) => share + length * gap[edge]);

    // Each trial starts from the good fit that lies furthest towards one face of the cube, and goes further.
    private IEnumerable<IEnumerable<double>> Spread(List<TriedPoint> good, Random random) =>
        from trial in Enumerable.Range(0, size)
        let face = random.Next(2 * dimensions)
        let pushed = face / 2
        let way = face % 2 * 2 - 1
        let furthest = good.MaxBy(point => way * point.Place[pushed])!.Place
        let other = Any(good, random)
        let onward = trial % 2 == 0 ? 0 : random.NextDouble()
        let push = way * Math.ScaleB(random.NextDouble(), -random.Next(8))
        select furthest.Select(
            (share, edge) => share + onward * (share - other[edge]) + (edge == pushed && trial % 4 != 1 ? push : 0)
        );

    private static double[] Any(IReadOnlyList<TriedPoint> points, Random random) => points[random.Next(points.Count)].Place;

    private static double[] Gap(IReadOnlyList<TriedPoint> points, Random random) =>
        [.. Any(points, random).Zip(Any(points, random), (one, other) => one - other)];
}
