using Npgsql;
using SupplyChain.Archive;
using SupplyChain.Archive.Embedded;

namespace SupplyChain.Testing;

/// <summary>One real PostgreSQL for the whole test process, started on first use and removed when the process ends.</summary>
public static class TestPostgres
{
    private const string Template = "migrated";
    private static readonly Lazy<Task<EmbeddedPostgres>> Server = new(StartAsync);

    /// <summary>Makes a database of its own for the caller, and returns its connection string.</summary>
    public static async Task<string> CreateDatabaseAsync(bool migrated = true)
    {
        string server = (await Server.Value).ConnectionString;
        string name = $"test_{Guid.NewGuid():N}";
        await Sql.ExecuteAsync(server, $"CREATE DATABASE {name} TEMPLATE {(migrated ? Template : "template0")}");
        return new NpgsqlConnectionStringBuilder(server) { Database = name, ConnectionIdleLifetime = 10 }.ConnectionString;
    }

    private static async Task<EmbeddedPostgres> StartAsync()
    {
        var folder = new TemporaryFolder();
        var server = await EmbeddedPostgres.StartAsync(folder.Path, durable: false);
        AppDomain.CurrentDomain.ProcessExit += (_, _) =>
        {
            server.DisposeAsync().AsTask().GetAwaiter().GetResult();
            folder.Dispose();
        };

        // A database can be copied only while nobody is connected to it, hence no pool.
        await Sql.ExecuteAsync(server.ConnectionString, $"CREATE DATABASE {Template}");
        var template = new NpgsqlConnectionStringBuilder(server.ConnectionString) { Database = Template, Pooling = false };
        await ArchiveMigrator.MigrateAsync(template.ConnectionString, CancellationToken.None);
        await using var connection = new NpgsqlConnection(template.ConnectionString);
        await connection.OpenAsync();
        Hangfire.PostgreSql.PostgreSqlObjectsInstaller.Install(connection);
        return server;
    }
}
