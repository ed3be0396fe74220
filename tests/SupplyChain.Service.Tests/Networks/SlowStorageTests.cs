using System.Net;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Npgsql;
using SupplyChain.Archive;
using SupplyChain.Archive.Access;
using SupplyChain.Archive.Networks;
using SupplyChain.Testing;

namespace SupplyChain.Service.Tests.Networks;

/// <summary>A lock that outlasts a short command timeout stands in for a network that takes minutes to move.</summary>
public sealed class SlowStorageTests(ServiceFixture service) : IClassFixture<ServiceFixture>
{
    private const int TimeoutSeconds = 3;

    private static readonly byte[] List = "supplier,customer,value\nMill,Bakery,5\nBakery,households,9\n"u8.ToArray();

    [Fact]
    public async Task Storing_reading_and_importing_a_network_outlast_the_command_timeout()
    {
        var stored = await (await service.Client.PostAsync("/api/v1/networks", new ByteArrayContent(List))).ReadJsonAsync(
            HttpStatusCode.Created
        );
        var network = stored.GetProperty("id").GetGuid();
        string run = await service.Client.RunAsync(
            "runs",
            $$"""{"parameters": {"model": "demandLed", "network": "{{network}}", "steps": 5} }"""
        );
        byte[] bundle = await service.Client.GetByteArrayAsync($"/api/v1/experiments/{run}/bundle");
        await using var hasty = new ServiceCollection()
            .AddSingleton(service.Services.GetRequiredService<IConfiguration>())
            .AddLogging()
            .AddArchive(
                new NpgsqlConnectionStringBuilder(service.ConnectionString) { CommandTimeout = TimeoutSeconds }.ConnectionString
            )
            .BuildServiceProvider();
        var store = hasty.GetRequiredService<NetworkStore>();
        await using var locker = new NpgsqlConnection(service.ConnectionString);
        await locker.OpenAsync();
        await using var locking = new NpgsqlCommand("BEGIN; LOCK TABLE networks", locker);
        await locking.ExecuteNonQueryAsync();

        var storing = store.ImportAsync(new MemoryStream(List), "Slow", new(), Caller.Local);
        var reading = store.IncludingDeleted.LoadAsync(network);
        var importing = hasty.GetRequiredService<Bundles>().ImportAsync(new MemoryStream(bundle), bundle.Length, Caller.Local);
        await Task.WhenAny(
            Task.WhenAny(storing, reading, importing),
            Wait.UntilAsync(() =>
                Sql.ScalarAsync<bool>(
                    service.ConnectionString,
                    FormattableString.Invariant(
                        $"""
                        SELECT count(*) >= 3 FROM pg_stat_activity
                        WHERE datname = current_database() AND wait_event_type = 'Lock' AND query_start < now() - interval '{TimeoutSeconds
                            + 1} s'
                        """
                    )
                )
            )
        );
        locking.CommandText = "COMMIT";
        await locking.ExecuteNonQueryAsync();

        Assert.Equal("Slow", (await storing).Name);
        Assert.Equal(2, (await reading)!.Firms);
        Assert.Equal("run", (await importing).Kind);
    }
}
