using Microsoft.EntityFrameworkCore;
using Npgsql;

namespace SupplyChain.Archive;

public static class ArchiveMigrator
{
    private const long SchemaLock = 0x5C_5C4E;

    /// <summary>Brings the tables up to this release. Of several processes that start at once, one does it and the others wait.</summary>
    /// <exception cref="OperatorException">A newer release has changed the tables.</exception>
    public static async Task MigrateAsync(string connectionString, CancellationToken cancellation = default)
    {
        await using var turn = await LockSchemaAsync(connectionString, cancellation);
        await using var db = ArchiveContext.Open(connectionString);
        db.Database.SetCommandTimeout(0);

        string[] applied = [.. await db.Database.GetAppliedMigrationsAsync(cancellation)];
        if (applied.Except(db.Database.GetMigrations()).FirstOrDefault() is { } unknown)
        {
            throw new OperatorException(
                $"The database was written by a newer release: it has the migration {unknown}, which this one does not know. "
                    + "Nothing was changed. Upgrade supplychain, or choose other data with --data or --database."
            );
        }

        if (db.Database.GetMigrations().Except(applied).Any())
            await db.Database.MigrateAsync(cancellation);
    }

    /// <summary>Waits for the sole right to change tables, which lasts until the result is disposed or the process dies.</summary>
    public static async Task<NpgsqlConnection> LockSchemaAsync(string connectionString, CancellationToken cancellation = default)
    {
        // Back in a pool, the connection would keep its lock.
        var connection = new NpgsqlConnection(
            new NpgsqlConnectionStringBuilder(connectionString) { Pooling = false }.ConnectionString
        );
        try
        {
            await connection.OpenAsync(cancellation);
            await using var command = new NpgsqlCommand("SELECT pg_advisory_lock($1)", connection) { CommandTimeout = 0 };
            command.Parameters.AddWithValue(SchemaLock);
            await command.ExecuteNonQueryAsync(cancellation);
            return connection;
        }
        catch
        {
            await connection.DisposeAsync();
            throw;
        }
    }
}
