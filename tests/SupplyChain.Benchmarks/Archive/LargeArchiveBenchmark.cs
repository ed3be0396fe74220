using System.Diagnostics;
using System.Net;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.DependencyInjection;
using SupplyChain.Archive;
using SupplyChain.Archive.Backups;
using SupplyChain.Archive.Embedded;
using SupplyChain.Testing;

namespace SupplyChain.Benchmarks.Archive;

/// <summary>Everything whose time grows with the archive, on durable servers. ROWS sets another size than 20 million.</summary>
internal sealed class LargeArchiveBenchmark : IBenchmark
{
    private const int Runs = 10;
    private const string LastReleasedMigration = "CountLostWorkers";

    public string Name => "large";

    public string Description => "exports, bundles, backup, restore, upgrade and purge of 20 million rows (needs 20 GB of disk)";

    public async Task RunAsync(Report report)
    {
        int steps = (int.TryParse(Environment.GetEnvironmentVariable("ROWS"), out int wanted) ? wanted : 20_000_000) / Runs;
        using var folder = new TemporaryFolder();
        await using (var first = await EmbeddedPostgres.StartAsync(folder["first"]))
        {
            await ArchiveMigrator.MigrateAsync(first.ConnectionString);
            await MoveOneRunAsync(first.ConnectionString, steps, folder, report);
            await CopyTheRunAsync(first.ConnectionString, copies: Runs - 2);

            // With the release's tables, so that the backup is one that the release would write.
            await using (var db = ArchiveContext.Open(first.ConnectionString))
            {
                db.Database.SetCommandTimeout(0);
                await db.Database.MigrateAsync(LastReleasedMigration);
            }
            await TimeAsync(report, "backup", () => ArchiveBackup.WriteAsync(first.ConnectionString, folder["backup.zip"]));
            report.Figure("  its size", new FileInfo(folder["backup.zip"]).Length / 1e9, "GB");
            await TimeAsync(report, "upgrade from 1.0.0", () => ArchiveMigrator.MigrateAsync(first.ConnectionString));
        }
        Directory.Delete(folder["first"], recursive: true);

        await using var second = await EmbeddedPostgres.StartAsync(folder["second"]);
        await TimeAsync(report, "restore", () => ArchiveRestore.LoadAsync(second.ConnectionString, folder["backup.zip"]));
        report.AtLeast("  rows restored", await CountAsync(second.ConnectionString), "", (double)steps * Runs);

        await Sql.ExecuteAsync(second.ConnectionString, "UPDATE experiments SET deleted_at = now() - interval '1 year'");
        await using var services = new ServiceCollection().AddArchive(second.ConnectionString).BuildServiceProvider();
        await TimeAsync(report, "purge of everything", () => services.GetRequiredService<Trash>().EmptyAsync());
        report.AtMost("  rows left", await CountAsync(second.ConnectionString), "", 0);
    }

    /// <summary>A tenth of the rows is the largest run that the default limits allow.</summary>
    private static async Task MoveOneRunAsync(string database, int steps, TemporaryFolder folder, Report report)
    {
        await using var service = await new ServiceFixture { Workers = 1, ConnectionString = database }.StartAsync();
        using var client = service.CreateClient();
        client.Timeout = Timeout.InfiniteTimeSpan;
        string id = await client.SubmitAsync("runs", $$"""{ "parameters": { "firms": 12, "sigma": 0.1, "steps": {{steps}} } }""");
        await client.GetStringAsync($"/api/v1/experiments/{id}/events"); // It ends with the run, however long that takes.
        await client.WaitForAsync(id);

        foreach (string route in new[] { "results.csv", "results.parquet", "bundle" })
        {
            await using var file = File.Create(folder[route]);
            await TimeAsync(report, $"export of {steps:N0} rows as {route}", async () =>
                await (await client.GetStreamAsync($"/api/v1/experiments/{id}/{route}")).CopyToAsync(file)
            );
        }
        await using var bundle = File.OpenRead(folder["bundle"]);
        await TimeAsync(report, "import of that bundle", async () =>
            await (await client.PostAsync("/api/v1/bundles", new StreamContent(bundle))).ReadJsonAsync(HttpStatusCode.Created)
        );
    }

    private static async Task CopyTheRunAsync(string database, int copies)
    {
        await using var db = ArchiveContext.Open(database);
        db.Database.SetCommandTimeout(0);
        await db.Database.ExecuteSqlAsync(
            $"""
            INSERT INTO experiments
            SELECT (jsonb_populate_record(e, jsonb_build_object('id', uuidv7(), 'number', 100 + copy))).*
            FROM experiments e, generate_series(1, {copies}) AS copy WHERE e.imported_from IS NULL;
            SET session_replication_role = replica;
            INSERT INTO result_rows (experiment_id, position, json, state)
            SELECT copy.id, r.position, r.json, r.state FROM experiments copy, result_rows r
            WHERE copy.number > 100 AND r.experiment_id = (SELECT id FROM experiments WHERE imported_from IS NOT NULL)
            """
        );
    }

    private static Task<long> CountAsync(string database) => Sql.ScalarAsync<long>(database, "SELECT count(*) FROM result_rows");

    private static async Task TimeAsync(Report report, string what, Func<Task> work)
    {
        long start = Stopwatch.GetTimestamp();
        await work();
        report.Figure(what, Stopwatch.GetElapsedTime(start).TotalSeconds, "s");
    }
}
