using System.Net;
using Npgsql;
using SupplyChain.Archive;
using SupplyChain.Archive.Embedded;
using SupplyChain.Fault.Tests.Support;
using SupplyChain.Testing;

namespace SupplyChain.Fault.Tests;

/// <summary>A database that is there but takes no work. Everything that reports must name the cause, and nothing may be lost.</summary>
public sealed class DatabaseTroubleTests
{
    private const string LongRun = """{ "parameters": { "firms": 12, "sigma": 0.1, "steps": 5000 } }""";

    [Fact]
    public async Task A_full_disk_that_a_worker_meets_is_named_by_the_service_too()
    {
        using var disk = new SmallDisk(megabytes: 16);
        await using var data = new EmbeddedData();
        await using var postgres = await EmbeddedPostgres.StartAsync(data.Path, durable: false);
        string database = postgres.ConnectionString;
        await ArchiveMigrator.MigrateAsync(database);

        await using (var connection = new NpgsqlConnection(database))
        {
            await connection.OpenAsync();
            Hangfire.PostgreSql.PostgreSqlObjectsInstaller.Install(connection);
        }

        // The journal is elsewhere, so the server stays up. New tables go to the small disk too, as they would on one disk.
        Assert.True(Prerequisite.Succeeds("chown", "--reference", $"{data.Path}/postgres", disk.Path));
        await Sql.ExecuteAsync(database, $"CREATE TABLESPACE small LOCATION '{disk.Path}'");
        await Sql.ExecuteAsync(
            database,
            "ALTER TABLE result_rows SET TABLESPACE small; ALTER TABLE networks SET TABLESPACE small; ALTER DATABASE postgres SET default_tablespace = small"
        );
        await using var service = await Programs.StartServiceAsync(workers: 0, database);
        await using var worker = Programs.Worker(database);
        await worker.WaitForOutputAsync("Working for");
        disk.Fill();

        string id = await service.Client.SubmitAsync("runs", LongRun);

        await worker.WaitForOutputAsync("disk is full");
        await AssertReportedAsync(service.Client, "disk is full", "diskFull");
        Assert.Contains("disk is full", (await service.Client.GetExperimentAsync(id)).GetProperty("warnings").ToString());
        var upload = await service.Client.PostAsync(
            "/api/v1/networks?name=x",
            new StringContent("supplier,customer\na,b\nb,a\n")
        );
        await AssertRefusedAsync(upload, "disk is full");

        disk.Free();
        Assert.Empty(await AssertRecoveredAsync(service.Client, id));
        Assert.Equal(5000, (await service.Client.GetRowsAsync(id)).Length);
    }

    [Fact]
    public async Task A_full_disk_that_takes_the_embedded_server_down_is_named()
    {
        using var disk = new SmallDisk(megabytes: 120);
        await using var data = new EmbeddedData();
        Directory.CreateSymbolicLink(data.Path, disk.Path);
        await using var serve = Programs.Serve(data.Path);
        using var client = await serve.ConnectAsync();
        var gate = await Gate.CloseAsync(data.Running!, "result_rows");
        string id = await client.SubmitAsync("runs", LongRun);
        await gate.UntilHoldingAsync();
        await client.GetStringAsync("/metrics");

        disk.Fill();
        await Assert.ThrowsAnyAsync<NpgsqlException>(async () =>
        {
            // Each switch needs a new file for the journal, without which PostgreSQL panics.
            for (int file = 0; file < 10; file++)
                await Sql.ExecuteAsync(data.Running!, "SELECT pg_logical_emit_message(true, 'x', 'x'), pg_switch_wal()");
        });

        await serve.WaitForOutputAsync("disk is full");
        await AssertReportedAsync(client, "disk is full", "diskFull");
        await AssertRefusedAsync(await client.PostJsonAsync("/api/v1/runs", LongRun), "disk is full");

        disk.Free();
        await gate.OpenAsync();
        await AssertRecoveredAsync(client, id);
        Assert.Equal(5000, (await client.GetRowsAsync(id)).Length);
        Assert.Equal(0, await serve.StopAsync());
    }

    [Theory]
    [InlineData("read-only", "readOnly", "SET default_transaction_read_only = on", "RESET ALL")]
    [InlineData("too many connections", "tooManyConnections", "CONNECTION LIMIT 0", "CONNECTION LIMIT -1")]
    public async Task A_server_that_refuses_work_is_named(string words, string cause, string begin, string end)
    {
        string owner = await TestPostgres.CreateDatabaseAsync(migrated: false);
        var role = await TestPostgres.CreateRoleAsync(owner);
        await Sql.ExecuteAsync(owner, $"ALTER DATABASE {role.Database} OWNER TO {role.Username}");
        await ArchiveMigrator.MigrateAsync(role.ConnectionString);
        await using var service = await Programs.StartServiceAsync(workers: 1, role.ConnectionString);
        var gate = await Gate.CloseAsync(role.ConnectionString, "result_rows");
        string id = await service.Client.SubmitAsync("runs", LongRun);
        await gate.UntilHoldingAsync();
        await service.Client.GetStringAsync("/metrics");

        await Sql.ExecuteAsync(owner, $"ALTER ROLE {role.Username} {begin}");
        await Sql.ExecuteAsync(
            owner,
            $"SELECT pg_terminate_backend(pid, 60000) FROM pg_stat_activity WHERE usename = '{role.Username}'"
        );
        await Sql.ExecuteAsync(owner, "DELETE FROM gate.closed");

        await AssertReportedAsync(service.Client, words, cause);
        await AssertRefusedAsync(await service.Client.PostJsonAsync("/api/v1/runs", LongRun), words);
        var experiment = await service.Client.GetAsync($"/api/v1/experiments/{id}");
        Assert.Contains(words, await experiment.Content.ReadAsStringAsync());

        await Sql.ExecuteAsync(owner, $"ALTER ROLE {role.Username} {end}");
        Assert.Empty(await AssertRecoveredAsync(service.Client, id));
        Assert.Equal(5000, (await service.Client.GetRowsAsync(id)).Length);
    }

    private static async Task AssertReportedAsync(HttpClient client, string words, string cause)
    {
        await Wait.UntilAsync(async () =>
            await client.GetAsync("/health/ready") is { StatusCode: HttpStatusCode.ServiceUnavailable } unready
            && (await unready.Content.ReadAsStringAsync()).Contains(words, StringComparison.Ordinal)
        );
        string[] metrics = (await client.GetStringAsync("/metrics")).Split('\n');
        string[] troubles =
        [
            .. metrics.Where(line => line.StartsWith("supplychain_database_trouble{", StringComparison.Ordinal)),
        ];
        Assert.True(
            troubles.Any(line => line.Contains($"cause=\"{cause}\"}} 1", StringComparison.Ordinal)),
            $"The metrics do not name {cause}:\n{string.Join('\n', troubles)}"
        );
    }

    private static async Task AssertRefusedAsync(HttpResponseMessage response, string words) =>
        Assert.Contains(
            words,
            (await response.ReadJsonAsync(HttpStatusCode.ServiceUnavailable)).GetProperty("detail").GetString()
        );

    /// <returns>The experiment's warnings.</returns>
    private static async Task<IEnumerable<string>> AssertRecoveredAsync(HttpClient client, string id)
    {
        await Wait.UntilAsync(async () => (await client.GetAsync("/health/ready")).IsSuccessStatusCode);
        return (await client.WaitForAsync(id)).GetProperty("warnings").EnumerateArray().Select(warning => warning.ToString());
    }
}
