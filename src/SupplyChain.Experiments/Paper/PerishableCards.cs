using SupplyChain.Experiments.Fitting;
using SupplyChain.Model.Theory;
using static SupplyChain.Experiments.Paper.Measuring;

namespace SupplyChain.Experiments.Paper;

internal static class PerishableCards
{
    private const decimal PapersCriticalSigma = 0.27m;

    private static readonly double[] Buffers = [2, 4, 8];

    public static PaperCard[] All =>
        [
            new("perishable-phase-diagram", "Figure 4a", "The perishable model's boundary", Topics.Boundary)
            {
                Claim = "When stocks last one step, the boundary follows ln ϰ/(2√ln K) with nothing fitted, and ends at σ_max.",
                Measure = e => PhaseDiagram(e[0]),
                Figures = e => [CardFigures.PhaseDiagram(e[0])],
            },
            new("perishable-volatility", "Figure 4b", "Excess volatility in the perishable model", Topics.Fluctuations)
            {
                Claim = "At ϰ = 2, σ_c ≈ 0.27 and R grows as (σ_c − σ)^−1.95.",
                Measure = e => Divergence(e[0]),
                Figures = e => CardFigures.Divergence(e[0], -1.95),
            },
            new("comovement", "Section 6.1", "Single firms, comovement and crash time", Topics.Fluctuations)
            {
                Claim =
                    "A single firm's spread diverges as 1/(σ_c − σ), and firms move together more and more. Beyond the boundary, a crash takes σ_c/(σ − σ_c) steps to begin.",
                Presets = ["perishable-volatility"],
                Measure = e => Firms(e[0]),
                Figures = e =>
                    CardFigures.Line(e[0]) is { } line ? [line.FirmSpread(), line.Comovement(), line.CrashTimes()] : [],
            },
            new("rare-events", "Figure 7", "Crashes driven by rare events", Topics.Boundary)
            {
                Claim =
                    "Single large shocks would wear the economy down only at a σ beyond the main boundary, so they can be neglected.",
                Presets = ["perishable-phase-diagram"],
                Measure = e => Rare(e[0]),
                Figures = e => [CardFigures.RareEventBoundary(e[0])],
            },
        ];

    private static IEnumerable<Finding> PhaseDiagram(Evidence sweep)
    {
        foreach (double kappa in Buffers)
            yield return AgainstTheory(
                Invariant($"σ_c at ϰ = {kappa}"),
                sweep.Economy with
                {
                    Kappa = kappa,
                },
                sweep.At("kappa", kappa)
            );
        double most = PerishableTheory.MaxSigma(sweep.Economy);
        yield return Finding.Formula("Largest σ that any buffer withstands", "σ_max", most, LargestSafeSigma(sweep));
    }

    /// <summary>Where the last buffer stops being safe, be it by crashes or by the loss of its stationary state.</summary>
    private static Measurement? LargestSafeSigma(Evidence sweep)
    {
        double? Last(string probability) =>
            sweep.Rows.Where(row => row.Number(probability) < 0.5).Max(row => row.Number("sigma"));
        double? After(double? sigma) => sweep.Axis("sigma").Where(value => value > sigma).Min(value => (double?)value);
        return (Last("crashProbability") + After(Last("crashProbability"))) / 2 is { } edge
            ? new(edge, Last("crashProbabilityHigh"), After(Last("crashProbabilityLow")))
            : null;
    }

    private static IEnumerable<Finding> Divergence(Evidence sweep)
    {
        yield return Finding.Number("σ_c", PapersCriticalSigma, sweep.CriticalSigma);
        yield return AgainstTheory("σ_c against the theory", sweep.Economy, sweep);
        var law = sweep.Volatility?.ExcessVolatility;
        var exponent = Exponent("Exponent of whole-run R", -1.95m, law);

        // The exponent is sensitive to σ_c, so a reader should see how much of any difference is due to that.
        var withPapers = LeastSquares.Line(
            from row in sweep.Rows
            let sigma = row.Number("sigma")!.Value
            where sigma >= law?.FromSigma && sigma <= law?.ToSigma
            select (Math.Log((double)PapersCriticalSigma - sigma), Math.Log(row.Number("excessVolatility") ?? double.NaN))
        );
        yield return withPapers is { Slope: var slope }
            ? exponent.Noting(exponent.Note + Invariant($" With the paper's σ_c, the same cells give −{-slope:F2}."))
            : exponent;
        yield return Exponent("Exponent of settled R", -1.95m, sweep.Volatility?.SettledExcessVolatility);
    }

    private static IEnumerable<Finding> Firms(Evidence sweep)
    {
        var (near, far) = (EdgeOfFit(sweep, near: true), EdgeOfFit(sweep, near: false));
        var growth = Ratio(near?.Mean("comovement"), far?.Mean("comovement"));
        yield return Exponent("Exponent of a single firm's spread", -1.0m, sweep.Volatility?.FirmSpread);
        yield return Finding.Above(
            Invariant($"Growth of comovement from σ = {far?.Number("sigma")} to {near?.Number("sigma")}"),
            1,
            growth
        );
        yield return Finding
            .Above("Slope of crash time against σ_c/(σ − σ_c)", 0, sweep.Volatility?.CrashTime?.Slope)
            .Noting(
                "The paper counts steps until targets begin to fall, and the simulation until every firm has stopped, so the slope need not be 1."
            );
    }

    private static IEnumerable<Finding> Rare(Evidence sweep) =>
        from kappa in Buffers
        let economy = sweep.Economy with
        {
            Kappa = kappa,
        }
        let rare = RareEvents.CriticalSigma(economy)
        let bound = Invariant($"below the rare-event boundary, {rare:F3}")
        select Finding
            .Claim(Invariant($"Measured σ_c at ϰ = {kappa}"), bound, sweep.At("kappa", kappa).CriticalSigma, sigma =>
                sigma < rare
            )
            .Noting(Invariant($"The main boundary is at {PerishableTheory.SquareRootLaw(economy):F3}."));
}
