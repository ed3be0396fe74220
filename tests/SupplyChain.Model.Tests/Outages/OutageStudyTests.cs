using SupplyChain.Model.DemandLed;
using SupplyChain.Model.Studies;
using SupplyChain.Model.Tests.Engine;

namespace SupplyChain.Model.Tests.Outages;

public class OutageStudyTests
{
    private static readonly Parameters Calm = Parameters.Inventory with { Firms = 21, Inputs = 3, Sigma = 0, Steps = 1500 };

    private static readonly Dictionary<string, (Parameters Economy, bool IsStable)> Inventories = new()
    {
        ["regular"] = (Calm, true),
        ["hubs"] = (Calm with { Topology = Topology.HeavyTailed }, true),
        ["single precision"] = (Calm with { Precision = Precision.Single }, true),
        ["a table"] = (Calm with { Network = Worlds.Irregular(21, 3, true, true) }, true),
        ["a thin buffer"] = (Calm with { Kappa = 1.15 }, true),
        ["too thin a buffer"] = (Calm with { Kappa = 1.1 }, false),
        ["a cycle"] = (Calm with { Inputs = 6, Kappa = 12 }, false),
        ["runaway hubs"] = (Calm with { Topology = Topology.HeavyTailed, Kappa = 30, Psi = 0 }, false),
        ["a crash share of 1"] = (Calm with { CrashShare = 1 }, false),
        ["random switching"] = (Calm with { SuppliersPerInput = 2, RewireRate = 0.3, Steps = 200 }, false),
    };

    public static TheoryData<string> InventoryNames => [.. Inventories.Keys];

    [Theory, MemberData(nameof(InventoryNames))]
    public void The_inventory_model_gives_the_digits_of_full_runs_and_ends_early_only_where_it_is_stable(string name)
    {
        var (p, isStable) = Inventories[name];
        var study = new OutageStudy(p, 7, 4, 0.1) { LongestOutage = 12 };
        var effects = study.Run(EachFirm(p), new(), default);

        Assert.Equal(isStable, study.Shortcuts(default).IsStable);
        Assert.All(effects, (effect, firm) =>
        {
            var full = Simulation.RunCells([.. Enumerable.Range(1, 12).Select(steps => Out(p, firm, steps, 0.1))], 7, 0);
            int survived = full.TakeWhile(result => result.Outcome != Outcome.Crashed).Count();
            Assert.Equal(
                (full[3].Outcome, full[3].LostOutput, survived == 12 ? null : survived),
                (effect.Result.Outcome, effect.Result.LostOutput, effect.TimeToSurvive)
            );
        });
    }

    [Fact]
    public void A_stable_economy_takes_under_a_quarter_of_the_steps_of_full_runs()
    {
        var p = Parameters.Inventory with { Firms = 100, Sigma = 0 };
        var effort = new Effort();
        var effects = new OutageStudy(p, 1, 3, 0) { LongestOutage = 50 }.Run(EachFirm(p)[..8], effort, default);

        long inFull = effects.Sum(effect => (1L + (effect.TimeToSurvive ?? 50)) * p.Steps);
        Assert.InRange(effort.Steps, 1, inFull / 4);
    }

    [Theory, MemberData(nameof(Seeds))]
    public void A_small_demand_led_economy_gives_the_digits_of_full_runs_on_any_vectors(int seed)
    {
        var p = Quiet(seed);
        var options = new SimulationOptions { VectorBits = 128 * (seed % 3), AcrossCells = seed % 2 == 0 };
        var effects = new OutageStudy(p, 1, 6, 0.2) { FindsShortages = true, Options = options }.Run(EachFirm(p), new(), default);

        Assert.All(effects, (effect, firm) =>
        {
            var full = Simulation.Run(Out(p, firm, 6, 0.2));
            Assert.Equal(new(full, null, FirstShortage(p, firm, 0.2)), effect);
        });
    }

    [Theory, MemberData(nameof(Seeds))]
    public void Following_the_disturbed_firms_and_stopping_early_each_stay_within_a_thousandth(int seed)
    {
        var p = Quiet(seed) with { Steps = 60 + 40 * (seed % 7) };
        foreach (int mostFollowed in (int[])[0, (int)p.LinkCount])
            AssertNearFullRuns(
                new(p, 1, 6, 0.2)
                {
                    FindsShortages = true,
                    IsApproximate = true,
                    MostFollowedLinks = mostFollowed,
                },
                EachFirm(p)
            );
    }

    [Theory]
    [InlineData(30, 365)]
    [InlineData(12, 365)]
    [InlineData(20, 50)]
    public void A_large_network_is_within_a_thousandth_of_full_runs_for_a_fraction_of_their_steps(double stock, int horizon)
    {
        var p = Parameters.DemandLed with { Firms = 4000, Topology = Topology.HeavyTailed, Kappa = stock, Steps = horizon };
        int[][] sample = [.. EachFirm(p).Where(firms => firms[0] % 260 == 0)];
        var effort = AssertNearFullRuns(new(p, 1, 30, 0) { IsApproximate = true, MostFollowedLinks = 12_000 }, sample);

        Assert.InRange(effort.Steps * p.Firms + effort.Followed.Firms, 1, (long)sample.Length * p.Firms * p.Steps * 2 / 3);
    }

    [Theory, MemberData(nameof(Seeds))]
    public void The_first_lost_sale_and_the_first_crash_are_those_of_the_oracles_whole_runs(int seed)
    {
        var p = Quiet(seed) with { Steps = 90, CrashShare = 0.6 };
        var effects = new OutageStudy(p, 1, 3, 0.1) { FindsShortages = true, LongestOutage = 7 }.Run(
            EachFirm(p)[..3],
            new(),
            default
        );

        Assert.All(effects, (effect, firm) =>
        {
            var tried = Enumerable.Range(1, 7).Select(steps => Out(p, firm, steps, 0.1)).ToArray();
            Assert.Equal(Simulation.Run(tried[2]), effect.Result);
            Assert.Equal(Array.FindIndex(tried, LosesASale), effect.TimeToLostSale ?? -1);
            Assert.Equal(
                Array.FindIndex(tried, one => Simulation.Run(one).Outcome == Outcome.Crashed),
                effect.TimeToSurvive ?? -1
            );
        });

        static bool LosesASale(Parameters p)
        {
            var oracle = new DemandLedOracle(p, p.Network!);
            return oracle.Steps([.. Enumerable.Repeat(new double[p.FirmCount], p.Steps)]).Any(oracle.LosesASale);
        }
    }

    [Fact]
    public void A_gap_that_is_still_in_transit_keeps_a_run_going()
    {
        var network = new Networks.SupplyNetwork(["Mine", "Plant"], [new(0, 1)], [1e-6], [1, 1]).With(
            links: new() { LeadTimes = [250] }
        );
        var p = Parameters.DemandLed with { Network = network, Kappa = 2, SpareCapacity = 1, RestockSteps = 2 };
        Assert.InRange(Simulation.Run(Out(p, 0, 5, 0)).LostOutput!.Value, 3, 6);
        foreach (int mostFollowed in (int[])[0, 1])
            AssertNearFullRuns(
                new(p, 1, 5, 0) { IsApproximate = true, MostFollowedLinks = mostFollowed },
                [
                    [0],
                ]
            );
    }

    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, 48)];

    private static Effort AssertNearFullRuns(OutageStudy study, int[][] targets)
    {
        var (p, effort) = (study.Parameters, new Effort());
        var full = Simulation.RunCells(
            [.. targets.Select(firms => Out(p, firms[0], study.Steps, study.Capacity))],
            study.Seed,
            0
        );
        Assert.All(study.Run(targets, effort, default), (effect, place) =>
        {
            double direct = study.DirectLossOf(targets[place]);
            Assert.Equal(full[place].Outcome, effect.Result.Outcome);
            Assert.Equal(
                full[place].LostOutput!.Value,
                effect.Result.LostOutput!.Value,
                1e-3 * Remainder.ScaleOf(effect.Result.LostOutput.Value, direct) + 1e-12
            );
            Assert.Equal(
                full[place].LostDemand!.Value,
                effect.Result.LostDemand!.Value,
                1e-3 * Remainder.ScaleOf(effect.Result.LostDemand.Value, direct) + 1e-12
            );
            double lostStake = full[place].LostStake ?? 0;
            Assert.Equal(lostStake, effect.Result.LostStake ?? 0, 1e-3 * Remainder.ScaleOf(lostStake, direct) + 1e-12);
            if (study.FindsShortages)
                Assert.Equal(FirstShortage(p, targets[place][0], study.Capacity), effect.TimeToShortage);
        });
        return effort;
    }

    private static Parameters Quiet(int seed) =>
        (seed < 24 ? DemandLedEconomies.Random(seed) : DemandLedEconomies.RandomCompany(seed)) with
        {
            Sigma = 0,
            Shocks = [],
        };

    private static int[][] EachFirm(Parameters p) => [.. Enumerable.Range(0, p.FirmCount).Select(firm => (int[])[firm])];

    private static Parameters Out(Parameters p, int firm, int steps, double capacity) =>
        p with
        {
            Outages = [new([firm], 0, steps, capacity)],
        };

    private static int? FirstShortage(Parameters p, int firm, double capacity) =>
        Simulation
            .Trace(Out(p, firm, p.Steps, capacity), 1, 0, new Blind(), options: new() { FirmOutcomes = true })
            .Firms.Where((_, other) => other != firm)
            .Min(other => other.FirstShortage?.Step);

    private sealed class Blind : IRunObserver
    {
        public bool Wants(int step) => false;

        public void OnStep(in StepRecord record, ReadOnlySpan<double> relativeProduction) { }
    }
}
