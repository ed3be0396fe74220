namespace SupplyChain.Experiments;

/// <summary>One round of a <see cref="StagedPlan"/>.</summary>
/// <param name="Chunks">How many chunks run side by side in it. With none, the plan advances again at once.</param>
/// <param name="State">What the plan remembers of earlier stages. Every chunk reads it whole.</param>
public sealed record Stage(int Chunks, byte[] State)
{
    /// <summary>The bulk of what it remembers. They are stored with the stage, and read one by one through <see cref="IStageStore.PartAsync"/>.</summary>
    public IReadOnlyList<byte[]> Parts { get; init; } = [];
}

public interface IStageStore
{
    /// <summary>The stage under way, or null before the first.</summary>
    Task<Stage?> CurrentAsync();

    Task<byte[]> PartAsync(int part);

    /// <summary>The <see cref="ChunkResult.Output"/> of each of its chunks, in their order. Read nothing else of the archive meanwhile.</summary>
    IAsyncEnumerable<byte[]> OutputsAsync();
}

/// <summary>
/// A plan that learns its chunks as it goes, such as a search. It advances, the chunks of the new stage run on all workers, and
/// it advances again with their outputs. Each step is stored, so a fault repeats only the steps that were under way.
/// </summary>
/// <remarks>Workers share a plan and come and go, so whatever must be remembered goes in <see cref="Stage.State"/>, not in a field.</remarks>
public abstract class StagedPlan(ExperimentRequest request) : ExperimentPlan(request)
{
    /// <summary>Only the first advance is known beforehand. Each stage then adds its chunks, and one more that advances.</summary>
    public sealed override int ChunkCount => 1;

    public sealed override Waves? Waves => null;

    public override int MostWorkers => int.MaxValue;

    /// <param name="chunk">Counted from the start of the stage.</param>
    public sealed override async Task<ChunkResult> RunChunkAsync(int chunk, IChunkContext context)
    {
        var stage = await context.Stages.CurrentAsync();
        if (chunk < stage?.Chunks)
            return await RunChunkAsync(stage, chunk, context) with { Next = null };

        var result = await AdvanceAsync(stage, context);
        ArgumentOutOfRangeException.ThrowIfNegative(result.Next?.Chunks ?? 0, nameof(Stage.Chunks));
        return result;
    }

    /// <summary>Runs alone between stages. Gives the best results so far, and <see cref="ChunkResult.Next"/> unless they are final.</summary>
    /// <param name="finished">The stage that has just ended, or null at the start.</param>
    protected abstract Task<ChunkResult> AdvanceAsync(Stage? finished, IChunkContext context);

    /// <summary>Does one chunk's share of a stage, and gives it as <see cref="ChunkResult.Output"/>.</summary>
    protected abstract Task<ChunkResult> RunChunkAsync(Stage stage, int chunk, IChunkContext context);
}
