using SupplyChain.Model.Networks;
using SupplyChain.Model.Studies;
using SupplyChain.Model.Tests.Engine;
using SupplyChain.Model.Threats;

namespace SupplyChain.Model.Tests.Risks;

public class HazardTests
{
    private static readonly Parameters Towns = Parameters.DemandLed with
    {
        Steps = 200,
        HazardSteps = 100,
        Network = new SupplyNetwork(["A", "B", "C"], [new(0, 1), new(1, 2)], [1, 1], [1, 1, 1]).With(
            new()
            {
                Regions = ["North", "North", "South"],
                FailureRate = [0.5, null, 0.1],
                TimeToRecover = [40, null, 400],
            }
        ),
    };

    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, 24)];

    [Fact]
    public void Events_are_Poisson_in_number_even_in_time_and_lognormal_in_length()
    {
        const int Periods = 20_000;
        var p = Towns with { Hazards = [new() { Spread = 3 }] };
        var periods = Enumerable.Range(0, Periods).Select(replica => Exposure.EventsOf(p, 5, replica)).ToList();
        Shock[] ofA = [.. periods.SelectMany(events => events).Where(one => one.Struck == "A").Select(one => one.Shock)];

        foreach (var (count, chance) in ((double[])[1, 0.5, 0.125, 0.125 / 6]).Index())
            AssertShare(Math.Exp(-0.5) * chance, periods, events => events.Count(one => one.Struck == "A") == count);
        AssertShare((1 - Math.Exp(-0.5)) * (1 - Math.Exp(-0.1)), periods, events =>
            events.DistinctBy(one => one.Struck).Count() == 2
        );
        foreach (int tenth in Enumerable.Range(0, 10))
            AssertShare(0.1, ofA, shock => shock.From / 10 == tenth);
        AssertShare(0.4958, ofA, shock => shock.Steps > 40);
        AssertShare(0.1, ofA, shock => shock.Steps > 120);
        AssertShare(0.1, ofA, shock => shock.Steps <= 13);
        Assert.DoesNotContain(periods.SelectMany(events => events), one => one.Struck == "B");
    }

    [Fact]
    public void A_region_is_struck_whole_and_a_higher_rate_only_adds_events()
    {
        List<(string?, int, int, int)> Events(double rate) =>
            [
                .. from replica in Enumerable.Range(0, 300)
                from one in Exposure.EventsOf(
                    Towns with
                    {
                        Hazards =
                        [
                            new()
                            {
                                By = HazardBy.Region,
                                Rate = rate,
                                Steps = 9,
                                Spread = 2,
                            },
                        ],
                    },
                    1,
                    replica
                )
                select (one.Struck, one.Shock.Firms!.Count, one.Shock.From, one.Shock.Steps),
            ];

        Assert.Equal([("North", 2), ("South", 1)], Events(0.3).Select(one => (one.Item1, one.Item2)).Distinct().Order());
        Assert.ProperSubset(Events(0.6).ToHashSet(), Events(0.3).ToHashSet());
    }

    [Theory, MemberData(nameof(Seeds))]
    public void A_period_that_skips_its_quiet_steps_loses_what_a_whole_run_does_whatever_runs_beside_it(int seed)
    {
        var p = Struck(seed) with { Sigma = 0, Steps = 400, HazardSteps = 200 };
        int[] replicas = [.. Enumerable.Range(0, 20)];
        var study = new RiskStudy(p, seed);
        double[] losses = Array.ConvertAll(study.Run(replicas), RiskStudy.LossOf);

        Assert.True(losses.Distinct().Count() > 2);
        foreach (int replica in replicas)
        {
            double whole = RiskStudy.LossOf(Simulation.RunCells([p], seed, replica)[0]);
            Assert.Equal(whole, losses[replica], 1e-3 * Math.Abs(whole) + 1e-7);
        }
        Assert.Equal([losses[17], losses[3]], study.Run([17, 3]).Select(RiskStudy.LossOf));
    }

    [Theory]
    [InlineData(ShockKind.Supply)]
    [InlineData(ShockKind.Demand)]
    public void In_a_large_network_a_period_that_follows_only_the_disturbed_firms_loses_what_a_whole_run_does(ShockKind kind)
    {
        var p = Parameters.DemandLed with
        {
            Firms = 2500,
            Inputs = 3,
            Topology = Topology.HeavyTailed,
            Steps = 300,
            HazardSteps = 300,
        };
        var effect = new Shock(kind, 1)
        {
            Size = 0.8,
            Onset = 2,
            Recovery = 5,
        };
        p = p with
        {
            Network = Simulation.NetworkOf(p),
            Topology = Topology.Regular,
            Stake = new(),
            Hazards =
            [
                new()
                {
                    Rate = 2.0 / p.Firms,
                    Steps = 20,
                    Spread = 2,
                    Effect = effect,
                },
            ],
        };
        int[] replicas = [.. Enumerable.Range(0, kind == ShockKind.Supply ? 24 : 4)];
        var periods = new RiskStudy(p).Run(replicas);

        Assert.All(Simulation.RunReplicas([p], 1, replicas), (whole, replica) =>
            Assert.Equal(whole[0].LostStake!.Value, periods[replica].LostStake!.Value, 1e-3 * Math.Abs(whole[0].LostStake!.Value))
        );
        int followed = periods.Count(period => period.LowestOutput is null);
        Assert.True(kind == ShockKind.Supply ? followed > replicas.Length / 2 : followed == 0, $"{followed} were followed.");
        Assert.Equal([periods[3], periods[1]], new RiskStudy(p).Run([3, 1]));
    }

    [Theory, MemberData(nameof(Seeds))]
    public void Replicas_side_by_side_keep_their_digits(int seed)
    {
        var p = (seed % 3) switch
        {
            0 => Struck(seed) with { Sigma = 0.3, HazardSteps = 30 },
            1 => new Parameters
            {
                Network = Worlds.Irregular(20, seed, true, true),
                Steps = 60,
                Sigma = 0.5,
            },
            _ => DemandLedEconomies.Random(seed) with { Sigma = 0.4, Precision = Precision.Single },
        };
        Parameters[] cells = [.. Enumerable.Range(0, 1 + seed % 2).Select(cell => p with { Sigma = p.Sigma + 0.1 * cell })];
        int[] replicas = [.. Enumerable.Range(3, 19)];

        Assert.Equal(
            replicas.Select(replica => Simulation.RunCells(cells, seed, replica)),
            Simulation.RunReplicas(cells, seed, replicas)
        );
    }

    [Theory, MemberData(nameof(Seeds))]
    public void The_worth_of_each_lever_is_the_engines(int seed)
    {
        var p = DemandLedEconomies.RandomCompany(seed) with { Sigma = 0, Outages = [new([2, 5], 4, 12, 0.07)] };
        var problem = new BufferProblem(p, 1, null, 0, Objective.LostStake(p.Stake!.WeightsIn(p).Sum()));
        var levers = new Levers(problem, Enum.GetValues<Lever>().ToDictionary(lever => lever, _ => 1.0), 1, null);
        var random = new Random(seed);
        double[] plan = [.. levers.Offers.Select(offer => (0.05 + 0.2 * random.NextDouble()) * Math.Min(offer.Most, 1))];
        using var gradient = StockGradient.For(problem.On(levers.Apply(levers.Purchases(plan))));
        var review = gradient.ReviewEach([problem.Scenario(0)], p.Steps, levers.Offers, default).Single();

        const double Step = 1e-5;
        double loss = Loss(0, 0);
        Assert.Equal(loss, review.Loss, 1e-4 * Math.Abs(loss) + 1e-4);
        foreach (var alike in Enumerable.Range(0, plan.Length).GroupBy(offer => levers.Offers[offer].Unit.Lever))
        {
            double slack = 0.01 * alike.Max(offer => Math.Abs(review.Saving[offer])) + 1e-4;
            foreach (
                int offer in alike.OrderByDescending(offer => Math.Abs(review.Saving[offer])).Where((_, rank) => rank is < 2 or 5)
            )
            {
                double above = (loss - Loss(offer, Step)) / Step,
                    below = (Loss(offer, -Step) - loss) / Step;
                Assert.InRange(review.Saving[offer], Math.Min(above, below) - slack, Math.Max(above, below) + slack);
            }
        }

        double Loss(int offer, double by) =>
            problem.LossesOn(
                levers.Apply(levers.Purchases([.. plan.Select((more, other) => other == offer ? more + by : more)])),
                0,
                1,
                default
            )[0];
    }

    [Fact]
    public void The_library_finds_protection_that_lowers_the_loss()
    {
        var p = Towns with
        {
            Steps = 100,
            HazardSteps = 10,
            Kappa = 5,
            Stake = new(StakeKind.Sales) { Firms = [1, 2] },
            Hazards = [new() { Firms = [0] }],
        };
        var (purchases, network) = Protection.Find(
            p,
            new Dictionary<Lever, double> { [Lever.Backup] = 0.02 },
            spend: 0.02,
            stepsPerPeriod: 100
        );
        double Mean(Parameters economy) => new RiskStudy(economy).Run([.. Enumerable.Range(0, 200)]).Average(RiskStudy.LossOf);

        Assert.Equal((Lever.Backup, 1), (purchases[0].Lever, purchases[0].Firm));
        Assert.InRange(Mean(p with { Network = network }) / Mean(p), 0, 0.5);
    }

    internal static Parameters Struck(int seed) =>
        DemandLedEconomies.RandomCompany(seed) with
        {
            Hazards =
            [
                new()
                {
                    Rate = 0.04,
                    Steps = 12,
                    Spread = 2,
                },
                new()
                {
                    By = HazardBy.All,
                    Rate = 0.2,
                    Steps = 8,
                    Effect = new(ShockKind.Demand, 1) { Size = 0.3 },
                },
            ],
        };

    private static void AssertShare<T>(double expected, IReadOnlyCollection<T> all, Func<T, bool> counts) =>
        Assert.Equal(expected, (double)all.Count(counts) / all.Count, 4 * Math.Sqrt(expected * (1 - expected) / all.Count));
}
