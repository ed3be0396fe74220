using SupplyChain.Experiments.Fitting;
using static SupplyChain.Experiments.Paper.Readings;

namespace SupplyChain.Experiments.Paper;

/// <summary>The paper's claims on what becomes of fluctuations and crashes as the number of firms grows.</summary>
internal static class LargeEconomyCards
{
    private const int FewestCrashes = 10;

    private static readonly double[] BelowThePapersBoundary = [0.765, 0.77];

    public static PaperCard[] All =>
        [
            new(
                "diversification",
                "Section 6.1",
                "Shocks average out in a resilient economy",
                "Below the boundary, firms absorb their shocks locally, so the relative spread of total output falls as 1/√N.",
                ["diversification"],
                e => Diversification(e[0])
            )
            {
                Topic = "how shocks average out in a resilient economy",
                Figures = e => [Spreads(e[0])],
            },
            new(
                "crash-rates",
                "Appendix B",
                "An infinite economy never crashes below the boundary",
                "Below σ_c = 0.7833, crashes should become ever rarer as the economy grows, and the transition ever sharper. The labour cap is 1.",
                ["crash-rates"],
                e => CrashRates(e[0])
            )
            {
                Topic = Topics.Size,
                View = "?measure=crashRate&log=on",
                Figures = e => [Rates(e[0], "sigma", "firms"), Rates(e[0], "firms", "sigma")],
            },
        ];

    private static Row Cell(Evidence sweep, double firms, double sigma) =>
        sweep.RowsAt("firms", firms).Single(row => row.Number("sigma") == sigma);

    // R is output's spread over productivity's, and that of N independent log-normal shocks is known.
    private static Measurement? Spread(Evidence sweep, double firms, double sigma) =>
        Cell(sweep, firms, sigma).Mean("settledExcessVolatility")?.Map(r => r * Math.Sqrt((Math.Exp(sigma * sigma) - 1) / firms));

    private static IEnumerable<Finding> Diversification(Evidence sweep)
    {
        var (few, many) = (sweep.Axis("firms").Min(), sweep.Axis("firms").Max());
        return from sigma in sweep.Axis("sigma")
               let exponent = Ratio(Spread(sweep, many, sigma), Spread(sweep, few, sigma)) is { Low: > 0 } ratio
                   ? ratio.Map(value => Math.Log(value, many / few))
                   : null
               select Finding.Number(
                   Invariant($"Exponent of the spread from N = {few:#,0} to {many:#,0}, at σ = {sigma}"),
                   -0.50m,
                   exponent
               );
    }

    private static LineFigure Spreads(Evidence sweep)
    {
        var (sizes, sigmas) = (sweep.Axis("firms"), sweep.Axis("sigma"));
        var curves = sigmas.SelectMany(
            (sigma, i) =>
                new ChartSeries[]
                {
                    new(
                        Invariant($"σ = {sigma}"),
                        [.. sizes.Select(firms => Spread(sweep, firms, sigma).At(firms))],
                        SeriesStyle.Points,
                        (ChartColour)i
                    ),
                    new(
                        "1/√N",
                        [
                            .. sizes.Select(firms => new ChartPoint(
                                firms,
                                Spread(sweep, sizes[0], sigma)?.Value * Math.Sqrt(sizes[0] / firms)
                            )),
                        ],
                        SeriesStyle.Dashed,
                        ChartColour.Grey
                    )
                    {
                        InLegend = i == 0,
                    },
                }
        );
        return new(
            "Fluctuations against the number of firms",
            new(Format.Parameter("firms"), Log: true),
            new("Spread of total output over its mean", Log: true),
            [.. curves]
        )
        {
            Caption = "The start-up is left out. Each dashed line is 1/√N through the smallest economy.",
        };
    }

    private static IEnumerable<Finding> CrashRates(Evidence sweep)
    {
        var (few, many) = (sweep.Axis("firms").Min(), sweep.Axis("firms").Max());
        foreach (double sigma in BelowThePapersBoundary)
        {
            Measurement? Rate(double firms) => Cell(sweep, firms, sigma).Mean("crashRate");
            yield return Finding.Claim(
                Invariant($"Crash rate at N = {many:#,0} over that at N = {few:#,0}, at σ = {sigma}"),
                "below ½",
                Ratio(Rate(many), Rate(few)),
                ratio => ratio < 0.5
            ) with
            {
                Note =
                    $"The rate is {Format.Number(Rate(few)?.Value, 2)} a step in the small economy, and {Format.Number(Rate(many)?.Value, 2)} in the large one.",
            };
        }

        // With a rate r ∝ exp(bσ), P = 1 − exp(−rT) has the slope b·ln 2/2 at its midpoint, which falls by ln 2/b as T doubles.
        var steepness = Steepness(sweep, many);
        var width = steepness is null ? null : Ratio(Exact(2 / Math.Log(2)), steepness);
        yield return Finding.Formula(
            Invariant($"Width of the transition that the rates imply at N = {many:#,0}"),
            "w(0)/ℓ²",
            0.18 / Math.Pow(Math.Log(3.75 * many), 2),
            width
        ) with
        {
            Note = steepness is null
                ? "Too few cells have crashes after the burn-in."
                : Invariant(
                    $"On average, the rate doubles when σ rises by {Math.Log(2) / steepness.Value:F4}, so doubling the horizon lowers the midpoint by as much."
                ),
        };
    }

    /// <summary>The slope of the rate's logarithm in σ, between the outermost cells that have enough crashes at a steady rate.</summary>
    private static Measurement? Steepness(Evidence sweep, double firms) =>
        sweep
            .RowsAt("firms", firms)
            .Where(row =>
                row.Number("crashes") - row.Number("earlyCrashes") >= FewestCrashes && row.Text("crashRateTrend") == "steady"
            )
            .OrderBy(row => row.Number("sigma"))
            .ToList()
            is [var low, .., var high]
        && Ratio(high.Mean("crashRate"), low.Mean("crashRate")) is { Value: > 1 } ratio
            ? ratio.Map(value => Math.Log(value) / (high.Number("sigma") - low.Number("sigma")).GetValueOrDefault())
            : null;

    private static LineFigure Rates(Evidence sweep, string along, string curves)
    {
        var cells = sweep.Cells();
        var slice = new Slice(cells.Grid, cells.Grid.Find(along)!, cells.Grid.Find(curves), 0);
        var figure = new SliceFigures(cells, slice, Measure.CrashRate) { LogScale = true }.Curves();
        return figure with
        {
            Title = $"Crash rate against {Format.Symbol(along)}",
            X = figure.X with { Log = along == "firms" },
            Caption =
                along == "firms"
                    ? "If large economies were safe, these curves would keep falling to the right. Cells with no crash are left out."
                    : "The chance of a crash in one step, after the burn-in. Bands are 95% intervals.",
        };
    }
}
