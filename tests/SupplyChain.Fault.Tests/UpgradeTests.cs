using System.Net;
using System.Text;
using System.Text.Json;
using SupplyChain.Archive.Backups;
using SupplyChain.Fault.Tests.Support;
using SupplyChain.Testing;

namespace SupplyChain.Fault.Tests;

public sealed class UpgradeTests
{
    /// <summary>Release 1.0.0 wrote this backup, with <see cref="Requests.Sweep"/> cancelled half-way and three other kinds queued.</summary>
    [Fact]
    public async Task What_an_earlier_release_left_unfinished_goes_on_and_keeps_its_replicas()
    {
        string database = await TestPostgres.CreateDatabaseAsync(migrated: false);
        string backup = Path.Combine(AppContext.BaseDirectory, "Releases", "1.0.0-unfinished", "archive.zip");
        await ArchiveRestore.LoadAsync(database, backup);
        long stored = await Sql.ScalarAsync<long>(database, "SELECT sum(count) FROM replicas");
        await using var service = await new ServiceFixture { ConnectionString = database }.StartAsync();
        var ids = (await service.Client.GetJsonAsync("/api/v1/experiments"))
            .GetProperty("items")
            .EnumerateArray()
            .ToDictionary(
                experiment => experiment.GetProperty("name").ToString(),
                experiment => experiment.GetProperty("id").ToString()
            );

        await service.Client.ChangeAsync(ids["sweep"], "resume");

        await service.Client.AssertUndisturbedAsync(ids["sweep"], lacking: ["lostDemand", "lowestOutput"]);
        Assert.InRange(stored, 800, 16 * 90 - 1);
        Assert.Equal(
            16 * 90,
            await Sql.ScalarAsync<long>(database, $"SELECT sum(count) FROM replicas WHERE computed_by = '{ids["sweep"]}'")
        );
        Assert.Equal(16 * 90, await ReuseAsync(ids["sweep"], "computed"));
        Assert.Equal(16 * 90, await ReuseAsync(await service.Client.RunAsync("sweeps", Requests.Sweep), "reused"));
        Assert.Equal(4, ids.Count);
        foreach (string id in ids.Values)
            await service.Client.WaitForAsync(id);

        // Its key still stands for the request, though this release fills in more defaults and the name was edited.
        (
            await service.Client.PatchAsync($"/api/v1/experiments/{ids["run"]}", Json("""{ "name": "renamed" }"""))
        ).EnsureSuccessStatusCode();
        Assert.Equal(
            ids["run"],
            (await (await RepeatAsync("run", 50)).ReadJsonAsync(HttpStatusCode.Accepted)).GetProperty("id").ToString()
        );
        Assert.Equal(HttpStatusCode.UnprocessableEntity, (await RepeatAsync("run", 51)).StatusCode);
        Assert.Equal(HttpStatusCode.UnprocessableEntity, (await RepeatAsync("renamed", 50)).StatusCode);

        async Task<int> ReuseAsync(string id, string part) =>
            (await service.Client.GetExperimentAsync(id)).GetProperty("reuse").GetProperty(part).GetInt32();

        Task<HttpResponseMessage> RepeatAsync(string name, int steps) =>
            service.Client.SendAsync(
                new(HttpMethod.Post, "/api/v1/runs")
                {
                    Headers = { { "Idempotency-Key", "before-the-upgrade" } },
                    Content = Json(
                        JsonSerializer.Serialize(
                            new
                            {
                                name,
                                parameters = new
                                {
                                    firms = 20,
                                    steps,
                                    burnIn = 0,
                                },
                            }
                        )
                    ),
                }
            );
    }

    private static StringContent Json(string text) => new(text, Encoding.UTF8, "application/json");
}
