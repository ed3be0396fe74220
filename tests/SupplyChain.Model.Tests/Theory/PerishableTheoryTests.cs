using MathNet.Numerics;
using SupplyChain.Model.Theory;

namespace SupplyChain.Model.Tests.Theory;

public class PerishableTheoryTests
{
    private static readonly Parameters Defaults = Parameters.Perishable with { Sigma = 0.2 };

    [Fact]
    public void The_defaults_give_the_known_thresholds()
    {
        Assert.Equal(0.259, PerishableTheory.CriticalSigma(Defaults)!.Value, 3);
        Assert.Equal(0.940, PerishableTheory.MaxSigma(Defaults), 3);
    }

    [Theory]
    [InlineData(0, 1)]
    [InlineData(0.75, 1)]
    [InlineData(0.3, 2)]
    public void At_the_largest_sigma_the_buffer_needed_is_the_largest_possible(double persistence, int suppliers)
    {
        var p = Defaults with { Persistence = persistence, SuppliersPerInput = suppliers };
        var atMax = p with { Sigma = PerishableTheory.MaxSigma(p) };

        Assert.Equal(PerishableTheory.Zeta(atMax), PerishableTheory.CriticalKappa(atMax), 1e-9);
        Assert.Equal(p.Kappa, PerishableTheory.CriticalKappa(p with { Sigma = PerishableTheory.CriticalSigma(p)!.Value }), 1e-12);
    }

    [Fact]
    public void Persistence_and_alternative_suppliers_raise_the_critical_sigma_until_it_vanishes()
    {
        double alone = PerishableTheory.CriticalSigma(Defaults)!.Value;

        Assert.Equal(2 * alone, PerishableTheory.CriticalSigma(Defaults with { Persistence = 0.75 })!.Value, 1e-12);
        Assert.Equal(Math.Sqrt(2) * alone, PerishableTheory.CriticalSigma(Defaults with { SuppliersPerInput = 2 })!.Value, 1e-12);
        Assert.Null(PerishableTheory.CriticalSigma(Defaults with { SuppliersPerInput = 3 }));
        Assert.Null(PerishableTheory.CriticalSigma(Defaults with { Inputs = 1 }));
    }

    [Theory]
    [InlineData(0.262)]
    [InlineData(0.28)]
    [InlineData(0.35)]
    public void The_mean_field_target_starts_to_fall_at_the_crash_time(double sigma)
    {
        var p = Defaults with { Sigma = sigma };
        double rest = PerishableTheory.Output(p)!.Value;

        int atRest = PerishableTheory.MeanField(p).TakeWhile(state => state.MeanTarget > rest * (1 - 1e-9)).Count();

        Assert.Equal(Math.Ceiling(PerishableTheory.CrashTime(p)!.Value) + 1, atRest);
        Assert.True(PerishableTheory.MeanField(p).ElementAt(1000).MeanTarget < 1e-10);
    }

    [Fact]
    public void The_mean_field_map_rests_below_the_critical_sigma()
    {
        var p = Defaults with { Sigma = 0.258 };
        var late = PerishableTheory.MeanField(p).ElementAt(5000);

        Assert.Equal(PerishableTheory.Output(p)!.Value, late.MeanTarget, 1e-9);
        Assert.Equal(1, late.WorstSupplierRatio);
        Assert.Null(PerishableTheory.CrashTime(p));
    }

    [Theory]
    [InlineData(0.22)]
    [InlineData(0.245)]
    public void A_long_walk_has_the_exact_tail_rate(double sigma)
    {
        var walk = WorstSupplierWalk.Of(Defaults with { Sigma = sigma })!.Value;
        double rate = walk.ExactTailRate!.Value,
            threshold = 1.5 / rate;

        // Beyond any threshold in an exponential tail, the mean excess is the inverse of the rate.
        double excess = walk.Path(new Random(1)).Take(1_500_000).Where(gap => gap > threshold).Average() - threshold;

        Assert.Equal(1, excess * rate, 0.06);
    }

    [Fact]
    public void The_papers_tail_rate_is_the_limit_at_the_transition()
    {
        double critical = PerishableTheory.CriticalSigma(Defaults)!.Value;
        var near = WorstSupplierWalk.Of(Defaults with { Sigma = critical - 1e-4 })!.Value;
        var far = WorstSupplierWalk.Of(Defaults with { Sigma = 0.01 })!.Value;

        Assert.Equal(1, near.TailRate!.Value / near.ExactTailRate!.Value, 0.002);
        Assert.True(far.TailRate > 10 * far.ExactTailRate);
        Assert.Null(WorstSupplierWalk.Of(Defaults with { Sigma = 0.3 })!.Value.TailRate);
    }

    [Fact]
    public void The_rare_event_drift_matches_quadrature_over_the_shock()
    {
        var p = Defaults with { Sigma = 0.4 };
        const double Target = 5;
        double demand = p.Demand + p.Kappa * Target / PerishableTheory.Zeta(p),
            cover = Math.Pow(p.Kappa * Target / demand, 2);
        double Density(double x) => Math.Exp(-x * x / (4 * p.Sigma * p.Sigma)) / Math.Sqrt(4 * Math.PI * p.Sigma * p.Sigma);

        double shortfall = Integrate.OnClosedInterval(x => (1 - cover * Math.Exp(x)) * Density(x), -10, -Math.Log(cover), 1e-12);

        Assert.Equal(demand * (1 - p.Inputs * shortfall) - Target, RareEvents.Drift(p, Target), 1e-8);
    }

    [Theory]
    [InlineData(1.2)]
    [InlineData(2)]
    [InlineData(8)]
    public void The_drift_loses_its_root_at_the_rare_event_boundary(double kappa)
    {
        var p = Defaults with { Kappa = kappa };
        double boundary = RareEvents.CriticalSigma(p)!.Value;
        double Peak(double sigma) => Generate.LogSpaced(20_000, -2, 4).Max(y => RareEvents.Drift(p with { Sigma = sigma }, y));

        Assert.True(Peak(boundary - 1e-4) > 0);
        Assert.True(Peak(boundary + 1e-4) < 0);
    }

    [Fact]
    public void The_expected_loss_matches_quadrature_over_an_exponential_gap()
    {
        var p = Defaults with { Sigma = 0.25 };
        double rate = WorstSupplierWalk.Of(p)!.Value.TailRate!.Value,
            slack = Math.Log(p.Kappa) + p.Sigma * p.Sigma;

        double share = Integrate.OnClosedInterval(
            gap => (1 - Math.Exp(slack - gap)) * rate * Math.Exp(-rate * gap),
            slack,
            60,
            1e-12
        );

        Assert.Equal(3 * PerishableTheory.Output(p)!.Value * share, Planner.ExpectedLoss(p, p.Kappa, price: 3)!.Value, 1e-8);
    }

    [Fact]
    public void The_planner_balances_the_two_costs_or_sits_at_the_boundary()
    {
        double critical = PerishableTheory.CriticalKappa(Defaults);
        double buffer = Planner.Buffer(Defaults, holdingCost: 0.1, price: 1)!.Value;

        Assert.True(buffer > critical);
        Assert.Equal(0.1 * buffer, Planner.ExpectedLoss(Defaults, buffer, price: 1)!.Value, 1e-9);
        Assert.Equal(critical, Planner.Buffer(Defaults, holdingCost: 10, price: 1));
        Assert.Equal(1, Planner.Buffer(Defaults with { Sigma = 0 }, holdingCost: 0.1, price: 1));
    }

    [Fact]
    public void A_buffer_outside_one_and_zeta_is_warned_of()
    {
        Assert.Null(LinearStability.Warning(Defaults));
        Assert.Contains("not above 1", LinearStability.Warning(Defaults with { Kappa = 1 }), StringComparison.Ordinal);
        Assert.Contains("no stationary state", LinearStability.Warning(Defaults with { Sigma = 2 }), StringComparison.Ordinal);
    }
}
