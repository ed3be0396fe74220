using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.RootFinding;
using SupplyChain.Model.Theory;

namespace SupplyChain.Model.Tests.Theory;

public class InventoryTheoryTests
{
    private static readonly Parameters Defaults = Parameters.Inventory;

    // Economies with a stationary state in which stock does not bind.
    private static IEnumerable<Parameters> RandomEconomies()
    {
        var random = new Random(1);
        for (int i = 0; i < 200; i++)
        {
            int inputs = random.Next(1, 12);
            var p = Defaults with
            {
                Inputs = inputs,
                Productivity = inputs * (2.5 + 3 * random.NextDouble()),
                Psi = 0.02 + 0.3 * random.NextDouble(),
                Omega = 0.05 + 0.9 * random.NextDouble(),
                Demand = 1 + 9 * random.NextDouble(),
            };
            double place = 0.05 + 0.9 * random.NextDouble();
            yield return p with
            {
                Kappa = double.Lerp(InventoryTheory.KappaMin(p), InventoryTheory.KappaStar(p), place),
            };
        }
    }

    [Fact]
    public void The_defaults_give_the_known_thresholds()
    {
        Assert.Equal(1.111, InventoryTheory.KappaMin(Defaults), 3);
        Assert.Equal(20, InventoryTheory.KappaStar(Defaults), 9);
        Assert.Equal(5, InventoryTheory.KappaPlus(Defaults), 9);
        Assert.Equal(12.105, InventoryTheory.KappaMinus(Defaults), 3);
        Assert.Equal(3.33, InventoryTheory.KappaPlusModulus(Defaults), 2);
        Assert.Equal(11.67, InventoryTheory.KappaMinusModulus(Defaults), 2);
    }

    [Fact]
    public void A_step_leaves_the_stationary_state_where_it_is() => Assert.All(RandomEconomies(), p =>
        {
            var rest = InventoryTheory.StationaryState(p)!.Value;
            var firm = new FirmState(rest.Output, 0, rest.Stock);

            Assert.Equal(rest.Output, firm.Step(p), 1e-9);
            Assert.Equal(rest.Output, firm.Target, 1e-9);
            Assert.Equal(rest.Stock, firm.Stock, 1e-9);
            Assert.Equal(0, firm.Unsold, 1e-9);
            Assert.Equal(rest.Output, p.Demand + p.Inputs * rest.Flow, 1e-9);
        });

    [Theory]
    [InlineData(1)]
    [InlineData(-1)]
    public void A_cone_matrix_matches_finite_differences_of_the_step(int side) => Assert.All(RandomEconomies(), p =>
        {
            const double Small = 1e-7;
            var rest = InventoryTheory.StationaryState(p)!.Value;
            var cone = side > 0 ? InventoryTheory.DemandLimitedCone(p) : InventoryTheory.SupplyLimitedCone(p);
            double perOutput = 1 - p.Inputs * (p.Kappa + 1) / p.Productivity;

            // Two independent directions inside the cone fix all four entries.
            foreach (var (gap, output) in new[] { (side, 0.0), (side, 1.0) })
            {
                var firm = new FirmState(
                    rest.Output + Small * output,
                    0,
                    rest.Stock + Small * (gap - perOutput * output) / p.Inputs
                );
                firm.Step(p);
                double nextOutput = (firm.Target - rest.Output) / Small;
                double nextGap = perOutput * nextOutput + (firm.Unsold + p.Inputs * (firm.Stock - rest.Stock)) / Small;

                Assert.Equal(cone.A * gap + cone.B * output, nextGap, 1e-4);
                Assert.Equal(-cone.Omega * gap + output, nextOutput, 1e-4);
            }
        });

    [Fact]
    public void Eigenvalues_match_a_numerical_decomposition() => Assert.All(RandomEconomies(), p =>
        {
            foreach (var cone in new[] { InventoryTheory.DemandLimitedCone(p), InventoryTheory.SupplyLimitedCone(p) })
            {
                var numerical = Matrix<double>
                    .Build.DenseOfArray(
                        new[,]
                        {
                            { cone.A, cone.B },
                            { -cone.Omega, 1 },
                        }
                    )
                    .Evd()
                    .EigenValues;

                Assert.Contains(numerical, value => (value - cone.Eigenvalues.First).Magnitude < 1e-9);
                Assert.Contains(numerical, value => (value - cone.Eigenvalues.Second).Magnitude < 1e-9);
                Assert.Equal(numerical.Max(value => value.Magnitude), cone.SpectralRadius, 1e-9);
            }
        });

    [Theory]
    [InlineData(0.1, 0.1)]
    [InlineData(0.3, 0.1)]
    [InlineData(0.8, 0.25)]
    public void Thresholds_are_where_the_real_part_or_the_modulus_passes_one(double omega, double psi)
    {
        var p = Defaults with { Omega = omega, Psi = psi };
        double Crossing(Func<Parameters, double> measure) =>
            Bisection.FindRoot(kappa => measure(p with { Kappa = kappa }) - 1, 0, 0.9 * InventoryTheory.KappaStar(p), 1e-10);

        Assert.Equal(
            Crossing(q => InventoryTheory.DemandLimitedCone(q).Eigenvalues.First.Real),
            InventoryTheory.KappaPlus(p),
            1e-6
        );
        Assert.Equal(
            Crossing(q => InventoryTheory.SupplyLimitedCone(q).Eigenvalues.First.Real),
            InventoryTheory.KappaMinus(p),
            1e-6
        );
        Assert.Equal(
            Crossing(q => InventoryTheory.DemandLimitedCone(q).SpectralRadius),
            InventoryTheory.KappaPlusModulus(p),
            1e-6
        );
        Assert.Equal(
            Crossing(q => InventoryTheory.SupplyLimitedCone(q).SpectralRadius),
            InventoryTheory.KappaMinusModulus(p),
            1e-6
        );
    }

    [Theory]
    [InlineData(0.1, 1.05, Regime.Unstable, Outcome.Crashed)]
    [InlineData(0.1, 1.3, Regime.Stable, Outcome.Survived)]
    [InlineData(0.1, 8, Regime.Stable, Outcome.Survived)]
    [InlineData(0.1, 9.5, Regime.Oscillating, Outcome.Survived)]
    [InlineData(0.1, 12, Regime.Oscillating, Outcome.Survived)]
    [InlineData(0.1, 14, Regime.Unstable, Outcome.Runaway)]
    [InlineData(0.1, 20, Regime.Unstable, Outcome.NoStationaryState)]
    [InlineData(0.3, 3.5, Regime.Stable, Outcome.Survived)]
    [InlineData(0.3, 4, Regime.Oscillating, Outcome.Survived)]
    [InlineData(0.3, 8, Regime.Oscillating, Outcome.Survived)]
    [InlineData(0.3, 9.5, Regime.Unstable, Outcome.Runaway)]
    [InlineData(0.00001, 2.6, Regime.Stable, Outcome.Survived)]
    public void The_representative_firm_shows_the_known_regimes(double omega, double kappa, Regime regime, Outcome outcome)
    {
        var result = RepresentativeFirm.Classify(Defaults with { Omega = omega, Kappa = kappa });

        Assert.Equal((regime, outcome), (result.Regime, result.Outcome));
        Assert.Equal(regime == Regime.Oscillating, result is { Amplitude: > 0, Period: > 2 });
    }

    [Fact]
    public void Amplitude_and_period_are_those_of_the_late_path()
    {
        var p = Defaults with { Kappa = 10 };
        double[] late = [.. RepresentativeFirm.Path(p).Skip(50_000).Take(20_000)];
        double mean = late.Average();
        int peaks = Enumerable
            .Range(1, late.Length - 2)
            .Count(t => late[t] > late[t - 1] && late[t] >= late[t + 1] && late[t] > mean);

        var result = RepresentativeFirm.Classify(p);

        Assert.Equal(
            (late.Max() - late.Min()) / 2 / InventoryTheory.StationaryState(p)!.Value.Output,
            result.Amplitude!.Value,
            1e-3
        );
        Assert.Equal((double)late.Length / peaks, result.Period!.Value, 0.2);
    }

    [Theory]
    [InlineData(1.05, 0.1, "κ_min = 1.111")]
    [InlineData(6, 0.1, "κ⁺ = 5")]
    [InlineData(14, 0.1, "from 11.67 on")]
    [InlineData(25, 0.1, "κ* = 20")]
    [InlineData(2.2, 1, "from 2.121 on")]
    [InlineData(2.2, 0.8, "although below")]
    public void A_warning_names_the_bound_that_is_passed(double kappa, double omega, string bound) =>
        Assert.Contains(bound, LinearStability.Warning(Defaults with { Kappa = kappa, Omega = omega }), StringComparison.Ordinal);

    [Fact]
    public void An_economy_without_a_warning_comes_to_rest()
    {
        var quiet = RandomEconomies().Where(p => LinearStability.Warning(p) is null).ToList();

        Assert.True(quiet.Count > 10);
        Assert.All(quiet, p => Assert.Equal(Regime.Stable, RepresentativeFirm.Classify(p).Regime));
    }

    [Fact]
    public void A_labour_cap_below_stationary_output_is_warned_of()
    {
        Assert.Null(LinearStability.Warning(Defaults with { Labour = 1 }));
        Assert.Contains("labour cap", LinearStability.Warning(Defaults with { Labour = 0.5 }), StringComparison.Ordinal);
    }
}
