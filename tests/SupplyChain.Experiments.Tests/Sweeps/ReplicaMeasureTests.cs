using SupplyChain.Experiments.Replicas;
using SupplyChain.Experiments.Statistics;
using SupplyChain.Model;

namespace SupplyChain.Experiments.Tests.Sweeps;

public sealed class ReplicaMeasureTests
{
    [Fact]
    public void Every_figure_of_a_replica_is_stored_and_comes_back_as_a_column_of_its_cell()
    {
        var figures = typeof(ReplicaResult).GetProperties().Where(property => property.PropertyType == typeof(double?)).ToList();
        object boxed = new ReplicaResult(Outcome.Survived, 100);
        foreach (var (place, figure) in figures.Index())
            figure.SetValue(boxed, place + 0.5);

        var stored = ReplicaCodec.Decode(ReplicaCodec.Encode((ReplicaResult)boxed));
        var row = CellTally.Load(CellTally.Of([stored], Parameters.Inventory).Save()).WriteTo(new(new(CellTally.Columns), 0));

        Assert.Equal(boxed, stored);
        Assert.All(figures, figure =>
            Assert.Equal(figure.GetValue(boxed), row[char.ToLowerInvariant(figure.Name[0]) + figure.Name[1..]])
        );
        Assert.Equal(Enumerable.Range(0, figures.Count), ReplicaMeasure.All.Select(measure => measure.Tag).Order());
    }

    [Fact]
    public void A_replica_keeps_the_bytes_that_the_releases_stored()
    {
        byte[] released =
        [
            0,
            100,
            0,
            0,
            0,
            255,
            255,
            255,
            255,
            .. Enumerable.Range(1, 10).SelectMany(value => BitConverter.GetBytes((double)value)),
        ];
        var first = new ReplicaResult(Outcome.Survived, 100)
        {
            LostOutput = 1,
            Output = 2,
            ExcessVolatility = 3,
            SettledExcessVolatility = 4,
            Skewness = 5,
            HouseholdFill = 6,
            FirmVolatility = 7,
            Comovement = 8,
        };
        var second = first with { LostDemand = 9, LowestOutput = 10 };

        Assert.Equal((first, second), (ReplicaCodec.Decode(released.AsSpan(..^16)), ReplicaCodec.Decode(released)));
        Assert.Equal(released, ReplicaCodec.Encode(second));
    }

    [Fact]
    public void The_running_sums_of_release_1_1_are_read_and_written_as_they_were()
    {
        string[] means =
        [
            "crashTime",
            "lifetime",
            "output",
            "excessVolatility",
            "settledExcessVolatility",
            "skewness",
            "householdFill",
            "firmVolatility",
            "comovement",
            "lostOutput",
            "lostDemand",
            "lowestOutput",
        ];
        byte[] released =
        [
            .. BitConverter.GetBytes(1),
            .. new byte[8],
            .. means
                .Index()
                .SelectMany(mean =>
                    (byte[])[.. BitConverter.GetBytes(1), .. BitConverter.GetBytes(mean.Index + 0.5), .. new byte[8]]
                ),
            .. new byte[40],
        ];

        var tally = CellTally.Load(released);

        var row = tally.WriteTo(new(new(CellTally.Columns), 0));
        Assert.All(means.Index().Where(mean => mean.Item != "lifetime"), mean =>
            Assert.Equal(mean.Index + 0.5, row.Number(mean.Item))
        );
        Assert.Equal(released, tally.Save());
        Assert.Equal(means[2..], CellTally.Columns.Select(column => column.Name).Intersect(means[2..]));
    }
}
