using System.Text.Json;

namespace SupplyChain.Experiments.Results;

/// <summary>What one experiment has stored so far.</summary>
public interface IResults
{
    /// <summary>The rows in order, read a page at a time.</summary>
    IAsyncEnumerable<Row> RowsAsync(CancellationToken cancellation = default);

    /// <summary>The rows from an index on.</summary>
    IAsyncEnumerable<Row> RowsAsync(long from, CancellationToken cancellation = default) =>
        RowsAsync(cancellation).SkipWhile(row => row.Index < from);

    Task<Attachment?> AttachmentAsync(string name, CancellationToken cancellation = default);

    /// <summary>For each cell, the stored ones of its first <paramref name="count"/> replicas, up to the first gap. Simulates nothing.</summary>
    Task<IReadOnlyList<ReplicaResult[]>> ReplicasAsync(
        IReadOnlyList<Parameters> cells,
        int count,
        bool firmStatistics = false,
        CancellationToken cancellation = default
    );
}

/// <summary>A named JSON document among an experiment's results.</summary>
public sealed record Attachment(string Name, byte[] Data)
{
    public static Attachment Of<T>(string name, T value) => new(name, JsonSerializer.SerializeToUtf8Bytes(value, Json.Options));

    /// <summary>The same through a file, since a buffer that doubles would hold it up to three times.</summary>
    public static Attachment OfLarge<T>(string name, T value)
    {
        using var file = Files.TemporaryFile.Create();
        JsonSerializer.Serialize(file, value, Json.Options);
        byte[] data = new byte[file.Length];
        file.Position = 0;
        file.ReadExactly(data);
        return new(name, data);
    }

    public T Read<T>() =>
        JsonSerializer.Deserialize<T>(Data, Json.Options) ?? throw new InvalidDataException($"{Name} is empty.");
}
