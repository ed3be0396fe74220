using System.Net;
using System.Text;
using System.Text.Json;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Time.Testing;
using Npgsql;
using SupplyChain.Archive;
using SupplyChain.Experiments;
using SupplyChain.Experiments.Files;
using SupplyChain.Experiments.Local;
using SupplyChain.Experiments.Requests;
using SupplyChain.Testing;

namespace SupplyChain.Service.Tests.Experiments;

public class ReuseTests(ServiceFixture service) : IClassFixture<ServiceFixture>
{
    private readonly HttpClient _client = service.Client;

    private static async Task<string> FreshRowsAsync(string request)
    {
        var plan = await RequestReader.ReadAsync(ExperimentKind.Find("sweep")!, JsonElement.Parse(request), new());
        using var text = new MemoryStream();
        await RowFormat.Json.WriteAsync(
            text,
            plan.Columns,
            (await LocalExperiment.RunAsync(plan, workers: 1)).RowsAsync(),
            default
        );
        return Encoding.UTF8.GetString(text.ToArray());
    }

    private async Task<string> ReuseOfAsync(string id) => (await _client.GetExperimentAsync(id)).GetProperty("reuse").ToString();

    [Fact]
    public async Task More_replicas_and_a_wider_range_cost_only_what_is_new_and_equal_a_fresh_sweep()
    {
        string larger = SmallSweep.Json(seed: 1, replicas: 12, sigma: "[0.1, 0.3, 0.8, 1.3]");
        string first = await _client.RunAsync("sweeps", SmallSweep.Json(seed: 1));

        string second = await _client.RunAsync("sweeps", larger);
        string again = await _client.RunAsync("sweeps", larger);
        string otherSeed = await _client.RunAsync("sweeps", SmallSweep.Json(seed: 2));

        Assert.Equal("""{"reused":0,"computed":48}""", await ReuseOfAsync(first));
        Assert.Equal("""{"reused":48,"computed":48}""", await ReuseOfAsync(second));
        Assert.Equal("""{"reused":0,"computed":48}""", await ReuseOfAsync(otherSeed));
        Assert.Equal(0, (await _client.GetExperimentAsync(again)).GetProperty("firmSteps").GetInt64());
        Assert.Equal(await FreshRowsAsync(larger), await _client.RowsTextAsync(second));
        Assert.Equal(
            await FreshRowsAsync(SmallSweep.Json(seed: 1)),
            await _client.RowsTextAsync(await _client.RunAsync("sweeps", SmallSweep.Json(seed: 1)))
        );
    }

    [Fact]
    public async Task Many_chunks_on_many_workers_give_the_digits_of_one()
    {
        const string Request =
            """{"replicas": 900, "parameters": {"firms": 8, "steps": 60}, "axes": {"sigma": {"from": 0.5, "to": 1.2, "count": 70}}}""";
        await using var crowded = await new ServiceFixture { Workers = 4 }.StartAsync();

        string id = await crowded.Client.RunAsync("sweeps", Request);

        Assert.True(await Sql.ScalarAsync<int>(crowded.ConnectionString, "SELECT chunk_count FROM experiments") >= 4);
        Assert.Equal(await FreshRowsAsync(Request), await crowded.Client.RowsTextAsync(id));
    }

    [Fact]
    public async Task A_purge_never_queues_behind_an_import_and_removes_a_long_run_in_parts()
    {
        await using var own = await new ServiceFixture().StartAsync();
        string database = own.ConnectionString,
            id = await own.Client.RunAsync("sweeps", SmallSweep.Json(seed: 1));
        await Sql.ExecuteAsync(
            database,
            $"""
            INSERT INTO result_rows (experiment_id, position, json) SELECT '{id}', generate_series(1000, 61000), '';
            UPDATE experiments SET deleted_at = now() - interval '1 year'
            """
        );
        var trash = own.Services.GetRequiredService<Trash>();

        await using (var import = new NpgsqlConnection(database))
        {
            await import.OpenAsync();
            await new NpgsqlCommand($"SELECT pg_advisory_lock_shared({ReplicaStore.HoldingLock})", import).ExecuteScalarAsync();
            await trash.EmptyAsync().WaitAsync(Wait.Patience);
            Assert.Equal(1, await Sql.ScalarAsync<long>(database, "SELECT count(*) FROM experiments"));
            await new NpgsqlCommand("SELECT pg_advisory_unlock_all()", import).ExecuteScalarAsync();
        }
        await trash.EmptyAsync();

        Assert.Equal(0, await Sql.ScalarAsync<long>(database, "SELECT count(*) FROM result_rows"));
        Assert.Equal(0, await Sql.ScalarAsync<long>(database, "SELECT count(*) FROM experiments"));
    }

    [Fact]
    public async Task Deleting_can_be_undone_for_a_week_and_then_removes_only_what_nothing_else_uses()
    {
        var clock = new FakeTimeProvider(DateTimeOffset.UtcNow);
        await using var own = await new ServiceFixture().StartAsync();
        var trash = ActivatorUtilities.CreateInstance<Trash>(own.Services, clock);
        string deleted = await own.Client.RunAsync("sweeps", SmallSweep.Json(seed: 1));
        string kept = await own.Client.RunAsync("sweeps", SmallSweep.Json(seed: 1, sigma: "[0.3]"));
        string rows = await own.Client.RowsTextAsync(deleted),
            keptCell = await own.Client.GetStringAsync($"/api/v1/experiments/{kept}/cells/0/replicas");

        async Task<HttpStatusCode> DeleteWaitAndRestoreAsync(double days)
        {
            Assert.Equal(HttpStatusCode.NoContent, (await own.Client.DeleteAsync($"/api/v1/experiments/{deleted}")).StatusCode);
            Assert.Equal(HttpStatusCode.NotFound, (await own.Client.GetAsync($"/api/v1/experiments/{deleted}")).StatusCode);
            clock.Advance(TimeSpan.FromDays(days));
            await trash.EmptyAsync();
            return (await own.Client.PostAsync($"/api/v1/experiments/{deleted}/restore", null)).StatusCode;
        }

        Assert.Equal(HttpStatusCode.OK, await DeleteWaitAndRestoreAsync(days: 6.9));
        Assert.Equal(rows, await own.Client.RowsTextAsync(deleted));
        Assert.Equal(HttpStatusCode.NotFound, await DeleteWaitAndRestoreAsync(days: 0.2));
        Assert.Equal(16, await Sql.ScalarAsync<long>(own.ConnectionString, "SELECT sum(count) FROM replicas"));
        Assert.Equal(keptCell, await own.Client.GetStringAsync($"/api/v1/experiments/{kept}/cells/0/replicas"));
    }
}
