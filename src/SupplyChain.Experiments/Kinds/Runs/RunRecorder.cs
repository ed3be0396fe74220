using System.Diagnostics;
using SupplyChain.Model.Engine;

namespace SupplyChain.Experiments.Kinds.Runs;

/// <summary>Turns a run's steps into rows and pictures, and publishes them as it goes so that memory stays bounded.</summary>
internal sealed class RunRecorder : IRunObserver, ITraceCheckpoints
{
    public const int MaxRowsHeld = 20_000;

    private const int MaxCrashRows = 10_000,
        CheckpointBuffer = 1 << 16;

    private static readonly TimeSpan PublishEvery = TimeSpan.FromSeconds(1);

    private readonly RunPlan _plan;
    private readonly IChunkContext _context;
    private readonly int _every,
        _lastStep;
    private readonly SeriesThinner[] _series;
    private readonly FirmPainter _painter;
    private readonly GroupSeriesWriter[] _groups;
    private readonly FirmSeriesWriter? _firmSeries;
    private readonly Stopwatch _sincePublished = Stopwatch.StartNew();
    private readonly Stopwatch _sinceDrawn = Stopwatch.StartNew();
    private List<Row> _rows = [];
    private int _crashRows,
        _stepsTaken;

    public RunRecorder(RunPlan plan, Parameters economy, IChunkContext context)
    {
        (_plan, _context, _every, _lastStep) = (plan, context, plan.Request.Whole(RunKind.Every), economy.Steps - 1);
        _series = [.. plan.Columns.Skip(1).Select(column => new SeriesThinner(column.Name))];
        _painter = new(economy);

        var normal = new Lazy<double[]>(() =>
            Simulation.NormalOutput(economy, plan.Request.Seed, plan.Request.Whole(RunKind.Replica), context.Cancellation)
        );
        _groups = [.. FirmGroups.AllOf(economy.Network).Select(groups => new GroupSeriesWriter(groups, normal.Value))];
        _firmSeries = plan.Request.Flag(RunKind.FirmSeries) ? new(normal.Value) : null;
    }

    public int StepsTaken => _stepsTaken;

    public bool Wants(int step)
    {
        // Asked at every step, so progress is reported even when rows are far apart.
        if (_rows.Count >= MaxRowsHeld || _firmSeries?.HasFullPages == true || _sincePublished.Elapsed > PublishEvery)
            Wait(_context.PublishAsync(TakeUnpublished(step, draw: _sinceDrawn.Elapsed > PublishEvery)));
        _stepsTaken = step + 1;
        return step % _every == 0;
    }

    public void OnStep(in StepRecord record, ReadOnlySpan<double> relativeProduction)
    {
        // Between the steps asked for come only crashes, and the last step.
        if (record.Step % _every != 0 && record.Step != _lastStep && ++_crashRows > MaxCrashRows)
            return;

        var row = _plan.Columns.RowOf(record, record.Step);
        _rows.Add(row);
        for (int i = 0; i < _series.Length; i++)
            _series[i].Add(record.Step, (double?)row.Values[i + 1]);
        _painter.Add(record.Step, relativeProduction);
        _firmSeries?.Add(record.Step, relativeProduction);
        foreach (var groups in _groups)
            groups.Add(record.Step, relativeProduction);
    }

    public void Resume(Action<Checkpoint> exchange)
    {
        using var saved = _context.Checkpoints.OpenAsync().GetAwaiter().GetResult();
        if (saved is not null)
            Exchange(new(new BufferedStream(saved, CheckpointBuffer), isReading: true), exchange);
    }

    public void Offer(Action<Checkpoint> exchange)
    {
        if (_context.Checkpoints.IsDue)
            Save(exchange);
    }

    /// <summary>The rows and pages that are not yet published.</summary>
    /// <param name="draw">Whether to add the pictures.</param>
    public ChunkResult TakeUnpublished(long progress, bool draw)
    {
        List<Attachment> attachments = [.. _firmSeries?.Take() ?? []];
        if (draw)
        {
            attachments.Add(Attachment.Of(ThinnedSeries.AttachmentName, _series.Select(series => series.ToSeries())));
            attachments.Add(Attachment.Of(FirmPicture.AttachmentName, _painter.ToPicture()));
            attachments.AddRange(_groups.Select(groups => groups.ToAttachment()));
            _sinceDrawn.Restart();
        }
        var result = new ChunkResult(progress, _rows) { Attachments = attachments };
        _rows = [];
        return result;
    }

    private void Save(Action<Checkpoint> exchange) =>
        Wait(_context.Checkpoints.SaveAsync(TakeUnpublished(_stepsTaken, draw: true), stream =>
            {
                var buffered = new BufferedStream(stream, CheckpointBuffer);
                Exchange(new(buffered, isReading: false), exchange);
                buffered.Flush();
            }));

    // Blocking is the point: the simulation must not run ahead of the database.
    private void Wait(Task publishing)
    {
        publishing.GetAwaiter().GetResult();
        _sincePublished.Restart();
    }

    private void Exchange(Checkpoint checkpoint, Action<Checkpoint> simulation)
    {
        if (checkpoint.Exchange(Checkpoint.Format) != Checkpoint.Format)
            return;
        simulation(checkpoint);
        (_crashRows, _stepsTaken) = checkpoint.Exchange((_crashRows, _stepsTaken));
        Array.ForEach(_series, series => series.Exchange(checkpoint));
        Array.ForEach(_groups, groups => groups.Exchange(checkpoint));
        _painter.Exchange(checkpoint);
        _firmSeries?.Exchange(checkpoint);
    }
}
