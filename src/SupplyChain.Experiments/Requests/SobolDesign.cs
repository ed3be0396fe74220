using System.Collections;
using SupplyChain.Experiments.Statistics;

namespace SupplyChain.Experiments.Requests;

/// <summary>
/// Saltelli's design. A sample has two points A and B of a Sobol sequence, and its cells are A, then A with each parameter in
/// turn taken from B, then B.
/// </summary>
internal static class SobolDesign
{
    public const int MostRanges = 24;

    /// <param name="ranges">Each with its two ends as values, or with its words.</param>
    /// <returns>The same with their values at every point.</returns>
    public static Axis[] Sample(IReadOnlyList<Axis> ranges, int samples, long seed)
    {
        double[] Draw(Axis range, int dimension) =>
            Array.ConvertAll(SobolSequence.Coordinates(dimension, samples, seed), range.ValueAt);
        return
        [
            .. ranges.Select(
                (range, i) =>
                    range with
                    {
                        Values = new Mixture(Draw(range, i), Draw(range, ranges.Count + i), i + 1, ranges.Count + 2),
                    }
            ),
        ];
    }

    private sealed class Mixture(double[] a, double[] b, int ownPlace, int places) : IReadOnlyList<double>
    {
        public int Count => a.Length * places;

        public double this[int point] => (point % places == ownPlace || point % places == places - 1 ? b : a)[point / places];

        public IEnumerator<double> GetEnumerator() => Enumerable.Range(0, Count).Select(point => this[point]).GetEnumerator();

        IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
    }
}
