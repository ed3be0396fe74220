using SupplyChain.Experiments.Fitting;
using SupplyChain.Experiments.Statistics;

namespace SupplyChain.Experiments.Kinds.Scalings;

/// <summary>The transition at one size and horizon.</summary>
/// <param name="Midpoint">σ_m, where the crash probability is ½.</param>
/// <param name="Width">W, the inverse of the crash probability's slope there.</param>
/// <param name="CrashTimeVariance">χ there.</param>
public sealed record ScalingPoint(
    int Firms,
    int Steps,
    CrossingStatus Status,
    Measurement? Midpoint,
    Measurement? Width,
    Measurement? CrashTimeVariance
)
{
    /// <summary>T/N^ν.</summary>
    public double? V { get; init; }

    /// <summary>s(v) = ℓ²(σ_m − σ_c).</summary>
    public Measurement? S { get; init; }

    /// <summary>w(v) = ℓ²W.</summary>
    public Measurement? W { get; init; }

    public IReadOnlyList<CollapsedCell> Collapse { get; init; } = [];
}

/// <param name="ScaledSigma">(σ − σ_m)/W.</param>
/// <param name="ScaledVariance">χ/T^g.</param>
public sealed record CollapsedCell(double Sigma, double ScaledSigma, double? CrashProbability, double? ScaledVariance);

/// <summary>The fitted s and w at one v.</summary>
public sealed record ScalingFunctions(double? V, double? S, double? W);

public sealed record ScalingAnalysis(
    IReadOnlyList<ScalingPoint> Transitions,
    ScalingFit Fit,
    IReadOnlyList<ScalingFunctions> Functions
)
{
    // Bounds the memory and the time of an analysis; the rows use every replica regardless.
    private const int MaxReplicasInAll = 1_000_000;

    public static async Task<ScalingAnalysis> OfAsync(
        ScalingPlan plan,
        IResults results,
        CancellationToken cancellation = default
    )
    {
        var grid = plan.Request.Grid;
        var rows = await results
            .RowsAsync(cancellation)
            .ToLookupAsync(row => (int)(row.Index / ScalingPlan.RowsPerPoint), null, cancellation);
        int replicas = Math.Min(plan.Replicas, MaxReplicasInAll / (grid.Count * ScalingPlan.RowsPerPoint));
        int[][] draws = Resampling.Draw(replicas);

        var points = new List<ScalingPoint>();
        var found = new List<(Transition Transition, Transition?[] Resamples)>();
        for (int point = 0; point < grid.Count; point++)
        {
            var economy = grid[point];
            double[] sigmas = [.. rows[point].Select(row => row.Number("sigma") ?? 0)];
            var stored = await results.ReplicasAsync(
                [.. sigmas.Select(sigma => economy with { Sigma = sigma })],
                replicas,
                false,
                cancellation
            );
            var line = new SigmaLine(
                sigmas
                    .Zip(stored, (sigma, cell) => (sigma, (IReadOnlyList<ReplicaResult>)cell))
                    .Where(cell => cell.Item2.Count == replicas)
            );
            if (TransitionFit.Of(line, line.Everyone, economy.Firms, economy.Steps) is not { } transition)
            {
                points.Add(new(economy.Firms, economy.Steps, WhyMissing(line), null, null, null));
                continue;
            }

            Transition?[] resamples = [.. draws.Select(picks => TransitionFit.Of(line, picks, economy.Firms, economy.Steps))];
            Measurement Figure(Func<Transition, double> read) =>
                Measurement.OfRefits(
                    read(transition),
                    resamples.Select(resample => resample is { } one ? read(one) : (double?)null)
                );
            found.Add((transition, resamples));
            points.Add(
                new(
                    economy.Firms,
                    economy.Steps,
                    CrossingStatus.Found,
                    Figure(t => t.Midpoint),
                    Figure(t => t.Width),
                    Figure(t => t.Variance)
                )
            );
        }

        var fit = ScalingFit.Of(
            [.. found.Select(entry => entry.Transition)],
            [
                .. draws.Select(
                    (_, draw) =>
                        found.All(entry => entry.Resamples[draw] is not null)
                            ? found.Select(entry => entry.Resamples[draw]!.Value).ToArray()
                            : null
                ),
            ]
        );
        List<ScalingPoint> scaled = [.. points.Select((point, number) => Scaled(point, rows[number], fit))];
        return new(scaled, fit, FunctionsOver(scaled, fit.Form));
    }

    private static CrossingStatus WhyMissing(SigmaLine line) =>
        line.Sigmas.Length == 0 ? CrossingStatus.NoCells
        : line.CrashShare(0, line.Everyone) >= 0.5 ? CrossingStatus.BelowRange
        : line.Cells.All(cell => line.CrashShare(cell, line.Everyone) < 0.5) ? CrossingStatus.AboveRange
        : CrossingStatus.Unresolved;

    private static ScalingPoint Scaled(ScalingPoint point, IEnumerable<Row> rows, ScalingFit fit)
    {
        if (point is not { Midpoint: { } midpoint, Width: { } width })
            return point;
        point = point with
        {
            Collapse =
            [
                .. from row in rows
                let sigma = row.Number("sigma") ?? 0
                select new CollapsedCell(
                    sigma,
                    (sigma - midpoint.Value) / width.Value,
                    row.Number("crashProbability"),
                    fit.G.Value is { } g ? row.Number("crashTimeVariance") / Math.Pow(point.Steps, g) : null
                ),
            ],
        };
        if (fit.Form is not { } form)
            return point;

        double squared = Math.Pow(form.LogSize(point.Firms), 2);
        return point with
        {
            V = form.V(point.Firms, point.Steps),
            S = midpoint.Map(sigma => squared * (sigma - form.CriticalSigma)),
            W = width.Map(value => squared * value),
        };
    }

    private static List<ScalingFunctions> FunctionsOver(List<ScalingPoint> points, ScalingForm? form)
    {
        if (form is null)
            return [];
        double[] logs = [.. points.Select(point => point.V).OfType<double>().Select(Math.Log10)];
        return
        [
            .. MathNet.Numerics.Generate.LogSpacedMap(40, logs.Min(), logs.Max(), v => new ScalingFunctions(
                v,
                form.ShiftAt(v),
                form.WidthAt(v)
            )),
        ];
    }
}
