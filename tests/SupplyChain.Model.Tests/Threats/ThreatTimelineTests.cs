using System.Collections.Concurrent;
using SupplyChain.Model.Graphs;
using SupplyChain.Model.Tests.Engine;
using SupplyChain.Model.Threats;

namespace SupplyChain.Model.Tests.Threats;

public class ThreatTimelineTests
{
    private const int Firms = 60;

    private static readonly Graph Network = Graph.Of(Worlds.Irregular(Firms, 1));

    [Fact]
    public void Any_walk_through_time_gives_each_steps_effects_and_names_every_firm_that_changed()
    {
        for (int seed = 0; seed < 100; seed++)
        {
            var random = new Random(seed);
            Shock[] shocks = [.. Enumerable.Range(0, random.Next(1, 9)).Select(_ => RandomShock(random))];
            var timeline = new ThreatTimeline(Parameters.DemandLed with { Shocks = shocks }, Network);
            var expected = new ConcurrentDictionary<int, (double, double)[]>();
            (double, double)[] At(long step) => expected.GetOrAdd((int)Math.Min(step, 1000), step => Expected(shocks, step));
            var seen = Enumerable.Repeat((double.PositiveInfinity, 0.0), Firms).ToArray();
            for (int move = 0, step = 0; move < 80; move++, step = random.Next(4) == 0 ? random.Next(50) : step + 1)
            {
                foreach (int firm in timeline.MoveTo(step))
                    seen[firm] = (timeline.Ceilings[firm], timeline.DemandChanges[firm]);

                Assert.Equal(At(step), seen);
                Assert.Equal(At(timeline.Steady.From), seen);
                Assert.Equal(At(timeline.Steady.Until - 1), seen);
            }
        }
    }

    [Fact]
    public void A_step_touches_only_the_firms_of_the_shocks_that_change_in_it_and_the_estimate_counts_those()
    {
        Shock[] daily =
        [
            .. Enumerable
                .Range(0, 365)
                .Select(day => new Shock(ShockKind.Demand, 1)
                {
                    Firms = [day % Firms],
                    From = day,
                    Size = 0.1,
                }),
        ];
        var p = Parameters.DemandLed with { Firms = Firms, Shocks = [new(ShockKind.Demand, 1000) { Size = -0.2 }, .. daily] };
        var timeline = new ThreatTimeline(p, Network);

        Assert.Equal(
            [Firms, .. Enumerable.Repeat(2, 364)],
            Enumerable.Range(0, 365).Select(step => timeline.MoveTo(step).Length)
        );
        double calm = Simulation.EstimateWork(p with { Shocks = [] }, 8);
        Assert.InRange(Simulation.EstimateWork(p, 8) / calm, 1, 1.05);
        Assert.InRange(
            Simulation.EstimateWork(p with { Shocks = [.. daily.Select(shock => shock with { Firms = null })] }, 8) / calm,
            1.2,
            3
        );
    }

    private static Shock RandomShock(Random random)
    {
        int[]? firms =
            random.Next(4) == 0
                ? null
                : [.. Enumerable.Range(0, Firms).OrderBy(_ => random.Next()).Take(random.Next(2) == 0 ? 2 : 40)];
        return new((ShockKind)random.Next(2), random.Next(9))
        {
            Firms = firms,
            Sizes = firms?.Select(_ => random.NextDouble()).ToArray(),
            Size = 0.3,
            From = random.Next(30),
            Onset = random.Next(4),
            Recovery = random.Next(6),
            Remains = random.Next(3) == 0 ? 0.2 : 0,
        };
    }

    private static (double, double)[] Expected(Shock[] shocks, int step) =>
        [
            .. from position in Enumerable.Range(0, Firms)
            let effects = (
                from shock in shocks
                let place = shock.Firms?.ToList().IndexOf(Network.FirmAt(position))
                where place is not -1
                select (shock.Kind, Size: (shock.Sizes?[place!.Value] ?? shock.Size) * shock.StrengthAt(step))
            ).ToLookup(effect => effect.Kind, effect => effect.Size)
            select (
                effects[ShockKind.Supply].Where(lost => lost > 0).Select(lost => 1 - lost).Append(double.PositiveInfinity).Min(),
                effects[ShockKind.Demand].Sum()
            ),
        ];
}
