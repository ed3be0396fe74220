using SupplyChain.Experiments.Replicas;
using SupplyChain.Experiments.Requests;
using SupplyChain.Model;

namespace SupplyChain.Experiments.Kinds.Sweeps;

/// <summary>
/// Cuts a sweep into chunks: batches of cells times waves of replicas. Every batch is spread over the whole grid and the first
/// wave is small, so a coarse picture of everything comes first and later chunks sharpen it.
/// </summary>
internal sealed class SweepSchedule
{
    private const int StripCells = 8;
    private const int MaxBatchCells = 2048;
    private const int MaxChunkReplicas = 20_000;

    private readonly Packing _packing;
    private readonly int _batchesPerGroup;
    private readonly int[] _waveStarts;

    public SweepSchedule(Grid grid, int replicas)
    {
        _packing = new(grid);
        double stripWork = grid.Corners()
            .Max(corner => Simulation.EstimateWork(corner, Math.Min(StripCells, _packing.GroupSize)));
        int strips = CeilingOf(_packing.GroupSize, StripCells);
        _batchesPerGroup = CeilingOf(
            strips,
            (int)Math.Clamp(ExperimentPlan.ChunkWork / stripWork, 1, MaxBatchCells / StripCells)
        );

        int stripsPerBatch = CeilingOf(strips, _batchesPerGroup);
        BatchCells = Math.Min(_packing.GroupSize, stripsPerBatch * StripCells);
        Batches = _packing.Groups * _batchesPerGroup;
        _waveStarts =
        [
            .. WaveStarts(replicas, ExperimentPlan.ChunkWork / (stripWork * stripsPerBatch), MaxChunkReplicas / BatchCells),
        ];
    }

    /// <summary>The most cells in a chunk.</summary>
    public int BatchCells { get; }

    public long ChunkCount => (long)Batches * (_waveStarts.Length - 1);

    private int Batches { get; }

    /// <summary>The chunk's replicas: from the first up to, but not including, the last.</summary>
    public (int From, int To) ReplicasOf(int chunk) => (_waveStarts[chunk / Batches], _waveStarts[chunk / Batches + 1]);

    public int[] CellsOf(int chunk)
    {
        var (offset, group) = Math.DivRem(chunk % Batches, _packing.Groups);
        var cells = new List<int>();
        for (int start = offset * StripCells; start < _packing.GroupSize; start += _batchesPerGroup * StripCells)
            cells.AddRange(_packing.Cells(group, start, StripCells));
        return [.. cells];
    }

    // Waves double from a small first one, and shrink again at the end so that all workers finish together.
    private static IEnumerable<int> WaveStarts(int replicas, double replicasInAChunksTime, int mostStoredAtOnce)
    {
        const int ShareOfWhatIsLeft = 4,
            ShortestShareOfAChunk = 8;
        int largest = (int)Math.Clamp(replicasInAChunksTime, 1, mostStoredAtOnce);
        int smallest = (int)Math.Clamp(replicasInAChunksTime / ShortestShareOfAChunk, 1, largest);
        for (
            long start = 0;
            start < replicas;
            start += Math.Clamp(Math.Min(start, (replicas - start) / ShareOfWhatIsLeft), smallest, largest)
        )
            yield return (int)start;
        yield return replicas;
    }

    private static int CeilingOf(int count, int size) => (count - 1) / size + 1;
}
