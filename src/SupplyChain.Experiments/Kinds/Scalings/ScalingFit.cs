using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using SupplyChain.Experiments.Fitting;

namespace SupplyChain.Experiments.Kinds.Scalings;

/// <summary>A fitted parameter with its 95% interval, and whether the data determine it.</summary>
/// <param name="Reason">Why it is not pinned down, or null if it is.</param>
public sealed record FittedParameter(double? Value, double? Low, double? High, bool PinnedDown, string? Reason)
{
    public Measurement? ToMeasurement() => Value is { } value ? new(value, Low, High) : null;

    internal static FittedParameter Missing(string reason) => new(null, null, null, false, reason);

    internal static FittedParameter Of(Measurement estimate, Func<double, double, string?> objection)
    {
        string? reason = estimate is { Low: { } low, High: { } high }
            ? objection(low, high)
            : "there are too few replicas for an interval";
        return new(estimate.Value, estimate.Low, estimate.High, reason is null, reason);
    }
}

/// <summary>The parameters of the finite-size scaling form.</summary>
/// <param name="ShiftAtZero">s(0).</param>
/// <param name="WidthAtZero">w(0).</param>
/// <param name="G">The exponent in χ ∝ T^g at the midpoint.</param>
/// <param name="Misfit">χ² per degree of freedom of the fit to midpoints and widths; about 1 or less if the form holds.</param>
public sealed record ScalingFit(
    FittedParameter CriticalSigma,
    FittedParameter A,
    FittedParameter Nu,
    FittedParameter ShiftAtZero,
    FittedParameter WidthAtZero,
    FittedParameter G,
    double? Misfit
)
{
    private const int FewestSizes = 3,
        FewestHorizons = 2,
        FewestTransitions = 8;

    internal ScalingForm? Form { get; private init; }

    /// <summary>Fits the transitions, and takes errors and intervals from their resamples, in which null marks a failure.</summary>
    internal static ScalingFit Of(IReadOnlyList<Transition> transitions, IReadOnlyList<Transition[]?> resamples)
    {
        var g = VarianceExponent(transitions) is { } exponent
            ? FittedParameter.Of(
                Measurement.OfRefits(exponent, resamples.Select(r => r is null ? null : VarianceExponent(r))),
                Wider(0.5)
            )
            : FittedParameter.Missing("it takes transitions at two horizons or more");

        var complete = resamples.OfType<Transition[]>().ToList();
        string? why = WhyTooFew([.. transitions.Select(t => (t.Firms, t.Steps))])
            ?? (complete.Count < 2 ? "there are too few replicas to weigh the transitions" : null);
        if (why is not null)
        {
            var missing = FittedParameter.Missing(why);
            return new(missing, missing, missing, missing, missing, g, null);
        }

        var errors = transitions
            .Select(
                (t, i) =>
                    (
                        Math.Max(complete.Select(r => r[i].Midpoint).StandardDeviation(), 0.01 * t.Width),
                        Math.Max(complete.Select(r => r[i].Width).StandardDeviation(), 0.01 * t.Width)
                    )
            )
            .ToArray();
        var form = ScalingForm.Fit(transitions, errors);
        var refits = resamples.Select(r => r is null ? null : ScalingForm.Fit(r, errors)).ToList();

        int freedom = 2 * transitions.Count - ScalingForm.ParameterCount;
        string? misfit =
            ChiSquared.CDF(freedom, form.ChiSquare) > 0.999
                ? Invariant($"the scaling form misses the data (χ² is {form.ChiSquare / freedom:F1} per degree of freedom)")
                : null;
        FittedParameter Parameter(Func<ScalingForm, double> read, Func<double, double, string?> objection) =>
            FittedParameter.Of(
                Measurement.OfRefits(read(form), refits.Select(refit => refit is null ? (double?)null : read(refit))),
                (low, high) => objection(low, high) ?? misfit
            );

        var (minA, maxA) = ScalingForm.RangeOfA(transitions.Min(t => t.Firms));
        bool levelsOff = transitions.Min(t => form.V(t.Firms, t.Steps)) < form.Knee;
        string? AtZero(double low, double high) =>
            !levelsOff ? "the function has not levelled off at the smallest v, so its value at 0 is an extrapolation"
            : low * high <= 0 || Math.Max(high / low, low / high) > 2 ? "its interval spans more than a factor of 2"
            : null;
        return new(
            Parameter(f => f.CriticalSigma, Wider(0.05 * transitions.Average(t => t.Midpoint))),
            Parameter(
                f => f.A,
                (low, high) =>
                    AtEdge(low < 1.05 * minA || high > 0.95 * maxA)
                    ?? (high > 10 * low ? "its interval spans more than a factor of 10" : null)
            ),
            Parameter(
                f => Math.Round(f.Nu, 3),
                (low, high) => AtEdge(low < 0.01 || high > ScalingForm.MaxNu - 0.01) ?? Wider(1)(low, high)
            ),
            Parameter(f => f.ShiftAt(0), AtZero),
            Parameter(f => f.WidthAt(0), AtZero),
            g,
            form.ChiSquare / freedom
        )
        {
            Form = form,
        };
    }

    /// <summary>Why transitions at these sizes and horizons cannot determine the form, or null if they might.</summary>
    internal static string? WhyTooFew(IReadOnlyList<(int Firms, int Steps)> points) =>
        points.Count < FewestTransitions
        || points.DistinctBy(point => point.Firms).Count() < FewestSizes
        || points.DistinctBy(point => point.Steps).Count() < FewestHorizons
            ? Invariant($"it takes {FewestTransitions} transitions or more, at {FewestSizes} sizes and {FewestHorizons} horizons")
            : null;

    private static double? VarianceExponent(IEnumerable<Transition> transitions) =>
        LeastSquares.Line(transitions.Select(t => (Math.Log(t.Steps), Math.Log(t.Variance))))?.Slope;

    private static Func<double, double, string?> Wider(double limit) =>
        (low, high) => high - low > limit ? Invariant($"its interval is wider than {limit:G2}") : null;

    private static string? AtEdge(bool touches) =>
        touches ? "the data fit about as well at the edge of the values that were tried" : null;
}
