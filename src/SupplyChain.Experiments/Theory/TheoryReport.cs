using SupplyChain.Model.Theory;

namespace SupplyChain.Experiments.Theory;

/// <summary>Everything that theory says of one economy. A figure that does not exist is null.</summary>
public static class TheoryReport
{
    private const int MeanFieldSteps = 100;

    public static JsonObject Of(TheoryQuery query)
    {
        var p = query.Parameters;
        var report = p.Model == ModelKind.Perishable ? Perishable(query) : Inventory(p);
        report.Insert(0, "model", Json.Word(p.Model));
        report["linearlyStable"] = LinearStability.Warning(p) is null;
        report["warnings"] = Json.ToNode(Warnings(query));
        return report;
    }

    /// <summary>Where the economy is outside the stable region, or has something that the theory leaves out.</summary>
    public static IEnumerable<string> Warnings(TheoryQuery query)
    {
        var p = query.Parameters;
        if (LinearStability.Warning(p) is { } warning)
            yield return warning;
        if (p.Model == ModelKind.Inventory)
        {
            if (p.HasAdaptiveBuffers)
                yield return "The theory holds every buffer at kappa: trim and fear play no part in it.";
            if (p.SuppliersPerInput > 1)
                yield return "Only the perishable model has a theory of alternative suppliers.";
            yield break;
        }
        if (p.CommonShare > 0)
            yield return "The theory takes firms' shocks to be independent: commonShare plays no part in it.";
        if (p.SuppliersPerInput > 1 && p.RewireRate < 1)
            yield return "The theory takes switching to be immediate: rewireRate plays no part in it.";
        if (!PerishableTheory.HasTransition(p))
            yield return "suppliersPerInput exceeds log₂ of inputs, so the theory has no transition.";
        else if (p.Kappa > 1 && PerishableTheory.CriticalSigma(p) > PerishableTheory.MaxSigma(p))
            yield return "With this buffer the stationary state vanishes before sigma reaches criticalSigma.";
        if (Planner.Buffer(p, query.HoldingCost, query.Price) >= PerishableTheory.Zeta(p))
            yield return "The planner's buffer is not below ζ, so an economy that held it would have no stationary state.";
    }

    private static JsonObject Inventory(Parameters p)
    {
        var rest = InventoryTheory.StationaryState(p);
        var firm = RepresentativeFirm.Classify(p);
        var report = Json.ToNode(Thresholds.Of(p))!.AsObject();
        report["output"] = Finite(rest?.Output);
        report["stock"] = Finite(rest?.Stock);
        report["flow"] = Finite(rest?.Flow);
        report["demandLimitedCone"] = rest is null ? null : Cone(InventoryTheory.DemandLimitedCone(p));
        report["supplyLimitedCone"] = rest is null ? null : Cone(InventoryTheory.SupplyLimitedCone(p));
        report["regime"] = Json.Word(firm.Regime);
        report["outcome"] = Json.Word(firm.Outcome);
        report["amplitude"] = Finite(firm.Amplitude);
        report["period"] = Finite(firm.Period);
        return report;
    }

    private static JsonObject Cone(ConeMatrix cone) =>
        new()
        {
            ["matrix"] = Json.ToNode<double?[][]>([
                [cone.A, cone.B],
                [-cone.Omega, 1],
            ]),
            ["eigenvalues"] = new JsonArray([
                .. new[] { cone.Eigenvalues.First, cone.Eigenvalues.Second }.Select(value => new JsonObject
                {
                    ["real"] = Finite(value.Real),
                    ["imaginary"] = Finite(value.Imaginary),
                    ["modulus"] = Finite(value.Magnitude),
                }),
            ]),
            ["spectralRadius"] = Finite(cone.SpectralRadius),
        };

    private static JsonObject Perishable(TheoryQuery query)
    {
        var p = query.Parameters;
        return new()
        {
            ["criticalSigma"] = Finite(PerishableTheory.CriticalSigma(p)),
            ["criticalKappa"] = Finite(PerishableTheory.CriticalKappa(p)),
            ["maxSigma"] = Finite(PerishableTheory.MaxSigma(p)),
            ["hasTransition"] = PerishableTheory.HasTransition(p),
            ["rareEventSigma"] = Finite(RareEvents.CriticalSigma(p)),
            ["crashTime"] = Finite(PerishableTheory.CrashTime(p)),
            ["gamma"] = Finite(PerishableTheory.Gamma(p)),
            ["eta"] = Finite(PerishableTheory.Eta(p)),
            ["zeta"] = Finite(PerishableTheory.Zeta(p)),
            ["output"] = Finite(PerishableTheory.Output(p)),
            ["plannerKappa"] = Finite(Planner.Buffer(p, query.HoldingCost, query.Price)),
            ["holdingCost"] = query.HoldingCost,
            ["price"] = query.Price,
            ["worstSupplierWalk"] = WorstSupplierWalk.Of(p) is not { } walk
                ? null
                : new JsonObject
                {
                    ["stepSpread"] = Finite(walk.StepSpread),
                    ["tailRate"] = Finite(walk.TailRate),
                    ["exactTailRate"] = Finite(walk.ExactTailRate),
                    ["spread"] = Finite(1 / walk.TailRate),
                },
            ["meanField"] = new JsonArray([
                .. PerishableTheory
                    .MeanField(p)
                    .Take(MeanFieldSteps)
                    .Select(
                        (state, step) =>
                            new JsonObject
                            {
                                ["step"] = step,
                                ["meanTarget"] = Finite(state.MeanTarget),
                                ["worstSupplierRatio"] = Finite(state.WorstSupplierRatio),
                            }
                    ),
            ]),
        };
    }

    private static JsonNode? Finite(double? value) => Json.ToNode(value);
}
