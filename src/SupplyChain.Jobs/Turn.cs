namespace SupplyChain.Jobs;

/// <summary>One job for a chunk. Only the chunk's latest job may change anything.</summary>
internal readonly record struct Ticket(Guid Experiment, int Chunk, string? JobId)
{
    public static Ticket Of(PendingChunk chunk) => new(chunk.ExperimentId, chunk.Chunk, chunk.JobId);
}

/// <summary>A chunk that this process has taken up, and its experiment as it was then.</summary>
internal sealed record Turn(Experiment Experiment, PendingChunk Chunk)
{
    public Ticket Ticket => Ticket.Of(Chunk);

    /// <summary>Whether it is the chunk that ends a stage and begins the next.</summary>
    public bool Advances(ExperimentPlan plan) => plan is StagedPlan && Chunk.Chunk == Experiment.ChunkCount - 1;
}
