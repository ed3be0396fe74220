using System.IO.Compression;
using System.Runtime.InteropServices;
using System.Text.Json;
using SupplyChain.Experiments.Replicas;

namespace SupplyChain.Experiments.Files;

public sealed class BundleTooLargeException(long limit)
    : Exception(
        Invariant(
            $"The bundle, packed or unpacked, is larger than the limit of {limit:#,0} bytes (setting Limits:{nameof(Limits.MaxBundleBytes)})."
        )
    );

/// <summary>Reads a bundle. Whatever is wrong with it is an <see cref="InvalidDataException"/> that says what.</summary>
public sealed class BundleReader : IAsyncDisposable
{
    private const int MaxDocumentBytes = 256 << 20;

    private static readonly JsonSerializerOptions Strict = new(Json.Options)
    {
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
    };

    private readonly ZipArchive _zip;
    private readonly Stream _file;

    private BundleReader(ZipArchive zip, Stream file)
    {
        (_zip, _file) = (zip, file);
        Manifest = ReadManifest();
    }

    public BundleManifest Manifest { get; }

    /// <summary>How far into the file the reading is. The rows and then the replicas make up nearly all of a large one.</summary>
    public double ShareRead => (double)_file.Position / _file.Length;

    public static async Task<BundleReader> OpenAsync(Stream input, long maxBytes, CancellationToken cancellation = default)
    {
        var file = TemporaryFile.Create();
        try
        {
            byte[] buffer = new byte[1 << 16];
            for (int read; (read = await input.ReadAsync(buffer, cancellation)) > 0;)
            {
                if (file.Position + read > maxBytes)
                    throw new BundleTooLargeException(maxBytes);
                await file.WriteAsync(buffer.AsMemory(0, read), cancellation);
            }

            var zip = OpenZip(file);
            if (zip.Entries.Sum(entry => (double)entry.Length) > maxBytes)
                throw new BundleTooLargeException(maxBytes);
            foreach (var entry in zip.Entries)
                MustBeIntact(entry);
            return new(zip, file);
        }
        catch
        {
            await file.DisposeAsync();
            throw;
        }
    }

    public byte[] Network(Guid? id) => ReadWhole(Entry(BundleManifest.NetworkEntryOf(id)));

    public IEnumerable<Attachment> Attachments() =>
        from entry in _zip.Entries
        where BundleManifest.IsAttachment(entry.FullName)
        let data = ReadWhole(entry)
        let isJson = Guarded(entry.FullName, () => JsonElement.Parse(data))
        select new Attachment(Path.GetFileNameWithoutExtension(entry.Name), data);

    /// <param name="newIds">The ids that the networks which it varies have here.</param>
    public IEnumerable<Row> Rows(ExperimentPlan plan, IReadOnlyDictionary<string, string> newIds) =>
        plan.ExpectedRows.Checked(
            plan.Request.Grid,
            ReadRows(plan.Columns)
                .Select(row =>
                {
                    if (row.Text(Varied.Network) is { } id && newIds.TryGetValue(id, out string? here))
                        row[Varied.Network] = here;
                    return row;
                })
        );

    /// <summary>Best called last, since every other check says more exactly what is wrong.</summary>
    public void VerifyChecksums() => BundleChecksums.Verify(_zip, Manifest);

    public IEnumerable<StoredReplica> Replicas()
    {
        using var binary = new BinaryReader(new BufferedStream(Entry(BundleManifest.ReplicasEntry).Open()));
        while (binary.ReadBytes(16) is { Length: > 0 } key)
        {
            yield return Guarded(BundleManifest.ReplicasEntry, () =>
                new StoredReplica(new Guid(key), binary.ReadInt32(), ReplicaCodec.Decode(binary.ReadBytes(binary.ReadByte())))
            );
        }
    }

    public ValueTask DisposeAsync() => _zip.DisposeAsync();

    private IEnumerable<Row> ReadRows(Columns columns)
    {
        using var text = new StreamReader(Entry(BundleManifest.RowsEntry).Open());
        long previous = -1;
        for (int line = 1; text.ReadLine() is { } json; line++)
        {
            var row = Guarded(Invariant($"Line {line} of {BundleManifest.RowsEntry}"), () =>
            {
                var pair = JsonElement.Parse(json);
                if (pair[0].GetInt32() <= previous || pair[1].ValueKind != JsonValueKind.Object)
                    throw new FormatException("It is no row, or is out of order.");
                return Row.FromJson(columns, pair[0].GetInt32(), JsonMarshal.GetRawUtf8Value(pair[1]));
            });
            previous = row.Index;
            yield return row;
        }
    }

    private BundleManifest ReadManifest()
    {
        var json = Guarded(BundleManifest.ManifestEntry, () => JsonElement.Parse(ReadWhole(Entry(BundleManifest.ManifestEntry))));
        if (json.ValueKind == JsonValueKind.Object && json.TryGetProperty("migration", out _))
            throw new InvalidDataException(
                "It is a backup of a whole archive. Load it into a new one with 'supplychain restore'."
            );
        if (json.ValueKind != JsonValueKind.Object || !json.TryGetProperty("format", out var number))
            throw new InvalidDataException($"Its {BundleManifest.ManifestEntry} is not a bundle's: it names no format.");

        int format = Guarded(BundleManifest.ManifestEntry, number.GetInt32);
        if (format > BundleManifest.CurrentFormat)
            throw new InvalidDataException(
                Invariant($"It has format {format}, from a newer release; this one reads up to {BundleManifest.CurrentFormat}.")
            );

        var manifest = Guarded(BundleManifest.ManifestEntry, () => json.Deserialize<BundleManifest>(Strict)!);
        string?[] texts =
        [
            manifest.Author,
            .. manifest.Warnings,
            .. manifest
                .Networks()
                .SelectMany(entry =>
                    entry.Network is { } network
                        ? [network.Name, network.Details ?? "", .. network.Warnings]
                        : new string?[] { null }
                ),
        ];
        if (texts.Any(text => text is null || text.Contains('\0')) || !double.IsFinite(manifest.WorkerSeconds))
            throw new InvalidDataException($"{BundleManifest.ManifestEntry} is damaged.");

        var request = RequestText.ParseJson(manifest.Request.GetRawText(), Limits.None.MaxJsonDepth);
        return request.ValueKind == JsonValueKind.Object ? manifest : throw new InvalidDataException("It has no request.");
    }

    private ZipArchiveEntry Entry(string name) => _zip.GetEntry(name) ?? throw new InvalidDataException($"It has no {name}.");

    private static ZipArchive OpenZip(Stream file)
    {
        try
        {
            var zip = new ZipArchive(file, ZipArchiveMode.Read);
            // The list of entries is read only on first use.
            _ = zip.Entries;
            return zip;
        }
        catch (InvalidDataException exception)
        {
            throw new InvalidDataException("It is not a zip file, or it is cut short.", exception);
        }
    }

    // ZipArchive does not check the sums itself, and a changed digit would otherwise be stored as a result.
    private static void MustBeIntact(ZipArchiveEntry entry)
    {
        using var stream = entry.Open();
        var sum = new System.IO.Hashing.Crc32();
        sum.Append(stream);
        if (sum.GetCurrentHashAsUInt32() != entry.Crc32)
            throw new InvalidDataException($"{entry.FullName} is damaged: its checksum is wrong.");
    }

    private static byte[] ReadWhole(ZipArchiveEntry entry)
    {
        if (entry.Length > MaxDocumentBytes)
            throw new BundleTooLargeException(MaxDocumentBytes);
        using var stream = entry.Open();
        using var bytes = new MemoryStream();
        stream.CopyTo(bytes);
        return bytes.ToArray();
    }

    private static T Guarded<T>(string part, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception exception)
            when (exception
                    is JsonException
                        or InvalidOperationException
                        or FormatException
                        or KeyNotFoundException
                        or IndexOutOfRangeException
                        or ArgumentException
                        or EndOfStreamException
            )
        {
            throw new InvalidDataException($"{part} is damaged: {exception.Message}", exception);
        }
    }
}
