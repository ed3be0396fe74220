using SupplyChain.Model.Networks;

namespace SupplyChain.Model.Tests.Engine;

public class StationaryStateTests
{
    [Theory, MemberData(nameof(Economies.Names), MemberType = typeof(Economies))]
    public void Without_shocks_it_holds_and_figures_of_spread_do_not_exist(string name)
    {
        var p = Economies.All[name] with { Sigma = 0, Steps = 500, Outages = [], Trim = 0, Fear = 0, Labour = null };

        var trace = Recording.Of(p, new() { FirmStatistics = true });

        Assert.All(trace.RelativeProduction.SelectMany(step => step), share => Assert.Equal(1, share, 1e-12));
        Assert.All(trace.Steps, step => Assert.Equal(0, step.RationedShare));
        Near.Equal(1, trace.Run.Result.HouseholdFill);
        Assert.True(
            trace.Run.Result
                is
            {
                Outcome: Outcome.Survived,
                ExcessVolatility: null,
                SettledExcessVolatility: null,
                Skewness: null,
                Comovement: null,
                FirmVolatility: 0,
            },
            trace.Run.Result.ToString()
        );
    }

    [Fact]
    public void The_dying_tail_of_an_outage_has_no_skewness_but_the_outage_itself_has()
    {
        var p = new Parameters
        {
            Firms = 20,
            Sigma = 0,
            Steps = 600,
            BurnIn = 100,
            Outages = [new([0], 0, 2, 0)],
        };
        var tail = Recording.Of(p, new() { FirmStatistics = true });

        Assert.InRange(Math.Abs(tail.Steps[100].Output / tail.Steps[^1].Output - 1), 1e-11, 1e-6);
        Assert.True(tail.Run.Result is { Skewness: null, Comovement: null });
        Assert.True(Simulation.Run(p with { BurnIn = 0 }).Skewness < 0);
    }

    [Fact]
    public void Where_there_is_none_the_bound_is_named_and_nothing_is_simulated()
    {
        Assert.Null(StationaryState.WhyNone(new() { Kappa = 19.999 }));
        Assert.Contains("kappa must be below 20,", StationaryState.WhyNone(new() { Kappa = 20 }));
        Assert.Contains("productivity must be above 7.56,", StationaryState.WhyNone(new() { Productivity = 6 }));
        Assert.Contains("0.549469", StationaryState.WhyNone(Parameters.Perishable with { Sigma = 2 }));
        Assert.Equal(new(Outcome.NoStationaryState, 0), Simulation.Run(new() { Kappa = 20 }));
        Assert.Empty(Recording.Of(new() { Kappa = 20 }).Steps);
        Assert.Throws<ArgumentException>(() => StationaryState.TotalOutput(new() { Kappa = 20 }));
    }

    [Fact]
    public void On_a_list_of_links_the_bound_comes_from_the_largest_eigenvalue()
    {
        // A hub that trades both ways with nine firms has the eigenvalues ±3, so κ* = (18 − 3)/(3 × 0.1). The chain adds none.
        Link[] star =
        [
            .. Enumerable.Range(1, 9).SelectMany(firm => (Link[])[new(0, firm), new(firm, 0)]),
            new(10, 3),
            new(11, 10),
        ];
        var p = new Parameters { Network = Worlds.Network(12, star), Steps = 1 };

        Assert.Contains("kappa must be below 50,", StationaryState.WhyNone(p with { Kappa = 50 }));
        foreach (var near in (Parameters[])[p with { Kappa = 49 }, p with { Kappa = 49.9999 }])
            Near.Equal(Worlds.Of(near).Stationary.Sum(), StationaryState.TotalOutput(near), 1e-8);
    }

    [Fact]
    public void A_very_long_chain_is_solved_or_refused_at_once()
    {
        const int Firms = 200_000;
        var chain = Enumerable.Range(1, Firms - 1).Select(firm => new Link(firm - 1, firm));
        var p = new Parameters { Network = Worlds.Network(Firms, chain) };

        Near.Equal(6 / (1 - 1.26 / 18), StationaryState.TotalOutput(p) / Firms, 1e-6);
        Assert.Contains("above 1e100", StationaryState.WhyNone(p with { Productivity = 1 }));
    }

    [Theory]
    [InlineData(1, 1.05)]
    [InlineData(2, 10)]
    public void Hubs_leave_total_output_as_it_is_even_near_the_bound(int inputs, double tailExponent)
    {
        var p = new Parameters
        {
            Topology = Topology.HeavyTailed,
            TailExponent = tailExponent,
            Firms = 300,
            Inputs = inputs,
            Productivity = 3 * inputs,
            Kappa = 19.999,
            Sigma = 0,
            Steps = 1,
        };

        Near.Equal(StationaryState.TotalOutput(p), Recording.Of(p).Steps[0].Output, 1e-8);
    }
}
