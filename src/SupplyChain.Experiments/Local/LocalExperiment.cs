using System.Collections.Concurrent;
using SupplyChain.Experiments.Replicas;
using SupplyChain.Experiments.Results;
using SupplyChain.Model;

namespace SupplyChain.Experiments.Local;

/// <summary>Runs a plan in this process and keeps its results in memory. The digits are those that the service would give.</summary>
public sealed class LocalExperiment : IResults, IMergeContext
{
    private readonly ExperimentPlan _plan;
    private readonly Action<long>? _onProgress;
    private readonly MemoryReplicaStore _replicas = new();
    private readonly ConcurrentDictionary<long, Row> _rows = [];
    private readonly ConcurrentDictionary<string, Attachment> _attachments = [];
    private readonly Lock _storing = new();
    private long _done;
    private int _chunksStarted;

    private LocalExperiment(ExperimentPlan plan, Action<long>? onProgress) => (_plan, _onProgress) = (plan, onProgress);

    /// <summary>The firm-steps of live cells that were simulated.</summary>
    public long FirmSteps { get; private set; }

    public IReadOnlyList<Row> Rows => [.. _rows.Values.OrderBy(row => row.Index)];

    int IMergeContext.ChunksStarted => _chunksStarted;

    IReplicaStore IMergeContext.Replicas => _replicas;

    /// <param name="workers">How many chunks run at once; one a core by default.</param>
    /// <param name="onProgress">Told how much of <see cref="ExperimentPlan.ProgressTotal"/> is done.</param>
    public static async Task<LocalExperiment> RunAsync(
        ExperimentPlan plan,
        int? workers = null,
        Action<long>? onProgress = null,
        CancellationToken cancellation = default
    )
    {
        var experiment = new LocalExperiment(plan, onProgress);
        var options = new ParallelOptions
        {
            MaxDegreeOfParallelism = workers ?? Environment.ProcessorCount,
            CancellationToken = cancellation,
        };
        await Parallel.ForAsync(0, plan.ChunkCount, options, experiment.RunChunkAsync);
        return experiment;
    }

    public IAsyncEnumerable<Row> RowsAsync(CancellationToken cancellation = default) => Rows.ToAsyncEnumerable();

    public Task<Attachment?> AttachmentAsync(string name, CancellationToken cancellation = default) =>
        Task.FromResult(_attachments.GetValueOrDefault(name));

    public Task<IReadOnlyList<ReplicaResult[]>> ReplicasAsync(
        IReadOnlyList<Parameters> cells,
        int count,
        bool firmStatistics = false,
        CancellationToken cancellation = default
    ) => _replicas.LeadingAsync(cells.Select(cell => CellKey.Of(cell, _plan.Request.Seed, firmStatistics)), count, cancellation);

    Task<IReadOnlyDictionary<long, byte[]>> IMergeContext.RowStatesAsync(IReadOnlyList<long> rows) =>
        Task.FromResult<IReadOnlyDictionary<long, byte[]>>(
            rows.Where(_rows.ContainsKey).ToDictionary(index => index, index => _rows[index].State!)
        );

    private async ValueTask RunChunkAsync(int chunk, CancellationToken cancellation)
    {
        lock (_storing)
            _chunksStarted = Math.Max(_chunksStarted, chunk + 1);

        var context = new Context(this, new(_replicas, _plan.Request.Seed, TimeSpan.MaxValue, cancellation), cancellation);
        var result = await _plan.RunChunkAsync(chunk, context);
        await context.PublishAsync(result with { FirmSteps = result.FirmSteps + context.Replicas.FirmSteps });
    }

    private void Store(ChunkResult result, long newProgress)
    {
        lock (_storing)
        {
            // Everything that a merge reads is in memory, so its task is already complete.
            var merged = result.Merge?.Invoke(this).GetAwaiter().GetResult() ?? [];
            foreach (var row in result.Rows.Concat(merged))
                _rows[row.Index] = row;
            foreach (var attachment in result.Attachments)
                _attachments[attachment.Name] = attachment;
            FirmSteps += result.FirmSteps;
            _done += newProgress;
            _onProgress?.Invoke(_done);
        }
    }

    private sealed class Context(LocalExperiment experiment, ReplicaSource replicas, CancellationToken cancellation)
        : IChunkContext
    {
        private long _progress;

        public ReplicaSource Replicas => replicas;

        public CancellationToken Cancellation => cancellation;

        public Task PublishAsync(ChunkResult partial)
        {
            experiment.Store(partial, Math.Max(0, partial.Progress - _progress));
            _progress = Math.Max(_progress, partial.Progress);
            return Task.CompletedTask;
        }
    }
}
