using SupplyChain.Model.Engine;

namespace SupplyChain.Experiments.Kinds.Runs;

/// <summary>Firms against time, in which a cascade can be seen.</summary>
/// <param name="Firms">The firms shown: all of a small network; of a large one, those with an outage or a shock of their own, and an even sample.</param>
/// <param name="Steps">The first step of each stretch of time.</param>
/// <param name="Production">For each stretch and firm, its lowest production in the stretch as a share of its stationary production.</param>
public sealed record FirmPicture(IReadOnlyList<string> Firms, IReadOnlyList<int> Steps, IReadOnlyList<float[]> Production)
{
    public const string AttachmentName = "picture";
}

internal sealed class FirmPainter
{
    private const int MaxFirms = 200,
        MaxStretches = 512,
        Decimals = 3;
    private const double Brightest = 1e6;

    private readonly int[] _firms;
    private readonly string[] _labels;

    private readonly MergingBuckets<(int Step, float[] Lowest)> _stretches = new(MaxStretches, (earlier, later) =>
    {
        for (int i = 0; i < earlier.Lowest.Length; i++)
            earlier.Lowest[i] = Math.Min(earlier.Lowest[i], later.Lowest[i]);
        return earlier;
    });

    public FirmPainter(Parameters parameters)
    {
        int shown = Math.Min(parameters.FirmCount, MaxFirms);
        var sample = Enumerable.Range(0, shown).Select(i => (int)((long)i * parameters.FirmCount / shown));
        _firms =
        [
            .. parameters
                .Outages.SelectMany(outage => outage.Firms)
                .Concat(parameters.Shocks.SelectMany(shock => shock.Firms ?? []))
                .Distinct()
                .Take(MaxFirms / 2)
                .Union(sample)
                .Take(shown)
                .Order(),
        ];
        _labels = [.. _firms.Select(firm => parameters.Network?.Labels[firm] ?? firm.ToString(CultureInfo.InvariantCulture))];
    }

    public void Add(int step, ReadOnlySpan<double> relativeProduction)
    {
        float[] column = new float[_firms.Length];
        for (int i = 0; i < column.Length; i++)
            column[i] = (float)double.MinNumber(relativeProduction[_firms[i]], Brightest);
        _stretches.Add((step, column));
    }

    public void Exchange(Checkpoint checkpoint) => _stretches.Exchange(checkpoint, stretch =>
        {
            float[] lowest = stretch.Lowest ?? new float[_firms.Length];
            checkpoint.Exchange(lowest.AsSpan());
            return (checkpoint.Exchange(stretch.Step), lowest);
        });

    public FirmPicture ToPicture() =>
        new(
            _labels,
            [.. _stretches.Buckets.Select(stretch => stretch.Step)],
            [.. _stretches.Buckets.Select(stretch => Array.ConvertAll(stretch.Lowest, value => MathF.Round(value, Decimals)))]
        );
}
