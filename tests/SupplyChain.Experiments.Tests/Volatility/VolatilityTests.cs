using MathNet.Numerics.Distributions;
using SupplyChain.Experiments.Fitting;
using SupplyChain.Experiments.Kinds.Sweeps;
using SupplyChain.Experiments.Tests.Paper;
using SupplyChain.Model;

namespace SupplyChain.Experiments.Tests.Volatility;

public class VolatilityTests
{
    private const double Critical = 0.8;
    private static readonly double[] Fine = [0.2, 0.45, 0.55, 0.62, 0.68, 0.72, 0.75, 0.77, 0.798, 0.8, 0.802, 0.83, 0.86, 0.9];

    // Each replica has its own limit near σ_c and its own factor on R, which it keeps in every cell.
    private static VolatilityLine Fit(double[] sigmas, Func<double, double> volatility, int seed = 1)
    {
        var random = new Random(seed);
        var replicas = Enumerable
            .Range(0, 60)
            .Select(_ => (Limit: Normal.Sample(random, Critical, 0.005), Factor: LogNormal.Sample(random, 0, 0.2)))
            .ToList();
        ReplicaResult Replica(double sigma, double limit, double factor)
        {
            if (sigma > limit)
                return new(Outcome.Crashed, 0, (int)Math.Round(40 + 3 * Critical / Math.Max(sigma - Critical, 1e-3)));
            double value = factor * volatility(Math.Max(Critical - sigma, 1e-3)) * LogNormal.Sample(random, 0, 0.05);
            return new(Outcome.Survived, 0) { ExcessVolatility = value, FirmVolatility = value * value };
        }
        return VolatilityLine.Of(
            new(
                sigmas.Select(sigma =>
                    (
                        sigma,
                        (IReadOnlyList<ReplicaResult>)
                            [.. replicas.Select(replica => Replica(sigma, replica.Limit, replica.Factor))]
                    )
                )
            )
        );
    }

    private static bool Holds(Measurement measured, double known) => measured.Low <= known && known <= measured.High;

    [Fact]
    public void A_known_power_law_is_given_back_within_its_interval()
    {
        var lines = Enumerable.Range(1, 20).Select(seed => Fit(Fine, gap => 2 * Math.Pow(gap, -0.54), seed)).ToList();

        Assert.All(lines, line =>
            Assert.Equal(
                (0.45, 0.77, 7),
                (line.ExcessVolatility!.FromSigma, line.ExcessVolatility.ToSigma, line.ExcessVolatility.Cells)
            )
        );
        Assert.All(lines, line => Assert.Equal(line.ExcessVolatility!.Exponent.Value, line.FirmSpread!.Exponent.Value, 0.02));
        Assert.Equal(-0.54, lines.Average(line => line.ExcessVolatility!.Exponent.Value), 0.005);
        Assert.InRange(lines.Count(line => Holds(line.ExcessVolatility!.Exponent, -0.54)), 16, 20);
        Assert.InRange(lines.Count(line => line.ExcessVolatility!.Straight == true), 16, 20);
        Assert.InRange(lines.Count(line => Holds(line.CriticalSigma!, Critical)), 16, 20);
        Assert.Equal(3, lines.Average(line => line.CrashTime!.Slope.Value), 0.1);
        Assert.Equal(40, lines.Average(line => line.CrashTime!.Offset.Value), 2.0);
    }

    [Fact]
    public void A_curve_that_is_no_power_law_is_reported_as_bent()
    {
        var law = Fit(Fine, gap => Math.Exp(-8 * gap)).ExcessVolatility!;

        Assert.False(law.Straight);
        Assert.True(law.FarExponent!.High < law.NearExponent!.Low);
    }

    [Fact]
    public void A_coarse_grid_leaves_the_exponent_as_uncertain_as_the_boundary()
    {
        var line = Fit([0.45, 0.55, 0.65, 0.75, 0.95], gap => Math.Pow(gap, -0.54));

        Assert.True(Holds(line.CriticalSigma!, Critical));
        Assert.True(Holds(line.ExcessVolatility!.Exponent, -0.54));
        Assert.True(line.ExcessVolatility.Exponent.High - line.ExcessVolatility.Exponent.Low > 0.3);
    }

    [Theory]
    [InlineData(new[] { 0.3, 0.4, 0.5, 0.6 }, "does not cross")]
    [InlineData(new[] { 0.1, 0.7, 0.9 }, "takes 3 values")]
    public void Too_little_data_gives_a_reason_and_no_exponent(double[] sigmas, string reason)
    {
        var line = Fit(sigmas, _ => 1);

        Assert.Null(line.ExcessVolatility);
        Assert.Contains(reason, line.Note, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_sweep_over_sigma_has_fits_for_each_line()
    {
        var sweep = await Planned.RunAsync(
            "sweep",
            """
            { "replicas": 8, "firmStatistics": true, "parameters": { "model": "perishable", "firms": 60, "steps": 300 },
              "axes": { "kappa": [2, 40], "sigma": { "from": 0.1, "to": 0.4, "step": 0.02 } } }
            """
        );

        Assert.True(
            sweep.At("kappa", 2).Volatility
                is { ExcessVolatility.Exponent.High: < 0, FirmSpread.Exponent.High: < 0, CrashTime.Slope.Low: > 0 }
        );
        Assert.Null(sweep.At("kappa", 40).Volatility!.CriticalSigma);
    }
}
