using SupplyChain.Experiments.Fitting;

namespace SupplyChain.Experiments.Kinds.Scalings;

/// <summary>The transition at one size and horizon.</summary>
/// <param name="Midpoint">σ_m, where the crash probability is ½.</param>
/// <param name="Width">W, the inverse of the crash probability's slope there.</param>
/// <param name="Variance">χ, the variance of min(τ, T), there.</param>
internal readonly record struct Transition(int Firms, int Steps, double Midpoint, double Width, double Variance);

/// <summary>σ_m = σ_c + s(v)/ℓ² and W = w(v)/ℓ², with ℓ = ln(aN) and v = T/N^ν, fitted to transitions.</summary>
/// <remarks>
/// The paper leaves s and w free but for being finite at 0. Here each is a quadratic in u = ln(1 + v/v₀), which levels off
/// below v₀ and is a quadratic in ln v above it. Given a, ν and v₀, the rest is linear.
/// </remarks>
internal sealed record ScalingForm(
    double A,
    double Nu,
    double Knee,
    double CriticalSigma,
    double[] Shift,
    double[] Width,
    double ChiSquare
)
{
    public const int ParameterCount = 10;
    public const double MaxNu = 4;

    // The range searched for ℓ at the smallest N.
    private const double MinLogSize = 0.5,
        MaxLogSize = 20;

    public double LogSize(int firms) => Math.Log(A * firms);

    public double V(int firms, int steps) => steps / Math.Pow(firms, Nu);

    public double ShiftAt(double v) => Quadratic(Shift, v);

    public double WidthAt(double v) => Quadratic(Width, v);

    public static (double Min, double Max) RangeOfA(int fewestFirms) =>
        (Math.Exp(MinLogSize) / fewestFirms, Math.Exp(MaxLogSize) / fewestFirms);

    /// <summary>The weighted least-squares fit. The errors are those of each transition's midpoint and width.</summary>
    public static ScalingForm Fit(IReadOnlyList<Transition> transitions, IReadOnlyList<(double Midpoint, double Width)> errors)
    {
        var problem = new WeightedFit(transitions, errors);

        // The surface has long curved valleys and may have several, so a grid chooses where the simplex starts.
        var grid = from a in Steps(7) from nu in Steps(13) from knee in Steps(4) select new[] { a, nu, knee };
        double[] best = Simplex.Minimise(problem.ChiSquare, grid.MinBy(problem.ChiSquare)!);
        return problem.Form(best);
    }

    private static IEnumerable<double> Steps(int count) => Enumerable.Range(0, count).Select(i => (i + 0.5) / count);

    private double Quadratic(double[] c, double v) => Math.Log(1 + v / Knee) is var u ? c[0] + u * (c[1] + u * c[2]) : 0;

    // A trial point is (a, ν, v₀), each as a share of the range searched.
    private sealed class WeightedFit(IReadOnlyList<Transition> transitions, IReadOnlyList<(double Midpoint, double Width)> errors)
    {
        private readonly double[] _logFirms = [.. transitions.Select(t => Math.Log(t.Firms))];
        private readonly double[] _logSteps = [.. transitions.Select(t => Math.Log(t.Steps))];
        private readonly double[] _logV = new double[transitions.Count];
        private readonly double[] _midpointColumns = new double[5 * transitions.Count];
        private readonly double[] _widthColumns = new double[4 * transitions.Count];
        private readonly double[] _midpoint = new double[4],
            _width = new double[3];
        private double _logA,
            _nu,
            _logKnee;

        public ScalingForm Form(double[] point)
        {
            double chiSquare = ChiSquare(point);
            return new(Math.Exp(_logA), _nu, Math.Exp(_logKnee), _midpoint[0], _midpoint[1..], [.. _width], chiSquare);
        }

        public double ChiSquare(double[] point)
        {
            int n = transitions.Count;
            _logA = MinLogSize * Math.Pow(MaxLogSize / MinLogSize, point[0]) - _logFirms.Min();
            _nu = MaxNu * point[1];
            for (int i = 0; i < n; i++)
                _logV[i] = _logSteps[i] - _nu * _logFirms[i];
            _logKnee = double.Lerp(_logV.Min() - 2, _logV.Max() + 1, point[2]);

            for (int i = 0; i < n; i++)
            {
                double u = Math.Log(1 + Math.Exp(_logV[i] - _logKnee)),
                    logSize = _logA + _logFirms[i];
                double term = 1 / (logSize * logSize);
                var error = errors[i];
                _midpointColumns[i] = 1 / error.Midpoint;
                for (int power = 0; power < 3; power++, term *= u)
                {
                    _midpointColumns[(power + 1) * n + i] = term / error.Midpoint;
                    _widthColumns[power * n + i] = term / error.Width;
                }
                _midpointColumns[4 * n + i] = transitions[i].Midpoint / error.Midpoint;
                _widthColumns[3 * n + i] = transitions[i].Width / error.Width;
            }
            return LeastSquares.Solve(_midpointColumns, n, _midpoint) + LeastSquares.Solve(_widthColumns, n, _width);
        }
    }
}
