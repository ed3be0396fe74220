using SupplyChain.Experiments.Fitting;
using SupplyChain.Model.Theory;
using static SupplyChain.Experiments.Paper.Readings;

namespace SupplyChain.Experiments.Paper;

internal static class PerishableCards
{
    private const decimal PapersCriticalSigma = 0.27m;

    private static readonly double[] Buffers = [2, 4, 8];

    public static PaperCard[] All =>
        [
            new(
                "perishable-phase-diagram",
                "Figure 4a",
                "The perishable model's boundary",
                "When stocks last one step, the boundary follows ln ϰ/(2√ln K) with nothing fitted, and ends at σ_max.",
                ["perishable-phase-diagram"],
                e => PhaseDiagram(e[0])
            )
            {
                Topic = Topics.Boundary,
                Figures = e => [CardFigures.PhaseDiagram(e[0])],
            },
            new(
                "perishable-volatility",
                "Figure 4b",
                "Excess volatility in the perishable model",
                "At ϰ = 2, σ_c ≈ 0.27 and R grows as (σ_c − σ)^−1.95.",
                ["perishable-volatility"],
                e => Divergence(e[0])
            )
            {
                Topic = Topics.Fluctuations,
                Figures = e => CardFigures.Divergence(CardFigures.Line(e[0]), -1.95),
            },
            new(
                "comovement",
                "Section 6.1",
                "Single firms, comovement and crash time",
                "A single firm's spread diverges as 1/(σ_c − σ), and firms move together more and more. Beyond the boundary, a crash takes σ_c/(σ − σ_c) steps to begin.",
                ["perishable-volatility"],
                e => Firms(e[0])
            )
            {
                Topic = Topics.Fluctuations,
                Figures = e =>
                    CardFigures.Line(e[0]) is { } line ? [line.FirmSpread(), line.Comovement(), line.CrashTimes()] : [],
            },
            new(
                "rare-events",
                "Figure 7",
                "Crashes driven by rare events",
                "Single large shocks would wear the economy down only at a σ beyond the main boundary, so they can be neglected.",
                ["perishable-phase-diagram"],
                e => Rare(e[0])
            )
            {
                Topic = Topics.Boundary,
                Figures = e => [CardFigures.RareEventBoundary(e[0])],
            },
        ];

    private static IEnumerable<Finding> PhaseDiagram(Evidence sweep)
    {
        var p = sweep.Plan.Request.Parameters;
        foreach (double kappa in Buffers)
        {
            yield return Finding.Formula(
                Invariant($"σ_c at ϰ = {kappa}"),
                "ln ϰ/(2√ln K)",
                PerishableTheory.SquareRootLaw(p with { Kappa = kappa }),
                sweep.CriticalSigma("kappa", kappa)
            );
        }
        yield return Finding.Formula(
            "Largest σ that any buffer withstands",
            "σ_max",
            PerishableTheory.MaxSigma(p),
            LargestSafeSigma(sweep)
        );
    }

    private static IEnumerable<Finding> Divergence(Evidence sweep)
    {
        yield return Finding.Number("σ_c", PapersCriticalSigma, sweep.CriticalSigma());
        yield return Finding.Formula(
            "σ_c against the theory",
            "ln ϰ/(2√ln K)",
            PerishableTheory.SquareRootLaw(sweep.Plan.Request.Parameters),
            sweep.CriticalSigma()
        );
        var law = sweep.Volatility()?.ExcessVolatility;
        var exponent = Exponent("Exponent of whole-run R", -1.95m, law);

        // The exponent is sensitive to σ_c, so a reader should see how much of any difference is due to that.
        var withPapers = LeastSquares.Line(
            from row in sweep.Rows
            let sigma = row.Number("sigma")!.Value
            where sigma >= law?.FromSigma && sigma <= law?.ToSigma
            select (Math.Log((double)PapersCriticalSigma - sigma), Math.Log(row.Number("excessVolatility") ?? double.NaN))
        );
        yield return withPapers is { Slope: var slope }
            ? exponent with
            {
                Note = exponent.Note + Invariant($" With the paper's σ_c, the same cells give −{-slope:F2}."),
            }
            : exponent;
        yield return Exponent("Exponent of settled R", -1.95m, sweep.Volatility()?.SettledExcessVolatility);
    }

    private static IEnumerable<Finding> Firms(Evidence sweep)
    {
        var fits = sweep.Volatility();
        var (near, far) = (EdgeOfFit(sweep.Rows, fits, near: true), EdgeOfFit(sweep.Rows, fits, near: false));
        yield return Exponent("Exponent of a single firm's spread", -1.0m, fits?.FirmSpread);
        yield return Finding.Claim(
            Invariant($"Growth of comovement from σ = {far?.Number("sigma")} to {near?.Number("sigma")}"),
            "above 1",
            Ratio(near?.Mean("comovement"), far?.Mean("comovement")),
            growth => growth > 1
        );
        yield return Finding.Claim("Slope of crash time against σ_c/(σ − σ_c)", "above 0", fits?.CrashTime?.Slope, slope =>
            slope > 0
        ) with
        {
            Note =
                "The paper counts steps until targets begin to fall, and the simulation until every firm has stopped, so the slope need not be 1.",
        };
    }

    private static IEnumerable<Finding> Rare(Evidence sweep)
    {
        foreach (double kappa in Buffers)
        {
            var p = sweep.Plan.Request.Parameters with { Kappa = kappa };
            double? rare = RareEvents.CriticalSigma(p);
            yield return Finding.Claim(
                Invariant($"Measured σ_c at ϰ = {kappa}"),
                Invariant($"below the rare-event boundary, {rare:F3}"),
                sweep.CriticalSigma("kappa", kappa),
                sigma => sigma < rare
            ) with
            {
                Note = Invariant($"The main boundary is at {PerishableTheory.SquareRootLaw(p):F3}."),
            };
        }
    }
}
