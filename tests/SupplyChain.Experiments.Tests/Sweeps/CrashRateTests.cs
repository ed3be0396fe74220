using SupplyChain.Experiments.Results;
using SupplyChain.Experiments.Statistics;
using SupplyChain.Model;

namespace SupplyChain.Experiments.Tests.Sweeps;

public class CrashRateTests
{
    private static readonly Parameters Cell = Parameters.Inventory with { Steps = 1000, BurnIn = 100 };
    private static readonly ReplicaResult Survivor = new(Outcome.Survived, 1000);

    private static ReplicaResult Crash(int step) => new(Outcome.Crashed, step + 1, step);

    private static Row RowOf(CellTally tally) => tally.WriteTo(new(new(CellTally.Columns), 0));

    private static Row RowOf(params ReplicaResult[] replicas) => RowOf(CellTally.Of(replicas, Cell));

    private static CrashRate Draw(Random random, Func<int, double> hazard) =>
        CrashRate.Of(
            from replica in Enumerable.Range(0, 100)
            let step = Enumerable.Range(0, 1000).FirstOrDefault(step => random.NextDouble() < hazard(step), -1)
            select step < 0 ? Survivor : Crash(step),
            burnIn: 100
        );

    [Fact]
    public void The_rate_counts_crashes_and_steps_from_the_burn_in_on()
    {
        var row = RowOf(Crash(99), Crash(100), Crash(399), Survivor, new(Outcome.Runaway, 150));

        const double Steps = 0 + 1 + 300 + 900 + 50;
        Assert.Equal((1, 2 / Steps), (row.Number("earlyCrashes"), row.Number("crashRate")));
        // The tabulated 95% limits of a Poisson count of 2.
        Assert.Equal(0.2422, row.Number("crashRateLow")!.Value * Steps, 1e-4);
        Assert.Equal(7.2247, row.Number("crashRateHigh")!.Value * Steps, 1e-4);
        Assert.Equal(Steps / 2, row.Number("meanTimeToCrash")!.Value, 1e-9);
        Assert.Null(row["crashRateTrend"]);
    }

    [Fact]
    public void No_crash_gives_an_upper_bound_and_no_step_at_risk_gives_no_rate()
    {
        var calm = RowOf(Survivor, Survivor);

        Assert.Equal((0, 0, null), (calm.Number("crashRate"), calm.Number("crashRateLow"), calm.Number("meanTimeToCrash")));
        Assert.Equal(-Math.Log(0.025) / 1800, calm.Number("crashRateHigh")!.Value, 1e-9);
        Assert.Equal(1800 / -Math.Log(0.025), calm.Number("meanTimeToCrashLow")!.Value, 1e-3);
        Assert.Null(RowOf(Crash(5))["crashRateHigh"]);
    }

    [Fact]
    public void A_constant_rate_is_covered_and_called_steady_whatever_the_start_was()
    {
        var random = new Random(1);

        var rates = Enumerable.Range(0, 200).Select(_ => Draw(random, step => step < 100 ? 0.005 : 0.001)).ToList();

        Assert.InRange(rates.Count(rate => rate.Rate!.Low < 0.001 && rate.Rate.High > 0.001), 184, 199);
        Assert.InRange(rates.Count(rate => rate.Trend == RateTrend.Steady), 194, 200);
    }

    [Fact]
    public void A_rate_that_changes_is_called_so()
    {
        Assert.Equal(RateTrend.Falling, Draw(new(1), step => step < 300 ? 0.003 : 0.0003).Trend);
        Assert.Equal(RateTrend.Rising, Draw(new(1), step => step < 600 ? 0.0003 : 0.003).Trend);
    }

    [Fact]
    public void The_survival_curve_does_not_take_a_runaway_for_a_survivor()
    {
        var curve = Survival.Curve([Crash(10), new(Outcome.Runaway, 21), Crash(30), Survivor]);

        Assert.Equal([(10, 0.75), (20, 0.75), (30, 0.375), (999, 0.375)], curve.Select(point => (point.Step, point.Share)));
        Assert.Equal(Wilson.Interval(3, 4), (curve[0].Low, curve[0].High));
    }

    [Fact]
    public void Losses_are_means_over_all_replicas_and_missing_if_any_lacks_them()
    {
        var row = RowOf(Survivor with { LostOutput = 2, LostDemand = 1 }, Crash(500) with { LostOutput = 500 });

        Assert.Equal((251, 249), (row.Number("lostOutput"), row.Number("lostOutputError")));
        Assert.Null(row["lostDemand"]);
    }

    [Fact]
    public void Running_sums_go_on_after_being_stored_and_those_of_the_first_release_too()
    {
        // Three counts and nine running means.
        const int BytesOfTheFirstRelease = 3 * 4 + 9 * 20;
        ReplicaResult[] replicas =
        [
            .. new[] { Crash(50), Crash(200), Survivor }.Select(replica => replica with { LostOutput = 3 }),
        ];
        byte[] state = CellTally.Of(replicas[..2], Cell).Save();
        Row Resumed(byte[] stored)
        {
            var tally = CellTally.Load(stored);
            tally.Add(replicas[2], Cell);
            return RowOf(CellTally.Load(tally.Save()));
        }

        var old = Resumed(state[..BytesOfTheFirstRelease]);

        Assert.Equal(RowOf(replicas).Values, Resumed(state).Values);
        Assert.Equal((3, 125), (old.Number("replicas"), old.Number("crashTime")));
        Assert.Equal((null, null), (old["lostOutput"], old["crashRate"]));
    }
}
