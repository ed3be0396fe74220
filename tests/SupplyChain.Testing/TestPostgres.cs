using Npgsql;
using SupplyChain.Archive;
using SupplyChain.Archive.Embedded;

namespace SupplyChain.Testing;

/// <summary>One real PostgreSQL for the whole test process, started on first use. As an assembly fixture, it is removed at the end.</summary>
public sealed class TestPostgres : IAsyncDisposable
{
    private const string Template = "migrated";
    private static readonly Lazy<TemporaryFolder> Folder = new();
    private static readonly Lazy<Task<EmbeddedPostgres>> Server = new(StartAsync);

    /// <summary>Makes a database of its own for the caller, and returns its connection string.</summary>
    public static async Task<string> CreateDatabaseAsync(bool migrated = true)
    {
        string server = (await Server.Value).ConnectionString;
        string name = $"test_{Guid.NewGuid():N}";
        await Sql.ExecuteAsync(server, $"CREATE DATABASE {name} TEMPLATE {(migrated ? Template : "template0")}");
        return new NpgsqlConnectionStringBuilder(server) { Database = name, ConnectionIdleLifetime = 10 }.ConnectionString;
    }

    /// <summary>Makes a role with no privilege of its own, and returns its way into the database.</summary>
    public static async Task<NpgsqlConnectionStringBuilder> CreateRoleAsync(string database)
    {
        var role = new NpgsqlConnectionStringBuilder(database) { Username = $"role_{Guid.NewGuid():N}" };
        await Sql.ExecuteAsync(database, $"CREATE ROLE {role.Username} LOGIN PASSWORD '{role.Password}'");
        return role;
    }

    // Not left to the process's exit, which xunit fails if it takes over ten seconds.
    public async ValueTask DisposeAsync()
    {
        if (!Server.IsValueCreated)
            return;
        await (await Server.Value).DisposeAsync();
        Folder.Value.Dispose();
    }

    private static async Task<EmbeddedPostgres> StartAsync()
    {
        var server = await EmbeddedPostgres.StartAsync(Folder.Value.Path, durable: false);

        // A database can be copied only while nobody is connected to it, hence no pool.
        await Sql.ExecuteAsync(server.ConnectionString, $"CREATE DATABASE {Template}");
        var template = new NpgsqlConnectionStringBuilder(server.ConnectionString) { Database = Template, Pooling = false };
        await ArchiveMigrator.MigrateAsync(template.ConnectionString);
        await using var connection = new NpgsqlConnection(template.ConnectionString);
        await connection.OpenAsync();
        Hangfire.PostgreSql.PostgreSqlObjectsInstaller.Install(connection);
        return server;
    }
}
