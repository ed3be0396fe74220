using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using SupplyChain.Experiments.Fitting;
using SupplyChain.Model.Theory;
using static SupplyChain.Experiments.Paper.Readings;

namespace SupplyChain.Experiments.Paper;

internal static class ResilienceCards
{
    private const double SlowSwitching = 0.1;

    public static PaperCard[] All =>
        [
            new(
                "suppliers",
                "Section 5.5",
                "Alternative suppliers",
                "M suppliers for each input raise σ_c by √M, and remove the transition once M exceeds log₂ K. The paper derives this without simulating it.",
                ["suppliers"],
                e => Suppliers(e[0])
            )
            {
                Topic = Topics.Suppliers,
                Figures = e => [CardFigures.SupplierLaw(e[0])],
            },
            new(
                "inventory-suppliers",
                "Section 5.5",
                "Alternative suppliers with inventories",
                "The paper derives the √M law for stocks that last one step. Here it is held against the inventory model at its defaults.",
                ["inventory-suppliers"],
                e => Suppliers(e[0])
            )
            {
                IsPapersClaim = false,
                Figures = e => [CardFigures.SupplierLaw(e[0])],
            },
            new(
                "switching",
                "Section 5.5",
                "Switching must be faster than the crash",
                "Alternative suppliers help only if firms move to them in less time than a crash takes. The paper leaves the simulation open.",
                ["switching"],
                e => Switching(e[0])
            )
            {
                Topic = Topics.Suppliers,
                Figures = e => [CardFigures.Boundary(e[0])],
            },
            new(
                "buffers",
                "Section 6.2",
                "Buffers drift to the boundary",
                "Firms trim their buffers while times are quiet, until the economy sits close to the boundary. The rule that they follow here is ours.",
                ["buffers", "critical-buffer"],
                e => Buffers(e[0], e[1])
            )
            {
                Topic = Topics.Buffers,
                Figures = e => [CardFigures.ChosenBuffer(e[0], e[1])],
            },
            new(
                "minsky-cycles",
                "Section 6.2",
                "Minsky cycles",
                "Calm breeds fragility, so that quiet spells end in crashes again and again. The rule that firms follow here is ours.",
                ["minsky", "critical-buffer"],
                e => Minsky(e[0], e[1])
            )
            {
                Topic = Topics.Buffers,
                Figures = e => [CardFigures.ChosenBuffer(e[0], e[1])],
            },
        ];

    private static IEnumerable<Finding> Suppliers(Evidence boundary)
    {
        const string Axis = "suppliersPerInput";
        foreach (double suppliers in boundary.Axis(Axis).Where(suppliers => suppliers > 1))
        {
            var critical = boundary.CriticalSigma(Axis, suppliers);
            string? status = boundary.RowsAt(Axis, suppliers).Single().Text("status");
            var finding = PerishableTheory.HasTransition(
                boundary.Plan.Request.Parameters with
                {
                    SuppliersPerInput = (int)suppliers,
                }
            )
                ? Finding.Formula(
                    Invariant($"σ_c at M = {suppliers} over σ_c at M = 1"),
                    "√M",
                    Math.Sqrt(suppliers),
                    Ratio(critical, boundary.CriticalSigma(Axis, 1))
                )
                : new(
                    Invariant($"σ_c at M = {suppliers}"),
                    "no transition",
                    critical,
                    status == "neverCrashes" ? Verdict.Agrees : Verdict.Disagrees
                );
            yield return status switch
            {
                "alwaysCrashes" => finding with
                {
                    Verdict = Verdict.Disagrees,
                    Note = "Most economies crash at the least σ tried.",
                },
                "neverCrashes" => finding with { Note = "No σ with a stationary state crashes half of the economies." },
                _ when boundary.RowsAt(Axis, suppliers).Single().Number("alsoCrashesAt") is { } small => finding with
                {
                    Note = Invariant($"Herding also crashes most economies with small shocks, as at σ = {small}."),
                },
                _ => finding,
            };
        }
    }

    private static IEnumerable<Finding> Switching(Evidence boundary)
    {
        Measurement? At(double rate) => boundary.CriticalSigma("rewireRate", rate);
        var kept = Ratio(Difference(At(SlowSwitching), At(0)), Difference(At(1), At(0)));
        yield return Finding.Claim(
            Invariant($"Share of the gain in σ_c that is left at a switching rate of {SlowSwitching}"),
            "below ½",
            kept,
            share => share < 0.5
        ) with
        {
            Note = Invariant(
                $"σ_c is {At(0)?.Value:F3} without switching, {At(SlowSwitching)?.Value:F3} at that rate and {At(1)?.Value:F3} at a rate of 1."
            ),
        };
    }

    private static IEnumerable<Finding> Buffers(Evidence run, Evidence sweep)
    {
        const int Batches = 8;
        double start = run.Plan.Request.Parameters.Kappa;
        double[] late = [.. run.Rows.Skip(run.Rows.Count / 2).Select(row => row.Number("meanKappa")!.Value)];

        // Steps are correlated, but the means of long stretches hardly are.
        double[] means = [.. late.Chunk((late.Length + Batches - 1) / Batches).Select(batch => batch.Average())];
        double half = StudentT.InvCDF(0, 1, means.Length - 1, 0.975) * means.StandardDeviation() / Math.Sqrt(means.Length);
        var settled = new Measurement(late.Average(), late.Average() - half, late.Average() + half);
        var critical = CriticalBuffer.Of(sweep.Rows);

        yield return Finding.Claim(
            "Share of the first margin over the critical buffer that is left",
            "below ¼",
            Ratio(Difference(settled, critical), Difference(Exact(start), critical)),
            share => share < 0.25
        ) with
        {
            Note = Invariant($"Mean κ falls from {start} to {settled.Value:F2}. Fixed buffers crash below {critical?.Value:F2}."),
        };
    }

    private static IEnumerable<Finding> Minsky(Evidence run, Evidence sweep)
    {
        var p = run.Plan.Request.Parameters;
        yield return Finding.Claim(
            "Critical buffer, with buffers fixed",
            Invariant($"below the first buffer, {p.Kappa}"),
            CriticalBuffer.Of(sweep.Rows),
            kappa => kappa < p.Kappa
        );
        yield return Finding.Claim(
            Invariant($"Crashes in {p.Steps:#,0} steps, with buffers chosen"),
            "more than 1",
            Exact(run.Analysis["crashTimes"]!.AsArray().Count),
            crashes => crashes > 1
        );
    }
}
