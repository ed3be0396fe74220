using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using SupplyChain.Experiments.Fitting;
using SupplyChain.Model.Theory;
using static SupplyChain.Experiments.Paper.Measuring;

namespace SupplyChain.Experiments.Paper;

internal static class ResilienceCards
{
    private const double SlowSwitching = 0.1;

    public static PaperCard[] All =>
        [
            new("suppliers", "Section 5.5", "Alternative suppliers", Topics.Suppliers)
            {
                Claim =
                    "M suppliers for each input raise σ_c by √M, and remove the transition once M exceeds log₂ K. The paper derives this without simulating it.",
                Measure = e => Suppliers(e[0]),
                Figures = e => [CardFigures.SupplierLaw(e[0])],
            },
            new("inventory-suppliers", "Section 5.5", "Alternative suppliers with inventories", Topic: null)
            {
                Claim =
                    "The paper derives the √M law for stocks that last one step. Here it is held against the inventory model at its defaults.",
                Measure = e => Suppliers(e[0]),
                Figures = e => [CardFigures.SupplierLaw(e[0])],
            },
            new("switching", "Section 5.5", "Switching must be faster than the crash", Topics.Suppliers)
            {
                Claim =
                    "Alternative suppliers help only if firms move to them in less time than a crash takes. The paper leaves the simulation open.",
                Measure = e => Switching(e[0]),
                Figures = e => [CardFigures.Boundary(e[0])],
            },
            new("buffers", "Section 6.2", "Buffers drift to the boundary", Topics.Buffers)
            {
                Claim =
                    "Firms trim their buffers while times are quiet, until the economy sits close to the boundary. The rule that they follow here is ours.",
                Presets = ["buffers", "critical-buffer"],
                Measure = e => Buffers(e[0], e[1]),
                Figures = e => [CardFigures.ChosenBuffer(e[0], e[1])],
            },
            new("minsky-cycles", "Section 6.2", "Minsky cycles", Topics.Buffers)
            {
                Claim =
                    "Calm breeds fragility, so that quiet spells end in crashes again and again. The rule that firms follow here is ours.",
                Presets = ["minsky", "critical-buffer"],
                Measure = e => Minsky(e[0], e[1]),
                Figures = e => [CardFigures.ChosenBuffer(e[0], e[1])],
            },
        ];

    private static IEnumerable<Finding> Suppliers(Evidence boundary)
    {
        const string Axis = "suppliersPerInput";
        foreach (double suppliers in boundary.Axis(Axis).Where(suppliers => suppliers > 1))
        {
            var (critical, row) = (boundary.At(Axis, suppliers).CriticalSigma, boundary.At(Axis, suppliers).Rows.Single());
            var gain = Ratio(critical, boundary.At(Axis, 1).CriticalSigma);
            string quantity = Invariant($"σ_c at M = {suppliers}");
            var vanishes = row.Text("status") == "neverCrashes" ? Verdict.Agrees : Verdict.Disagrees;
            var finding = PerishableTheory.HasTransition(boundary.Economy with { SuppliersPerInput = (int)suppliers })
                ? Finding.Formula($"{quantity} over σ_c at M = 1", "√M", Math.Sqrt(suppliers), gain)
                : new(quantity, "no transition", critical, vanishes);
            yield return (row.Text("status"), row.Number("alsoCrashesAt")) switch
            {
                ("alwaysCrashes", _) => finding with
                {
                    Verdict = Verdict.Disagrees,
                    Note = "Most economies crash at the least σ tried.",
                },
                ("neverCrashes", _) => finding.Noting("No σ with a stationary state crashes half of the economies."),
                (_, { } small) => finding.Noting(
                    Invariant($"Herding also crashes most economies with small shocks, as at σ = {small}.")
                ),
                _ => finding,
            };
        }
    }

    private static IEnumerable<Finding> Switching(Evidence boundary)
    {
        Measurement? At(double rate) => boundary.At("rewireRate", rate).CriticalSigma;
        var kept = Ratio(Difference(At(SlowSwitching), At(0)), Difference(At(1), At(0)));
        yield return Finding
            .Below(Invariant($"Share of the gain in σ_c that is left at a switching rate of {SlowSwitching}"), 0.5, kept)
            .Noting(
                $"σ_c is {At(0).Text()} without switching, {At(SlowSwitching).Text()} at that rate and {At(1).Text()} at a rate of 1."
            );
    }

    private static IEnumerable<Finding> Buffers(Evidence run, Evidence sweep)
    {
        const int Batches = 8;
        double start = run.Economy.Kappa;
        double[] late = [.. run.Rows.Skip(run.Rows.Count / 2).Select(row => row.Number("meanKappa")!.Value)];

        // Steps are correlated, but the means of long stretches hardly are.
        double[] means = [.. late.Chunk((late.Length + Batches - 1) / Batches).Select(batch => batch.Average())];
        double half = StudentT.InvCDF(0, 1, means.Length - 1, 0.975) * means.StandardDeviation() / Math.Sqrt(means.Length);
        var settled = new Measurement(late.Average(), late.Average() - half, late.Average() + half);
        var critical = CriticalBuffer.Of(sweep.Rows);

        var left = Ratio(Difference(settled, critical), Difference(Exact(start), critical));
        yield return Finding
            .Below("Share of the first margin over the critical buffer that is left", 0.25, left)
            .Noting(
                Invariant($"Mean κ falls from {start} to {settled.Value:F2}. Fixed buffers crash below {critical?.Value:F2}.")
            );
    }

    private static IEnumerable<Finding> Minsky(Evidence run, Evidence sweep)
    {
        var (p, critical) = (run.Economy, CriticalBuffer.Of(sweep.Rows));
        var crashes = Exact(run.Analysis["crashTimes"]!.AsArray().Count);
        string bound = Invariant($"below the first buffer, {p.Kappa}");
        yield return Finding.Claim("Critical buffer, with buffers fixed", bound, critical, kappa => kappa < p.Kappa);
        yield return Finding.Above(Invariant($"Crashes in {p.Steps:#,0} steps, with buffers chosen"), 1, crashes);
    }
}
