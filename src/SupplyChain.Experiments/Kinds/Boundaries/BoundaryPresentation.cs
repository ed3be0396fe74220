using SupplyChain.Experiments.Statistics;
using SupplyChain.Model.Theory;

namespace SupplyChain.Experiments.Kinds.Boundaries;

public sealed class BoundaryPresentation(BoundaryPlan plan) : GridPresentation(plan)
{
    private const int MostCurves = 8;
    private const string Title = "Critical shock size";

    private static readonly Measure Critical = new(
        "criticalSigma",
        "Critical shock size σ",
        "The σ at which half of the replicas crash."
    );

    private static readonly (string Status, string Label)[] Reasons =
    [
        ("alwaysCrashes", "Crashes without shocks"),
        ("neverCrashes", "Crashes at no σ"),
        ("noStationaryState", "No stationary state"),
    ];

    // Critical σ is compared in a figure of its own, together with that of sweeps.
    protected override IEnumerable<Measure> Measures => [];

    public override async Task<string> HeadlineAsync(IResults results, CancellationToken cancellation) =>
        CriticalSigmas.Headline([.. (await PointsAsync(results, cancellation)).Select(point => point.Crossing)]);

    public override async Task<ResultTable?> TableAsync(IResults results, CancellationToken cancellation) =>
        CriticalSigmas.Table(Grid, await PointsAsync(results, cancellation));

    public override async Task<Findings> FindingsAsync(IResults results, CancellationToken cancellation) =>
        CriticalSigmas.Findings(
            Grid,
            [.. (await PointsAsync(results, cancellation)).Select(point => (point.Point, point.Crossing))]
        );

    public override async Task<IReadOnlyList<Figure>> FiguresAsync(IResults results, CancellationToken cancellation) =>
        [await FigureAsync(results, FigureChoice.Usual, cancellation)];

    // Axes beyond the second are held, and the title says where.
    public override void Check(FigureChoice choice)
    {
        if (Grid.Axes.Count == 0)
            base.Check(choice);
        choice.Check(Grid, [.. Drawable]);
    }

    public override async Task<Figure> FigureAsync(IResults results, FigureChoice choice, CancellationToken cancellation) =>
        MeasureOf(choice) == Critical.Name && Grid.Axes.Count > 0
            ? CriticalSigma(await CellsAsync(results, isComplete: false, cancellation), Slice.For(Grid, choice))
        : Grid.Axes.Count > 0 ? await base.FigureAsync(results, choice, cancellation)
        : Search(
            await plan.ProbesAsync(0, results, cancellation),
            (await results.RowsAsync(cancellation).FirstOrDefaultAsync(cancellation))?.Number(Critical.Name)
        );

    /// <summary>Curves, or a map if they would be too many. A click reports the point's number.</summary>
    public static Figure CriticalSigma(CellTable table, Slice slice)
    {
        int[] points = slice.Cells();
        double?[] Values(string column) => Array.ConvertAll(points, point => table[column, point]);
        bool Explodes(int point) => table.BoundaryAt(point) is { Sigma: not null, SurvivorsExplode: true };
        if (slice.Y is { Values.Count: > MostCurves })
        {
            return slice.Map(Title, Values(Critical.Name), new("Critical σ")) with
            {
                Caption = Cautions.Sentences(Critical.Meaning, points.Any(Explodes) ? Cautions.ExplosionMeaning : null),
                Marks =
                [
                    .. Reasons.Select(reason =>
                        CellMarks.Where(reason.Label, points, point => table.Word("status", point) == reason.Status)
                    ),
                    CellMarks.Where(Cautions.Explosion, points, Explodes),
                ],
                Details = [new("95% interval from", Values("criticalSigmaLow")), new("to", Values("criticalSigmaHigh"))],
            };
        }

        ChartPoint At(int point) => table.CriticalSigma(slice.Grid.ValueOn(slice.X, point), point);
        var measured =
            from line in points.Chunk(slice.X.Values.Count)
            select new ChartSeries("Measured", [.. line.Select(At)], slice.X.Style()).AsOneOf(
                slice.Y,
                slice.Y is null ? 0 : slice.Grid.ValueOn(slice.Y, line[0])
            );
        return new LineFigure(Title, slice.X.ToChartAxis(), new(Critical.Label), [.. measured, .. Theory(slice)])
        {
            HeldAt = slice.HeldAt,
            Caption = "The σ at which half of the replicas crash, with its 95% interval.",
        }.MarkExplosions(points.Where(Explodes).Select(At));
    }

    /// <summary>The probes of one search.</summary>
    public LineFigure Search(IEnumerable<CrashCount> probes, double? critical)
    {
        static ChartPoint WithInterval(CrashCount probe)
        {
            var (low, high) = Wilson.Interval(probe.Crashes, probe.Replicas);
            return new(probe.Sigma, probe.Probability, low, high);
        }

        // The probes with fewer replicas only led to the crossing, and lie far from it. Where there is none, they are the evidence.
        var series =
            from probe in probes
            where probe.Replicas == plan.Replicas || critical is null
            group probe by probe.Replicas into alike
            select new ChartSeries(Format.Count(alike.Key, "replica"), [.. alike.Select(WithInterval)], SeriesStyle.Points);
        return new(
            "Crash probability where the search looked",
            new(Format.Parameter("sigma")),
            Measure.CrashProbability.Axis(),
            [.. series]
        )
        {
            Markers = critical is { } sigma ? [ChartMarker.AtX(sigma, "critical σ")] : [],
            Caption =
                $"The result rests on the probes with all {Format.Count(plan.Replicas, "replica")}. Bars are 95% Wilson intervals.",
        };
    }

    private async Task<(int Point, Crossing Crossing, string? Status)[]> PointsAsync(
        IResults results,
        CancellationToken cancellation
    )
    {
        var table = await CellsAsync(results, isComplete: false, cancellation);
        return
        [
            .. Enumerable
                .Range(0, Grid.Count)
                .Where(table.Has)
                .Select(point => (point, table.BoundaryAt(point), table.Word("status", point))),
        ];
    }

    private static IEnumerable<ChartSeries> Theory(Slice slice)
    {
        if (
            slice.X is { Words: not null } or { Name: "commonShare" }
            || slice.Grid[slice.Anchor] is not { Model: ModelKind.Perishable, Rationing: Rationing.Proportional, CommonShare: 0 }
        )
            yield break;
        yield return new(
            slice.Y is null ? "Theory, for large N and K" : $"Theory at {slice.Grid.Describe(slice.Anchor, [slice.Y])}",
            [
                .. slice
                    .Grid.Along(slice.X, slice.Anchor)
                    .Select(at => new ChartPoint(at.Value, PerishableTheory.CriticalSigma(slice.Grid[at.Cell]))),
            ],
            SeriesStyle.Dashed,
            ChartColour.Red
        );
    }
}
