using System.Runtime.CompilerServices;
using SupplyChain.Model.Engine;
using SupplyChain.Model.Numerics;

namespace SupplyChain.Model.Kernels;

/// <summary>The demand-led model.</summary>
/// <remarks>
/// Everything is a share of its own normal flow: a stock s is in steps of use, and an order or an output is 1 in the first state.
/// For firm i, its input u with goal g, and that input's links e from suppliers j, each carrying the share φ of it, a step is
/// <code>
/// l_i   ← min(l_i, 1 − loss_i)
/// limit = least of s_u (critical) and (s_u + 1) / 2 (important)
/// cap_i = z_i · min((1 + spare_i) · l_i, 1 − loss_i while loss_i > 0, limit)
/// o_u   = [d_i + (g_u − s_u + P*_u − P_u) / τ]+        o_e = o_u · h_j / Σ φ·h
/// D_j   = B_j + c_j(t), where B_j sums the orders       y_j = min(cap_j, D_j), rationed to firms at the share f_j
/// s_u  ← [s_u − y_i / z_i]+ + Σ φ · (o_e · f_j of leadTime steps ago)
/// d_i  ← D_i        h_j ← h_j + (min(1, cap_j) − h_j) / resourcingSteps
/// l_i  ← l_i + (min(1, limit, D_i) − l_i) / (hiringSteps or firingSteps)
/// </code>
/// As in the inventory model, deliveries are taken in at the start of the next step. Orders and totals are summed as differences
/// from normal, so the first state holds to the bit, and the loss of one small firm keeps its digits among 100,000.
/// No order is stored for a link: it is the input's times the supplier's weight, which the supplier folds into its fill ratio.
/// Without pooled inputs and lead times, even the input's last order is worked out again from its stock.
/// </remarks>
internal sealed unsafe class DemandLedKernel<T, TLayout, TAttributes, TPooled, TDelayed> : Kernel<T, TLayout>
    where T : unmanaged, IWide<T>
    where TLayout : ILayout<T>
    where TAttributes : IFlag
    where TPooled : IFlag
    where TDelayed : IFlag
{
    private const double LeastWeight = 1e-6;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Produce(Pack<T> pack, int segment)
    {
        var (row, end) = Rows(pack, segment);
        Block<T> demands = pack[StateArrays.Target],
            levels = pack[StateArrays.Level],
            used = pack[StateArrays.Used],
            limits = pack[StateArrays.Limit],
            stocks = pack[StateArrays.Stock],
            fill = pack[TPooled.IsOn ? StateArrays.WeightedFill : StateArrays.Fill],
            weights = pack[StateArrays.Weight],
            lastOrders = pack[StateArrays.LastOrder],
            transitGaps = pack[StateArrays.TransitGap],
            shipments = pack[StateArrays.Shipments],
            ofSupplier = pack[SharedArrays.ShareOfSupplier],
            ofInput = pack[SharedArrays.ShareOfInput],
            givenStock = pack[SharedArrays.GivenStock],
            kappaShare = pack[SharedArrays.KappaShare],
            needSlope = pack[SharedArrays.NeedSlope],
            needFloor = pack[SharedArrays.NeedFloor],
            orders = pack.Orders;
        int* phases = pack.Phases;
        fixed (
            int* firstSlot = pack.Wiring.FirstSlot,
                firstLink = pack.Wiring.FirstLink,
                pinnedSuppliers = pack.Wiring.Suppliers
        )
        fixed (Route* routes = pack.Wiring.Routes)
        {
            int* suppliers = pinnedSuppliers;
            T zero = T.All(0),
                one = T.All(1),
                rate = pack.Lanes->RestockRate,
                scale = pack.Lanes->StockScale,
                kappa = pack.Lanes->Kappa,
                goal = T.Max(kappa, one);
            for (nint input = firstSlot[row]; row < end; row++)
            {
                T demand = demands[row],
                    lastDemand = levels[row],
                    lastUsed = used[row],
                    limit = T.All(double.PositiveInfinity);
                for (nint last = firstSlot[row + 1]; input < last; input++)
                {
                    if (TAttributes.IsOn)
                        goal = StockGoals.Of(kappa, scale, TLayout.Common(givenStock, input), TLayout.Common(kappaShare, input));
                    T stock = stocks[input],
                        left = T.Max(stock - lastUsed, zero);
                    if (!TPooled.IsOn && !TDelayed.IsOn)
                    {
                        TLayout.LookAhead(fill, suppliers, input);
                        TLayout.LookAhead(orders, suppliers, input);
                        T lastOrder = T.Max(T.Fma(goal - stock, rate, lastDemand), zero);
                        stock = T.Fma(lastOrder, TLayout.AtSupplier(fill, suppliers, input), left);
                        T order = T.Max(T.Fma(goal - stock, rate, demand), zero);
                        TLayout.Send(orders, suppliers, input, (order - one) * TLayout.Common(ofSupplier, input));
                    }
                    else
                    {
                        nint from = TPooled.IsOn ? firstLink[input] : input,
                            to = TPooled.IsOn ? firstLink[input + 1] : input + 1;
                        T lastOrder = lastOrders[input],
                            arrived = zero,
                            unloaded = zero,
                            meanWeight = zero;
                        for (nint link = from; link < to; link++)
                        {
                            TLayout.LookAhead(fill, suppliers, link);
                            TLayout.LookAhead(orders, suppliers, link);
                            T share = TPooled.IsOn ? TLayout.Common(ofInput, link) : one,
                                sent = lastOrder * TLayout.AtSupplier(fill, suppliers, link),
                                come = TDelayed.IsOn ? TLayout.Ship(shipments, routes, phases, link, sent) : sent;
                            arrived = T.Fma(share, come, arrived);
                            if (TDelayed.IsOn)
                                unloaded = T.Fma(share, come - sent, unloaded);
                            if (!TPooled.IsOn)
                                continue;
                            TLayout.LookAhead(weights, suppliers, link);
                            T weight = TLayout.AtSupplier(weights, suppliers, link);
                            meanWeight = T.Fma(share, weight, meanWeight);

                            // A gather is dear, so across firms the weight waits in the order's place for the second pass.
                            if (TLayout.FirmsPerRow > 1)
                                orders[link] = weight;
                        }

                        stock = left + arrived;
                        T gap = goal - stock;
                        if (TDelayed.IsOn)
                            gap += transitGaps[input] += unloaded;
                        T order = T.Max(T.Fma(gap, rate, demand), zero);

                        // Only padding, which has no links, is below the least weight.
                        if (TPooled.IsOn)
                            order /= T.Max(meanWeight, T.All(LeastWeight / 2));
                        lastOrders[input] = order;
                        for (nint link = from; link < to; link++)
                        {
                            T extra = !TPooled.IsOn
                                ? order - one
                                : T.Fma(
                                    order,
                                    TLayout.FirmsPerRow > 1 ? orders[link] : TLayout.AtSupplier(weights, suppliers, link),
                                    T.All(-1)
                                );
                            TLayout.Send(orders, suppliers, link, extra * TLayout.Common(ofSupplier, link));
                        }
                    }

                    stocks[input] = stock;
                    limit = T.Min(
                        limit,
                        TAttributes.IsOn
                            ? T.Fma(TLayout.Common(needSlope, input), stock, TLayout.Common(needFloor, input))
                            : stock
                    );
                }
                limits[row] = limit;
                levels[row] = demand;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void MeetOrders(Pack<T> pack, int segment)
    {
        var (row, end) = Rows(pack, segment);
        SegmentSums<T> lostOutput = pack.Sums(segment, Total.Output).Cleared(),
            unmetDemand = pack.Sums(segment, Total.Consumption).Cleared(),
            extraDemand = pack.Sums(segment, Total.FinalDemand).Cleared();
        Block<T> demands = pack[StateArrays.Target],
            limits = pack[StateArrays.Limit],
            used = pack[StateArrays.Used],
            fills = pack[StateArrays.Fill],
            workforces = pack[StateArrays.Workforce],
            standings = pack[StateArrays.Standing],
            weights = pack[StateArrays.Weight],
            weightedFills = pack[StateArrays.WeightedFill],
            ceilings = pack[StateArrays.Ceiling],
            changes = pack[StateArrays.DemandChange],
            households = pack[SharedArrays.Households],
            normalSales = pack[SharedArrays.Sales],
            sizes = pack[SharedArrays.Size],
            ownSpare = pack[SharedArrays.OwnSpare],
            orders = pack.Orders,
            factors = pack.Productivity.Factors;
        T* members = pack.Productivity.Members;
        nint kinds = pack.Productivity.Kinds,
            stride = pack.Economy.PaddedFirms;
        var lanes = pack.Lanes;
        var rationing = pack.Economy.Shape.Rationing;
        fixed (
            int* firstSale = pack.Wiring.FirstSale,
                sales = pack.Wiring.Sales
        )
        {
            T zero = T.All(0),
                one = T.All(1);
            for (; row < end; row++)
            {
                T ceiling = ceilings.Exists ? ceilings[row] : T.All(double.PositiveInfinity),
                    workforce = T.Min(workforces[row], ceiling),
                    spare = TLayout.Common(ownSpare, row),
                    limit = limits[row],
                    productivity = FactorOf(factors, members, kinds, stride, row);
                T own = T.Min((one + T.IfLess(spare, zero, lanes->SpareCapacity, spare)) * workforce, ceiling),
                    cap = productivity * T.Min(own, limit);

                T size = TLayout.Common(sizes, row),
                    final = TLayout.Common(households, row);
                if (changes.Exists)
                {
                    T changed = final * T.Max(one + changes[row], zero);
                    extraDemand.Add<TLayout>(row, size * (changed - final));
                    final = changed;
                }
                T ordered = T.Max(TLayout.Common(normalSales, row) + TLayout.Collect(orders, firstSale, sales, row), zero),
                    demand = ordered + final,
                    made = T.Min(cap, demand),
                    served = ShareMet(made, demand);
                T toFirms = served,
                    toHouseholds = served;
                if (rationing != Rationing.Proportional)
                    ServeInTurn(rationing, made, demand, ordered, final, out toFirms, out toHouseholds);

                fills[row] = toFirms;
                used[row] = made / productivity;
                demands[row] = demand;
                if (TPooled.IsOn)
                {
                    T standing = standings[row] = T.Fma(T.Min(one, cap) - standings[row], lanes->ResourcingRate, standings[row]);
                    weightedFills[row] = weights[row] * toFirms;
                    weights[row] = T.Max(standing, T.All(LeastWeight));
                }
                T wanted = T.Max(T.Min(one, T.Min(limit, demand)), lanes->LeastWorkforce);
                workforces[row] = T.Fma(
                    wanted - workforce,
                    T.IfLess(wanted, workforce, lanes->FiringRate, lanes->HiringRate),
                    workforce
                );

                lostOutput.Add<TLayout>(row, size * (one - made));
                unmetDemand.Add<TLayout>(row, size * final * (one - toHouseholds));
                Note(pack, row, made, demand, served);
            }
        }
        lostOutput.Close();
        unmetDemand.Close();
        extraDemand.Close();
    }
}

internal static class StockGoals
{
    /// <summary>g = max(1, stockScale · (the given stock + κ · its share)), where <paramref name="scaledKappa"/> is stockScale · κ.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Of<T>(T scaledKappa, T scale, T given, T kappaShare)
        where T : unmanaged, IWide<T> => T.Max(T.Fma(scaledKappa, kappaShare, scale * given), T.All(1));
}
