using System.IO.Compression;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using Microsoft.EntityFrameworkCore;
using Npgsql;
using static System.FormattableString;

namespace SupplyChain.Archive.Backups;

/// <summary>
/// A backup is a zip of PostgreSQL's COPY text, one entry a table, taken from one snapshot. It needs no <c>pg_dump</c>, which
/// the embedded server lacks, and moves between PostgreSQL versions. The queue is left out: it is rebuilt from the archive.
/// </summary>
public static class ArchiveBackup
{
    private const string ManifestEntry = "manifest.json";
    private static readonly JsonSerializerOptions Json = new(JsonSerializerDefaults.Web)
    {
        WriteIndented = true,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
    };

    public static void RequireFreeName(string path)
    {
        if (string.IsNullOrWhiteSpace(path))
            throw new OperatorException("The backup's name is empty.");
        if (Path.Exists(path))
            throw new OperatorException($"{path} exists already. A backup never overwrites: choose another name.");
        if (Path.GetDirectoryName(Path.GetFullPath(path)) is var folder && !Directory.Exists(folder))
            throw new OperatorException($"Cannot write {path}: there is no folder {folder}.");
    }

    /// <summary>Needs no database, so that a wrong file is refused before one is made for it.</summary>
    public static void RequireBackup(string path) => ReadManifest(path);

    /// <returns>What the backup holds, in words.</returns>
    public static async Task<string> WriteAsync(string connectionString, string path, CancellationToken cancellation)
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
                    contents = await ExportAsync(connectionString, zip, cancellation);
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

    /// <summary>Loads a backup of this or an earlier release, wholly or not at all, and brings it up to date.</summary>
    public static async Task<string> RestoreAsync(string connectionString, string path, CancellationToken cancellation)
    {
        try
        {
            var manifest = ReadManifest(path);
            await using var zip = await ZipFile.OpenReadAsync(path, cancellation);
            await using var connection = new NpgsqlConnection(connectionString);
            await connection.OpenAsync(cancellation);
            await RequireEmptyAsync(connection, cancellation);

            await using (var db = ArchiveContext.Open(connectionString))
            {
                if (!db.Database.GetMigrations().Contains(manifest.Migration))
                    throw new OperatorException(
                        $"{path} was written by a newer release. Restore it with that release or a later one."
                    );
                await db.Database.MigrateAsync(manifest.Migration, cancellation);
            }

            string contents = await ImportAsync(connection, zip, manifest, cancellation);
            await ArchiveMigrator.MigrateAsync(connectionString, cancellation);
            return contents;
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

    private static Manifest ReadManifest(string path)
    {
        if (!File.Exists(path))
            throw new OperatorException(path.Length == 0 ? "The backup's name is empty." : $"There is no file {path}.");
        try
        {
            using var zip = ZipFile.OpenRead(path);
            using var json = JsonDocument.Parse(Open(zip, ManifestEntry));
            if (json.RootElement.ValueKind == JsonValueKind.Object && json.RootElement.TryGetProperty("request", out _))
                throw new OperatorException(
                    $"{path} is a bundle of one experiment, not a backup. Add it to a running service with 'supplychain import'."
                );
            return json.Deserialize<Manifest>(Json) ?? throw new InvalidDataException();
        }
        catch (Exception e) when (e is InvalidDataException or JsonException)
        {
            throw new OperatorException(
                $"{path} is damaged, or is not a file that 'supplychain backup' wrote. Nothing was restored.",
                e
            );
        }
    }

    private static async Task<string> ExportAsync(string connectionString, ZipArchive zip, CancellationToken cancellation)
    {
        await using var connection = new NpgsqlConnection(connectionString);
        await connection.OpenAsync(cancellation);
        await using var snapshot = await connection.BeginTransactionAsync(
            System.Data.IsolationLevel.RepeatableRead,
            cancellation
        );
        await ScalarAsync(connection, "SET LOCAL extra_float_digits = 3; SET LOCAL datestyle = ISO", cancellation);

        var hashes = new Dictionary<string, string>();
        foreach (var table in await StoredTable.ListAsync(connection, cancellation))
        {
            using var rows = await connection.BeginTextExportAsync($"COPY {table.WithColumns} TO STDOUT", cancellation);
            await using var entry = new StreamWriter(await zip.CreateEntry(table.EntryName).OpenAsync(cancellation));
            hashes[table.WithColumns] = await CopyAsync(rows, entry, cancellation);
        }

        object? migration = await ScalarAsync(
            connection,
            """SELECT max(migration_id) FROM "__EFMigrationsHistory" """,
            cancellation
        );
        await using var manifest = await zip.CreateEntry(ManifestEntry).OpenAsync(cancellation);
        await JsonSerializer.SerializeAsync(manifest, new Manifest($"{migration}", hashes), Json, cancellation);
        return await DescribeAsync(connection, cancellation);
    }

    private static async Task<string> ImportAsync(
        NpgsqlConnection connection,
        ZipArchive zip,
        Manifest manifest,
        CancellationToken cancellation
    )
    {
        await using var transaction = await connection.BeginTransactionAsync(cancellation);
        foreach (var table in await StoredTable.ListAsync(connection, cancellation))
        {
            // Only names that the database itself gave reach a statement.
            string expected = manifest.Tables.GetValueOrDefault(table.WithColumns)
                ?? throw new InvalidDataException($"It lacks the table {table.WithColumns}.");
            using (var entry = new StreamReader(Open(zip, table.EntryName)))
            await using (var rows = await connection.BeginTextImportAsync($"COPY {table.WithColumns} FROM STDIN", cancellation))
            {
                if (await CopyAsync(entry, rows, cancellation) != expected)
                    throw new InvalidDataException($"The checksum of {table.EntryName} is wrong.");
            }

            foreach (string counter in table.Counters)
            {
                await ScalarAsync(
                    connection,
                    $"""SELECT setval(pg_get_serial_sequence('{table.Name}', '{counter}'), max("{counter}")) FROM {table.Name}""",
                    cancellation
                );
            }

            await ScalarAsync(connection, $"ANALYZE {table.Name}", cancellation);
        }

        string contents = await DescribeAsync(connection, cancellation);
        await transaction.CommitAsync(cancellation);
        return contents;
    }

    private static async Task RequireEmptyAsync(NpgsqlConnection connection, CancellationToken cancellation)
    {
        foreach (var table in await StoredTable.ListAsync(connection, cancellation))
        {
            if (await ScalarAsync(connection, $"SELECT 1 FROM {table.Name} LIMIT 1", cancellation) is not null)
                throw new OperatorException(
                    $"The database already holds {table.Name}. Restore into a new data folder or an empty database."
                );
        }
    }

    /// <returns>The SHA-256 of the text, as .NET does not check a zip's own checksums.</returns>
    private static async Task<string> CopyAsync(TextReader from, TextWriter to, CancellationToken cancellation)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        var encoder = Encoding.UTF8.GetEncoder();
        char[] text = new char[1 << 15];
        byte[] bytes = new byte[Encoding.UTF8.GetMaxByteCount(text.Length)];
        for (int count; (count = await from.ReadAsync(text, cancellation)) > 0;)
        {
            hash.AppendData(bytes, 0, encoder.GetBytes(text, 0, count, bytes, 0, flush: false));
            await to.WriteAsync(text.AsMemory(0, count), cancellation);
        }

        return Convert.ToHexStringLower(hash.GetHashAndReset());
    }

    private static async Task<string> DescribeAsync(NpgsqlConnection connection, CancellationToken cancellation)
    {
        var parts = new List<string>();
        foreach (string noun in new[] { "experiment", "network", "user" })
        {
            object? count = await ScalarAsync(connection, $"SELECT count(*) FROM {noun}s", cancellation);
            parts.Add(Invariant($"{count} {noun}{(count is 1L ? "" : "s")}"));
        }

        return string.Join(", ", parts);
    }

    private static async Task<object?> ScalarAsync(NpgsqlConnection connection, string sql, CancellationToken cancellation)
    {
        await using var command = new NpgsqlCommand(sql, connection) { CommandTimeout = 0 };
        return await command.ExecuteScalarAsync(cancellation);
    }

    private static Stream Open(ZipArchive zip, string name) =>
        zip.GetEntry(name)?.Open() ?? throw new InvalidDataException($"It lacks {name}.");

    /// <param name="Tables">The SHA-256 of each table's entry, by the table's name and columns.</param>
    private sealed record Manifest(string Migration, Dictionary<string, string> Tables);
}
