using SupplyChain.Model.Graphs;

namespace SupplyChain.Model.Tests.Engine;

public class RandomNetworkTests
{
    [Fact]
    public void A_regular_network_is_regular_at_every_density()
    {
        (int Firms, int Inputs)[] shapes =
        [
            .. from firms in Enumerable.Range(2, 14) from inputs in Enumerable.Range(1, firms - 1) select (firms, inputs),
            (750, 6),
            (257, 256),
            (513, 256),
        ];
        foreach (var (firms, inputs) in shapes)
        {
            var links = Simulation.NetworkOf(new() { Firms = firms, Inputs = inputs }, replica: firms).Links;

            Assert.Equal(firms * inputs, links.Distinct().Count(link => link.Supplier != link.Customer));
            Assert.All(links.CountBy(link => link.Supplier).Concat(links.CountBy(link => link.Customer)), firm =>
                Assert.Equal(inputs, firm.Value)
            );
        }
    }

    [Theory]
    [InlineData(2)]
    [InlineData(5)]
    public void Every_link_is_equally_likely(int inputs)
    {
        const int Firms = 8,
            Replicas = 4000;
        var counts = Enumerable
            .Range(0, Replicas)
            .SelectMany(replica => Simulation.NetworkOf(new() { Firms = Firms, Inputs = inputs }, 1, replica).Links)
            .CountBy(link => link)
            .ToList();

        double chance = inputs / (Firms - 1.0);
        Assert.Equal(Firms * (Firms - 1), counts.Count);
        Assert.All(counts, count =>
            Assert.Equal(Replicas * chance, count.Value, 4 * Math.Sqrt(Replicas * chance * (1 - chance)))
        );
    }

    [Fact]
    public void Alternative_suppliers_come_from_independent_networks_and_the_first_is_the_usual_one()
    {
        var p = new Parameters { SuppliersPerInput = 3 };
        int[][] candidates = [.. RandomGraphs.Draw(p, new(1, 0), default).Suppliers.Chunk(3)];

        Assert.Equal(Simulation.NetworkOf(new()).Links, Simulation.NetworkOf(p).Links);
        Assert.InRange(candidates.Count(input => input.Distinct().Count() < 3), 5, 40);
    }

    [Theory]
    [InlineData(1.2)]
    [InlineData(2.0)]
    public void A_heavy_tailed_network_has_the_tail_that_was_asked_for(double exponent)
    {
        var links = Simulation
            .NetworkOf(
                new()
                {
                    Topology = Topology.HeavyTailed,
                    TailExponent = exponent,
                    Firms = 30_000,
                }
            )
            .Links;
        int[] customers = [.. links.CountBy(link => link.Supplier).Select(firm => firm.Value).OrderDescending()];

        double hill = 1 / customers[..200].Average(count => Math.Log((double)count / customers[200]));
        Assert.Equal(exponent, hill, 0.1 * exponent);
        Assert.Equal(30_000 * 6, links.Distinct().Count(link => link.Supplier != link.Customer));
        Assert.All(links.CountBy(link => link.Customer), firm => Assert.Equal(6, firm.Value));
    }
}
