using MathNet.Numerics.Distributions;
using SupplyChain.Experiments.Kinds.Scalings;

namespace SupplyChain.Experiments.Tests.Scalings;

public class ScalingFitTests
{
    private const double CriticalSigma = 0.7833,
        A = 3.75,
        Nu = 1.5,
        G = 1.05;

    // Neither function is of the family that the fit uses.
    private static double Shift(double v) => 0.825 - 0.35 * Math.Asinh(v / 2) - 0.05 * v / (1 + v);

    private static double Width(double v) => 0.18 + 0.1 * v / (3 + v);

    private static Transition[] Exact(int[] sizes, int[] horizons, Func<double, double> shift, Func<double, double> width) =>
        [
            .. from firms in sizes
            from steps in horizons
            let v = steps / Math.Pow(firms, Nu)
            let scale = Math.Pow(Math.Log(A * firms), -2)
            select new Transition(firms, steps, CriticalSigma + shift(v) * scale, width(v) * scale, 7 * Math.Pow(steps, G)),
        ];

    // Noise is a share of the width, as it is for a number of replicas.
    private static ScalingFit FitWithNoise(Transition[] exact, double noise, int seed = 1)
    {
        var random = new Random(seed);
        Transition[] Blur(Transition[] transitions) =>
            [
                .. transitions.Select(t =>
                    t with
                    {
                        Midpoint = t.Midpoint + t.Width * Normal.Sample(random, 0, noise),
                        Width = t.Width * LogNormal.Sample(random, 0, noise),
                        Variance = t.Variance * LogNormal.Sample(random, 0, noise),
                    }
                ),
            ];
        var measured = Blur(exact);
        return ScalingFit.Of(measured, [.. Enumerable.Range(0, 60).Select(_ => Blur(measured))]);
    }

    [Fact]
    public void Precise_data_give_back_the_known_parameters_within_their_intervals()
    {
        var exact = Exact([100, 300, 1000, 3000, 10_000], [1000, 3000, 10_000, 30_000], Shift, Width);
        var fits = Enumerable.Range(1, 20).Select(seed => FitWithNoise(exact, noise: 0.03, seed)).ToList();

        (Func<ScalingFit, FittedParameter> Read, double Known, double Tolerance)[] parameters =
        [
            (fit => fit.CriticalSigma, CriticalSigma, 0.0003),
            (fit => fit.A, A, 0.5),
            (fit => fit.Nu, Nu, 0.03),
            (fit => fit.G, G, 0.01),
            (fit => fit.ShiftAtZero, 0.825, 0.04),
            (fit => fit.WidthAtZero, 0.18, 0.01),
        ];
        Assert.All(parameters, parameter =>
        {
            var fitted = fits.Select(parameter.Read).ToList();
            Assert.All(fitted, one => Assert.True(one.PinnedDown, one.Reason));
            Assert.Equal(parameter.Known, fitted.Average(one => one.Value!.Value), parameter.Tolerance);
            Assert.InRange(fitted.Count(one => one.Low <= parameter.Known && parameter.Known <= one.High), 15, 20);
        });
    }

    [Fact]
    public void Nu_is_not_pinned_down_where_the_horizon_makes_no_difference()
    {
        var fit = FitWithNoise(Exact([100, 300, 1000, 3000], [1000, 3000, 10_000], _ => 0.825, _ => 0.18), noise: 0.05);

        Assert.False(fit.Nu.PinnedDown);
        Assert.NotNull(fit.Nu.Reason);
        Assert.True(fit.G.PinnedDown);
    }

    [Fact]
    public void A_is_not_pinned_down_by_noisy_data_at_similar_sizes()
    {
        var fit = FitWithNoise(Exact([400, 500, 600], [1000, 3000, 10_000], Shift, Width), noise: 0.2);

        Assert.False(fit.A.PinnedDown);
    }

    [Fact]
    public void Data_of_another_form_are_reported_as_a_misfit()
    {
        var zigzag = Exact([100, 300, 1000, 3000], [1000, 3000, 10_000], Shift, Width)
            .Select((t, i) => t with { Midpoint = t.Midpoint + (i % 2 == 0 ? t.Width : -t.Width) });

        var fit = FitWithNoise([.. zigzag], noise: 0.03);

        Assert.True(fit.Misfit > 10);
        Assert.All([fit.CriticalSigma, fit.A, fit.Nu], parameter => Assert.False(parameter.PinnedDown));
    }

    [Fact]
    public void Too_few_transitions_give_no_fit_but_still_g()
    {
        var fit = FitWithNoise(Exact([100, 300], [1000, 3000], Shift, Width), noise: 0.03);

        Assert.Null(fit.CriticalSigma.Value);
        Assert.Contains("3 sizes", fit.CriticalSigma.Reason, StringComparison.Ordinal);
        Assert.Equal(G, fit.G.Value!.Value, 0.1);
    }
}
