using SupplyChain.Experiments.Fitting;
using SupplyChain.Experiments.Statistics;

namespace SupplyChain.Experiments.Kinds.Sensitivities;

/// <summary>The shares of a measure's variance that one parameter causes, with 95% intervals. Null where they cannot be had.</summary>
/// <param name="First">By itself.</param>
/// <param name="Total">By itself and together with others.</param>
public sealed record SensitivityIndex(
    string Measure,
    string Parameter,
    double? First,
    double? FirstLow,
    double? FirstHigh,
    double? Total,
    double? TotalLow,
    double? TotalHigh
)
{
    internal bool IsVague => TotalHigh - TotalLow > 0.5;
}

/// <summary>What a measure's indices rest on.</summary>
/// <param name="NoiseShare">About the most of the variance that is the noise of the replicas. Null with one replica.</param>
/// <param name="CellsMissing">The cells in which the measure does not exist, or describes exploding output.</param>
/// <param name="SamplesUsed">The samples with no such cell.</param>
/// <param name="Note">The same in sentences.</param>
public sealed record MeasureVariance(
    string Measure,
    double? Mean,
    double? Variance,
    double? NoiseShare,
    int CellsMissing,
    int SamplesUsed,
    string Note
);

public sealed record SensitivityAnalysis(IReadOnlyList<SensitivityIndex> Indices, IReadOnlyList<MeasureVariance> Measures)
{
    private const int FewestSamples = 8;
    private const double MuchNoise = 0.1;

    public static SensitivityAnalysis Of(SensitivityPlan plan, CellTable table)
    {
        var parts = plan.Measures.Select(measure => Of(plan, table, measure)).ToList();
        return new([.. parts.SelectMany(part => part.Indices)], [.. parts.SelectMany(part => part.Measures)]);
    }

    public static SensitivityAnalysis Of(SensitivityPlan plan, CellTable table, Measure measure)
    {
        int missing = Enumerable.Range(0, table.Grid.Count).Count(cell => table.Has(cell) && !table.IsOnCurve(measure, cell));
        int[][] used =
        [
            .. Enumerable
                .Range(0, plan.Samples)
                .Select(plan.PointsOf)
                .Where(cells => cells.All(cell => table.IsOnCurve(measure, cell))),
        ];
        double[][] samples = Array.ConvertAll(used, cells => Array.ConvertAll(cells, cell => table[measure.Name, cell]!.Value));
        bool enough = samples.Length >= FewestSamples;
        var indices = enough ? SobolIndices.Of(samples) : null;
        (double Mean, double Variance)? spread = enough
            ? SobolIndices.Spread(samples, Resampling.Everyone(samples.Length))
            : null;

        double? noise = indices is null
            ? null
            : used.SelectMany(cells => new[] { cells[0], cells[^1] }).Average(cell => SquaredError(table, measure, cell))
                / spread?.Variance;
        noise = noise > 1 ? 1 : noise;
        SensitivityIndex[] shares =
        [
            .. table.Grid.Variables.Select(
                (variable, i) =>
                {
                    var (first, total) = (indices?[i].First, indices?[i].Total);
                    return new SensitivityIndex(
                        measure.Name,
                        variable.Name,
                        first?.Value,
                        first?.Low,
                        first?.High,
                        total?.Value,
                        total?.Low,
                        total?.High
                    );
                }
            ),
        ];
        string note = string.Join(' ', new[]
            {
                missing == 0
                    ? null
                    : $"The measure does not exist, or describes exploding output, in {Format.Count(missing)} of {Format.Count(table.Grid.Count, "cell")}. "
                        + $"Every sample with such a cell is left out, which leaves {Format.Count(used.Length)} of {Format.Count(plan.Samples)}. "
                        + (
                            enough
                                ? "The indices describe only that part of the ranges, and are biased: narrow the ranges to avoid it."
                                : ""
                        ),
                !enough ? $"Indices need at least {FewestSamples} whole samples."
                : indices is null ? "The measure is the same in every cell, so it has no indices."
                : NoiseNote(noise),
                shares.Any(index => index.IsVague)
                    ? "Some intervals are too wide to rank the parameters. Add samples, or narrow the ranges if a few extreme cells dominate."
                    : null,
            }.OfType<string>().Select(sentence => sentence.TrimEnd()));
        return new(shares, [new(measure.Name, spread?.Mean, spread?.Variance, noise, missing, used.Length, note)]);
    }

    /// <summary>The first measure that has indices, and if possible one that rests on every sample.</summary>
    public string MostTelling() =>
        Measures.OrderBy(measure => Ranking(measure.Measure) is []).ThenBy(measure => measure.CellsMissing > 0).First().Measure;

    public string NoteOn(string measure) => Measures.First(known => known.Measure == measure).Note;

    /// <summary>The parameter with the largest total index, then those whose intervals overlap with its own.</summary>
    public SensitivityIndex[] Leaders(string measure) =>
        Ranking(measure) is [var first, .. var rest] ? [first, .. rest.Where(index => !(index.TotalHigh < first.TotalLow))] : [];

    /// <summary>Says which parameter matters most, or nothing if the measure has no indices.</summary>
    public string Verdict(string measure)
    {
        string label = Measure.Find(measure).Label.Split(',')[0],
            what = char.ToLowerInvariant(label[0]) + label[1..];
        static string Share(double? share) => Format.Percent(share is { } known ? Math.Round(Math.Clamp(known, 0, 1), 2) : null);
        return Leaders(measure) switch
        {
            [] => "",
            [var only] =>
                $"{Format.Parameter(only.Parameter)} matters most for the {what}. Alone and with others, it accounts for "
                    + $"{Share(only.Total)} of the variance (95% interval {Share(only.TotalLow)} to {Share(only.TotalHigh)}).",
            [var first, .. var rivals] =>
                $"{Format.Parameter(first.Parameter)} seems to matter most for the {what}, but these samples cannot "
                    + $"rank it against {string.Join(" or ", rivals.Select(rival => Format.Symbol(rival.Parameter)))}.",
        };
    }

    private SensitivityIndex[] Ranking(string measure) =>
        [.. Indices.Where(index => index.Measure == measure && index.Total is not null).OrderByDescending(index => index.Total)];

    // Noise that moves all cells alike, as much of it does when they share their draws, adds nothing: hence "at most".
    private static string NoiseNote(double? share) =>
        share switch
        {
            null => "One replica cannot tell how much of the variance is noise.",
            < 0.001 => "The noise of the replicas is under 0.1% of the variance.",
            _ => $"The noise of the replicas is at most about {Format.Number(100 * share, 2)}% of the variance."
                + (share > MuchNoise ? " That inflates the total indices, so add replicas." : ""),
        };

    private static double? SquaredError(CellTable table, Measure measure, int cell) =>
        measure == Measure.CrashProbability
            ? (table[measure.Name, cell], table["replicas", cell]) is ({ } share, > 1 and var replicas)
                ? share * (1 - share) / (replicas - 1)
                : null
            : measure == Measure.CrashRate
                ? (
                    table["crashRate", cell] is > 0
                        ? Math.Pow(
                            (table["crashRateHigh", cell] - table["crashRateLow", cell]).GetValueOrDefault() / (2 * Wilson.Z),
                            2
                        )
                        : 0
                )
                : table[$"{measure.Name}Error", cell] * table[$"{measure.Name}Error", cell];
}
