using SupplyChain.Model.Networks;

namespace SupplyChain.Model.Tests.Engine;

public class OutcomeTests
{
    private static readonly Parameters Small = new() { Firms = 40, Steps = 1000 };

    [Fact]
    public void A_runaway_is_no_crash_and_has_no_figures()
    {
        var p = Small with { Kappa = 16, Sigma = 0.01, Steps = 100_000 };
        var trace = Recording.Of(p, restart: true);

        Assert.Equal(new(Outcome.Runaway, trace.Steps.Count), trace.Run.Result);
        Assert.Empty(trace.Run.CrashTimes);
        Assert.Equal([false, true], trace.Steps[^2..].Select(step => step.Output > 1e50 * StationaryState.TotalOutput(p)));
    }

    [Fact]
    public void A_buffer_below_the_least_crashes_without_shocks() =>
        Assert.Equal(Outcome.Crashed, Simulation.Run(Small with { Kappa = 1.05, Sigma = 0, Steps = 5000 }).Outcome);

    [Fact]
    public void Output_that_ends_below_the_crash_share_is_a_crash_from_the_start_of_its_last_low_stretch()
    {
        int[] everyone = [.. Enumerable.Range(0, Small.Firms)];
        Outage[] outages = [new(everyone, 5, 1, 0.2), new(everyone, 250, 50, 0.2)];
        var p = Small with { Sigma = 0, Steps = 300, CrashShare = 0.3, Outages = outages };

        Assert.Equal(
            new(Outcome.Crashed, 300, 250),
            Simulation.Run(p) with
            {
                LostOutput = null,
                LostDemand = null,
                LowestOutput = null,
            }
        );
        Assert.Equal(Outcome.Survived, Simulation.Run(p with { Steps = 250, Outages = [p.Outages[0]] }).Outcome);
        Assert.Equal(Outcome.Survived, Simulation.Run(p with { CrashShare = null }).Outcome);
    }

    [Theory]
    [InlineData(ModelKind.Inventory, 18, 1.3)]
    [InlineData(ModelKind.Perishable, 30, 0.8)]
    public void After_a_crash_a_restarted_economy_lives_again_from_its_first_state(
        ModelKind model,
        double productivity,
        double sigma
    )
    {
        var p = Small with { Model = model, Productivity = productivity, Sigma = sigma };
        var trace = Recording.Of(p, restart: true);
        var world = Worlds.Of(p);
        int second = trace.Run.CrashTimes[0] + 1;

        Assert.Equal(Simulation.Run(p), trace.Run.Result);
        Assert.Equal(Enumerable.Range(0, p.Steps), trace.Steps.Select(step => step.Step));
        double[] expected =
        [
            .. Oracle
                .Steps(p, world with { Noise = world.Noise[second..] })
                .TakeWhile(step => step.Production.Max() >= 1e-10)
                .Select(step => step.Production.Sum()),
        ];
        Assert.Equal(second + expected.Length, trace.Run.CrashTimes[1]);
        Assert.All(expected.Zip(trace.Steps[second..]), pair => Near.Equal(pair.First, pair.Second.Output));
        Assert.Equal(
            [0, .. trace.Run.CrashTimes, p.Steps - 1],
            Recording.Of(p, restart: true, every: 5000).Steps.Select(step => step.Step)
        );
    }

    [Fact]
    public void Firms_without_suppliers_customers_or_output_and_separate_pieces_give_finite_figures()
    {
        // Firm 2 buys but has no output, 3 and 4 are a piece of their own, 5 supplies only itself, and 6 stands alone with no output.
        Link[] links = [new(0, 1), new(1, 2), new(3, 4), new(4, 3), new(5, 5)];
        var p = Small with
        {
            Network = Worlds.Network(7, links, [5, 2, 1, 1, 3], [0, 8, 0, 4, 4, 1, 0]),
            Fear = 0.1,
            Trim = 0.001,
        };

        AssertFinite(p);
        AssertFinite(p with { Outages = [new([0, 2, 6], 0, 900, 0)] });
        AssertFinite(Small with { Network = Worlds.Network(1, []) });
        Near.Equal(29, Recording.Of(p with { Sigma = 0, Trim = 0 }).Steps[^1].Output);
    }

    [Fact]
    public void No_allowed_combination_of_extreme_values_gives_NaN_or_infinity()
    {
        var random = new Random(1);
        int simulated = 0;
        for (int trial = 0; trial < 4000; trial++)
        {
            var p = random.GetItems([.. Economies.ByName.Values], 1)[0] with { Outages = [], BurnIn = null, Steps = 40 };
            foreach (
                var parameter in ParameterCatalog.Numbers.Where(number => !number.Range.Whole && number.WhyUnused(p) is null)
            )
            {
                double[] extremes = [0, double.Epsilon, 1e-200, 1e-9, 1 - 1e-16, 1, 5, 1e9, 1e30];
                if (random.Next(4) == 0)
                    p = parameter.Set(p, random.GetItems([.. extremes.Where(parameter.Range.Contains)], 1)[0]);
            }
            if (!ParameterRules.Check(p).Any())
                simulated += AssertFinite(p).Steps.Count > 0 ? 1 : 0;
        }
        Assert.InRange(simulated, 2000, 4000);
    }

    [Fact]
    public void Invalid_parameters_are_refused_by_name()
    {
        Assert.Contains("firms", Assert.Throws<ArgumentException>(() => Simulation.Run(new() { Firms = 6 })).Message);
        Assert.Contains("sigma", Assert.Throws<ArgumentException>(() => Recording.Of(new() { Sigma = double.NaN })).Message);
        Assert.Throws<ArgumentOutOfRangeException>(() => Simulation.Run(Small, replica: -1));
    }

    [Theory]
    [InlineData(750)]
    [InlineData(1_000_000)]
    public void Cancellation_ends_a_simulation_that_would_take_hours(int firms)
    {
        using var soon = new CancellationTokenSource(TimeSpan.FromMilliseconds(50));
        Parameters[] cells =
        [
            .. Enumerable
                .Range(1, 64)
                .Select(i => new Parameters
                {
                    Firms = firms,
                    Steps = 10_000_000,
                    Sigma = i / 200.0,
                }),
        ];

        Assert.Throws<OperationCanceledException>(() =>
            Simulation.RunCells(cells, 1, 0, new() { UseIdleCores = true }, soon.Token)
        );
    }

    private static Recording AssertFinite(Parameters p)
    {
        var trace = Recording.Of(p, new() { FirmStatistics = true });
        var r = trace.Run.Result;
        double?[] figures =
        [
            r.LostOutput,
            r.Output,
            r.ExcessVolatility,
            r.SettledExcessVolatility,
            r.Skewness,
            r.HouseholdFill,
            r.FirmVolatility,
            r.Comovement,
            .. trace.Steps.SelectMany(s =>
                (double?[])[s.Output, s.Consumption, s.Productivity, s.Stock, s.WorstSupplierRatio, s.MeanKappa]
            ),
            .. trace.RelativeProduction.SelectMany(step => step).Cast<double?>(),
        ];
        Assert.True(figures.All(figure => double.IsFinite(figure ?? 0)), $"{p}\n{r}\n{trace.Steps.LastOrDefault()}");
        return trace;
    }
}
