namespace SupplyChain.Model.Tests.Engine;

/// <remarks>Results are compared with ==, which for these finite, non-zero figures compares their bits.</remarks>
public class ReproducibilityTests
{
    private static readonly SimulationOptions Measured = new() { FirmStatistics = true };

    [Theory, MemberData(nameof(Economies.Names), MemberType = typeof(Economies))]
    public void A_cell_has_the_same_bits_alone_and_in_a_grid_at_every_width(string name)
    {
        // Crashes and horizons end cells at many different steps, so survivors move between packs and layouts.
        var p = Economies.ByName[name];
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
        foreach (int lanes in (int[])[1, 2, 4, 8])
        {
            foreach (bool? acrossCells in (bool?[])[null, true, false])
                Assert.Equal(alone, Simulation.RunCells(cells, 7, 3, Measured with { Lanes = lanes, AcrossCells = acrossCells }));
        }
    }

    [Fact]
    public void Cells_of_every_kind_can_be_mixed_in_any_order()
    {
        Parameters[] cells =
        [
            .. Economies.ByName.Values.SelectMany(p => (Parameters[])[p, p with { Omega = 0.05 }, p with { Kappa = 500 }]),
        ];
        new Random(1).Shuffle(cells);

        var together = Simulation.RunCells(cells, 1, 0, new() { UseIdleCores = true, AcrossCells = true });

        Assert.Equal(cells.Select(cell => Simulation.Run(cell)), together);
        Assert.Contains(together, result => result.Outcome == Outcome.NoStationaryState);
    }

    [Theory, MemberData(nameof(Economies.Names), MemberType = typeof(Economies))]
    public void A_trace_is_the_same_replica(string name)
    {
        var p = Economies.ByName[name];
        var measured = Simulation.Run(p, options: Measured);

        Assert.Equal(measured, Recording.Of(p, Measured, every: 7).Run.Result);
        Assert.Equal(measured with { FirmVolatility = null, Comovement = null }, Simulation.Run(p));
    }

    [Theory]
    [InlineData("ramped, persistent, common shocks")]
    [InlineData("heavy tail")]
    [InlineData("perishable, switching")]
    public void A_large_economy_has_the_same_bits_on_several_threads(string name)
    {
        var p = Economies.ByName[name] with { Firms = 20_001, Steps = 30 };
        var threaded = Measured with { UseIdleCores = true };
        var expected = Simulation.Run(p, options: Measured);

        Assert.Equal(expected, Simulation.Run(p, options: threaded));
        Assert.Equal(expected, Simulation.Run(p, options: Measured with { AcrossCells = true, Lanes = 4 }));
        Assert.Equal(Recording.Of(p, every: 10).Steps, Recording.Of(p, threaded, every: 10).Steps);
    }
}
