namespace SupplyChain.Model.PaperModels;

/// <summary>The paper's inventory model.</summary>
/// <remarks>
/// For firm i, its input e from supplier j, and [x]+ = max(x, 0), a step is
/// <code>
/// cap_i = z_i · min(L₀, least S_e / a_e)         y_i = min(ŷ_i, cap_i)
/// O_e   = [(κ + 1) · a_e · ŷ_i / z_i − S_e]+     D_j = c_j + Σ O_e       f_j = min(1, (y_j + g_j) / D_j)
/// S_e  ← (S_e − a_e · y_i / z_i + O_e · f_j) · (1 − ψ)
/// ŷ_i  ← (1 − ω) · ŷ_i + ω · min([D_i − g_i]+, cap_i)
/// g_i  ← [y_i + g_i − D_i]+ · (1 − ψ)
/// </code>
/// The loop differs in three ways. A stock is held as z·S/a, the output that it is enough for, so the coefficients enter only when
/// orders are sent. Deliveries are taken in at the start of the next step, so each step passes over the links once. And the last
/// order is worked out again from the stock and the last level, which is quicker than fetching it from memory.
/// </remarks>
internal sealed unsafe class InventoryKernel<T, TLayout, TSwitching, TOptions> : SwitchingKernel<T, TLayout, TSwitching>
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
            levels = pack[StateArrays.Level],
            used = pack[StateArrays.Used],
            caps = pack[PaperModel.Cap],
            kappas = pack[StateArrays.Kappa],
            ceilings = pack[StateArrays.Ceiling],
            made = pack[StateArrays.Made],
            limits = pack[StateArrays.Limit];
        var (inputs, factors) = (new Inputs(pack), pack.Productivity.Factors);
        bool ordersAtMean = pack.Features.HasAny(Features.MeanOrdering);
        int* firstSlot = pack.Links.FirstSlot;
        T labour = pack.Lanes->Labour,
            cover = pack.Lanes->Kappa + T.All(1);
        for (nint input = firstSlot[row]; row < end; row++)
        {
            T shock = factors.Of<TLayout>(row),
                target = targets[row],
                need = target / shock;
            if (TOptions.IsOn && kappas.Exists)
                cover = kappas[row] + T.All(1);
            T level = cover * (TOptions.IsOn && ordersAtMean ? target : need),
                lastLevel = levels[row],
                lastUsed = used[row],
                scarcest = labour;
            for (nint last = firstSlot[row + 1]; input < last; input++)
                scarcest = T.Min(scarcest, inputs.Restock(input, lastLevel, lastUsed, level));

            T cap = shock * scarcest;
            if (TOptions.IsOn && ceilings.Exists)
            {
                cap = T.Min(cap, ceilings[row]);
                need = T.Min(need, ceilings[row] / shock);
            }
            if (TSwitching.IsOn)
                made[row] = T.Min(target, cap);
            if (TOptions.IsOn && limits.Exists)
                limits[row] = scarcest;
            caps[row] = cap;
            levels[row] = level;

            // Equal to y/z, but never above the scarcest stock by rounding, so no stock turns negative.
            used[row] = T.Min(need, scarcest);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void MeetOrders(Pack<T> pack, int segment)
    {
        var (row, end) = Rows(pack, segment);
        SegmentSums<T> output = pack.Sums(segment, Total.Output).Cleared(),
            consumption = pack.Sums(segment, Total.Consumption).Cleared();
        Block<T> targets = pack[StateArrays.Target],
            caps = pack[PaperModel.Cap],
            unsolds = pack[PaperModel.Unsold],
            fills = pack[StateArrays.Fill],
            kappas = pack[StateArrays.Kappa],
            households = pack[PaperModel.Households],
            orders = pack.Orders;
        var lanes = pack.Lanes;
        var (links, rationing) = (pack.Links, TOptions.IsOn ? pack.World.Shape.Rationing : Rationing.Proportional);
        T keep = lanes->Keep,
            omega = lanes->Omega,
            inertia = T.All(1) - omega,
            zero = T.All(0),
            largest = zero;
        for (; row < end; row++)
        {
            T final = lanes->Demand * TLayout.Common(households, row),
                ordered = TLayout.Collect(orders, links, row);
            T demand = T.Fma(lanes->Coupling, ordered, final);
            T target = targets[row],
                cap = caps[row],
                unsold = unsolds[row];
            T made = T.Min(target, cap),
                available = made + unsold;
            var shares = new Shares<T>(rationing, available, demand, lanes->Coupling * ordered, final);
            fills[row] = shares.ToFirms;
            targets[row] = T.Fma(omega, T.Min(T.Max(demand - unsold, zero), cap), inertia * target);
            unsolds[row] = T.Max(available - demand, zero) * keep;
            output.Add<TLayout>(row, made);
            consumption.Add<TLayout>(row, final * shares.ToHouseholds);
            largest = T.Max(largest, made);
            if (TOptions.IsOn)
                Note(pack, row, made, target, shares.OfAll);
            if (TOptions.IsOn && kappas.Exists)
                kappas[row] = Adapted(kappas[row], Shares<T>.Met(made, target), lanes);
        }
        pack.LargestOutput[segment] = largest;
        output.Close();
        consumption.Close();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Adapted(T kappa, T shareOfTarget, LaneParameters<T>* lanes) =>
        T.Min(T.Max(kappa * T.Fma(lanes->Fear, T.All(1) - shareOfTarget, lanes->Untrimmed), lanes->KappaMin), lanes->KappaMax);

    [method: MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly struct Inputs(Pack<T> pack)
    {
        private readonly Block<T> _stocks = pack[StateArrays.Stock],
            _fill = pack[StateArrays.Fill],
            _choices = pack[StateArrays.Choice],
            _coefficients = pack[PaperModel.Coefficient],
            _orders = pack.Orders;
        private readonly int* _suppliers = pack.Links.Suppliers;
        private readonly nint _candidates = pack.World.Graph.Candidates;
        private readonly T _keep = pack.Lanes->Keep,
            _zero = T.All(0);

        /// <summary>Takes in the last order and, with fixed suppliers, sends the next. Returns the stock.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public T Restock(nint input, T lastLevel, T lastUsed, T level)
        {
            if (!TSwitching.IsOn)
                LookAhead(_fill, _orders, _suppliers, input);
            T stock = _stocks[input],
                lastOrder = T.Max(lastLevel - stock, _zero);
            _stocks[input] = stock =
                T.Fma(lastOrder, FillOf(_fill, _suppliers, _choices, _candidates, input), stock - lastUsed) * _keep;
            if (TSwitching.IsOn)
                return stock;

            T order = T.Max(level - stock, _zero);
            if (TOptions.IsOn && _coefficients.Exists)
                order *= TLayout.Common(_coefficients, input);
            TLayout.Send(_orders, _suppliers, input, order);
            return stock;
        }
    }
}
