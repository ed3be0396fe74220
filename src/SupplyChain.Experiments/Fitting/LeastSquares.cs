using MathNet.Numerics;

namespace SupplyChain.Experiments.Fitting;

internal static class LeastSquares
{
    /// <summary>The straight line through the points, or null unless they have two different x.</summary>
    public static (double Intercept, double Slope)? Line(IEnumerable<(double X, double Y)> points)
    {
        var finite = points.Where(point => double.IsFinite(point.X) && double.IsFinite(point.Y)).ToArray();
        return finite.Any(point => point.X != finite[0].X)
            ? Fit.Line([.. finite.Select(point => point.X)], [.. finite.Select(point => point.Y)])
            : null;
    }

    /// <summary>Fits the last column by the others, overwriting all, and returns the sum of squared residuals.</summary>
    /// <remarks>
    /// Gram-Schmidt in place: a bootstrapped scaling fit solves some 400,000 tiny systems, too many for a matrix library's
    /// allocations. A column that adds nothing to those before it gets the coefficient 0.
    /// </remarks>
    public static double Solve(Span<double> columns, int rows, Span<double> coefficients)
    {
        int count = coefficients.Length;
        Span<double> shares = stackalloc double[count * (count + 1)];
        for (int j = 0; j <= count; j++)
        {
            var column = columns.Slice(j * rows, rows);
            double before = Dot(column, column);
            for (int k = 0; k < j; k++)
            {
                var earlier = columns.Slice(k * rows, rows);
                double share = Dot(earlier, earlier) is > 0 and var norm ? Dot(earlier, column) / norm : 0;
                for (int i = 0; i < rows; i++)
                    column[i] -= share * earlier[i];
                shares[j * count + k] = share;
            }
            if (j < count && Dot(column, column) < 1e-20 * before)
                column.Clear();
        }

        for (int k = count - 1; k >= 0; k--)
        {
            coefficients[k] = shares[count * count + k];
            for (int j = k + 1; j < count; j++)
                coefficients[k] -= shares[j * count + k] * coefficients[j];
        }
        var residuals = columns.Slice(count * rows, rows);
        return Dot(residuals, residuals);
    }

    private static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        double sum = 0;
        for (int i = 0; i < a.Length; i++)
            sum += a[i] * b[i];
        return sum;
    }
}
