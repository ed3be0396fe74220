using SupplyChain.Experiments.Files;

namespace SupplyChain.Jobs;

/// <summary>The archive, as a running chunk sees it.</summary>
internal sealed class ChunkContext(
    IDbContextFactory<ArchiveContext> contexts,
    ResultLedger ledger,
    Turn turn,
    TimeSpan checkpointEvery
) : IChunkContext, ICheckpoints, IStageStore
{
    private long _checkpointed = Stopwatch.GetTimestamp();

    public required ReplicaSource Replicas { get; init; }

    public required int Workers { get; init; }

    public required CancellationToken Cancellation { get; init; }

    public ICheckpoints Checkpoints => this;

    public IStageStore Stages => this;

    public int Span => turn.Chunk.Span;

    public bool IsDue => Stopwatch.GetElapsedTime(_checkpointed) >= checkpointEvery;

    private int StageChunks => turn.Experiment.ChunkCount - turn.Experiment.StageStart - 1;

    public Task PublishAsync(ChunkResult partial) => ledger.PublishAsync(turn, partial, checkpoint: null, Cancellation);

    public async Task SaveAsync(ChunkResult partial, Action<Stream> write)
    {
        // Through a file, so that it can be sent again if the database is lost on the way.
        await using var file = TemporaryFile.Create();
        write(file);

        // A job that is no longer wanted learns it here sooner than from its token.
        if (!await ledger.PublishAsync(turn, partial, file, Cancellation))
            throw new ChunkPausedException();
        _checkpointed = Stopwatch.GetTimestamp();
    }

    public async Task<Stream?> OpenAsync()
    {
        await using var db = await contexts.CreateDbContextAsync(Cancellation);
        return await db.OpenCheckpointAsync(turn.Experiment.Id, turn.Chunk.Chunk, Cancellation);
    }

    public async Task<Stage?> CurrentAsync() =>
        turn.Experiment.StageStart == 0
            ? null
            : new(StageChunks, await ReadAsync(turn.Experiment.StageStart - 1, 1).SingleAsync());

    public async Task<byte[]> PartAsync(int part) => await ReadAsync(ChunkOutput.PlaceOfPart(part), 1).SingleAsync();

    public IAsyncEnumerable<byte[]> OutputsAsync() => ReadAsync(turn.Experiment.StageStart, StageChunks);

    private async IAsyncEnumerable<byte[]> ReadAsync(int first, int count)
    {
        await using var db = await contexts.CreateDbContextAsync(Cancellation);
        var (id, end) = (turn.Experiment.Id, first + count);
        var outputs = db
            .ChunkOutputs.Where(output => output.ExperimentId == id && output.Chunk >= first && output.Chunk < end)
            .OrderBy(output => output.Chunk)
            .Select(output => output.Data);
        await foreach (byte[] data in outputs.AsAsyncEnumerable().WithCancellation(Cancellation))
        {
            count--;
            yield return data;
        }
        if (count > 0)
            throw new InvalidDataException("The stored state of its stage is missing.");
    }
}
