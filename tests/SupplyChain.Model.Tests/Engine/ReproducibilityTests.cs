using SupplyChain.Model.Engine;

namespace SupplyChain.Model.Tests.Engine;

/// <remarks>Results are compared with ==, which for these finite, non-zero figures compares their bits.</remarks>
public class ReproducibilityTests
{
    private static readonly SimulationOptions Measured = new() { FirmStatistics = true };

    [Theory, MemberData(nameof(Economies.AllNames), MemberType = typeof(Economies))]
    public void A_cell_has_the_same_bits_alone_and_in_a_grid_at_every_width(string name)
    {
        // Crashes and horizons end cells at many different steps, so survivors move between packs and layouts.
        var p = Economies.All[name];
        Parameters[] cells =
        [
            .. Enumerable
                .Range(0, 21)
                .Select(i =>
                    p with
                    {
                        Sigma = p.Sigma * (0.5 + i % 7 * 0.4),
                        Kappa = p.Kappa * (1 - i / 7 * 0.1),
                        Steps = 150 + 10 * (i * 5 % 21),
                        Demand = 6 + i % 2,
                    }
                ),
        ];
        ReplicaResult[] alone = [.. cells.Select(cell => Simulation.Run(cell, 7, 3, Measured))];

        Assert.Contains(alone, result => result.Outcome == Outcome.Survived);
        foreach (int bits in (int[])[0, 128, 256, 512])
        {
            foreach (bool? acrossCells in (bool?[])[null, true, false])
                Assert.Equal(
                    alone,
                    Simulation.RunCells(cells, 7, 3, Measured with { VectorBits = bits, AcrossCells = acrossCells })
                );
        }
    }

    [Fact]
    public void Cells_of_every_kind_can_be_mixed_in_any_order()
    {
        Parameters[] cells =
        [
            .. Economies.All.Values.SelectMany(p => (Parameters[])[p, p with { Omega = 0.05 }, p with { Kappa = 500 }]),
        ];
        new Random(1).Shuffle(cells);

        var together = Simulation.RunCells(cells, 1, 0, new() { UseIdleCores = true, AcrossCells = true });

        Assert.Equal(cells.Select(cell => Simulation.Run(cell)), together);
        Assert.Contains(together, result => result.Outcome == Outcome.NoStationaryState);
    }

    [Theory, MemberData(nameof(Economies.AllNames), MemberType = typeof(Economies))]
    public void A_trace_is_the_same_replica(string name)
    {
        var p = Economies.All[name];
        var measured = Simulation.Run(p, options: Measured);

        Assert.Equal(measured, Recording.Of(p, Measured, every: 7).Run.Result);
        Assert.Equal(measured with { FirmVolatility = null, Comovement = null }, Simulation.Run(p));
    }

    [Theory, MemberData(nameof(Economies.AllNames), MemberType = typeof(Economies))]
    public void A_trace_goes_on_from_a_checkpoint_with_the_same_bits_on_other_vectors(string name)
    {
        // The paper's models crash and restart at this shock size.
        var p = Economies.All[name] with { Sigma = 1.6, Steps = 400 };
        var options = Measured with { FirmOutcomes = true };
        var saved = new SavedAfter(250);

        var whole = Recording.Of(p, options with { Checkpoints = saved }, restart: true);
        var rest = Recording.Of(p, options with { Checkpoints = saved, VectorBits = 128 }, restart: true);

        Assert.Equal(whole.Steps[(saved.Bytes is null ? 0 : 250)..], rest.Steps);
        Assert.Equal((whole.Run.Result, whole.Run.LastLife), (rest.Run.Result, rest.Run.LastLife));
        Assert.Equal(whole.Run.CrashTimes, rest.Run.CrashTimes);
        Assert.Equal(whole.Run.Firms, rest.Run.Firms);
        Assert.True(saved.Bytes is not null || whole.Run.LastLife.Outcome == Outcome.Runaway);
    }

    [Fact]
    public void A_dense_table_has_the_same_bits_on_several_threads()
    {
        const int Firms = 600;
        var random = new Random(1);
        Networks.Link[] links =
        [
            .. from i in Enumerable.Range(0, Firms) from j in Enumerable.Range(0, Firms) select new Networks.Link(i, j),
        ];
        var network = Worlds
            .Network(Firms, links, [.. links.Select(_ => 0.1 + random.NextDouble())])
            .With(new() { Sectors = [.. Enumerable.Range(0, Firms).Select(firm => $"S{firm % 37}")] });
        var p = Parameters.DemandLed with { Network = network, Steps = 6, Kappa = 2, Sigma = 0.5 };

        Assert.InRange(new World(p, default, new(), default).Segments, 4, 100);
        Assert.Equal(Simulation.Run(p), Simulation.Run(p, options: new() { UseIdleCores = true, VectorBits = 256 }));
    }

    [Theory]
    [InlineData("ramped, persistent, common shocks")]
    [InlineData("heavy tail")]
    [InlineData("perishable, switching")]
    [InlineData("demand-led, hubs")]
    [InlineData("ramped, persistent, common shocks in single")]
    public void A_large_economy_has_the_same_bits_on_several_threads(string name)
    {
        var p = Economies.All[name] with { Firms = 20_001, Steps = 30 };
        var threaded = Measured with { UseIdleCores = true };
        var expected = Simulation.Run(p, options: Measured);

        Assert.Equal(expected, Simulation.Run(p, options: threaded));
        Assert.Equal(expected, Simulation.Run(p, options: Measured with { AcrossCells = true, VectorBits = 256 }));
        Assert.Equal(Recording.Of(p, every: 10).Steps, Recording.Of(p, threaded, every: 10).Steps);
    }
}
