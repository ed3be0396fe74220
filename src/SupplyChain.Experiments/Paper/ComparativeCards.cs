using SupplyChain.Experiments.Fitting;
using SupplyChain.Model.Theory;
using static SupplyChain.Experiments.Paper.Measuring;

namespace SupplyChain.Experiments.Paper;

/// <summary>The paper's claims on what moves the boundary.</summary>
internal static class ComparativeCards
{
    private const string Topic = "what moves the boundary";

    public static PaperCard[] All =>
        [
            new("rationing", "Section 5.3", "Serving firms before households", Topic)
            {
                Claim =
                    "If scarce goods go to firms first, the economy withstands shocks that are larger by a factor of ln ζ / ln κ, but it still has a boundary. The paper derives this without simulating it.",
                Measure = e => Rationing(e[0]),
                Figures = e =>
                    [Boundary(e[0], "The paper, with firms first", "kappa", _ => PerishableTheory.MaxSigma(e[0].Economy))],
            },
            new("inputs", "Section 5.4", "More inputs, more bottlenecks", Topic)
            {
                Claim =
                    "Each further input is another chance to run short, so σ_c falls with the number of inputs K, as 1/√ln K.",
                Measure = e => Inputs(e[0]),
                Figures = e => [CardFigures.Boundary(e[0])],
            },
            new("persistence", "Section 5.3", "Persistent shocks", Topic)
            {
                Claim =
                    "When stocks last one step, only changes in productivity do harm. Shocks that persist therefore stabilise the economy, and raise σ_c by 1/(1 − ρ).",
                Measure = e => [Stabilises(e[0]), PersistenceLaw(e[0])],
                Figures = e =>
                    [
                        Boundary(e[0], "The paper's 1/(1 − ρ)", "persistence", rho =>
                            rho > 0.75 ? null : PerishableTheory.CriticalSigma(e[0].Economy) / (1 - rho)
                        ),
                    ],
            },
            new("inventory-persistence", "Section 5.3", "Persistent shocks with inventories", Topic: null)
            {
                Claim =
                    "The paper finds that persistence stabilises an economy whose stocks last one step. Here the same is asked of the inventory model, in which a long bad spell can use a stock up.",
                Measure = e => [Stabilises(e[0])],
                Figures = e => [CardFigures.Boundary(e[0])],
            },
            new("hubs", "Section 2.1", "Hubs", Topic)
            {
                Claim =
                    "A network in which a few firms supply many should be more fragile, because those hubs are bottlenecks for all. The paper expects this without testing it, and the network is ours.",
                Measure = e => [Hubs(e[0])],
                Figures = e =>
                    [
                        CardFigures.Boundary(e[0]) with
                        {
                            Caption =
                                "The lower the tail exponent, the larger the hubs. The regular network has none, whatever the exponent.",
                        },
                    ],
            },
            new("common-shocks", "Section 5.5", "Common shocks defeat alternative suppliers", Topics.Suppliers)
            {
                Claim =
                    "A second supplier is of no use if the same shock strikes it too, so large global shocks still bring crises.",
                Measure = e => [CommonShocks(e[0])],
                Figures = e => [CardFigures.Boundary(e[0])],
            },
        ];

    private static LineFigure Boundary(Evidence boundary, string prediction, string along, Func<double, double?> sigma)
    {
        var figure = (LineFigure)CardFigures.Boundary(boundary);
        var curve = ChartPoints.Function(boundary.Axis(along).Min(), boundary.Axis(along).Max(), sigma);
        return figure with { Series = [.. figure.Series, new(prediction, curve, SeriesStyle.Dotted, ChartColour.Ink)] };
    }

    private static IEnumerable<Finding> Rationing(Evidence boundary)
    {
        // ζ falls with σ, and the raised boundary σ = ln ζ(σ)/(2√ln K) is σ_max at every buffer.
        var economy = boundary.Economy;
        double zeta = PerishableTheory.Zeta(economy with { Sigma = PerishableTheory.MaxSigma(economy) });
        foreach (double kappa in boundary.Axis("kappa").Where(kappa => double.IsPow2(kappa)))
        {
            Measurement? Under(string rule) => boundary.At("kappa", kappa).At("rationing", rule).CriticalSigma;
            var (before, after) = (Under("proportional"), Under("firmsFirst"));
            yield return Finding
                .Formula(Invariant($"Gain in σ_c at κ = {kappa}"), "ln ζ / ln κ", Math.Log(zeta, kappa), Ratio(after, before))
                .Noting($"σ_c rises from {before.Text()} to {after.Text()}.");
        }

        double found = boundary.At("rationing", "firmsFirst").Rows.Average(row => row.Text("status") == "found" ? 1.0 : 0);
        yield return Finding.Claim("Share of the buffers that still have a boundary", "all", Exact(found), share => share == 1);
    }

    private static IEnumerable<Finding> Inputs(Evidence boundary)
    {
        int[] inputs = [.. boundary.Axis("inputs").Order().Select(count => (int)count)];
        var (few, many) = (inputs[1], inputs[^1]);
        yield return Finding.Formula(
            Invariant($"σ_c at K = {many} over σ_c at K = {few}"),
            Invariant($"√(ln {few} / ln {many})"),
            Math.Sqrt(Math.Log(few, many)),
            Ratio(boundary.At("inputs", many).CriticalSigma, boundary.At("inputs", few).CriticalSigma)
        );
        foreach (int k in new[] { inputs[0], many })
            yield return AgainstTheory(
                Invariant($"σ_c at K = {k}"),
                boundary.Economy with
                {
                    Inputs = k,
                },
                boundary.At("inputs", k)
            );
    }

    private static Measurement? Gain(Evidence boundary, double rho) =>
        Ratio(boundary.At("persistence", rho).CriticalSigma, boundary.At("persistence", 0).CriticalSigma);

    private static Finding Stabilises(Evidence boundary)
    {
        double rho = boundary.Axis("persistence").Max();
        return Finding.Above(Invariant($"σ_c at ρ = {rho} over σ_c at ρ = 0"), 1, Gain(boundary, rho));
    }

    private static Finding PersistenceLaw(Evidence boundary)
    {
        double rho = boundary.Axis("persistence").Max();
        return Finding
            .Formula("The same, against the paper's factor", "1/(1 − ρ)", 1 / (1 - rho), Gain(boundary, rho))
            .Noting(
                Invariant(
                    $"The paper's own variance implies 1/√(1 − ρ) = {1 / Math.Sqrt(1 - rho):G3}, which the dashed line shows."
                )
            );
    }

    private static Finding Hubs(Evidence boundary)
    {
        double heaviest = boundary.Axis("tailExponent").Min();
        Measurement? On(string topology) => boundary.At("tailExponent", heaviest).At("topology", topology).CriticalSigma;
        var (none, hubs) = (On("regular"), On("heavyTailed"));
        return Finding
            .Below(Invariant($"σ_c with the largest hubs (α = {heaviest}) over σ_c without hubs"), 1, Ratio(hubs, none))
            .Noting($"σ_c is {none.Text()} without hubs and {hubs.Text()} with them.");
    }

    private static Finding CommonShocks(Evidence boundary)
    {
        double suppliers = boundary.Axis("suppliersPerInput").Max();
        Measurement? With(double common, double count) =>
            boundary.At("commonShare", common).At("suppliersPerInput", count).CriticalSigma;
        Measurement? Rise(double common) => Difference(With(common, suppliers), With(common, 1));
        string quantity = Invariant(
            $"Share of the gain from {suppliers} suppliers that is left when all firms suffer the same shock"
        );
        return Finding
            .Below(quantity, 0.5, Ratio(Rise(1), Rise(0)))
            .Noting(
                $"The gain in σ_c is {Rise(0).Text()} with independent shocks, and {Rise(0.5).Text()} when half of their variance is common."
            );
    }
}
