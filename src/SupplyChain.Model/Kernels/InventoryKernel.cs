using System.Runtime.CompilerServices;
using SupplyChain.Model.Numerics;

namespace SupplyChain.Model.Kernels;

/// <summary>The inventory model of docs/model.md.</summary>
/// <remarks>
/// Stocks and orders are counted in the output that they are enough for, so the input coefficients enter only when orders are
/// sent. A step's deliveries are taken in at the start of the next, so each step passes over the links once.
/// </remarks>
internal sealed unsafe class InventoryKernel<T, TLayout, TSwitching, TOptions> : Kernel<T, TLayout, TSwitching>
    where T : unmanaged, IWide<T>
    where TLayout : ILayout<T>
    where TSwitching : IFlag
    where TOptions : IFlag
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Produce(Pack<T> pack, int segment)
    {
        var (row, end) = Rows(pack, segment);
        T* targets = pack[Field.Target],
            levels = pack[Field.Level],
            used = pack[Field.Used],
            caps = pack[Field.Cap];
        T* stocks = pack[Field.Stock],
            fill = pack[Field.Fill],
            orders = pack.Orders,
            choices = pack[Field.Choice];
        T* kappas = pack[Field.Kappa],
            ceilings = pack[Field.Ceiling],
            made = pack[Field.Made],
            members = pack.Shocks.Members;
        double* factors = pack.Shocks.Factors;
        nint kinds = pack.Shocks.Kinds,
            stride = pack.Economy.PaddedFirms,
            candidates = pack.Economy.Graph.Candidates;
        bool ordersAtMean = pack.Economy.Shape.Ordering == Ordering.Mean;
        fixed (
            int* firstSlot = pack.Wiring.FirstSlot,
                pinnedSuppliers = pack.Wiring.Suppliers
        )
        fixed (double* pinnedWeights = pack.Weights)
        {
            // Pinned variables are reloaded from the stack at every use; copies stay in registers.
            int* suppliers = pinnedSuppliers;
            double* weights = pinnedWeights;
            T keep = pack.Lanes->Keep,
                labour = pack.Lanes->Labour,
                cover = pack.Lanes->Kappa + T.All(1),
                zero = T.All(0);
            for (nint input = firstSlot[row]; row < end; row++)
            {
                T shock = Shock(factors, members, kinds, stride, row),
                    target = targets[row],
                    need = target / shock;
                if (TOptions.IsOn && kappas is not null)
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
                    if (TOptions.IsOn && weights is not null)
                        order *= TLayout.Common(weights, input);
                    TLayout.Send(orders, suppliers, input, order);
                }

                T cap = shock * scarcest;
                if (TOptions.IsOn && ceilings is not null)
                {
                    cap = T.Min(cap, ceilings[row]);
                    need = T.Min(need, ceilings[row] / shock);
                }
                if (TOptions.IsOn && made is not null)
                    made[row] = T.Min(target, cap);
                caps[row] = cap;
                levels[row] = level;

                // Equal to y/z, but never above the scarcest stock by rounding, so no stock turns negative.
                used[row] = T.Min(need, scarcest);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Clear(Pack<T> pack, int segment)
    {
        var (row, end) = Rows(pack, segment);
        var sums = pack.Sums + segment;
        *sums = default;
        T* targets = pack[Field.Target],
            caps = pack[Field.Cap],
            unsolds = pack[Field.Unsold],
            fills = pack[Field.Fill];
        T* kappas = pack[Field.Kappa],
            orders = pack.Orders,
            output = (T*)sums->Output,
            consumption = (T*)sums->Consumption;
        var lanes = pack.Lanes;
        fixed (
            int* firstSale = pack.Wiring.FirstSale,
                sales = pack.Wiring.Sales
        )
        fixed (double* households = pack.Economy.Households)
        {
            T keep = lanes->Keep,
                omega = lanes->Omega,
                inertia = T.All(1) - omega,
                zero = T.All(0),
                largest = zero;
            for (; row < end; row++)
            {
                T final = lanes->Demand * TLayout.Common(households, row);
                T demand = T.Fma(lanes->Coupling, TLayout.Collect(orders, firstSale, sales, row), final);
                T target = targets[row],
                    cap = caps[row],
                    unsold = unsolds[row];
                T made = T.Min(target, cap),
                    available = made + unsold,
                    fill = WideMath.ShareMet(available, demand);

                fills[row] = fill;
                targets[row] = T.Fma(omega, T.Min(T.Max(demand - unsold, zero), cap), inertia * target);
                unsolds[row] = T.Max(available - demand, zero) * keep;
                output[Part(row)] += made;
                consumption[Part(row)] += final * fill;
                largest = T.Max(largest, made);
                if (!TOptions.IsOn)
                    continue;

                Note(pack, row, made, target);
                if (kappas is null)
                    continue;
                T growth = T.Fma(lanes->Fear, T.All(1) - WideMath.ShareMet(made, target), lanes->Untrimmed);
                kappas[row] = T.Min(T.Max(kappas[row] * growth, lanes->KappaMin), lanes->KappaMax);
            }
            *(T*)sums->LargestOutput = largest;
        }
    }
}
