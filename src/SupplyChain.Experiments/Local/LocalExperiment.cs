using System.Collections.Concurrent;
using SupplyChain.Experiments.Replicas;

namespace SupplyChain.Experiments.Local;

/// <summary>Runs a plan in this process and keeps its results in memory. The digits are those that the service would give.</summary>
public sealed class LocalExperiment : IResults, IMergeContext, IStageStore
{
    private readonly ExperimentPlan _plan;
    private readonly int _workers;
    private readonly Action<long>? _onProgress;
    private readonly MemoryReplicaStore _replicas = new();
    private readonly ConcurrentDictionary<long, Row> _rows = [];
    private readonly ConcurrentDictionary<string, Attachment> _attachments = [];
    private readonly Lock _storing = new();
    private readonly SortedSet<int> _unfinished = [];
    private long _done;
    private int _wavesDone;
    private ChunkCursor _cursor;
    private Stage? _stage;
    private byte[][] _outputs = [];

    private LocalExperiment(ExperimentPlan plan, int workers, Action<long>? onProgress) =>
        (_plan, _workers, _onProgress) = (plan, workers, onProgress);

    /// <summary>The firm-steps of live cells that were simulated.</summary>
    public long FirmSteps { get; private set; }

    public IReadOnlyList<Row> Rows => [.. _rows.Values.OrderBy(row => row.Index)];

    int IMergeContext.WavesDone => _wavesDone;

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
        var experiment = new LocalExperiment(plan, workers ?? Environment.ProcessorCount, onProgress);
        var options = new ParallelOptions { MaxDegreeOfParallelism = experiment._workers, CancellationToken = cancellation };
        if (plan is StagedPlan)
            await experiment.RunStagesAsync(options);
        else
            await Parallel.ForEachAsync(experiment.Turns(), options, async (turn, stop) =>
                await experiment.RunChunkAsync(turn.Chunk, turn.Span, stop)
            );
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

    Task<Stage?> IStageStore.CurrentAsync() => Task.FromResult(_stage);

    Task<byte[]> IStageStore.PartAsync(int part) => Task.FromResult(_stage!.Parts[part]);

    IAsyncEnumerable<byte[]> IStageStore.OutputsAsync() => _outputs.ToAsyncEnumerable();

    private IEnumerable<(int Chunk, int Span)> Turns()
    {
        while (_cursor.Next is var chunk && chunk < _plan.ChunkCount)
        {
            lock (_storing)
            {
                _cursor = _cursor.Advance(_plan, _workers);
                _unfinished.Add(chunk);
            }
            yield return (chunk, _cursor.Span);
        }
    }

    private async Task RunStagesAsync(ParallelOptions options)
    {
        while ((await RunChunkAsync(_stage?.Chunks ?? 0, span: 1, options.CancellationToken)).Next is { } next)
        {
            (_stage, _outputs) = (next, new byte[next.Chunks][]);
            await Parallel.ForAsync(0, next.Chunks, options, async (chunk, stop) =>
                _outputs[chunk] = (await RunChunkAsync(chunk, span: 1, stop)).Output
            );
        }
    }

    private async Task<ChunkResult> RunChunkAsync(int chunk, int span, CancellationToken cancellation)
    {
        var context = new Context(this, span, cancellation);
        while (true)
        {
            cancellation.ThrowIfCancellationRequested();
            try
            {
                var result = await _plan.RunChunkAsync(chunk, context);
                await context.PublishAsync(result with { FirmSteps = result.FirmSteps + context.Replicas.FirmSteps });
                Finish(chunk, result);
                return result;
            }
            catch (ChunkPausedException)
            {
                // Nobody else is waiting for a turn.
            }
        }
    }

    private void Finish(int chunk, ChunkResult result)
    {
        lock (_storing)
        {
            _unfinished.Remove(chunk);
            if (result.Merge is not { } merge)
                return;
            int? first = _unfinished.Cast<int?>().FirstOrDefault(other => (other - chunk) % _plan.Waves!.Width == 0);
            if (_cursor.WavesDone(_plan, chunk, first) is not { } done)
                return;

            // Everything that a merge reads is in memory, so its task is already complete.
            _wavesDone = done;
            foreach (var row in merge(this).GetAwaiter().GetResult())
                _rows[row.Index] = row;
        }
    }

    private void Store(ChunkResult result, long newProgress)
    {
        lock (_storing)
        {
            foreach (var row in result.Rows)
                _rows[row.Index] = row;
            foreach (var attachment in result.Attachments)
                _attachments[attachment.Name] = attachment;
            FirmSteps += result.FirmSteps;
            _done = Math.Min(_done + newProgress, _plan.ProgressTotal);
            _onProgress?.Invoke(_done);
        }
    }

    private sealed class Context(LocalExperiment experiment, int span, CancellationToken cancellation)
        : IChunkContext,
            ICheckpoints
    {
        private long _progress;
        private byte[]? _checkpoint;

        public ReplicaSource Replicas { get; } =
            new(experiment._replicas, experiment._plan.Request.Seed, TimeSpan.MaxValue, cancellation);

        public ICheckpoints Checkpoints => this;

        public IStageStore Stages => experiment;

        public int Span => span;

        public int Workers => experiment._workers;

        public CancellationToken Cancellation => cancellation;

        // One would not outlive this process.
        public bool IsDue => false;

        public Task PublishAsync(ChunkResult partial)
        {
            experiment.Store(partial, Math.Max(0, partial.Progress - _progress));
            _progress = Math.Max(_progress, partial.Progress);
            return Task.CompletedTask;
        }

        public Task SaveAsync(ChunkResult partial, Action<Stream> write)
        {
            using var bytes = new MemoryStream();
            write(bytes);
            _checkpoint = bytes.ToArray();
            return PublishAsync(partial);
        }

        public Task<Stream?> OpenAsync() => Task.FromResult<Stream?>(_checkpoint is null ? null : new MemoryStream(_checkpoint));
    }
}
