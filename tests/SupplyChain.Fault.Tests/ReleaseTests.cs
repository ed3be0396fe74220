using System.Net;
using System.Text.Json;
using System.Text.RegularExpressions;
using SupplyChain.Archive.Backups;
using SupplyChain.Testing;

namespace SupplyChain.Fault.Tests;

/// <summary>What a release stored still opens, and what it was asked gives the same digits.</summary>
public sealed class ReleaseTests
{
    private static readonly string Releases = Path.Combine(AppContext.BaseDirectory, "Releases");

    /// <summary>Each release adds its own backup, and the files that it served from it. None is ever written again.</summary>
    [Theory]
    [InlineData("1.0.0")]
    [InlineData("1.1.0")]
    [InlineData("1.2.0")]
    public async Task The_archive_of_a_release_opens_with_the_same_results_and_its_requests_give_them_again(string release)
    {
        string database = await TestPostgres.CreateDatabaseAsync(migrated: false);
        await ArchiveRestore.LoadAsync(database, Path.Combine(Releases, release, "archive.zip"));
        await using var service = await new ServiceFixture { ConnectionString = database }.StartAsync();
        using var client = service.CreateClient($"token-of-the-stored-archive-{release}");

        Assert.Equal(HttpStatusCode.Unauthorized, (await service.Client.GetAsync("/api/v1/experiments")).StatusCode);
        var experiments = (await client.GetJsonAsync("/api/v1/experiments")).GetProperty("items").EnumerateArray().ToList();
        Assert.Equal(Directory.GetFiles(Path.Combine(Releases, release), "*.csv").Length, experiments.Count);
        foreach (var experiment in experiments)
            await AssertSameResultsAsync(client, experiment.GetProperty("id").ToString(), RowsOf(experiment));

        // With its replicas stored, a request would simulate nothing.
        await Sql.ExecuteAsync(database, "DELETE FROM replicas");
        foreach (var experiment in experiments)
        {
            var stored = await client.GetExperimentAsync(experiment.GetProperty("id").ToString());
            string again = await client.RunAsync(RouteOf(stored), stored.GetProperty("request").ToString());

            // Since 1.1.0, a thinned run also has a row for its last step.
            int added = release == "1.0.0" && RouteOf(stored) == "runs" ? 1 : 0;
            await AssertSameResultsAsync(client, again, RowsOf(experiment), added);
        }

        string RowsOf(JsonElement experiment) => Path.Combine(Releases, release, $"{experiment.GetProperty("name")}.csv");
    }

    /// <summary>Release 1.1.0 gave the rows beside each request, on the network of its own archive's plan.</summary>
    [Fact]
    public async Task Plans_and_a_large_stress_test_give_the_digits_of_the_release()
    {
        await using var service = await new ServiceFixture().StartAsync();
        var bundle = new ByteArrayContent(File.ReadAllBytes(Path.Combine(Releases, "1.1.0", "buffer-plans.bundle.zip")));
        var plan = await (await service.Client.PostAsync("/api/v1/bundles", bundle)).ReadJsonAsync(HttpStatusCode.Created);
        string network = plan.GetProperty("request").GetProperty("parameters").GetProperty("network").ToString();
        string[] requests = Directory.GetFiles(Path.Combine(Releases, "1.1.0-digits"), "*.json");

        Assert.Equal(5, requests.Length);
        await Assert.AllAsync(requests, async file =>
        {
            string request = File.ReadAllText(file).Replace("00000000-0000-0000-0000-000000000001", network);
            string id = await service.Client.RunAsync(RouteOf(JsonElement.Parse(request)), request);
            await AssertSameResultsAsync(service.Client, id, Path.ChangeExtension(file, "csv"));
        });
    }

    [Theory]
    [InlineData("1.0.0", "sweeps")]
    [InlineData("1.0.0", "stress-tests")]
    [InlineData("1.1.0", "sweeps")]
    [InlineData("1.1.0", "networks")]
    [InlineData("1.1.0", "runs")]
    [InlineData("1.1.0", "buffer-plans")]
    [InlineData("1.2.0", "runs")]
    [InlineData("1.2.0", "sweeps")]
    [InlineData("1.2.0", "risks")]
    [InlineData("1.2.0", "levers")]
    [InlineData("1.2.0", "calibrations")]
    public async Task A_bundle_of_a_release_imports_with_the_same_results(string release, string name)
    {
        await using var service = await new ServiceFixture { Workers = 0 }.StartAsync();
        string stem = Path.Combine(Releases, release, name);

        var answer = await service.Client.PostAsync(
            "/api/v1/bundles",
            new ByteArrayContent(File.ReadAllBytes($"{stem}.bundle.zip"))
        );

        var imported = await answer.ReadJsonAsync(HttpStatusCode.Created);
        await AssertSameResultsAsync(service.Client, imported.GetProperty("id").ToString(), $"{stem}.csv");
    }

    private static string RouteOf(JsonElement request) =>
        Experiments.ExperimentKind.Find(request.GetProperty("kind").ToString())!.Route;

    /// <summary>A folder of the same name as the file of rows holds the experiment's further tables.</summary>
    private static async Task AssertSameResultsAsync(HttpClient client, string id, string csv, int rowsAdded = 0)
    {
        string folder = Path.ChangeExtension(csv, null);
        foreach (string file in (Directory.Exists(folder) ? Directory.GetFiles(folder) : []).Append(csv))
        {
            string table = file == csv ? "results.csv" : Path.GetFileName(file);
            var columns = ColumnsOf(await client.GetStringAsync($"/api/v1/experiments/{id}/{table}"));
            Assert.All(ColumnsOf(await File.ReadAllTextAsync(file)), column =>
                Assert.Equal(column.Value, columns[column.Key][..^rowsAdded])
            );
        }

        // A list of points has no boundary to find.
        Assert.Equal(Path.GetFileName(folder) != "points", (await client.GetAnalysisAsync(id)).EnumerateObject().Any());
    }

    /// <summary>By name, since a later release may add columns.</summary>
    private static Dictionary<string, string[]> ColumnsOf(string csv)
    {
        // An imported network gets a new id, so ids are numbered as they appear.
        var ids = new Dictionary<string, int>();
        csv = Regex.Replace(csv, @"\b[0-9a-f]{8}-[0-9a-f-]{27}\b", id =>
            $"network {(ids.TryAdd(id.Value, ids.Count) ? ids.Count - 1 : ids[id.Value])}"
        );
        string[][] rows = [.. csv.ReplaceLineEndings("\n").TrimEnd().Split('\n').Select(line => line.Split(','))];
        return rows[0]
            .Index()
            .ToDictionary(column => column.Item, column => rows.Skip(1).Select(row => row[column.Index]).ToArray());
    }
}
