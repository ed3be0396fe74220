using SupplyChain.Experiments.Fitting;
using SupplyChain.Model.Theory;
using static SupplyChain.Experiments.Paper.Measuring;

namespace SupplyChain.Experiments.Paper;

internal static class InventoryCards
{
    public static PaperCard[] All =>
        [
            new("stationary-state", "Figure 1", "The flows through a firm", Topics.Rest)
            {
                Claim =
                    "The figure draws a firm with two suppliers and its update rules. Without shocks, those rules hold it in the stationary state.",
                Presets = ["stationary"],
                Measure = e => StationaryState(e[0]),
                Figures = e => [CardFigures.Flows(e[0])],
            },
            new("stability", "Figure 2", "Stable, oscillating and unstable economies", Topics.Stability)
            {
                Claim =
                    "Without shocks the economy is stable for κ_min < κ < min(κ*, κ⁺). It can oscillate between κ⁺ and κ⁻, the more so the faster it learns.",
                Measure = e => Stability(e[0]),
                Figures = e => CardFigures.Stability(e[0]),
            },
            new("phase-diagram", "Figure 3a", "The boundary between resilient and fragile", Topics.Boundary)
            {
                Claim = "Crashes become certain beyond a sharp line σ_c(κ), which rises with the buffer.",
                Readings = Reading.OfLabour,
                Measure = e => PhaseDiagram(e[0]),
                Figures = e => [CardFigures.PhaseDiagram(e[0], ChartMarker.AtY(2.6, "κ = 2.6", ChartColour.Green))],
            },
            new("largest-shock", "Figure 3a", "No buffer helps beyond σ ≈ 1", Topics.Boundary)
            {
                Claim = "The boundary stops rising at σ_max ≈ 1: larger shocks crash the economy whatever its inventories.",
                Presets = ["phase-diagram"],
                Readings = Reading.OfLabour,
                Measure = e => LargestShock(e[0]),
                Figures = e => [CardFigures.PhaseDiagram(e[0], ChartMarker.AtX(1, "The paper's σₘₐₓ", ChartColour.Red))],
            },
            new("volatility-tight-labour", "Figure 3b", "Excess volatility on the way to the boundary", Topics.Fluctuations)
            {
                Claim = "R diverges as 1/√(σ_c − σ) on the way to σ_c ≈ 0.8.",
                Presets = ["volatility"],
                Readings = Reading.OfLabour,
                Measure = e => Divergence(e[0], -0.5m),
                Figures = e => CardFigures.Divergence(e[0], -0.5),
            },
            new("volatility", "Figure 6b", "The critical σ and excess volatility", Topics.Fluctuations)
            {
                Claim = "At the default parameters with a labour cap of 6, σ_c ≈ 0.8 and R grows as (σ_c − σ)^−0.54.",
                Measure = e => Divergence(e[0].At("labour", 6), -0.54m),
                View = "?labour=6",
                Figures = e => CardFigures.Divergence(e[0].At("labour", 6), -0.54),
            },
            new("start-up", "Not in the paper", "What the start-up transient does", Topic: null)
            {
                Claim =
                    "The paper gives no starting state and no burn-in, as if neither mattered. Here shocks are switched on at once, or over 300 steps.",
                Presets = ["transient"],
                Measure = e => Transient(e[0]),
                Figures = e =>
                    [CardFigures.Curves(e[0], "crashProbability"), CardFigures.Line(e[0].At("rampSteps", 0))?.Growth()],
            },
            new("skewness", "Introduction", "Output is negatively skewed near the boundary", Topics.Fluctuations)
            {
                Claim = "Large cascades pull output down far more often than anything pushes it up.",
                Presets = ["volatility", "perishable-volatility"],
                Readings = Reading.OfLabour,
                Measure = e => [Skewness(e[0], "with inventories"), Skewness(e[1], "in the perishable model")],
                SharedFigures = e => [Skews(e[0], "with inventories"), Skews(e[1], "in the perishable model")],
            },
        ];

    private static IEnumerable<Finding> StationaryState(Evidence run)
    {
        var p = run.Economy;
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
        var rise = Exact(Oscillating(omegas[^1]) - Oscillating(omegas[0]));
        var shares = omegas.Select(omega => Invariant($"{Oscillating(omega):F2} at ω = {omega}"));
        yield return Finding
            .Above(Invariant($"Rise in the oscillating share of κ⁺ to κ⁻, from ω = {omegas[0]} to {omegas[^1]}"), 0, rise)
            .Noting(string.Join(", ", shares) + ".");
    }

    /// <summary>The buffers at which σ_c is known. The thinnest crash at every σ of the grid.</summary>
    private static List<(double Kappa, Measurement? Sigma)> Boundary(Evidence sweep) =>
        [
            .. from kappa in sweep.Axis("kappa").Order()
            let sigma = sweep.At("kappa", kappa).CriticalSigma
            where sigma is not null
            select (kappa, sigma),
        ];

    private static IEnumerable<Finding> PhaseDiagram(Evidence sweep)
    {
        var (thin, thick) = (Boundary(sweep).FirstOrDefault(), Boundary(sweep).LastOrDefault());
        yield return Finding
            .Above("Rise of σ_c with the buffer", 0, Difference(thick.Sigma, thin.Sigma))
            .Noting(Invariant($"From κ = {thin.Kappa} to {thick.Kappa}."));
        yield return Finding.Number("σ_c at κ = 2.6", 0.8m, sweep.At("kappa", 2.6).CriticalSigma);
    }

    private static IEnumerable<Finding> LargestShock(Evidence sweep)
    {
        var beyond = sweep.Rows.Where(row => row.Number("sigma") >= 1 && row.Number("replicas") > 0);
        var safest = beyond.MinBy(row => row.Number("crashProbability"));
        var (kappa, sigma) = Boundary(sweep).DefaultIfEmpty().MaxBy(at => at.Sigma?.Value);
        yield return Finding.Above("Least crash probability at σ ≥ 1", 0.5, safest?.Mean("crashProbability"));
        yield return Finding.Number("Largest σ_c at any buffer", 1.0m, sigma).Noting(Invariant($"Reached at κ = {kappa}."));
    }

    private static IEnumerable<Finding> Divergence(Evidence line, decimal exponent)
    {
        yield return Finding.Number("σ_c", 0.8m, line.CriticalSigma);
        yield return Exponent("Exponent of whole-run R", exponent, line.Volatility?.ExcessVolatility);
        yield return Exponent("Exponent of settled R", exponent, line.Volatility?.SettledExcessVolatility);
    }

    private static IEnumerable<Finding> Transient(Evidence sweep)
    {
        var (sudden, gentle) = (sweep.At("rampSteps", 0), sweep.At("rampSteps", sweep.Axis("rampSteps").Max()));
        var shift = Difference(gentle.CriticalSigma, sudden.CriticalSigma);
        yield return Finding
            .Claim("Shift of σ_c when shocks are ramped in", "taken to be small: under 0.05", shift, by => Math.Abs(by) < 0.05)
            .Noting($"σ_c is {sudden.CriticalSigma.Text()} without the ramp and {gentle.CriticalSigma.Text()} with it.");

        Row? near = EdgeOfFit(sudden, near: true);
        var (whole, settled) = (near?.Mean("excessVolatility"), near?.Mean("settledExcessVolatility"));
        string where = Invariant($"At σ = {near?.Number("sigma")} without the ramp");
        yield return Finding
            .Below("Whole-run R over settled R near the boundary", 1.1, Ratio(whole, settled))
            .Noting(Invariant($"{where}, R is {whole?.Value:F2} over the whole run and {settled?.Value:F2} once settled."));
    }

    private static Finding Skewness(Evidence line, string economy)
    {
        Row? near = EdgeOfFit(line, near: true);
        return Finding
            .Below($"Skewness {economy}", 0, near?.Mean("skewness"))
            .Noting(Invariant($"At σ = {near?.Number("sigma")}."));
    }

    private static LineFigure Skews(Evidence sweep, string economy) =>
        CardFigures.Curves(sweep, "skewness") with
        {
            Title = $"Skewness {economy}",
        };
}
