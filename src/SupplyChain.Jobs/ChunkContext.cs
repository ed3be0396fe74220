using System.Diagnostics;
using Microsoft.EntityFrameworkCore;
using SupplyChain.Archive;
using SupplyChain.Experiments;
using SupplyChain.Experiments.Files;
using SupplyChain.Experiments.Replicas;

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
            : new(StageChunks, (await OutputsAsync(turn.Experiment.StageStart - 1, count: 1))[0]);

    public async Task<IReadOnlyList<byte[]>> OutputsAsync() => await OutputsAsync(turn.Experiment.StageStart, StageChunks);

    private async Task<List<byte[]>> OutputsAsync(int first, int count)
    {
        await using var db = await contexts.CreateDbContextAsync(Cancellation);
        var id = turn.Experiment.Id;
        var outputs = await db
            .ChunkOutputs.Where(output => output.ExperimentId == id && output.Chunk >= first && output.Chunk < first + count)
            .OrderBy(output => output.Chunk)
            .Select(output => output.Data)
            .ToListAsync(Cancellation);
        return outputs.Count == count ? outputs : throw new InvalidDataException("The stored state of its stage is missing.");
    }
}
