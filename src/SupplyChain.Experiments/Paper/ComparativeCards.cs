using SupplyChain.Experiments.Fitting;
using SupplyChain.Model.Theory;
using static SupplyChain.Experiments.Paper.Readings;

namespace SupplyChain.Experiments.Paper;

/// <summary>The paper's claims on what moves the boundary.</summary>
internal static class ComparativeCards
{
    private const string Topic = "what moves the boundary";

    public static PaperCard[] All =>
        [
            new(
                "rationing",
                "Section 5.3",
                "Serving firms before households",
                "If scarce goods go to firms first, the economy withstands shocks that are larger by a factor of ln ζ / ln κ, but it still has a boundary. The paper derives this without simulating it.",
                ["rationing"],
                e => Rationing(e[0])
            )
            {
                Topic = Topic,
                Figures = e =>
                    [
                        Boundary(e[0], "The paper, with firms first", "kappa", _ =>
                            PerishableTheory.MaxSigma(e[0].Plan.Request.Parameters)
                        ),
                    ],
            },
            new(
                "inputs",
                "Section 5.4",
                "More inputs, more bottlenecks",
                "Each further input is another chance to run short, so σ_c falls with the number of inputs K, as 1/√ln K.",
                ["inputs"],
                e => Inputs(e[0])
            )
            {
                Topic = Topic,
                Figures = e => [CardFigures.Boundary(e[0])],
            },
            new(
                "persistence",
                "Section 5.3",
                "Persistent shocks",
                "When stocks last one step, only changes in productivity do harm. Shocks that persist therefore stabilise the economy, and raise σ_c by 1/(1 − ρ).",
                ["persistence"],
                e => [Stabilises(e[0]), .. PersistenceLaws(e[0])]
            )
            {
                Topic = Topic,
                Figures = e =>
                    [
                        Boundary(e[0], "The paper's 1/(1 − ρ)", "persistence", rho =>
                            rho > 0.75 ? null : PerishableTheory.CriticalSigma(e[0].Plan.Request.Parameters) / (1 - rho)
                        ),
                    ],
            },
            new(
                "inventory-persistence",
                "Section 5.3",
                "Persistent shocks with inventories",
                "The paper finds that persistence stabilises an economy whose stocks last one step. Here the same is asked of the inventory model, in which a long bad spell can use a stock up.",
                ["inventory-persistence"],
                e => [Stabilises(e[0])]
            )
            {
                IsPapersClaim = false,
                Figures = e => [CardFigures.Boundary(e[0])],
            },
            new(
                "hubs",
                "Section 2.1",
                "Hubs",
                "A network in which a few firms supply many should be more fragile, because those hubs are bottlenecks for all. The paper expects this without testing it, and the network is ours.",
                ["hubs"],
                e => [Hubs(e[0])]
            )
            {
                Topic = Topic,
                Figures = e =>
                    [
                        CardFigures.Boundary(e[0]) with
                        {
                            Caption =
                                "The lower the tail exponent, the larger the hubs. The regular network has none, whatever the exponent.",
                        },
                    ],
            },
            new(
                "common-shocks",
                "Section 5.5",
                "Common shocks defeat alternative suppliers",
                "A second supplier is of no use if the same shock strikes it too, so large global shocks still bring crises.",
                ["common-shocks"],
                e => [CommonShocks(e[0])]
            )
            {
                Topic = Topics.Suppliers,
                Figures = e => [CardFigures.Boundary(e[0])],
            },
        ];

    private static Measurement? Critical(Evidence boundary, params (string Axis, object Value)[] at) =>
        boundary
            .Rows.First(row => at.All(on => Equals(on.Value, on.Value is string ? row.Text(on.Axis) : row.Number(on.Axis))))
            .Mean("criticalSigma");

    private static LineFigure Boundary(Evidence boundary, string prediction, string along, Func<double, double?> sigma)
    {
        var figure = (LineFigure)CardFigures.Boundary(boundary);
        var curve = ChartPoints.Function(boundary.Axis(along).Min(), boundary.Axis(along).Max(), sigma);
        return figure with { Series = [.. figure.Series, new(prediction, curve, SeriesStyle.Dotted, ChartColour.Ink)] };
    }

    private static IEnumerable<Finding> Rationing(Evidence boundary)
    {
        // ζ falls with σ, and the raised boundary σ = ln ζ(σ)/(2√ln K) is σ_max at every buffer.
        var economy = boundary.Plan.Request.Parameters;
        double zeta = PerishableTheory.Zeta(economy with { Sigma = PerishableTheory.MaxSigma(economy) });
        foreach (double kappa in boundary.Axis("kappa").Where(kappa => double.IsPow2(kappa)))
        {
            Measurement? Under(string rule) => Critical(boundary, ("kappa", kappa), ("rationing", rule));
            yield return Finding.Formula(
                Invariant($"Gain in σ_c at κ = {kappa}"),
                "ln ζ / ln κ",
                Math.Log(zeta, kappa),
                Ratio(Under("firmsFirst"), Under("proportional"))
            ) with
            {
                Note = $"σ_c rises from {Under("proportional").Text()} to {Under("firmsFirst").Text()}.",
            };
        }

        var found = boundary
            .Rows.Where(row => row.Text("rationing") == "firmsFirst")
            .Select(row => row.Text("status") == "found" ? 1.0 : 0);
        yield return Finding.Claim("Share of the buffers that still have a boundary", "all", Exact(found.Average()), share =>
            share == 1
        );
    }

    private static IEnumerable<Finding> Inputs(Evidence boundary)
    {
        double[] inputs = [.. boundary.Axis("inputs").Order()];
        var (few, many) = (inputs[1], inputs[^1]);
        var ratio = Ratio(Critical(boundary, ("inputs", many)), Critical(boundary, ("inputs", few)));
        yield return Finding.Formula(
            Invariant($"σ_c at K = {many} over σ_c at K = {few}"),
            Invariant($"√(ln {few} / ln {many})"),
            Math.Sqrt(Math.Log(few, many)),
            ratio
        );
        foreach (double count in new[] { inputs[0], many })
        {
            double predicted = PerishableTheory.SquareRootLaw(boundary.Plan.Request.Parameters with { Inputs = (int)count });
            yield return Finding.Formula(
                Invariant($"σ_c at K = {count}"),
                "ln κ / (2√ln K)",
                predicted,
                Critical(boundary, ("inputs", count))
            );
        }
    }

    private static Measurement? PersistenceGain(Evidence boundary) =>
        Ratio(Critical(boundary, ("persistence", boundary.Axis("persistence").Max())), Critical(boundary, ("persistence", 0.0)));

    private static Finding Stabilises(Evidence boundary) =>
        Finding.Claim(
            Invariant($"σ_c at ρ = {boundary.Axis("persistence").Max()} over σ_c at ρ = 0"),
            "above 1",
            PersistenceGain(boundary),
            gain => gain > 1
        );

    private static IEnumerable<Finding> PersistenceLaws(Evidence boundary)
    {
        double rest = 1 - boundary.Axis("persistence").Max();
        yield return Finding.Formula(
            "The same, against the paper's factor",
            "1/(1 − ρ)",
            1 / rest,
            PersistenceGain(boundary)
        ) with
        {
            Note = Invariant(
                $"The paper's own variance implies 1/√(1 − ρ) = {1 / Math.Sqrt(rest):G3}, which the dashed line shows."
            ),
        };
    }

    private static Finding Hubs(Evidence boundary)
    {
        double heaviest = boundary.Axis("tailExponent").Min();
        Measurement? On(string topology) => Critical(boundary, ("topology", topology), ("tailExponent", heaviest));
        return Finding.Claim(
            Invariant($"σ_c with the largest hubs (α = {heaviest}) over σ_c without hubs"),
            "below 1",
            Ratio(On("heavyTailed"), On("regular")),
            ratio => ratio < 1
        ) with
        {
            Note = $"σ_c is {On("regular").Text()} without hubs and {On("heavyTailed").Text()} with them.",
        };
    }

    private static Finding CommonShocks(Evidence boundary)
    {
        double suppliers = boundary.Axis("suppliersPerInput").Max();
        Measurement? Gain(double common) =>
            Difference(
                Critical(boundary, ("commonShare", common), ("suppliersPerInput", suppliers)),
                Critical(boundary, ("commonShare", common), ("suppliersPerInput", 1.0))
            );
        return Finding.Claim(
            Invariant($"Share of the gain from {suppliers} suppliers that is left when all firms suffer the same shock"),
            "below ½",
            Ratio(Gain(1), Gain(0)),
            share => share < 0.5
        ) with
        {
            Note =
                $"The gain in σ_c is {Gain(0).Text()} with independent shocks, and {Gain(0.5).Text()} when half of their variance is common.",
        };
    }
}
