using System.Runtime.CompilerServices;
using SupplyChain.Model.Numerics;

namespace SupplyChain.Model.Kernels;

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
            caps = pack[StateArrays.Cap],
            stocks = pack[StateArrays.Stock],
            fill = pack[StateArrays.Fill],
            choices = pack[StateArrays.Choice],
            kappas = pack[StateArrays.Kappa],
            ceilings = pack[StateArrays.Ceiling],
            made = pack[StateArrays.Made],
            limits = pack[StateArrays.Limit],
            coefficients = pack[SharedArrays.Coefficient],
            orders = pack.Orders,
            factors = pack.Productivity.Factors;
        T* members = pack.Productivity.Members;
        nint kinds = pack.Productivity.Kinds,
            stride = pack.Economy.PaddedFirms,
            candidates = pack.Economy.Graph.Candidates;
        bool ordersAtMean = pack.Features.HasAny(Features.MeanOrdering);
        fixed (
            int* firstSlot = pack.Wiring.FirstSlot,
                pinnedSuppliers = pack.Wiring.Suppliers
        )
        {
            // Pinned variables are reloaded from the stack at every use; copies stay in registers.
            int* suppliers = pinnedSuppliers;
            T keep = pack.Lanes->Keep,
                labour = pack.Lanes->Labour,
                cover = pack.Lanes->Kappa + T.All(1),
                zero = T.All(0);
            for (nint input = firstSlot[row]; row < end; row++)
            {
                T shock = FactorOf(factors, members, kinds, stride, row),
                    target = targets[row],
                    need = target / shock;
                if (TOptions.IsOn && kappas.Exists)
                    cover = kappas[row] + T.All(1);
                T level = cover * (TOptions.IsOn && ordersAtMean ? target : need);

                T lastLevel = levels[row],
                    lastUsed = used[row],
                    scarcest = labour;
                for (nint last = firstSlot[row + 1]; input < last; input++)
                {
                    if (!TSwitching.IsOn)
                    {
                        TLayout.LookAhead(fill, suppliers, input);
                        TLayout.LookAhead(orders, suppliers, input);
                    }
                    T stock = stocks[input],
                        lastOrder = T.Max(lastLevel - stock, zero);
                    stock = T.Fma(lastOrder, FillOf(fill, suppliers, choices, candidates, input), stock - lastUsed) * keep;
                    stocks[input] = stock;
                    scarcest = T.Min(scarcest, stock);
                    if (TSwitching.IsOn)
                        continue;

                    T order = T.Max(level - stock, zero);
                    if (TOptions.IsOn && coefficients.Exists)
                        order *= TLayout.Common(coefficients, input);
                    TLayout.Send(orders, suppliers, input, order);
                }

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
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void MeetOrders(Pack<T> pack, int segment)
    {
        var (row, end) = Rows(pack, segment);
        SegmentSums<T> output = pack.Sums(segment, Total.Output).Cleared(),
            consumption = pack.Sums(segment, Total.Consumption).Cleared();
        Block<T> targets = pack[StateArrays.Target],
            caps = pack[StateArrays.Cap],
            unsolds = pack[StateArrays.Unsold],
            fills = pack[StateArrays.Fill],
            kappas = pack[StateArrays.Kappa],
            households = pack[SharedArrays.Households],
            orders = pack.Orders;
        var lanes = pack.Lanes;
        var rationing = pack.Economy.Shape.Rationing;
        fixed (
            int* firstSale = pack.Wiring.FirstSale,
                sales = pack.Wiring.Sales
        )
        {
            T keep = lanes->Keep,
                omega = lanes->Omega,
                inertia = T.All(1) - omega,
                zero = T.All(0),
                largest = zero;
            for (; row < end; row++)
            {
                T final = lanes->Demand * TLayout.Common(households, row),
                    ordered = TLayout.Collect(orders, firstSale, sales, row);
                T demand = T.Fma(lanes->Coupling, ordered, final);
                T target = targets[row],
                    cap = caps[row],
                    unsold = unsolds[row];
                T made = T.Min(target, cap),
                    available = made + unsold,
                    served = ShareMet(available, demand);
                T toFirms = served,
                    toHouseholds = served;
                if (TOptions.IsOn && rationing != Rationing.Proportional)
                    ServeInTurn(rationing, available, demand, lanes->Coupling * ordered, final, out toFirms, out toHouseholds);

                fills[row] = toFirms;
                targets[row] = T.Fma(omega, T.Min(T.Max(demand - unsold, zero), cap), inertia * target);
                unsolds[row] = T.Max(available - demand, zero) * keep;
                output.Add<TLayout>(row, made);
                consumption.Add<TLayout>(row, final * toHouseholds);
                largest = T.Max(largest, made);
                if (!TOptions.IsOn)
                    continue;

                Note(pack, row, made, target, served);
                if (!kappas.Exists)
                    continue;
                T growth = T.Fma(lanes->Fear, T.All(1) - ShareMet(made, target), lanes->Untrimmed);
                kappas[row] = T.Min(T.Max(kappas[row] * growth, lanes->KappaMin), lanes->KappaMax);
            }
            pack.LargestOutput[segment] = largest;
        }
        output.Close();
        consumption.Close();
    }
}
