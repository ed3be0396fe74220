using static System.Runtime.CompilerServices.MethodImplOptions;

namespace SupplyChain.Model.DemandLed;

/// <summary>The loop over whole networks.</summary>
/// <remarks>
/// As in the inventory model, deliveries are taken in at the start of the next step. Totals are summed as differences from
/// normal, so the first state holds to the bit, and the loss of one small firm keeps its digits among 100,000.
/// </remarks>
internal sealed unsafe class DemandLedKernel<T, TLayout, TAttributes, TPooled, TDelayed, TOptions>(PackState<T> state)
    : Kernel<T, TLayout>
    where T : unmanaged, IWide<T>
    where TLayout : ILayout<T>
    where TAttributes : IFlag
    where TPooled : IFlag
    where TDelayed : IFlag
    where TOptions : IFlag
{
    private readonly FirmArrays<T> _firms = new(state.BlockOf);

    [MethodImpl(AggressiveOptimization)]
    public override void Produce(Pack<T> pack, int segment)
    {
        var (row, end) = Rows(pack, segment);
        var pass = new OrderPass<T, TLayout, TPooled, TDelayed, TOptions>(pack);
        Block<T> demands = pack[StateArrays.Target],
            levels = pack[StateArrays.Level],
            used = pack[StateArrays.Used],
            limits = pack[StateArrays.Limit],
            stocks = pack[StateArrays.Stock],
            givenStock = pack[Arrays.GivenStock],
            kappaShare = pack[Arrays.KappaShare],
            slopes = pack[Arrays.NeedSlope],
            floors = pack[Arrays.NeedFloor];
        int* firstSlot = pack.Links.FirstSlot;
        T scale = pack.Lanes->StockScale,
            kappa = pack.Lanes->Kappa,
            goal = T.Max(kappa, T.All(1));
        for (nint input = firstSlot[row]; row < end; row++)
        {
            T demand = demands[row],
                lastDemand = levels[row],
                lastUsed = used[row],
                limit = T.All(double.PositiveInfinity);
            for (nint last = firstSlot[row + 1]; input < last; input++)
            {
                if (TAttributes.IsOn)
                    goal = Rules<T>.Goal(kappa, scale, TLayout.Common(givenStock, input), TLayout.Common(kappaShare, input));
                T stock =
                    TPooled.IsOn || TDelayed.IsOn
                        ? pass.Routed(input, stocks[input], lastUsed, goal, demand)
                        : pass.Direct(input, stocks[input], lastUsed, goal, lastDemand, demand);
                stocks[input] = stock;
                if (TAttributes.IsOn)
                    stock = Rules<T>.Limit(stock, TLayout.Common(slopes, input), TLayout.Common(floors, input));
                limit = T.Min(limit, stock);
            }
            limits[row] = limit;
            levels[row] = demand;
        }
    }

    [MethodImpl(AggressiveOptimization)]
    public override void MeetOrders(Pack<T> pack, int segment)
    {
        var (row, end) = Rows(pack, segment);
        SegmentSums<T> lostOutput = pack.Sums(segment, Total.Output).Cleared(),
            unmetDemand = pack.Sums(segment, Total.Consumption).Cleared(),
            extraDemand = pack.Sums(segment, Total.FinalDemand).Cleared(),
            lostStake = TOptions.IsOn ? pack.Sums(segment, Total.Stake).Cleared() : default;
        var (firms, conditions) = (_firms, new Conditions(pack));
        Block<T> weights = pack[Arrays.Weight],
            weightedFills = pack[Arrays.WeightedFill],
            sold = pack[StateArrays.Sold],
            margins = pack[Arrays.SaleMargin],
            stake = pack[Arrays.StakeShare],
            sizes = pack[Arrays.Size];
        for (; row < end; row++)
        {
            FirmStep<T> step = default;
            T size = TLayout.Common(sizes, row);
            conditions.Set(ref step, row, size, extraDemand);
            step.Last = firms.Load(row, TPooled.IsOn, step.HasGoods);
            step.Take(in *conditions.Lanes);
            firms.Store(row, step.Next, TPooled.IsOn, step.HasGoods);
            if (TPooled.IsOn)
            {
                weightedFills[row] = weights[row] * step.Next.Fill;
                weights[row] = Rules<T>.Weight(step.Next.Standing);
            }
            lostOutput.Add<TLayout>(row, size * (T.All(1) - step.Made));
            T unmet = size * step.Asked * (T.All(1) - step.Shares.ToHouseholds);
            unmetDemand.Add<TLayout>(row, step.HasGoods ? unmet - size * step.Late : unmet);
            if (step.HasGoods)
                sold[row] = step.Sold;
            if (TOptions.IsOn && stake.Exists)
                lostStake.Add<TLayout>(row, TLayout.Common(stake, row) * (T.All(1) - step.Sold));
            if (TOptions.IsOn && margins.Exists)
                margins[row] = step.SaleMargin;
            Note(pack, row, step.Made, step.Next.Demand, step.Shares.OfAll);
        }
        lostOutput.Close();
        unmetDemand.Close();
        extraDemand.Close();
        if (TOptions.IsOn)
            lostStake.Close();
    }

    /// <summary>What each firm meets in a step.</summary>
    [method: MethodImpl(AggressiveInlining)]
    private readonly struct Conditions(Pack<T> pack)
    {
        public readonly LaneParameters<T>* Lanes = pack.Lanes;

        private readonly Block<T> _limits = pack[StateArrays.Limit],
            _ceilings = pack[StateArrays.Ceiling],
            _changes = pack[StateArrays.DemandChange],
            _households = pack[Arrays.Households],
            _sales = pack[Arrays.Sales],
            _ownSpare = pack[Arrays.OwnSpare],
            _ownOutputStock = pack[Arrays.OwnOutputStock],
            _ownPatience = pack[Arrays.OwnPatience],
            _orders = pack.Orders;
        private readonly Links _links = pack.Links;
        private readonly Factors<T> _factors = pack.Productivity.Factors;
        private readonly Rationing _rationing = pack.World.Shape.Rationing;
        private readonly bool _hasNoise = pack.Productivity.AreDrawn;

        [MethodImpl(AggressiveInlining)]
        public void Set(ref FirmStep<T> step, nint row, T size, SegmentSums<T> extraDemand)
        {
            T final = step.Final = TLayout.Common(_households, row);
            if (_changes.Exists)
                extraDemand.Add<TLayout>(row, size * ((step.Final = Rules<T>.FinalDemand(final, _changes[row])) - final));
            step.Rationing = _rationing;
            step.HasNoise = _hasNoise;
            step.Ordered = Rules<T>.Ordered(TLayout.Common(_sales, row), TLayout.Collect(_orders, _links, row));
            step.Limit = _limits[row];
            step.Ceiling = _ceilings.Exists ? _ceilings[row] : T.All(double.PositiveInfinity);
            step.Productivity = _hasNoise ? _factors.Of<TLayout>(row) : T.All(1);
            step.Headroom = T.All(1) + Rules<T>.OwnOr(TLayout.Common(_ownSpare, row), Lanes->SpareCapacity);
            if (!(step.HasGoods = TOptions.IsOn && _ownPatience.Exists))
                return;
            T outputStock = TLayout.Common(_ownOutputStock, row);
            step.OutputStock = T.IfLess(outputStock, default, Lanes->OutputStock, Lanes->StockScale * outputStock);
            step.Patience = Rules<T>.OwnOr(TLayout.Common(_ownPatience, row), Lanes->Patience);
        }
    }
}
