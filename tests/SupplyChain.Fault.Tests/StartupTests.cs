using System.Net;
using System.Net.Sockets;
using Npgsql;
using SupplyChain.Archive;
using SupplyChain.Archive.Embedded;
using SupplyChain.Fault.Tests.Support;
using SupplyChain.Testing;

namespace SupplyChain.Fault.Tests;

public sealed class StartupTests
{
    [Fact]
    public async Task Processes_that_start_at_once_migrate_once()
    {
        string database = await TestPostgres.CreateDatabaseAsync(migrated: false);

        // Holding the lock lines them up, so that they really do go at the same moment.
        await using var startingGun = await ArchiveMigrator.LockSchemaAsync(database);
        await using var one = Programs.Worker(database);
        await using var other = Programs.Worker(database);
        var third = ArchiveMigrator.MigrateAsync(database);
        await Wait.UntilAsync(async () =>
            3
            == await Sql.ScalarAsync<long>(
                database,
                "SELECT count(*) FROM pg_stat_activity WHERE datname = current_database() AND wait_event = 'advisory'"
            )
        );
        await startingGun.CloseAsync();

        await Task.WhenAll(one.WaitForOutputAsync("Working for"), other.WaitForOutputAsync("Working for"), third);
        Assert.DoesNotMatch("warn:|fail:", one.Output + other.Output);
    }

    [Fact]
    public async Task A_second_serve_on_one_data_folder_is_told_so()
    {
        await using var data = new EmbeddedData();
        await using var owner = await EmbeddedPostgres.StartAsync(data.Path, durable: false);

        await AssertRefusedAsync(
            $"Another supplychain is using the data folder {data.Path}",
            "serve",
            "--data",
            data.Path,
            "--urls",
            AnyPort
        );

        Assert.NotNull(data.Running);
    }

    [Fact]
    public async Task A_port_in_use_is_named()
    {
        using var other = new TcpListener(IPAddress.Loopback, 0);
        other.Start();
        string url = $"http://{other.LocalEndpoint}";

        await AssertRefusedAsync(
            $"The port of {url} is in use",
            "serve",
            "--database",
            await TestPostgres.CreateDatabaseAsync(),
            "--urls",
            url
        );
    }

    [Fact]
    public async Task Data_from_a_newer_release_is_refused()
    {
        string database = await TestPostgres.CreateDatabaseAsync();
        await Sql.ExecuteAsync(database, """INSERT INTO "__EFMigrationsHistory" VALUES ('29990101000000_Future', '99')""");

        await AssertRefusedAsync("written by a newer release", "serve", "--database", database, "--urls", AnyPort);
    }

    [Fact]
    public async Task Data_of_another_PostgreSQL_version_is_refused()
    {
        using var data = new TemporaryFolder();
        Directory.CreateDirectory(data["postgres"]);
        await File.WriteAllTextAsync(data["postgres/PG_VERSION"], "99\n");

        await AssertRefusedAsync("was written by PostgreSQL 99", "serve", "--data", data.Path, "--urls", AnyPort);
    }

    [Fact]
    public async Task No_other_address_is_served_without_users() =>
        await AssertRefusedAsync(
            "supplychain user add",
            "serve",
            "--database",
            await TestPostgres.CreateDatabaseAsync(),
            "--urls",
            "http://0.0.0.0:0"
        );

    [Fact]
    public async Task A_wrong_password_is_reported_and_never_repeated()
    {
        var server = new NpgsqlConnectionStringBuilder(await TestPostgres.CreateDatabaseAsync());
        string url = $"postgres://{server.Username}:wrong%40secret@{server.Host}:{server.Port}/{server.Database}?sslmode=disable";

        Assert.DoesNotContain("secret", await AssertRefusedAsync("password authentication failed", "worker", "--database", url));
    }

    [Theory]
    [InlineData("serve", "GRANT ALL ON SCHEMA public TO {0}", "GRANT CREATE ON DATABASE test_")]
    [InlineData("worker", "GRANT CREATE ON DATABASE {1} TO {0}", "GRANT USAGE, CREATE ON SCHEMA public TO role_")]
    public async Task A_role_that_lacks_a_privilege_stops_the_start_until_it_is_granted(string command, string has, string lacks)
    {
        string owner = await TestPostgres.CreateDatabaseAsync(migrated: false);
        var limited = await TestPostgres.CreateRoleAsync(owner);
        await Sql.ExecuteAsync(owner, string.Format(null, has, limited.Username, limited.Database));

        string refusal = await AssertRefusedAsync(lacks, command, "--database", limited.ConnectionString, "--urls", AnyPort);

        await Sql.ExecuteAsync(owner, refusal[refusal.IndexOf("GRANT", StringComparison.Ordinal)..]);
        await ArchiveMigrator.MigrateAsync(limited.ConnectionString);
        await using var service = await new ServiceFixture { ConnectionString = limited.ConnectionString }.StartAsync();
        await service.Client.RunAsync("runs", Requests.SmallRun);
    }

    [Fact]
    public async Task A_role_that_may_not_write_the_tables_of_another_is_told_so()
    {
        var limited = await TestPostgres.CreateRoleAsync(await TestPostgres.CreateDatabaseAsync());

        var refusal = await Assert.ThrowsAsync<OperatorException>(() =>
            Privileges.RequireAsync(limited.ConnectionString, default)
        );

        Assert.Contains("ON ALL TABLES IN SCHEMA public", refusal.Message);
        Assert.Contains("ON ALL TABLES IN SCHEMA hangfire", refusal.Message);
    }

    private const string AnyPort = "http://127.0.0.1:0";

    private static async Task<string> AssertRefusedAsync(string reason, params string[] arguments)
    {
        var (exitCode, output, errors) = await SupplyChainProcess.RunAsync(arguments);
        Assert.Contains(reason, errors);
        Assert.DoesNotContain("   at ", output + errors);
        Assert.Equal(1, exitCode);
        return output + errors;
    }
}
