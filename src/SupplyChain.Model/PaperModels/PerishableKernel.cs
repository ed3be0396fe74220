namespace SupplyChain.Model.PaperModels;

/// <summary>The paper's perishable model.</summary>
/// <remarks>
/// For firm i and its suppliers j, a step is
/// <code>
/// y_i  = min(ŷ_i, exp(ξ_i(t) − ξ_i(t − 1)) · w_i)
/// D_j  = c + ϰ / (ζ·K) · Σ ŷ over j's customers      f_j = min(1, y_j / D_j)
/// w_i ← ϰ · ŷ_i · least f_j
/// ŷ_i ← (1 − ω) · ŷ_i + ω · min(D_i, w_i)
/// </code>
/// The loop takes the last two lines at the start of the next step, so that w is never stored and the links are passed once.
/// </remarks>
internal sealed unsafe class PerishableKernel<T, TLayout, TSwitching, TOptions> : SwitchingKernel<T, TLayout, TSwitching>
    where T : unmanaged, IWide<T>
    where TLayout : ILayout<T>
    where TSwitching : IFlag
    where TOptions : IFlag
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Produce(Pack<T> pack, int segment)
    {
        var (row, end) = Rows(pack, segment);
        Block<T> targets = pack[StateArrays.Target],
            demands = pack[PaperModel.Demand],
            inverseShocks = pack[PaperModel.InverseShock],
            fill = pack[StateArrays.Fill],
            made = pack[StateArrays.Made],
            choices = pack[StateArrays.Choice],
            orders = pack.Orders;
        var factors = pack.Productivity.Factors;
        nint candidates = pack.World.Graph.Candidates,
            inputs = pack.World.Shape.Inputs;
        int* suppliers = pack.Links.Suppliers;
        T one = T.All(1),
            kappa = pack.Lanes->Kappa;

        // In the first step there is no last demand to learn from.
        T omega = pack.Now == pack.FirstStep ? default : pack.Lanes->Omega,
            inertia = one - omega;
        for (; row < end; row++)
        {
            nint first = row * inputs,
                last = first + inputs;
            T worst = one;
            for (nint input = first; input < last; input++)
            {
                if (!TSwitching.IsOn)
                    LookAhead(fill, orders, suppliers, input);
                worst = T.Min(worst, FillOf(fill, suppliers, choices, candidates, input));
            }

            T inflow = kappa * targets[row] * worst,
                shock = factors.Of<TLayout>(row);
            T target = targets[row] = T.Fma(omega, T.Min(demands[row], inflow), inertia * targets[row]);
            made[row] = T.Min(target, shock * inverseShocks[row] * inflow);
            inverseShocks[row] = one / shock;
            if (TSwitching.IsOn)
                continue;
            for (nint input = first; input < last; input++)
                TLayout.Send(orders, suppliers, input, target);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void MeetOrders(Pack<T> pack, int segment)
    {
        var (row, end) = Rows(pack, segment);
        SegmentSums<T> output = pack.Sums(segment, Total.Output).Cleared(),
            consumption = pack.Sums(segment, Total.Consumption).Cleared();
        Block<T> produced = pack[StateArrays.Made],
            targets = pack[StateArrays.Target],
            demands = pack[PaperModel.Demand],
            fills = pack[StateArrays.Fill],
            households = pack[PaperModel.Households],
            orders = pack.Orders;
        var lanes = pack.Lanes;
        var (links, rationing) = (pack.Links, TOptions.IsOn ? pack.World.Shape.Rationing : Rationing.Proportional);
        T largest = default;
        for (; row < end; row++)
        {
            T final = lanes->Demand * TLayout.Common(households, row),
                ordered = TLayout.Collect(orders, links, row),
                made = produced[row];
            T demand = demands[row] = T.Fma(lanes->Coupling, ordered, final);
            var shares = new Shares<T>(rationing, made, demand, lanes->Coupling * ordered, final);
            fills[row] = shares.ToFirms;
            output.Add<TLayout>(row, made);
            consumption.Add<TLayout>(row, final * shares.ToHouseholds);
            largest = T.Max(largest, made);
            if (TOptions.IsOn)
                Note(pack, row, made, targets[row], shares.OfAll);
        }
        pack.LargestOutput[segment] = largest;
        output.Close();
        consumption.Close();
    }
}
