using System.Net;
using Npgsql;
using SupplyChain.Archive;
using SupplyChain.Fault.Tests.Support;
using SupplyChain.Testing;

namespace SupplyChain.Fault.Tests;

public sealed class PoolerTests
{
    [Fact]
    public async Task A_busy_service_and_a_worker_fit_into_the_default_pool_in_session_mode()
    {
        string direct = await TestPostgres.CreateDatabaseAsync();
        await using var pooler = new PgBouncer();
        string pooled = await pooler.StartAsync(direct, "session");
        await using var service = SupplyChainProcess.Start([
            "serve",
            "--database",
            pooled,
            "--urls",
            "http://127.0.0.1:0",
            "--workers",
            "0",
        ]);
        using var client = await service.ConnectAsync();

        // While the table is locked, every request asks for a connection of its own.
        await using var locker = new NpgsqlConnection(direct);
        await locker.OpenAsync();
        await using var locking = new NpgsqlCommand("BEGIN; LOCK TABLE networks; SELECT pg_sleep(2); COMMIT", locker);
        var locked = locking.ExecuteNonQueryAsync();
        var answers = await Task.WhenAll(Enumerable.Range(0, 60).Select(_ => client.GetAsync("/api/v1/networks")));
        await locked;
        await using var worker = SupplyChainProcess.Start(["worker", "--database", pooled, "--workers", "2"]);
        await worker.WaitForOutputAsync("Working for");

        Assert.All(answers, answer => Assert.Equal(HttpStatusCode.OK, answer.StatusCode));
        await client.RunAsync("sweeps", Requests.ManyChunks(3));
    }

    [Fact]
    public async Task Transaction_mode_is_named_at_the_start_and_in_the_errors_that_it_causes()
    {
        await using var pooler = new PgBouncer();
        string pooled = await pooler.StartAsync(await TestPostgres.CreateDatabaseAsync(), "transaction");

        var (code, _, errors) = await SupplyChainProcess.RunAsync(["worker", "--database", pooled]);

        Assert.NotEqual(0, code);
        Assert.Contains("pooler in transaction mode", errors);
        await Sql.ExecuteAsync(pooled + ";Pooling=false", "PREPARE left_behind AS SELECT 1");
        foreach (string statement in (string[])["PREPARE left_behind AS SELECT 1", "EXECUTE elsewhere"])
        {
            var refusal = await Assert.ThrowsAsync<PostgresException>(() =>
                Sql.ExecuteAsync(pooled + ";Pooling=false", statement)
            );
            Assert.Equal(DatabaseTrouble.SharedSessions, DatabaseTrouble.Of(refusal));
        }
    }
}
