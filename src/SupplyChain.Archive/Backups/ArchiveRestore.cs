using SupplyChain.Archive.Embedded;

namespace SupplyChain.Archive.Backups;

/// <summary>Loads a <see cref="BackupFile"/>: makes the tables as they were when it was taken, fills them, and migrates them.</summary>
public static class ArchiveRestore
{
    // The rest of the time goes to the foreign keys and the migrations.
    private const double ShareOfLoading = 0.9;

    /// <summary>Loads a backup of this or an earlier release, wholly or not at all, and brings it up to date.</summary>
    /// <param name="progress">Hears the share that is done.</param>
    /// <returns>What the backup holds, in words.</returns>
    public static async Task<string> LoadAsync(
        string connectionString,
        string path,
        Action<double>? progress = null,
        CancellationToken cancellation = default
    )
    {
        try
        {
            using var backup = BackupFile.Open(path);

            // A service that starts meanwhile waits, and does not migrate the tables under us.
            await using var connection = await ArchiveMigrator.LockSchemaAsync(connectionString, cancellation);
            await RequireEmptyAsync(connection, cancellation);
            await using var db = ArchiveMigrator.ContextOn(connection);
            if (!db.Database.GetMigrations().Contains(backup.Migration))
                throw new OperatorException(
                    $"{path} was written by a newer release. Restore it with that release or a later one."
                );

            await db.Database.MigrateAsync(backup.Migration, cancellation);
            await FillAsync(connection, backup, share => progress?.Invoke(share * ShareOfLoading), cancellation);
            await db.Database.MigrateAsync(cancellation);
            return await StoredTable.DescribeAsync(connection, cancellation);
        }
        catch (InvalidDataException e)
        {
            throw new OperatorException($"{path} is damaged, and nothing was restored: {e.Message}", e);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException or NpgsqlException)
        {
            throw new OperatorException($"{path} could not be restored: {e.Message}", e);
        }
    }

    /// <summary>Restores a backup into a PostgreSQL in the temporary folder, and throws that away.</summary>
    public static async Task<string> RehearseAsync(string path, Action<double>? progress, CancellationToken cancellation)
    {
        var scratch = Directory.CreateTempSubdirectory("supplychain-verify-");
        try
        {
            await using var server = await EmbeddedPostgres.StartAsync(scratch.FullName, durable: false);
            return await LoadAsync(server.ConnectionString, path, progress, cancellation);
        }
        catch (OperatorException e) when (DatabaseTrouble.Caused(e))
        {
            throw new OperatorException(
                $"{e.Message}\nThe trial needs room for the whole archive in {scratch.Parent}. TMPDIR names another folder.",
                e
            );
        }
        finally
        {
            scratch.Delete(recursive: true);
        }
    }

    private static async Task FillAsync(
        NpgsqlConnection connection,
        BackupFile backup,
        Action<double> progress,
        CancellationToken cancellation
    )
    {
        await using var transaction = await connection.BeginTransactionAsync(cancellation);

        // Only names that the database itself gave reach a statement.
        var tables = await StoredTable.ListAsync(connection, cancellation);
        var keys = tables.SelectMany(table => table.ForeignKeys, (table, key) => (Table: table.Name, key)).ToList();

        // In place, a foreign key is checked row by row. Added afterwards, it is checked in one join.
        foreach (var (table, (name, _)) in keys)
            await connection.ScalarAsync($"ALTER TABLE {table} DROP CONSTRAINT {name}", cancellation);
        foreach (var table in tables)
        {
            await using (var rows = await connection.BeginTextImportAsync($"COPY {table.WithColumns} FROM STDIN", cancellation))
                await backup.ReadAsync(table.WithColumns, rows.BaseStream, progress, cancellation);
            foreach (string counter in table.Counters)
            {
                await connection.ScalarAsync(
                    $"""SELECT setval(pg_get_serial_sequence('{table.Name}', '{counter}'), max("{counter}")) FROM {table.Name}""",
                    cancellation
                );
            }
            await connection.ScalarAsync($"ANALYZE {table.Name}", cancellation);
        }
        foreach (var (table, (name, definition)) in keys)
            await connection.ScalarAsync($"ALTER TABLE {table} ADD CONSTRAINT {name} {definition}", cancellation);

        await transaction.CommitAsync(cancellation);
    }

    private static async Task RequireEmptyAsync(NpgsqlConnection connection, CancellationToken cancellation)
    {
        foreach (var table in await StoredTable.ListAsync(connection, cancellation))
        {
            if (await connection.ScalarAsync($"SELECT 1 FROM {table.Name} LIMIT 1", cancellation) is not null)
                throw new OperatorException(
                    $"The database already holds {table.Name}. Restore into a new data folder or an empty database."
                );
        }
    }
}
