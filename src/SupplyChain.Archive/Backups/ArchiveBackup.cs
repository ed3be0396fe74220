using System.IO.Compression;

namespace SupplyChain.Archive.Backups;

/// <summary>Writes a <see cref="BackupFile"/>.</summary>
public static class ArchiveBackup
{
    public static void RequireFreeName(string path)
    {
        if (string.IsNullOrWhiteSpace(path))
            throw new OperatorException("The backup's name is empty.");
        if (Path.Exists(path))
            throw new OperatorException($"{path} exists already. A backup never overwrites: choose another name.");
        if (Path.GetDirectoryName(Path.GetFullPath(path)) is var folder && !Directory.Exists(folder))
            throw new OperatorException($"Cannot write {path}: there is no folder {folder}.");
    }

    /// <param name="progress">Hears the share that is done.</param>
    /// <returns>What the backup holds, in words.</returns>
    public static async Task<string> WriteAsync(
        string connectionString,
        string path,
        Action<double>? progress = null,
        CancellationToken cancellation = default
    )
    {
        RequireFreeName(path);

        // Under its own name there is only ever a whole backup.
        string partial = $"{path}.partial";
        try
        {
            var options = new FileStreamOptions { Mode = FileMode.Create, Access = FileAccess.Write };
            if (!OperatingSystem.IsWindows())
                options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;

            string contents;
            await using (var file = new FileStream(partial, options))
            {
                await using (var zip = new ZipArchive(file, ZipArchiveMode.Create, leaveOpen: true))
                    contents = await ExportAsync(connectionString, zip, progress, cancellation);
                file.Flush(flushToDisk: true);
            }

            File.Move(partial, path);
            return contents;
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException or NpgsqlException)
        {
            throw new OperatorException($"The backup {path} could not be written: {e.Message}", e);
        }
        finally
        {
            if (File.Exists(partial))
                File.Delete(partial);
        }
    }

    private static async Task<string> ExportAsync(
        string connectionString,
        ZipArchive zip,
        Action<double>? progress,
        CancellationToken cancellation
    )
    {
        await using var connection = await LongWork.ConnectAsync(connectionString, cancellation);
        await using var snapshot = await connection.BeginTransactionAsync(
            System.Data.IsolationLevel.RepeatableRead,
            cancellation
        );
        await connection.ScalarAsync("SET LOCAL extra_float_digits = 3; SET LOCAL datestyle = ISO", cancellation);
        object? migration = await connection.ScalarAsync(
            """SELECT max(migration_id) FROM "__EFMigrationsHistory" """,
            cancellation
        );

        var tables = await StoredTable.ListAsync(connection, cancellation);
        var hashes = new Dictionary<string, string>();
        double total = Math.Max(1, tables.Sum(table => table.Bytes)),
            done = 0;
        foreach (var table in tables)
        {
            long count = (long)(await connection.ScalarAsync($"SELECT count(*) FROM {table.Name}", cancellation))!;
            double shareOfRow = table.Bytes / total / Math.Max(1, count);
            await using var rows = await connection.BeginTextExportAsync($"COPY {table.WithColumns} TO STDOUT", cancellation);
            hashes[table.WithColumns] = await BackupFile.WriteTableAsync(
                zip,
                table.WithColumns,
                rows.BaseStream,
                text => progress?.Invoke(done += shareOfRow * text.Span.Count((byte)'\n')),
                cancellation
            );
        }

        await BackupFile.WriteManifestAsync(zip, new($"{migration}", hashes), cancellation);
        return await StoredTable.DescribeAsync(connection, cancellation);
    }
}
