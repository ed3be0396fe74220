namespace SupplyChain.Importing;

/// <summary>A file that can be read again and again. A large one waits on disk until it is disposed of.</summary>
public sealed class ImportFile : IDisposable
{
    private const int MostInMemory = 16 << 20;

    private static readonly FileStreamOptions Spool = new()
    {
        Access = FileAccess.Write,
        Share = FileShare.Read | FileShare.Delete,
        BufferSize = 0,
        Options = FileOptions.DeleteOnClose,
    };

    private readonly List<Stream> _opened = [];
    private readonly byte[]? _bytes;
    private readonly string? _path;

    public ImportFile(byte[] bytes) => (_bytes, Length) = (bytes, bytes.Length);

    private ImportFile(FileStream spool)
    {
        (_path, Length) = (spool.Name, spool.Length);
        _opened.Add(spool);
    }

    public long Length { get; }

    /// <summary>A second file, with a table's final demand. It is disposed of with this one.</summary>
    public ImportFile? FinalDemand { get; set; }

    /// <param name="received">Is told the bytes that have arrived so far.</param>
    /// <exception cref="NetworkImportException">The file is too large.</exception>
    public static async Task<ImportFile> ReceiveAsync(
        Stream source,
        ImportLimits limits,
        Action<long>? received = null,
        CancellationToken cancellation = default
    )
    {
        Stream kept = new MemoryStream();
        try
        {
            byte[] buffer = new byte[1 << 16];
            while (await source.ReadAsync(buffer, cancellation) is > 0 and int read)
            {
                CheckSize(kept.Position + read, limits);
                if (kept is MemoryStream { Length: > MostInMemory } memory)
                    memory.WriteTo(kept = new FileStream(Path.GetTempFileName(), Spool));
                kept.Write(buffer, 0, read);
                received?.Invoke(kept.Position);
            }
            return kept is FileStream spool ? new(spool) : new(((MemoryStream)kept).ToArray());
        }
        catch
        {
            await kept.DisposeAsync();
            throw;
        }
    }

    /// <summary>Refuses a file by its size alone, before any of it is read.</summary>
    public static void CheckSize(long bytes, ImportLimits limits)
    {
        if (bytes > limits.MaxFileBytes)
            throw NetworkImportException.OverLimit(
                $"The file is larger than the limit of {Whole(limits.MaxFileBytes)} bytes",
                nameof(limits.MaxFileBytes)
            );
    }

    public Stream Open()
    {
        if (_bytes is not null)
            return new MemoryStream(_bytes, writable: false);
        var stream = new FileStream(_path!, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, 1 << 16);
        lock (_opened)
            _opened.Add(stream);
        return stream;
    }

    public void Dispose()
    {
        lock (_opened)
            _opened.ForEach(stream => stream.Dispose());
        FinalDemand?.Dispose();
    }
}
