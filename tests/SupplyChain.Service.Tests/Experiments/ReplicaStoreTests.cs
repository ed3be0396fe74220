using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.DependencyInjection;
using SupplyChain.Archive;
using SupplyChain.Archive.Records;
using SupplyChain.Experiments.Replicas;
using SupplyChain.Model;
using SupplyChain.Testing;

namespace SupplyChain.Service.Tests.Experiments;

public class ReplicaStoreTests
{
    [Fact]
    public async Task Overlapping_batches_give_back_each_saved_replica_once_and_in_order()
    {
        await using var services = new ServiceCollection()
            .AddArchive(await TestPostgres.CreateDatabaseAsync())
            .BuildServiceProvider();
        var experiment = new Experiment
        {
            Kind = "sweep",
            Author = "",
            ParameterValues = "{}",
            CreatedAt = default,
        };
        var store = new ReplicaStore(services.GetRequiredService<IDbContextFactory<ArchiveContext>>(), experiment);
        Guid[] cells = [new(1, 0, 0, new byte[8]), new(2, 0, 0, new byte[8])];
        HashSet<StoredReplica> saved = [];
        var random = new Random(1);

        for (int round = 0; round < 40; round++)
        {
            var runs = Enumerable
                .Range(0, 3)
                .Select(_ => Enumerable.Range(10 * random.Next(60), 1 + random.Next(3) * random.Next(40)));
            StoredReplica[] fresh = [.. runs.SelectMany((run, i) => run.Select(number => Replica(cells[i % 2], number)))];
            saved.UnionWith(fresh);
            await store.SaveAsync(fresh, default);

            ReplicaRange[] ranges = [.. cells.Select(cell => new ReplicaRange(cell, random.Next(300), random.Next(250, 700)))];
            Assert.Equal(
                from range in ranges.Index()
                from stored in saved.OrderBy(stored => stored.Replica)
                where stored.Cell == range.Item.Cell && stored.Replica >= range.Item.From && stored.Replica < range.Item.To
                select (range.Index, stored),
                await store.ReadAsync(ranges, default).ToListAsync()
            );
        }
    }

    // Of two lengths when stored.
    private static StoredReplica Replica(Guid cell, int number) =>
        new(
            cell,
            number,
            number % 3 == 0 ? new(Outcome.Crashed, number, number) : new(Outcome.Survived, number) { Output = cell.GetHashCode() }
        );
}
