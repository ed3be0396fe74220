using SupplyChain.Experiments.Fitting;
using static SupplyChain.Experiments.Paper.Measuring;

namespace SupplyChain.Experiments.Paper;

/// <summary>The paper's claims on what becomes of fluctuations and crashes as the number of firms grows.</summary>
internal static class LargeEconomyCards
{
    private const int FewestCrashes = 10;
    private const double Seldom = 0.1;

    private static readonly double[] BelowThePapersBoundary = [0.765, 0.77];

    public static PaperCard[] All =>
        [
            new("diversification", "Section 6.1", "Shocks average out in a resilient economy", Topics.Averaging)
            {
                Claim =
                    "Below the boundary, firms absorb their shocks locally, so the relative spread of total output falls as 1/√N.",
                Measure = e => Diversification(e[0]),
                Figures = e => [Spreads(e[0])],
            },
            new("crash-rates", "Appendix B", "An infinite economy never crashes below the boundary", Topics.Size)
            {
                Claim =
                    "Below σ_c = 0.7833, crashes should become ever rarer as the economy grows, and the transition ever sharper.",
                Readings = Reading.OfLabour,
                Measure = e => CrashRates(e[0]),
                View = "?measure=crashRate&log=on",
                Figures = e => [Rates(e[0], "sigma", "firms"), Rates(e[0], "firms", "sigma")],
            },
            new("gentle-start", "Not in the paper", "Crash rates after a gentle start", Topic: null)
            {
                Claim =
                    "The paper's σ_c = 0.7833 should part large economies that last from those that crash. Here shocks grow over 300 steps, so that no jolt at the start can decide it.",
                Readings = Reading.OfLabour,
                View = "?measure=crashRate&log=on",
                Measure = e => GentleStart(e[0]),
                Figures = e => [CardFigures.Curves(e[0], "crashProbability"), Rates(e[0], "sigma", "firms")],
            },
        ];

    private static (double Few, double Many) Sizes(Evidence sweep) => (sweep.Axis("firms").Min(), sweep.Axis("firms").Max());

    private static Row Cell(Evidence sweep, double firms, double sigma) =>
        sweep.At("firms", firms).At("sigma", sigma).Rows.Single();

    // R is output's spread over productivity's, and that of N independent log-normal shocks is known.
    private static Measurement? Spread(Evidence sweep, double firms, double sigma) =>
        Cell(sweep, firms, sigma).Mean("settledExcessVolatility")?.Map(r => r * Math.Sqrt((Math.Exp(sigma * sigma) - 1) / firms));

    private static IEnumerable<Finding> Diversification(Evidence sweep)
    {
        var (few, many) = Sizes(sweep);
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
        IEnumerable<ChartSeries> Curves(double sigma, int i)
        {
            double? first = Spread(sweep, sizes[0], sigma)?.Value;
            ChartPoint[] measured = [.. sizes.Select(firms => Spread(sweep, firms, sigma).At(firms))],
                law = [.. sizes.Select(firms => new ChartPoint(firms, first * Math.Sqrt(sizes[0] / firms)))];
            yield return new(Invariant($"σ = {sigma}"), measured, SeriesStyle.Points, (ChartColour)i);
            yield return new("1/√N", law, SeriesStyle.Dashed, ChartColour.Grey) { InLegend = i == 0 };
        }
        return new(
            "Fluctuations against the number of firms",
            new(Format.Parameter("firms"), Log: true),
            new("Spread of total output over its mean", Log: true),
            [.. sigmas.SelectMany(Curves)]
        )
        {
            Caption = "The start-up is left out. Each dashed line is 1/√N through the smallest economy.",
        };
    }

    private static bool HasRate(Row cell) => cell.Number("crashes") - cell.Number("earlyCrashes") >= FewestCrashes;

    private static Finding Crashes(Evidence sweep, double sigma, Func<string, double, Measurement?, Finding> test, double bound)
    {
        double firms = Sizes(sweep).Many;
        var cell = Cell(sweep, firms, sigma);
        return test(Invariant($"Crash probability at N = {firms:#,0}, σ = {sigma}"), bound, cell.Mean("crashProbability"))
            .Noting(Invariant($"Crashes in the burn-in: {cell.Number("earlyCrashes")} of {cell.Number("crashes")}."));
    }

    private static Finding Rarer(Evidence sweep, double sigma, string where)
    {
        var (few, many) = Sizes(sweep);
        var (small, large) = (Cell(sweep, few, sigma).Mean("crashRate"), Cell(sweep, many, sigma).Mean("crashRate"));
        string InWords(Measurement? rate) =>
            rate?.Value == 0 ? $"under {Format.Number(rate.High, 2)}" : Format.Number(rate?.Value, 2);
        return Finding
            .Below(Invariant($"Crash rate at N = {many:#,0} over that at N = {few:#,0}, {where}"), 0.5, Ratio(large, small))
            .Noting(
                Invariant(
                    $"At σ = {sigma} it is {InWords(small)} a step in the small economy, and {InWords(large)} in the large one."
                )
            );
    }

    private static IEnumerable<Finding> GentleStart(Evidence sweep)
    {
        yield return Crashes(sweep, 0.78, Finding.Below, Seldom);
        yield return Crashes(sweep, 0.8, Finding.Above, 0.5);
        foreach (double sigma in sweep.Axis("sigma").Where(sigma => sweep.At("sigma", sigma).Rows.All(HasRate)).Take(1))
            yield return Rarer(sweep, sigma, "at the least σ with ten late crashes at every size");
    }

    private static IEnumerable<Finding> CrashRates(Evidence sweep)
    {
        foreach (double sigma in BelowThePapersBoundary)
            yield return Rarer(sweep, sigma, Invariant($"at σ = {sigma}"));

        // With a rate r ∝ exp(bσ), P = 1 − exp(−rT) has the slope b·ln 2/2 at its midpoint, which falls by ln 2/b as T doubles.
        double many = Sizes(sweep).Many;
        var steepness = Steepness(sweep.At("firms", many));
        string quantity = Invariant($"Width of the transition that the rates imply at N = {many:#,0}"),
            note = Math.Log(2) / steepness?.Value is { } rise
                ? Invariant(
                    $"On average, the rate doubles when σ rises by {rise:F4}, so doubling the horizon lowers the midpoint by as much."
                )
                : "Too few cells have crashes after the burn-in.";
        var width = Ratio(Exact(2 / Math.Log(2)), steepness);
        yield return Finding.Formula(quantity, "w(0)/ℓ²", ScalingCards.PapersWidth(many), width).Noting(note);
        yield return Crashes(sweep, BelowThePapersBoundary[^1], Finding.Below, Seldom);
    }

    /// <summary>The slope of the rate's logarithm in σ, between the outermost cells that have enough crashes at a steady rate.</summary>
    private static Measurement? Steepness(Evidence line) =>
        line
            .Rows.Where(row => HasRate(row) && row.Text("crashRateTrend") == "steady")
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
                !sweep.Rows.Any(row => row.Number("crashRate") > 0)
                    ? "No economy crashed after the burn-in, so there is no rate to draw."
                : along == "firms"
                    ? "If large economies were safe, these curves would keep falling to the right. Cells with no crash are left out."
                : "The chance of a crash in one step, after the burn-in. Bands are 95% intervals.",
        };
    }
}
