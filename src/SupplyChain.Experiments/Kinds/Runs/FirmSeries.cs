using System.Runtime.CompilerServices;
using SupplyChain.Model.Engine;

namespace SupplyChain.Experiments.Kinds.Runs;

/// <summary>Some consecutive steps of every firm's output, in the table's unit. A run's pages are numbered from 0.</summary>
/// <param name="Output">By step, then by firm.</param>
public sealed record FirmSeriesPage(IReadOnlyList<int> Steps, IReadOnlyList<double[]> Output)
{
    public static string NameOf(int page) => Invariant($"firm-steps-{page}");

    public static async IAsyncEnumerable<(int Step, double[] Output)> ReadAllAsync(
        IResults results,
        [EnumeratorCancellation] CancellationToken cancellation
    )
    {
        for (int number = 0; await results.AttachmentAsync(NameOf(number), cancellation) is { } stored; number++)
        {
            var page = stored.Read<FirmSeriesPage>();
            foreach (var step in page.Steps.Zip(page.Output))
                yield return step;
        }
    }
}

/// <summary>Collects pages. They are cut by the count of steps alone, so a run that starts again overwrites its own.</summary>
internal sealed class FirmSeriesWriter(double[] normal)
{
    private const int ValuesInAPage = 50_000;

    private readonly List<int> _steps = [];
    private readonly List<double[]> _output = [];
    private List<Attachment> _full = [];
    private int _page;

    public bool HasFullPages => _full.Count > 0;

    public void Add(int step, ReadOnlySpan<double> relativeProduction)
    {
        double[] output = new double[normal.Length];
        for (int firm = 0; firm < output.Length; firm++)
            output[firm] = double.MinNumber(relativeProduction[firm] * normal[firm], double.MaxValue);
        _steps.Add(step);
        _output.Add(output);
        if (_steps.Count * normal.Length < ValuesInAPage)
            return;
        _full.Add(Current());
        _page++;
        _steps.Clear();
        _output.Clear();
    }

    /// <summary>The pages that have changed since the last call.</summary>
    public IReadOnlyList<Attachment> Take()
    {
        var pages = _full;
        _full = [];
        return _steps.Count == 0 ? pages : [.. pages, Current()];
    }

    public void Exchange(Checkpoint checkpoint)
    {
        _page = checkpoint.Exchange(_page);
        checkpoint.Exchange(_steps);
        while (_output.Count < _steps.Count)
            _output.Add(new double[normal.Length]);
        foreach (double[] output in _output)
            checkpoint.Exchange(output.AsSpan());
    }

    private Attachment Current() => Attachment.Of(FirmSeriesPage.NameOf(_page), new FirmSeriesPage(_steps, _output));
}

/// <summary>Follows the output of each sector or region, as a share of normal, thinned to what a chart can show.</summary>
internal sealed class GroupSeriesWriter
{
    private const int Stretches = 256;

    private readonly FirmGroups _groups;
    private readonly double[] _normal,
        _totals,
        _sums;
    private readonly SeriesThinner[] _series;

    public GroupSeriesWriter(FirmGroups groups, double[] normal)
    {
        (_groups, _normal, _totals, _sums) = (groups, normal, groups.Sum(firm => normal[firm]), new double[groups.Names.Count]);

        // However many groups there are, the attachment stays at a few megabytes.
        int stretches = Math.Clamp(50_000 / groups.Names.Count * 2, 2, Stretches);
        _series = [.. groups.Names.Select(name => new SeriesThinner(name, stretches))];
    }

    public static string AttachmentName(string by) => $"series-by-{by}";

    public void Add(int step, ReadOnlySpan<double> relativeProduction)
    {
        Array.Clear(_sums);
        for (int firm = 0; firm < _normal.Length; firm++)
            _sums[_groups.GroupOf[firm]] += relativeProduction[firm] * _normal[firm];
        for (int group = 0; group < _sums.Length; group++)
            _series[group].Add(step, _sums[group] / _totals[group] is var share && double.IsFinite(share) ? share : null);
    }

    public Attachment ToAttachment() => Attachment.Of(AttachmentName(_groups.By), _series.Select(series => series.ToSeries()));

    public void Exchange(Checkpoint checkpoint) => Array.ForEach(_series, series => series.Exchange(checkpoint));
}
