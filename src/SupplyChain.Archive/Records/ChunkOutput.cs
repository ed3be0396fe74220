namespace SupplyChain.Archive.Records;

/// <summary>What a chunk of a staged plan hands on. That of the chunk before a stage is the stage's state.</summary>
public sealed record ChunkOutput(Guid ExperimentId, int Chunk, byte[] Data)
{
    /// <summary>The parts of a stage's state stand under numbers that no chunk has.</summary>
    public static int PlaceOfPart(int part) => -1 - part;
}
