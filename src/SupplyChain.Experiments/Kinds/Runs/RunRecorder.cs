using System.Diagnostics;
using SupplyChain.Experiments.Results;
using SupplyChain.Model;

namespace SupplyChain.Experiments.Kinds.Runs;

/// <summary>Turns a run's steps into rows and pictures, and publishes them as it goes so that memory stays bounded.</summary>
internal sealed class RunRecorder(RunPlan plan, Parameters economy, IChunkContext context) : IRunObserver
{
    private const int MaxRowsHeld = 20_000,
        MaxCrashRows = 10_000;

    private static readonly TimeSpan PublishEvery = TimeSpan.FromSeconds(1);

    private readonly int _every = plan.Request.Whole(RunKind.Every);
    private readonly SeriesThinner[] _series = [.. plan.Columns.Skip(1).Select(column => new SeriesThinner(column.Name))];
    private readonly FirmPainter _painter = new(economy);
    private readonly Stopwatch _sincePublished = Stopwatch.StartNew();
    private readonly Stopwatch _sinceDrawn = Stopwatch.StartNew();
    private List<Row> _rows = [];
    private StepRecord? _lastStep;
    private int _crashRows;

    public int StepsSeen { get; private set; }

    public bool Wants(int step)
    {
        // Asked at every step, so progress is reported even when rows are far apart.
        if (_rows.Count >= MaxRowsHeld || _sincePublished.Elapsed > PublishEvery)
            Publish(step);
        return step % _every == 0;
    }

    public void OnStep(in StepRecord record, ReadOnlySpan<double> relativeProduction)
    {
        StepsSeen = record.Step + 1;

        // Between the steps asked for come only crashes, and the last step, of which it is not yet known whether it is one.
        if (record.Step % _every != 0)
        {
            if (record.Step == economy.Steps - 1)
                _lastStep = record;
            if (_lastStep is not null || ++_crashRows > MaxCrashRows)
                return;
        }
        AddRow(record);
        _painter.Add(record.Step, relativeProduction);
    }

    /// <summary>Keeps the last step after all, if the economy ended in it.</summary>
    public void End(RunResult run)
    {
        if (_lastStep is { } last && (run.CrashTimes.Contains(last.Step) || run.LastLife.Outcome == Outcome.Runaway))
            AddRow(last);
    }

    private void AddRow(in StepRecord record)
    {
        var row = new Row(plan.Columns, record.Step)
        {
            ["step"] = record.Step,
            ["output"] = record.Output,
            ["consumption"] = record.Consumption,
            ["productivity"] = record.Productivity,
            ["stock"] = record.Stock,
            ["rationedShare"] = record.RationedShare,
            ["worstSupplierRatio"] = record.WorstSupplierRatio,
            ["meanKappa"] = record.MeanKappa,
        };
        _rows.Add(row);
        for (int i = 0; i < _series.Length; i++)
            _series[i].Add(record.Step, (double?)row.Values[i + 1]);
    }

    /// <summary>The rows not yet published, and the pictures.</summary>
    public ChunkResult Rest(long progress) =>
        new(progress, _rows)
        {
            Attachments =
            [
                Attachment.Of(ThinnedSeries.AttachmentName, _series.Select(series => series.ToSeries())),
                Attachment.Of(FirmPicture.AttachmentName, _painter.ToPicture()),
            ],
        };

    private void Publish(int step)
    {
        bool draw = _sinceDrawn.Elapsed > PublishEvery;
        if (draw)
            _sinceDrawn.Restart();

        // Blocking is the point: the simulation must not run ahead of the database.
        context.PublishAsync(draw ? Rest(step) : new(step, _rows)).GetAwaiter().GetResult();
        _rows = [];
        _sincePublished.Restart();
    }
}
