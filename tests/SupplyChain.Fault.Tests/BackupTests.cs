using System.IO.Compression;
using Microsoft.EntityFrameworkCore;
using Npgsql;
using SupplyChain.Archive;
using SupplyChain.Archive.Backups;
using SupplyChain.Fault.Tests.Support;
using SupplyChain.Testing;

namespace SupplyChain.Fault.Tests;

public sealed class BackupTests
{
    private static readonly string Releases = Path.Combine(AppContext.BaseDirectory, "Releases");

    [Fact]
    public async Task A_backup_taken_mid_sweep_is_restored_into_a_data_folder_and_finishes_there()
    {
        using var folder = new TemporaryFolder();
        await using var service = await new ServiceFixture { Workers = 1 }.StartAsync();
        string run = await service.Client.RunAsync("runs", Requests.SmallRun),
            rows = await service.Client.GetCsvAsync(run);
        var gate = await Gate.HalfWayAsync(service.ConnectionString);
        string sweep = await service.Client.SubmitAsync("sweeps", Requests.Sweep);
        await gate.UntilHoldingAsync();
        Assert.Contains(
            "2 experiments",
            await SucceedAsync("backup", folder["backup.zip"], "--database", service.ConnectionString)
        );
        await service.Client.ChangeAsync(sweep, "cancel");
        await gate.OpenAsync();

        await using var data = new EmbeddedData();
        await SucceedAsync("restore", folder["backup.zip"], "--data", data.Path);
        await using var restored = Programs.Serve(data.Path);
        await restored.WaitForOutputAsync("Listening on");

        // Both commands find the embedded database of a running service.
        using var client = await restored.ConnectAsync((await SucceedAsync("user", "add", "owner", "--data", data.Path)).Trim());
        Assert.Contains(
            "2 experiments, 0 networks, 1 user",
            await SucceedAsync("backup", folder["again.zip"], "--data", data.Path)
        );
        Assert.Equal(rows, await client.GetCsvAsync(run));
        await client.AssertUndisturbedAsync(sweep);
        await client.RunAsync("runs", Requests.SmallRun);
        Assert.Equal(0, await restored.StopAsync());
    }

    [Fact]
    public async Task A_damaged_backup_restores_nothing_and_a_database_in_use_is_left_alone()
    {
        using var folder = new TemporaryFolder();
        string good = Path.Combine(Releases, "1.0.0", "archive.zip"),
            damaged = folder["damaged.zip"];
        File.Copy(good, damaged);
        using (var zip = ZipFile.Open(damaged, ZipArchiveMode.Update))
        using (var rows = zip.GetEntry("tables/result_rows.tsv")!.Open())
            rows.SetLength(0);
        string database = await TestPostgres.CreateDatabaseAsync();

        using (var backup = BackupFile.Open(damaged))
            Assert.Contains(
                "result_rows",
                (await Assert.ThrowsAsync<OperatorException>(() => backup.CheckAsync(null, default))).Message
            );
        Assert.Contains("checksum", await RefusalAsync(damaged));
        Assert.Equal(0, await Sql.ScalarAsync<long>(database, "SELECT count(*) FROM experiments"));
        await ArchiveRestore.LoadAsync(database, good);
        Assert.Contains("already holds", await RefusalAsync(good));

        async Task<string> RefusalAsync(string file) =>
            (await Assert.ThrowsAsync<OperatorException>(() => ArchiveRestore.LoadAsync(database, file))).Message;
    }

    /// <summary>A lock stands in for size: a large archive outlasts these limits in the same way.</summary>
    [Theory]
    [InlineData("restore")]
    [InlineData("backup")]
    public async Task No_time_limit_of_the_client_or_the_server_cuts_it_short(string command)
    {
        using var folder = new TemporaryFolder();
        string database = await TestPostgres.CreateDatabaseAsync();
        var impatient = new NpgsqlConnectionStringBuilder(database) { CommandTimeout = 1, Options = "-c statement_timeout=1000" };
        await using var holder = new NpgsqlConnection(database);
        await holder.OpenAsync();
        await new NpgsqlCommand("BEGIN; LOCK TABLE result_rows", holder).ExecuteNonQueryAsync();

        var work =
            command == "backup"
                ? ArchiveBackup.WriteAsync(impatient.ConnectionString, folder["backup.zip"])
                : ArchiveRestore.LoadAsync(impatient.ConnectionString, Path.Combine(Releases, "1.0.0", "archive.zip"));
        await Wait.UntilAsync(async () =>
            work.IsCompleted
            || await Sql.ScalarAsync<bool>(
                database,
                "SELECT true FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock' AND query_start < now() - interval '1.5 s'"
            )
        );
        await new NpgsqlCommand("COMMIT", holder).ExecuteNonQueryAsync();

        Assert.Contains("experiments", await work);
    }

    [Fact]
    public async Task A_restore_reports_its_progress_and_ends_with_the_constraints_of_a_new_archive()
    {
        const string Constraints = """
            SELECT string_agg(conname || pg_get_constraintdef(oid), ', ' ORDER BY conname) FROM pg_constraint
            WHERE connamespace = 'public'::regnamespace AND contype IN ('f', 'p')
            """;
        string database = await TestPostgres.CreateDatabaseAsync(migrated: false);
        var shares = new List<double>();

        await ArchiveRestore.LoadAsync(database, Path.Combine(Releases, "1.0.0", "archive.zip"), shares.Add);

        Assert.Equal(shares.Order(), shares);
        Assert.InRange(shares[^1], 0.8, 1);
        Assert.Equal(
            await Sql.ScalarAsync<string>(await TestPostgres.CreateDatabaseAsync(), Constraints),
            await Sql.ScalarAsync<string>(database, Constraints)
        );
    }

    [Fact]
    public async Task Verifying_restores_a_new_backup_and_finds_what_checksums_cannot()
    {
        using var folder = new TemporaryFolder();
        string database = await TestPostgres.CreateDatabaseAsync(migrated: false),
            file = folder["backup.zip"];
        await ArchiveRestore.LoadAsync(database, Path.Combine(Releases, "1.0.0", "archive.zip"));

        Assert.Contains("restores: 6 experiments", await SucceedAsync("backup", file, "--verify", "--database", database));

        // A nightly job must not take last night's file for tonight's.
        Assert.Equal(2, (await SupplyChainProcess.RunAsync(["backup", file, "--verify", "--database", database])).ExitCode);

        await Sql.ExecuteAsync(database, "SET session_replication_role = replica; DELETE FROM experiments");
        await ArchiveBackup.WriteAsync(database, folder["orphans.zip"]);
        var (exitCode, _, errors) = await SupplyChainProcess.RunAsync(["backup", "--verify", folder["orphans.zip"]]);
        Assert.Contains("violates foreign key", errors);
        Assert.Equal(1, exitCode);
    }

    [Fact]
    public void Every_change_of_the_tables_has_a_migration()
    {
        using var db = ArchiveContext.Open("Host=unused.invalid");

        Assert.False(db.Database.HasPendingModelChanges());
    }

    private static async Task<string> SucceedAsync(params string[] arguments)
    {
        var (exitCode, output, errors) = await SupplyChainProcess.RunAsync(arguments);
        Assert.True(exitCode == 0, errors);
        return output;
    }
}
