using static System.Runtime.CompilerServices.MethodImplOptions;

namespace SupplyChain.Model.DemandLed;

/// <summary>The loop over whole networks. Each of its two passes is compiled only for the options that it reads.</summary>
/// <remarks>
/// As in the inventory model, deliveries are taken in at the start of the next step. Totals are summed as differences from
/// normal, so the first state holds to the bit, and the loss of one small firm keeps its digits among 100,000.
/// </remarks>
internal sealed unsafe class DemandLedKernel<T, TLayout, TPooled, TOptions>(PackState<T> state, Action<Pack<T>, int> orderPass)
    : Kernel<T, TLayout>
    where T : unmanaged, IWide<T>
    where TLayout : ILayout<T>
    where TPooled : IFlag
    where TOptions : IFlag
{
    private readonly FirmArrays<T> _firms = new(state.BlockOf);

    public override void Produce(Pack<T> pack, int segment) => orderPass(pack, segment);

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
            if (TOptions.IsOn)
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

        [MethodImpl(AggressiveInlining)]
        public void Set(ref FirmStep<T> step, nint row, T size, SegmentSums<T> extraDemand)
        {
            T final = step.Final = TLayout.Common(_households, row);
            if (_changes.Exists)
                extraDemand.Add<TLayout>(row, size * ((step.Final = Rules<T>.FinalDemand(final, _changes[row])) - final));
            step.Rationing = _rationing;
            step.Ordered = Rules<T>.Ordered(TLayout.Common(_sales, row), TLayout.Collect(_orders, _links, row));
            step.Limit = _limits[row];
            step.Ceiling = _ceilings.Exists ? _ceilings[row] : T.All(double.PositiveInfinity);
            step.Productivity = _factors.Of<TLayout>(row);
            step.Headroom = T.All(1) + Rules<T>.OwnOr(TLayout.Common(_ownSpare, row), Lanes->SpareCapacity);
            if (!(step.HasGoods = TOptions.IsOn && _ownPatience.Exists))
                return;
            T outputStock = TLayout.Common(_ownOutputStock, row);
            step.OutputStock = T.IfLess(outputStock, default, Lanes->OutputStock, Lanes->StockScale * outputStock);
            step.Patience = Rules<T>.OwnOr(TLayout.Common(_ownPatience, row), Lanes->Patience);
        }
    }
}
