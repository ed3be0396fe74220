namespace SupplyChain.Model.Tests.Engine;

/// <summary>An input of a firm: who can supply it, and its coefficient a.</summary>
internal sealed record Input(int Customer, int[] Candidates, double Coefficient = 1);

/// <summary>An economy's fixed parts and its randomness, spelled out.</summary>
/// <param name="Noise">n_i(t), by step and firm.</param>
/// <param name="SwitchingDraw">A uniform draw, by step and input.</param>
internal sealed record OracleWorld(
    Input[] Inputs,
    double[] Households,
    double[] Stationary,
    double[][] Noise,
    Func<int, int, double>? SwitchingDraw = null
);

internal sealed record OracleStep(
    double[] Production,
    double[] Productivity,
    double[] Target,
    double[] Fill,
    int[] Supplier,
    double Consumption,
    double Stock,
    double MeanKappa
);

/// <summary>The paper's two models as docs/model.md writes them, with nothing done for speed and no code shared with the engine.</summary>
internal static class Oracle
{
    public static IEnumerable<OracleStep> Steps(Parameters p, OracleWorld world) =>
        (p.Model == ModelKind.Inventory ? Inventory(p, world) : Perishable(p, world)).Take(p.Steps);

    public static (double Firms, double Households) Ration(
        Rationing rule,
        double available,
        double byFirms,
        double byHouseholds
    ) =>
        rule switch
        {
            Rationing.FirmsFirst => (Share(available, byFirms), Share(Positive(available - byFirms), byHouseholds)),
            Rationing.HouseholdsFirst => (Share(Positive(available - byHouseholds), byFirms), Share(available, byHouseholds)),
            _ => (Share(available, byFirms + byHouseholds), Share(available, byFirms + byHouseholds)),
        };

    public static double Share(double have, double want) => want <= 0 ? 1 : Math.Min(1, have / want);

    private static IEnumerable<OracleStep> Inventory(Parameters p, OracleWorld world)
    {
        var (inputs, c, yStar) = (world.Inputs, world.Households, world.Stationary);
        int firms = c.Length;
        var inputsOf = Enumerable.Range(0, inputs.Length).ToLookup(e => inputs[e].Customer);
        int[] supplier = [.. inputs.Select(input => input.Candidates[0])];
        double[] target = yStar,
            unsold = new double[firms],
            kappa = Each(firms, _ => p.Kappa);
        double[] stock =
        [
            .. inputs.Select(input => p.Kappa * (1 - p.Psi) * input.Coefficient * yStar[input.Customer] / p.Productivity),
        ];
        for (int t = 0; ; t++)
        {
            double[] z = Productivity(p, world, t);
            double[] cap = Each(firms, i =>
                Math.Min(
                    z[i]
                        * inputsOf[i]
                            .Select(e => stock[e] / inputs[e].Coefficient)
                            .Append(p.Labour ?? double.PositiveInfinity)
                            .Min(),
                    p.Outages.Where(o => o.Firms.Contains(i) && o.From <= t && t < o.From + o.Steps)
                        .Select(o => o.Capacity * yStar[i])
                        .Append(double.PositiveInfinity)
                        .Min()
                )
            );
            double[] y = Each(firms, i => Math.Min(target[i], cap[i]));
            supplier = Switch(p, world, t, supplier, y);

            double[] order =
            [
                .. inputs.Select(
                    (input, e) =>
                        Positive(
                            (kappa[input.Customer] + 1)
                                * input.Coefficient
                                * target[input.Customer]
                                / (p.Ordering == Ordering.Mean ? p.Productivity : z[input.Customer])
                                - stock[e]
                        )
                ),
            ];
            double[] demand = [.. c];
            for (int e = 0; e < inputs.Length; e++)
                demand[supplier[e]] += order[e];
            double[] served = Each(firms, j => Share(y[j] + unsold[j], demand[j]));
            var shares = c.Select((own, j) => Ration(p.Rationing, y[j] + unsold[j], demand[j] - own, own)).ToArray();
            double[] fill = Each(firms, j => shares[j].Firms);

            if (p.HasAdaptiveBuffers)
            {
                kappa = Each(firms, i =>
                    Math.Clamp(
                        kappa[i] * (1 - p.Trim + p.Fear * (target[i] == 0 ? 0 : 1 - y[i] / target[i])),
                        1 / (1 - p.Psi),
                        p.KappaMax ?? double.PositiveInfinity
                    )
                );
            }
            yield return new(
                y,
                z,
                target,
                served,
                supplier,
                Each(firms, j => c[j] * shares[j].Households).Sum(),
                stock.Sum(),
                kappa.Average()
            );

            stock =
            [
                .. inputs.Select(
                    (input, e) =>
                        (1 - p.Psi)
                        * Positive(
                            stock[e] - input.Coefficient * y[input.Customer] / z[input.Customer] + order[e] * fill[supplier[e]]
                        )
                ),
            ];
            target = Each(firms, i => (1 - p.Omega) * target[i] + p.Omega * Math.Min(Positive(demand[i] - unsold[i]), cap[i]));
            unsold = Each(firms, i => Positive(y[i] + unsold[i] - demand[i]) * (1 - p.Psi));
        }
    }

    private static IEnumerable<OracleStep> Perishable(Parameters p, OracleWorld world)
    {
        var (inputs, c) = (world.Inputs, world.Households);
        int firms = c.Length;
        double zeta = p.Productivity * Math.Exp(-p.Sigma * p.Sigma);
        var inputsOf = Enumerable.Range(0, inputs.Length).ToLookup(e => inputs[e].Customer);
        int[] supplier = [.. inputs.Select(input => input.Candidates[0])];
        double[] target = world.Stationary,
            inflow = Each(firms, i => p.Kappa * target[i]),
            lastXi = new double[firms];
        for (int t = 0; ; t++)
        {
            double[] xi = Each(firms, i => Sigma(p, t) * world.Noise[t][i]);
            double[] y = Each(firms, i => Math.Min(target[i], Math.Exp(xi[i] - lastXi[i]) * inflow[i]));
            supplier = Switch(p, world, t, supplier, y);

            double[] demand = [.. c];
            for (int e = 0; e < inputs.Length; e++)
                demand[supplier[e]] += p.Kappa / zeta * target[inputs[e].Customer] / p.Inputs;
            var shares = c.Select((own, j) => Ration(p.Rationing, y[j], demand[j] - own, own)).ToArray();
            double[] fill = Each(firms, j => shares[j].Firms);
            yield return new(
                y,
                Productivity(p, world, t),
                target,
                Each(firms, j => Share(y[j], demand[j])),
                supplier,
                Each(firms, j => c[j] * shares[j].Households).Sum(),
                0,
                p.Kappa
            );

            inflow = Each(firms, i => p.Kappa * target[i] * inputsOf[i].Min(e => fill[supplier[e]]));
            target = Each(firms, i => (1 - p.Omega) * target[i] + p.Omega * Math.Min(demand[i], inflow[i]));
            lastXi = xi;
        }
    }

    private static int[] Switch(Parameters p, OracleWorld world, int t, int[] supplier, double[] y) =>
        [
            .. supplier.Select(
                (current, e) =>
                    (world.SwitchingDraw?.Invoke(t, e) ?? 0) < p.RewireRate
                        ? world.Inputs[e].Candidates.Prepend(current).MaxBy(j => y[j])
                        : current
            ),
        ];

    public static double Sigma(Parameters p, int t) =>
        p.RampSteps == 0 ? p.Sigma : p.Sigma * Math.Min(1, (t + 1.0) / p.RampSteps);

    private static double[] Productivity(Parameters p, OracleWorld world, int t) =>
        [.. world.Noise[t].Select(n => p.Productivity * Math.Exp(Sigma(p, t) * n - Sigma(p, t) * Sigma(p, t) / 2))];

    private static double Positive(double x) => Math.Max(x, 0);

    private static double[] Each(int count, Func<int, double> value) => [.. Enumerable.Range(0, count).Select(value)];
}
