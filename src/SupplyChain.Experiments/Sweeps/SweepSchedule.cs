using SupplyChain.Experiments.Requests;
using SupplyChain.Model;

namespace SupplyChain.Experiments.Sweeps;

/// <summary>
/// Cuts a sweep into chunks: batches of cells times waves of replicas. Every batch is spread over the whole grid and the first
/// wave is small, so a coarse picture of everything comes first and later chunks sharpen it.
/// </summary>
internal sealed class SweepSchedule
{
    private const int StripCells = 8;
    private const int MaxBatchCells = 2048;
    private const int MaxChunkReplicas = 20_000;

    private readonly Grid _grid;
    private readonly Grid _packed;
    private readonly int[] _packedAxisOf;
    private readonly int _batchesPerStructure;
    private readonly int[] _waveStarts;

    public SweepSchedule(Grid grid, int replicas)
    {
        _grid = grid;

        // Cells that differ along a structural axis have different networks or draws, and cannot share a vector.
        var first = grid[0];
        var structural = grid
            .Axes.Where(axis => !Simulation.CanShareVectors(first, axis.Parameter.Set(first, axis.Values[^1])))
            .ToHashSet();

        // Neighbours in this order share a structure and, next, a σ, whose productivities are then made once for the vector.
        List<Axis> order =
        [
            .. grid.Axes.OrderBy(axis =>
                structural.Contains(axis) ? 0
                : axis.Name == "sigma" ? 1
                : 2
            ),
        ];
        _packed = new(grid.Fixed, order);
        _packedAxisOf = [.. grid.Axes.Select(axis => order.IndexOf(axis))];
        CellsPerStructure = order
            .Where(axis => !structural.Contains(axis))
            .Aggregate(1, (count, axis) => count * axis.Values.Count);

        double stripWork = grid.Corners().Max(corner => Simulation.EstimateWork(corner, Math.Min(StripCells, CellsPerStructure)));
        int strips = CeilingOf(CellsPerStructure, StripCells);
        _batchesPerStructure = CeilingOf(
            strips,
            (int)Math.Clamp(ExperimentPlan.ChunkWork / stripWork, 1, MaxBatchCells / StripCells)
        );

        int stripsPerBatch = CeilingOf(strips, _batchesPerStructure);
        BatchCells = Math.Min(CellsPerStructure, stripsPerBatch * StripCells);
        Batches = grid.Count / CellsPerStructure * _batchesPerStructure;
        _waveStarts =
        [
            .. WaveStarts(replicas, ExperimentPlan.ChunkWork / (stripWork * stripsPerBatch), MaxChunkReplicas / BatchCells),
        ];
    }

    /// <summary>How many cells share a network and draws.</summary>
    public int CellsPerStructure { get; }

    /// <summary>The most cells in a chunk.</summary>
    public int BatchCells { get; }

    public long ChunkCount => (long)Batches * (_waveStarts.Length - 1);

    private int Batches { get; }

    /// <summary>The chunk's replicas: from the first up to, but not including, the last.</summary>
    public (int From, int To) ReplicasOf(int chunk) => (_waveStarts[chunk / Batches], _waveStarts[chunk / Batches + 1]);

    public int[] CellsOf(int chunk)
    {
        var (offset, structure) = Math.DivRem(chunk % Batches, Batches / _batchesPerStructure);
        var cells = new List<int>();
        for (int start = offset * StripCells; start < CellsPerStructure; start += _batchesPerStructure * StripCells)
        {
            for (int cell = start; cell < Math.Min(start + StripCells, CellsPerStructure); cell++)
            {
                int[] positions = _packed.PositionsAt(structure * CellsPerStructure + cell);
                cells.Add(_grid.CellAt([.. _packedAxisOf.Select(axis => positions[axis])]));
            }
        }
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
