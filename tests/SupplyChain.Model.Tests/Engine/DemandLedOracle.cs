using MathNet.Numerics.LinearAlgebra;
using SupplyChain.Model.Networks;

namespace SupplyChain.Model.Tests.Engine;

/// <param name="Limits">For each firm, the output that each of its inputs is enough for.</param>
internal sealed record DemandLedStep(
    double[] Production,
    double[] Sales,
    double[] Demand,
    double Consumption,
    double FinalDemand,
    double Stock,
    Dictionary<string, double>[] Limits
);

/// <summary>The demand-led model as docs/real-economies.md writes it, in the table's unit, with no code shared with the engine.</summary>
internal sealed class DemandLedOracle
{
    private readonly Parameters _p;
    private readonly SupplyNetwork _network;
    private readonly double[] _flow;

    public DemandLedOracle(Parameters p, SupplyNetwork network)
    {
        (_p, _network, Households) = (p, network, FinalDemand(p, network));
        if (network.Flows is { } flows)
        {
            _flow = [.. flows];
            Normal = [.. Households.Select((c, j) => c + Sum(e => Supplier(e) == j, e => flows[e]))];
            return;
        }
        var matrix = Matrix<double>.Build.DenseIdentity(network.Firms);
        foreach (var link in network.Links)
            matrix[link.Supplier, link.Customer] -= 1 / p.Productivity;
        Normal = [.. matrix.Solve(Vector<double>.Build.Dense(Households))];
        _flow = [.. network.Links.Select(link => Normal[link.Customer] / p.Productivity)];
    }

    public double[] Households { get; }

    public double[] Normal { get; }

    public static double[] FinalDemand(Parameters p, SupplyNetwork network)
    {
        double Total(Func<Link, bool> counts) =>
            network.Links.Zip(network.Flows!).Where(link => counts(link.First)).Sum(link => link.Second);
        return
        [
            .. network.FinalDemand
                ?? Enumerable
                    .Range(0, network.Firms)
                    .Select(j =>
                        network.Flows is null
                            ? p.Demand
                            : Math.Max(
                                0,
                                Total(link => link.Customer == j) / (p.InputShare ?? 0.5) - Total(link => link.Supplier == j)
                            )
                    ),
        ];
    }

    /// <param name="noise">n_i(t), by step and firm.</param>
    public IEnumerable<DemandLedStep> Steps(double[][] noise)
    {
        var (p, x) = (_p, Normal);
        var (ofFirms, ofLinks) = (_network.FirmAttributes, _network.LinkAttributes);
        var inputs = Enumerable
            .Range(0, _flow.Length)
            .GroupBy(e =>
                (
                    Firm: _network.Links[e].Customer,
                    Product: ofLinks.Products?[e]
                        ?? (p.PoolBy == PoolBy.Sector ? ofFirms.Sectors?[Supplier(e)] : null)
                        ?? _network.Labels[Supplier(e)]
                )
            )
            .Select(links => new
            {
                links.Key.Firm,
                links.Key.Product,
                Links = links.ToArray(),
                A = links.Sum(e => _flow[e]) / x[links.Key.Firm],
                Goal = Math.Max(
                    links.Sum(e => _flow[e]),
                    p.StockScale * links.Sum(e => (ofLinks.Stock?[e] ?? ofFirms.Stock?[links.Key.Firm] ?? p.Kappa) * _flow[e])
                ),
                Need = links.Min(e => _network.NeedOf(e) ?? Assumed(links.Sum(e => _flow[e]) / x[links.Key.Firm])),
            })
            .ToArray();
        double[] stock = [.. inputs.Select(u => u.Goal)],
            lastDemand = x,
            workforce = Each(_ => 1),
            standing = Each(_ => 1),
            normalGoods = Each(j => p.StockScale * (ofFirms.OutputStock?[j] ?? p.OutputStock) * x[j]),
            goods = normalGoods,
            waiting = Each(_ => 0),
            backup = new double[inputs.Length];
        Queue<double>[] transit =
        [
            .. _flow.Select((flow, e) => new Queue<double>(Enumerable.Repeat(flow, ofLinks.LeadTimes?[e] ?? 0))),
        ];
        double[] normalTransit = [.. inputs.Select(u => u.Links.Sum(e => transit[e].Sum()))];

        for (int t = 0; t < p.Steps; t++)
        {
            double sigma = Oracle.Sigma(p, t);
            double[] z = Each(i => Math.Exp(sigma * noise[t][i] - sigma * sigma / 2)),
                loss = Each(i => Math.Min(1, Effects(ShockKind.Supply, i, t).Append(0).Max())),
                final = Each(j => Households[j] * Math.Max(0, 1 + Effects(ShockKind.Demand, j, t).Sum()));
            workforce = Each(i => Math.Min(workforce[i], 1 - loss[i]));
            double[] own = Each(i =>
                Math.Min(
                    (1 + (ofFirms.SpareCapacity?[i] ?? p.SpareCapacity)) * workforce[i],
                    loss[i] > 0 && p.ShockBase == ShockBase.Output ? 1 - loss[i] : double.PositiveInfinity
                )
            );

            Dictionary<string, double>[] limits = [.. x.Select(_ => new Dictionary<string, double>())];
            double[] orders = new double[_flow.Length];
            foreach (var (u, input) in inputs.Index())
            {
                if (input.Need != Need.Optional)
                    limits[input.Firm][input.Product] =
                        input.Need == Need.Critical ? stock[u] / input.A : (stock[u] / input.A + x[input.Firm]) / 2;
                double gap = input.Goal - stock[u] + normalTransit[u] - input.Links.Sum(e => transit[e].Sum()),
                    order = Math.Max(0, input.A * lastDemand[input.Firm] + gap / p.RestockSteps);
                double Weight(int e) => _flow[e] * Math.Max(1e-6, standing[Supplier(e)]);
                foreach (int e in input.Links)
                    orders[e] = order * Weight(e) / input.Links.Sum(Weight);
            }

            double[] limit = Each(i => limits[i].Values.Append(double.PositiveInfinity).Min()),
                cap = Each(i => z[i] * Math.Min(own[i] * x[i], limit[i])),
                ordered = Each(j => Sum(e => Supplier(e) == j, e => orders[e])),
                asked = Each(j => final[j] + waiting[j] / p.RestockSteps),
                demand = Each(j => ordered[j] + asked[j]),
                wanted = Each(j => Math.Max(0, demand[j] + (normalGoods[j] - goods[j]) / p.RestockSteps)),
                y = Each(j => Math.Min(cap[j], wanted[j])),
                q = Each(j => Math.Min(demand[j], y[j] + goods[j]));
            var shares = q.Select((sold, j) => Oracle.Ration(p.Rationing, sold, ordered[j], asked[j])).ToArray();
            double[] got = Each(j => asked[j] * shares[j].Households);
            yield return new(y, q, demand, got.Sum(), final.Sum(), stock.Sum(), limits);

            goods = Each(j => goods[j] + y[j] - q[j]);
            waiting = Each(j =>
                Math.Max(0, waiting[j] + final[j] - got[j]) * (1 - 1 / (1 + (ofFirms.PatienceSteps?[j] ?? p.PatienceSteps)))
            );
            foreach (var (u, input) in inputs.Index())
            {
                stock[u] = Math.Max(0, stock[u] - input.A * y[input.Firm] / z[input.Firm]);
                foreach (int e in input.Links)
                {
                    transit[e].Enqueue(orders[e] * shares[Supplier(e)].Firms);
                    stock[u] += transit[e].Dequeue();
                }
                double most = input.Links.Sum(e => (ofLinks.Backup?[e] ?? 0) * _flow[e]),
                    notSent = input.Links.Sum(e => orders[e] * (1 - shares[Supplier(e)].Firms));
                stock[u] += backup[u] += (Math.Min(most, notSent) - backup[u]) / p.BackupSteps;
            }
            lastDemand = wanted;
            if (p.ResourcingSteps > 0)
                standing = Each(j =>
                    x[j] == 0 ? 1 : standing[j] + (Math.Min(1, cap[j] / x[j]) - standing[j]) / p.ResourcingSteps
                );
            double[] want = Each(i => p.FiringSteps == 0 || x[i] == 0 ? 1 : Math.Min(1, Math.Min(limit[i], wanted[i]) / x[i]));
            workforce = Each(i =>
                workforce[i] + (want[i] - workforce[i]) / (want[i] >= workforce[i] ? p.HiringSteps : p.FiringSteps)
            );
        }
    }

    public double LostStake(IEnumerable<DemandLedStep> steps)
    {
        var (stake, firms) = (_p.Stake!, _network.FirmAttributes);
        double[] weights = Each(i =>
            stake.Firms?.Contains(i) == false ? 0
            : stake.Of == StakeKind.Sales ? Normal[i]
            : stake.Of == StakeKind.Margin ? (firms.Margin?[i] ?? 0) * Normal[i]
            : stake.Of == StakeKind.Jobs ? firms.Jobs?[i] ?? 0
            : firms.ValueAdded?[i] ?? Math.Max(0, Normal[i] - Sum(e => _network.Links[e].Customer == i, e => _flow[e]))
        );
        return steps.Sum(step => Each(i => Normal[i] > 0 ? weights[i] * (1 - step.Sales[i] / Normal[i]) : 0).Sum())
            / weights.Sum();
    }

    public bool LosesASale(DemandLedStep step)
    {
        bool IsIn(int firm) => _p.Stake?.Firms?.Contains(firm) ?? true;
        return Enumerable
            .Range(0, _network.Firms)
            .Any(i =>
                IsIn(i)
                && (Households[i] > 0 || _network.Links.Any(link => link.Supplier == i && !IsIn(link.Customer)))
                && step.Sales[i] < 0.99 * Math.Min(step.Demand[i], Normal[i])
            );
    }

    private Need Assumed(double share) =>
        _p.AssumedNeed == AssumedNeed.Critical || share >= 0.02 ? Need.Critical
        : share >= 0.005 ? Need.Important
        : Need.Optional;

    private IEnumerable<double> Effects(ShockKind kind, int firm, int t) =>
        from shock in _p.Shocks.Concat(
            _p.Outages.Select(o => new Shock(ShockKind.Supply, o.Steps)
            {
                Firms = o.Firms,
                From = o.From,
                Size = 1 - o.Capacity,
            })
        )
        where shock.Kind == kind && (shock.Firms?.Contains(firm) ?? true)
        select (shock.Sizes?[shock.Firms!.ToList().IndexOf(firm)] ?? shock.Size) * shock.Scale * Strength(shock, t - shock.From);

    private static double Strength(Shock shock, double age)
    {
        double v = (age - shock.Onset - shock.Steps + 1) / (shock.Recovery + 1),
            curve = shock.Curve == RecoveryCurve.Linear ? 1 - v
            : shock.Curve == RecoveryCurve.Early ? Math.Pow(1 - v, 2)
            : 1 - v * v;
        return age < 0 ? 0
            : age < shock.Onset ? (age + 1) / (shock.Onset + 1)
            : age < shock.Onset + shock.Steps ? 1
            : age < shock.Onset + shock.Steps + shock.Recovery ? shock.Remains + (1 - shock.Remains) * curve
            : shock.Remains;
    }

    private int Supplier(int link) => _network.Links[link].Supplier;

    private double Sum(Func<int, bool> counts, Func<int, double> value) =>
        Enumerable.Range(0, _network.Links.Count).Where(counts).Sum(value);

    private double[] Each(Func<int, double> value) => [.. Enumerable.Range(0, _network.Firms).Select(value)];
}
