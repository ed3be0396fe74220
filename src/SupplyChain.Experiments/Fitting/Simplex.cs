using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Optimization;

namespace SupplyChain.Experiments.Fitting;

internal static class Simplex
{
    /// <summary>The lowest point that the Nelder-Mead method finds in the unit cube, from a start inside it.</summary>
    public static double[] Minimise(Func<double[], double> cost, double[] start)
    {
        var best = (Point: start, Cost: cost(start));
        double Tracked(Vector<double> angles)
        {
            // A sine keeps the free search inside the cube, and lets it reach the faces.
            double[] point = [.. angles.Select(angle => (1 + Math.Sin(angle)) / 2)];
            double value = cost(point);
            if (value < best.Cost)
                best = (point, value);
            return value;
        }

        try
        {
            NelderMeadSimplex.Minimum(
                ObjectiveFunction.Value(Tracked),
                Vector<double>.Build.DenseOfEnumerable(start.Select(x => Math.Asin(2 * x - 1))),
                Vector<double>.Build.Dense(start.Length, 0.2),
                convergenceTolerance: 1e-6,
                maximumIterations: 600
            );
        }
        catch (MaximumIterationsException)
        {
            // Still sliding along a flat valley, where any point fits about as well.
        }
        return best.Point;
    }
}
