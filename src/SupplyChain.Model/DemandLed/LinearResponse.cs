namespace SupplyChain.Model.DemandLed;

/// <summary>How a demand-led economy answers small changes in demand, which no firm fails to meet.</summary>
/// <remarks>
/// Such a firm makes its demand D, and orders o = d + q/τ of every input, where d is its last demand and q ← q + D − o is what
/// its stock and its goods in transit lack. That is linear, so the total output that one more unit of demand brings about within
/// r steps follows backwards, for all firms at once. With A the same for one more unit of a firm's orders, and V for one of q,
/// <code>
/// M(r + 1) = size + A(r) + V(r) − V(r − 1)       A(r) = Σ share · M_supplier(r)       V(r) = V(r − 1) + (A(r) − V(r − 1)) / τ
/// </code>
/// M tends to Leontief's multiplier exactly if the stationary state is stable.
/// </remarks>
internal sealed class LinearResponse
{
    private const int MostSteps = 3000;
    private const long MostValues = 1 << 26;

    // The slack of a firm whose room is 1, as a share of its normal output.
    private const double UsualSlack = 0.2;

    // The options that leave this response as it is, and that the neighbourhood has. Any other sends a study to full runs.
    private const Features Covered =
        Features.Flows
        | Features.PriorityRationing
        | Features.InputAttributes
        | Features.PooledInputs
        | Features.LeadTimes
        | Features.Goods
        | Features.Backup
        | Features.Stake;

    private LinearResponse(FlatNetwork flat, Multipliers ofOutput, Multipliers? ofStake)
    {
        double[] multiplier = ofStake is null ? ofOutput.Final : [.. ofOutput.Final.Zip(ofStake.Final, (a, b) => a + b)];
        (Flat, OfOutput, OfStake, Multiplier, Room) = (flat, ofOutput, ofStake, multiplier, FindRoom(flat));
        Worth = new double[flat.Inputs];
        for (int input = 0; input < flat.Inputs; input++)
        {
            for (int link = flat.FirstLink[input]; link < flat.FirstLink[input + 1]; link++)
                Worth[input] += flat.ShareOfSupplier[link] * multiplier[flat.Graph.Suppliers[link]];
        }

        int[] customers = new int[flat.Firms];
        foreach (int supplier in flat.Graph.Suppliers)
            customers[supplier]++;
        Customers = Array.ConvertAll(customers, count => new int[count]);
        for (int firm = 0; firm < flat.Firms; firm++)
        {
            for (var (link, end) = flat.LinksOf(firm); link < end; link++)
                Customers[flat.Graph.Suppliers[link]][--customers[flat.Graph.Suppliers[link]]] = firm;
        }
    }

    public FlatNetwork Flat { get; }

    public Multipliers OfOutput { get; }

    public Multipliers? OfStake { get; }

    /// <summary>The share of total output, plus that of the stake, that it takes to meet one more step of a firm's normal demand.</summary>
    public double[] Multiplier { get; }

    /// <summary>The same for one step of an input.</summary>
    public double[] Worth { get; }

    /// <summary>From 0 to 1: how far a firm's demand can change before it, or a firm that it buys from, runs into a limit.</summary>
    public double[] Room { get; }

    public int[][] Customers { get; }

    /// <summary>Null where the stationary state is not stable, or is so slow to return that its answers would not fit in memory.</summary>
    public static LinearResponse? Of(FlatNetwork flat, CancellationToken cancellation) =>
        flat.Features.HasAny(~Covered) || Solve(flat, flat.Size, cancellation) is not { } ofOutput ? null
        : flat.Parameters.Stake is null ? new(flat, ofOutput, null)
        : Solve(flat, flat.StakeShare, cancellation) is { } ofStake ? new(flat, ofOutput, ofStake)
        : null;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Multipliers? Solve(FlatNetwork flat, double[] weights, CancellationToken cancellation)
    {
        double rate = flat.Rates.RestockRate;
        double[] multiplier = [.. weights],
            next = new double[flat.Firms],
            ofGap = new double[flat.Firms];
        int[] suppliers = flat.Graph.Suppliers;
        List<float[]> within = [];
        for (int steps = 1; steps <= MostSteps && (long)within.Count * flat.Firms <= MostValues; steps++)
        {
            cancellation.ThrowIfCancellationRequested();
            if (steps <= flat.Parameters.Steps)
                within.Add(Array.ConvertAll(multiplier, value => (float)value));
            bool moves = false;
            for (int firm = 0; firm < flat.Firms; firm++)
            {
                double ofOrder = 0;
                for (var (link, end) = flat.LinksOf(firm); link < end; link++)
                    ofOrder += flat.ShareOfSupplier[link] * multiplier[suppliers[link]];
                double change = rate * (ofOrder - ofGap[firm]);
                ofGap[firm] += change;
                next[firm] = weights[firm] + ofOrder + change;
                moves |= !(Math.Abs(next[firm] - multiplier[firm]) + Math.Abs(change) <= 1e-5 * rate * multiplier[firm]);
            }
            (multiplier, next) = (next, multiplier);
            if (!moves)
                return new(within, multiplier);
        }
        return null;
    }

    private static double[] FindRoom(FlatNetwork flat)
    {
        double[] room = new double[flat.Firms];
        for (int firm = 0; firm < flat.Firms; firm++)
        {
            double slack = Math.Min(flat.Spare[firm], UsualSlack);
            for (int input = flat.Graph.FirstInput[firm]; input < flat.Graph.FirstInput[firm + 1]; input++)
            {
                // Extra use comes out of stock until the larger orders arrive.
                for (int link = flat.FirstLink[input]; link < flat.FirstLink[input + 1]; link++)
                    slack = Math.Min(slack, (flat.Goal[input] - 1) / (flat.LeadTime(link) + 2));
            }
            room[firm] = slack / UsualSlack;
        }

        bool shrinks = true;
        for (int pass = 0; shrinks && pass < 100; pass++)
        {
            shrinks = false;
            for (int firm = 0; firm < flat.Firms; firm++)
            {
                for (var (link, end) = flat.LinksOf(firm); link < end; link++)
                {
                    double upstream = room[flat.Graph.Suppliers[link]] / flat.ShareOfSupplier[link];
                    if (upstream < room[firm])
                        (room[firm], shrinks) = (upstream, true);
                }
            }
        }
        return room;
    }
}

/// <summary>By firm, what one more step of its normal demand adds to a sum over firms: within each number of steps, and in the end.</summary>
internal sealed record Multipliers(List<float[]> BySteps, double[] Final)
{
    /// <summary>Those of a demand that has that many steps to work in, its own included; null if they are enough.</summary>
    public float[]? Within(int steps) => steps <= BySteps.Count ? BySteps[steps - 1] : null;
}
