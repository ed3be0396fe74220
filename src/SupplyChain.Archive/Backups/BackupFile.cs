using System.IO.Compression;
using System.Security.Cryptography;

namespace SupplyChain.Archive.Backups;

/// <summary>
/// A backup is a zip of PostgreSQL's COPY text, one entry a table, taken from one snapshot. It needs no <c>pg_dump</c>, which
/// the embedded server lacks, and moves between PostgreSQL versions. The queue is left out: it is rebuilt from the archive.
/// </summary>
public sealed class BackupFile : IDisposable
{
    private const string ManifestEntry = "manifest.json";
    private static readonly JsonSerializerOptions Json = new(JsonSerializerDefaults.Web)
    {
        WriteIndented = true,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
    };

    private readonly ZipArchive _zip;
    private readonly Manifest _manifest;
    private long _bytesRead;

    private BackupFile(string path, ZipArchive zip)
    {
        (Path, _zip) = (path, zip);
        using var entry = Entry(ManifestEntry).Open();
        using var json = JsonDocument.Parse(entry);
        if (json.RootElement.ValueKind == JsonValueKind.Object && json.RootElement.TryGetProperty("request", out _))
            throw new OperatorException(
                $"{path} is a bundle of one experiment, not a backup. Add it to a running service with 'supplychain import'."
            );
        _manifest = json.Deserialize<Manifest>(Json) ?? throw new InvalidDataException();
    }

    public string Path { get; }

    /// <summary>By the clock of the machine that wrote it.</summary>
    public DateTime WrittenAt => Entry(ManifestEntry).LastWriteTime.DateTime;

    /// <summary>The last migration of the archive that it was taken from.</summary>
    internal string Migration => _manifest.Migration;

    /// <summary>Needs no database, so that a wrong file is refused before one is made for it.</summary>
    public static BackupFile Open(string path)
    {
        if (!File.Exists(path))
            throw new OperatorException(path.Length == 0 ? "The backup's name is empty." : $"There is no file {path}.");

        ZipArchive? zip = null;
        try
        {
            zip = ZipFile.OpenRead(path);
            var backup = new BackupFile(path, zip);
            zip = null;
            return backup;
        }
        catch (Exception e) when (e is InvalidDataException or JsonException)
        {
            throw new OperatorException(
                $"{path} is damaged, or is not a file that 'supplychain backup' wrote. Nothing was restored.",
                e
            );
        }
        finally
        {
            zip?.Dispose();
        }
    }

    /// <summary>Reads every table against its checksum.</summary>
    public async Task CheckAsync(Action<double>? progress, CancellationToken cancellation)
    {
        try
        {
            foreach (string table in _manifest.Tables.Keys)
                await ReadAsync(table, Stream.Null, progress, cancellation);
        }
        catch (InvalidDataException e)
        {
            throw new OperatorException($"{Path} is damaged: {e.Message}", e);
        }
    }

    public void Dispose() => _zip.Dispose();

    /// <param name="table">Its name and columns.</param>
    /// <param name="progress">Hears the share of the whole backup that has been read.</param>
    internal async Task ReadAsync(string table, Stream rows, Action<double>? progress, CancellationToken cancellation)
    {
        string expected = _manifest.Tables.GetValueOrDefault(table)
            ?? throw new InvalidDataException($"It lacks the table {table}.");
        double total = _zip.Entries.Sum(entry => entry.Length);
        await using var stored = await Entry(EntryName(table)).OpenAsync(cancellation);
        if (
            await CopyAsync(stored, rows, part => progress?.Invoke((_bytesRead += part.Length) / total), cancellation) != expected
        )
            throw new InvalidDataException($"The checksum of {EntryName(table)} is wrong.");
    }

    /// <returns>The checksum.</returns>
    internal static async Task<string> WriteTableAsync(
        ZipArchive zip,
        string table,
        Stream rows,
        Action<ReadOnlyMemory<byte>> written,
        CancellationToken cancellation
    )
    {
        await using var entry = await zip.CreateEntry(EntryName(table)).OpenAsync(cancellation);
        return await CopyAsync(rows, entry, written, cancellation);
    }

    internal static async Task WriteManifestAsync(ZipArchive zip, Manifest manifest, CancellationToken cancellation)
    {
        await using var entry = await zip.CreateEntry(ManifestEntry).OpenAsync(cancellation);
        await JsonSerializer.SerializeAsync(entry, manifest, Json, cancellation);
    }

    private static string EntryName(string table) => $"tables/{table.Split(" (")[0].Trim('"')}.tsv";

    /// <returns>The SHA-256 of what was copied, as .NET does not check a zip's own checksums.</returns>
    private static async Task<string> CopyAsync(
        Stream from,
        Stream to,
        Action<ReadOnlyMemory<byte>> copied,
        CancellationToken cancellation
    )
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        byte[] buffer = new byte[1 << 16];

        // PostgreSQL hands over one row at a time, and compressing those singly is slow.
        for (int count; (count = await from.ReadAtLeastAsync(buffer, buffer.Length, false, cancellation)) > 0;)
        {
            hash.AppendData(buffer, 0, count);
            await to.WriteAsync(buffer.AsMemory(0, count), cancellation);
            copied(buffer.AsMemory(0, count));
        }

        return Convert.ToHexStringLower(hash.GetHashAndReset());
    }

    private ZipArchiveEntry Entry(string name) => _zip.GetEntry(name) ?? throw new InvalidDataException($"It lacks {name}.");

    /// <param name="Tables">The SHA-256 of each table's entry, by the table's name and columns.</param>
    internal sealed record Manifest(string Migration, Dictionary<string, string> Tables);
}
