using SupplyChain.Experiments.Fitting;
using SupplyChain.Model.Theory;
using static SupplyChain.Experiments.Paper.Readings;

namespace SupplyChain.Experiments.Paper;

internal static class InventoryCards
{
    public static PaperCard[] All =>
        [
            new(
                "stationary-state",
                "Figure 1",
                "The flows through a firm",
                "The figure draws a firm with two suppliers and its update rules. Without shocks, those rules hold it in the stationary state.",
                ["stationary"],
                e => StationaryState(e[0])
            )
            {
                Topic = Topics.Rest,
                Figures = e => [CardFigures.Flows(e[0])],
            },
            new(
                "stability",
                "Figure 2",
                "Stable, oscillating and unstable economies",
                "Without shocks the economy is stable for κ_min < κ < min(κ*, κ⁺). It can oscillate between κ⁺ and κ⁻, the more so the faster it learns.",
                ["stability"],
                e => Stability(e[0])
            )
            {
                Topic = Topics.Stability,
                Figures = e => CardFigures.Stability(e[0]),
            },
            new(
                "phase-diagram",
                "Figure 3a",
                "The boundary between resilient and fragile",
                "Crashes become certain beyond a sharp line σ_c(κ), which rises with the buffer. The labour cap is 1.",
                ["phase-diagram"],
                e => PhaseDiagram(e[0])
            )
            {
                Topic = Topics.Boundary,
                Figures = e => [CardFigures.PhaseDiagram(e[0], ChartMarker.AtY(2.6, "κ = 2.6", ChartColour.Green))],
            },
            new(
                "largest-shock",
                "Figure 3a",
                "No buffer helps beyond σ ≈ 1",
                "The boundary stops rising at σ_max ≈ 1: larger shocks crash the economy whatever its inventories.",
                ["phase-diagram"],
                e => LargestShock(e[0])
            )
            {
                Topic = Topics.Boundary,
                Figures = e => [CardFigures.PhaseDiagram(e[0], ChartMarker.AtX(1, "The paper's σₘₐₓ", ChartColour.Red))],
            },
            new(
                "volatility-tight-labour",
                "Figure 3b",
                "Excess volatility with a labour cap of 1",
                "R diverges as 1/√(σ_c − σ) on the way to σ_c ≈ 0.8.",
                ["volatility"],
                e => Divergence(e[0], labour: 1, exponent: -0.5m)
            )
            {
                View = "?labour=1",
                Topic = Topics.Fluctuations,
                Figures = e => CardFigures.Divergence(CardFigures.Line(e[0], "labour", 1), -0.5),
            },
            new(
                "volatility",
                "Figure 6b",
                "The critical σ and excess volatility",
                "At the default parameters with a labour cap of 6, σ_c ≈ 0.8 and R grows as (σ_c − σ)^−0.54.",
                ["volatility"],
                e => Divergence(e[0], labour: 6, exponent: -0.54m)
            )
            {
                View = "?labour=6",
                Topic = Topics.Fluctuations,
                Figures = e => CardFigures.Divergence(CardFigures.Line(e[0], "labour", 6), -0.54),
            },
            new(
                "start-up",
                "Not in the paper",
                "What the start-up transient does",
                "The paper gives no starting state and no burn-in, as if neither mattered. Here shocks are switched on at once, or over 300 steps.",
                ["transient"],
                e => Transient(e[0])
            )
            {
                IsPapersClaim = false,
                Figures = e =>
                    [CardFigures.Curves(e[0], Measure.CrashProbability), CardFigures.Line(e[0], "rampSteps", 0)?.Growth()],
            },
            new(
                "skewness",
                "Introduction",
                "Output is negatively skewed near the boundary",
                "Large cascades pull output down far more often than anything pushes it up.",
                ["volatility", "perishable-volatility"],
                e => Skewness(e[0], e[1])
            )
            {
                Topic = Topics.Fluctuations,
                Figures = e =>
                    [
                        CardFigures.Curves(e[0], Measure.Find("skewness")) with
                        {
                            Title = "Skewness with inventories",
                        },
                        CardFigures.Curves(e[1], Measure.Find("skewness")) with
                        {
                            Title = "Skewness in the perishable model",
                        },
                    ],
            },
        ];

    private static IEnumerable<Finding> StationaryState(Evidence run)
    {
        var p = run.Plan.Request.Parameters;
        double[] outputs = [.. run.Rows.Select(row => row.Number("output")!.Value / p.Firms)];
        yield return Finding.Formula(
            "Output of a firm, and its range over the run",
            "zc/(z − K(1+κψ))",
            InventoryTheory.StationaryState(p)!.Value.Output,
            new(outputs[^1], outputs.Min(), outputs.Max())
        );
    }

    private static IEnumerable<Finding> Stability(Evidence map)
    {
        var cells = map
            .Rows.Select(row => (Economy: map.Plan.Request.Grid[(int)row.Index], Regime: row.Text("regime")))
            .Where(cell =>
                cell.Economy.Kappa > InventoryTheory.KappaMin(cell.Economy)
                && cell.Economy.Kappa < InventoryTheory.KappaStar(cell.Economy)
            )
            .ToList();

        double[] omegas = [.. map.Axis("omega").Order()];
        foreach (double omega in omegas)
        {
            var inside = cells.FindAll(cell =>
                cell.Economy.Omega == omega && cell.Economy.Kappa < InventoryTheory.KappaPlus(cell.Economy)
            );
            yield return Finding.Claim(
                Invariant($"Share of that region that is stable, ω = {omega}"),
                "all of it",
                Exact(inside.Average(cell => cell.Regime == "stable" ? 1.0 : 0)),
                share => share == 1
            );
        }

        double Oscillating(double omega) =>
            cells
                .Where(cell =>
                    cell.Economy.Omega == omega
                    && cell.Economy.Kappa >= InventoryTheory.KappaPlus(cell.Economy)
                    && cell.Economy.Kappa <= InventoryTheory.KappaMinus(cell.Economy)
                )
                .Select(cell => cell.Regime == "oscillating" ? 1.0 : 0)
                .DefaultIfEmpty()
                .Average();
        var rise = Finding.Claim(
            Invariant($"Rise in the oscillating share of κ⁺ to κ⁻, from ω = {omegas[0]} to {omegas[^1]}"),
            "above 0",
            Exact(Oscillating(omegas[^1]) - Oscillating(omegas[0])),
            change => change > 0
        );
        var shares = omegas.Select(omega => Invariant($"{Oscillating(omega):F2} at ω = {omega}"));
        yield return rise with
        {
            Note = string.Join(", ", shares) + ".",
        };
    }

    private static IEnumerable<Finding> PhaseDiagram(Evidence sweep)
    {
        // The thinnest buffers crash at every σ of the grid.
        double thin = sweep
                .Axis("kappa")
                .Order()
                .FirstOrDefault(kappa => sweep.CriticalSigma("kappa", kappa) is not null, sweep.Axis("kappa").Min()),
            thick = sweep.Axis("kappa").Max();
        yield return Finding.Claim(
            Invariant($"Rise of σ_c from κ = {thin} to {thick}"),
            "above 0",
            Difference(sweep.CriticalSigma("kappa", thick), sweep.CriticalSigma("kappa", thin)),
            rise => rise > 0
        );
        yield return Finding.Number("σ_c at κ = 2.6", 0.8m, sweep.CriticalSigma("kappa", 2.6));
    }

    private static IEnumerable<Finding> LargestShock(Evidence sweep)
    {
        var (kappa, sigma) = HighestBoundary(sweep);
        yield return CrashesBeyond(sweep, 1);
        yield return Finding.Number("Largest σ_c at any buffer", 1.0m, sigma) with
        {
            Note = Invariant($"Reached at κ = {kappa}."),
        };
    }

    private static IEnumerable<Finding> Divergence(Evidence sweep, double labour, decimal exponent)
    {
        var fits = sweep.Volatility("labour", labour);
        yield return Finding.Number("σ_c", 0.8m, sweep.CriticalSigma("labour", labour));
        yield return Exponent("Exponent of whole-run R", exponent, fits?.ExcessVolatility);
        yield return Exponent("Exponent of settled R", exponent, fits?.SettledExcessVolatility);
    }

    private static IEnumerable<Finding> Transient(Evidence sweep)
    {
        var (sudden, gentle) = (
            sweep.CriticalSigma("rampSteps", 0),
            sweep.CriticalSigma("rampSteps", sweep.Axis("rampSteps").Max())
        );
        yield return Finding.Claim(
            "Shift of σ_c when shocks are ramped in",
            "taken to be small: under 0.05",
            Difference(gentle, sudden),
            shift => Math.Abs(shift) < 0.05
        ) with
        {
            Note = Invariant($"σ_c is {sudden?.Value:F3} without the ramp and {gentle?.Value:F3} with it."),
        };

        Row? near = EdgeOfFit(sweep.RowsAt("rampSteps", 0), sweep.Volatility("rampSteps", 0), near: true);
        var (whole, settled) = (near?.Mean("excessVolatility"), near?.Mean("settledExcessVolatility"));
        yield return Finding.Claim(
            "Whole-run R over settled R near the boundary",
            "taken to be alike: under 1.1",
            Ratio(whole, settled),
            ratio => ratio < 1.1
        ) with
        {
            Note = Invariant(
                $"At σ = {near?.Number("sigma")} without the ramp, R is {whole?.Value:F2} over the whole run and {settled?.Value:F2} once settled."
            ),
        };
    }

    private static IEnumerable<Finding> Skewness(Evidence inventory, Evidence perishable)
    {
        static Finding At(string economy, Row? row) =>
            Finding.Claim($"Skewness, {economy}", "below 0", row?.Mean("skewness"), skewness => skewness < 0) with
            {
                Note = Invariant($"At σ = {row?.Number("sigma")}."),
            };

        foreach (double labour in inventory.Axis("labour"))
            yield return At(
                Invariant($"labour cap of {labour}"),
                EdgeOfFit(inventory.RowsAt("labour", labour), inventory.Volatility("labour", labour), near: true)
            );
        yield return At("perishable model", EdgeOfFit(perishable.Rows, perishable.Volatility(), near: true));
    }
}
