using SupplyChain.Experiments.Replicas;

namespace SupplyChain.Experiments.Kinds.Sweeps;

/// <summary>
/// Cuts a sweep into chunks: batches of cells times waves of replicas. Every batch is spread over the whole grid and a wave is
/// small, so a coarse picture of everything comes first and later chunks sharpen it.
/// </summary>
internal sealed class SweepSchedule
{
    /// <summary>The sweep's <see cref="ExperimentPlan.CuttingVersion"/>.</summary>
    public const int Version = 3;

    // More strips leave fewer lanes empty as cells crash, but every turn of a batch rewrites all its rows.
    private const int StripsThatFillLanes = 32;
    private const int MaxBatchCells = 2048;
    private const int MaxReplicasHeld = 50_000;
    private const double LeastChunkWork = ExperimentPlan.ChunkWork / 16;

    // What storing and adding up a replica costs, which in a tiny economy is more than simulating it.
    private const double LeastReplicaWork = 10_000;

    private readonly Packing _packing;
    private readonly int _replicas,
        _stripCells,
        _batchesPerGroup,
        _waveReplicas;

    public SweepSchedule(Grid grid, int replicas)
    {
        (_packing, _replicas, _stripCells) = (new(grid), replicas, grid.Corners().Max(Simulation.CellsPerVector));
        bool shared = _packing.SharesVectors;
        int cells = Math.Min(_stripCells, _packing.GroupSize);
        double stripWork = Math.Max(
            cells * LeastReplicaWork,
            grid.Corners()
                .Max(corner => shared ? Simulation.EstimateWork(corner, cells) : cells * Simulation.EstimateWork(corner, 1))
        );

        double stripsInAChunk = ExperimentPlan.ChunkWork / stripWork;
        double mostStrips = Math.Clamp(stripsInAChunk / replicas, StripsThatFillLanes, MaxBatchCells / _stripCells);
        int strips = CeilingOf(_packing.GroupSize, _stripCells);
        _batchesPerGroup = CeilingOf(strips, (int)Math.Clamp(stripsInAChunk, 1, mostStrips));
        int stripsPerBatch = CeilingOf(strips, _batchesPerGroup);
        BatchCells = Math.Min(_packing.GroupSize, stripsPerBatch * _stripCells);

        CellsSideBySide = shared ? BatchCells : 1;

        double batchWork = stripWork * stripsPerBatch;
        int together = grid.Corners().Max(corner => Simulation.ReplicasAtOnce(corner, CellsSideBySide));
        _waveReplicas = Math.Min(together * (int)Math.Clamp(LeastChunkWork / batchWork / together, 1, replicas), replicas);
        Waves = new(
            _packing.Groups * _batchesPerGroup,
            batchWork * _waveReplicas,
            MaxReplicasHeld / (BatchCells * _waveReplicas)
        );
    }

    /// <summary>The most cells in a chunk.</summary>
    public int BatchCells { get; }

    /// <summary>The most cells that are simulated at once.</summary>
    public int CellsSideBySide { get; }

    public Waves Waves { get; }

    public long ChunkCount => (long)Waves.Width * CeilingOf(_replicas, _waveReplicas);

    /// <summary>The replicas of a chunk that spans that many waves: from the first up to, but not including, the last.</summary>
    public (int From, int To) ReplicasOf(int chunk, int span) =>
        (ReplicasBefore(chunk / Waves.Width), ReplicasBefore(chunk / Waves.Width + span));

    public int ReplicasBefore(int wave) => (int)Math.Min(_replicas, (long)wave * _waveReplicas);

    public int[] CellsOf(int chunk)
    {
        var (offset, group) = Math.DivRem(chunk % Waves.Width, _packing.Groups);
        var cells = new List<int>();
        for (int start = offset * _stripCells; start < _packing.GroupSize; start += _batchesPerGroup * _stripCells)
            cells.AddRange(_packing.Cells(group, start, _stripCells));
        return [.. cells];
    }

    private static int CeilingOf(int count, int size) => (count - 1) / size + 1;
}
