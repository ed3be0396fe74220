using SupplyChain.Experiments.Files;

namespace SupplyChain.Archive;

/// <summary>Moves a chunk's checkpoint in parts, so that one of any size needs little memory.</summary>
public static class CheckpointStore
{
    private const int PartBytes = 4 << 20;

    /// <summary>Call it in a transaction, so that the old one stays until the new one is whole.</summary>
    public static async Task PutCheckpointAsync(
        this ArchiveContext db,
        Guid experiment,
        int chunk,
        Stream content,
        CancellationToken cancellation
    )
    {
        await db
            .CheckpointParts.Where(old => old.ExperimentId == experiment && old.Chunk == chunk)
            .ExecuteDeleteAsync(cancellation);
        content.Position = 0;
        byte[] buffer = [];
        for (int part = 0; part == 0 || content.Position < content.Length; part++)
        {
            Array.Resize(ref buffer, (int)Math.Min(PartBytes, content.Length - content.Position));
            await content.ReadExactlyAsync(buffer, cancellation);
            await db.Database.ExecuteSqlAsync(
                $"INSERT INTO checkpoint_parts (experiment_id, chunk, part, data) VALUES ({experiment}, {chunk}, {part}, {buffer})",
                cancellation
            );
        }
    }

    /// <summary>A copy in a temporary file, or null if the chunk has none.</summary>
    public static async Task<Stream?> OpenCheckpointAsync(
        this ArchiveContext db,
        Guid experiment,
        int chunk,
        CancellationToken cancellation
    )
    {
        // One statement, so that all parts are of one checkpoint.
        var parts = db
            .CheckpointParts.Where(part => part.ExperimentId == experiment && part.Chunk == chunk)
            .OrderBy(part => part.Part)
            .Select(part => part.Data);
        FileStream? file = null;
        try
        {
            await foreach (byte[] data in parts.AsAsyncEnumerable().WithCancellation(cancellation))
                await (file ??= TemporaryFile.Create()).WriteAsync(data, cancellation);
            file?.Position = 0;
            return file;
        }
        catch
        {
            file?.Dispose();
            throw;
        }
    }
}
