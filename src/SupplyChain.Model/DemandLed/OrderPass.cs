using static System.Runtime.CompilerServices.MethodImplOptions;

namespace SupplyChain.Model.DemandLed;

/// <summary>The kernel's pass over the inputs: each takes in what the last step sent, and orders again.</summary>
/// <remarks>No order is stored for a link: it is the input's times the supplier's weight, which the supplier folds into its fill ratio.</remarks>
[method: MethodImpl(AggressiveInlining)]
internal readonly unsafe struct OrderPass<T, TLayout, TAttributes, TPooled, TDelayed, TBackup>(Pack<T> pack)
    where T : unmanaged, IWide<T>
    where TLayout : ILayout<T>
    where TAttributes : IFlag
    where TPooled : IFlag
    where TDelayed : IFlag
    where TBackup : IFlag
{
    private readonly Block<T> _fill = pack[TPooled.IsOn ? Arrays.WeightedFill : StateArrays.Fill],
        _weights = pack[Arrays.Weight],
        _lastOrders = pack[Arrays.LastOrder],
        _transitGaps = pack[Arrays.TransitGap],
        _shipments = pack[Arrays.Shipments],
        _ofSupplier = pack[Arrays.ShareOfSupplier],
        _ofInput = pack[Arrays.ShareOfInput],
        _backups = pack[Arrays.Backup],
        _mostBackup = pack[Arrays.MostBackup],
        _asked = pack[Arrays.Asked],
        _orders = pack.Orders;
    private readonly T _backupRate = pack.Lanes->BackupRate;
    private readonly Links _links = pack.Links;
    private readonly Rules<T> _rules = new(pack.Lanes->RestockRate);

    [MethodImpl(AggressiveOptimization)]
    public static void Produce(Pack<T> pack, int segment)
    {
        var (row, end) = Kernel<T, TLayout>.Rows(pack, segment);
        var pass = new OrderPass<T, TLayout, TAttributes, TPooled, TDelayed, TBackup>(pack);
        Block<T> demands = pack[StateArrays.Target],
            levels = pack[StateArrays.Level],
            used = pack[StateArrays.Used],
            limits = pack[StateArrays.Limit],
            stocks = pack[StateArrays.Stock],
            terms = pack[Arrays.Terms];
        bool isDirect = !TPooled.IsOn && !TDelayed.IsOn;
        int* firstSlot = pack.Links.FirstSlot;
        T scale = pack.Lanes->StockScale,
            kappa = pack.Lanes->Kappa,
            goal = T.Max(kappa, T.All(1));
        for (nint input = firstSlot[row]; row < end; row++)
        {
            T demand = demands[row],
                lastDemand = isDirect ? levels[row] : default,
                lastUsed = used[row],
                limit = T.All(double.PositiveInfinity);
            for (nint last = firstSlot[row + 1]; input < last; input++)
            {
                if (TAttributes.IsOn)
                    goal = Rules<T>.Goal(kappa, scale, Term(input, Arrays.GivenStock), Term(input, Arrays.KappaShare));
                T stock = isDirect
                    ? pass.Direct(input, stocks[input], lastUsed, goal, lastDemand, demand)
                    : pass.Routed(input, stocks[input], lastUsed, goal, demand);
                stocks[input] = stock;
                if (TAttributes.IsOn)
                    stock = Rules<T>.Limit(stock, Term(input, Arrays.Slope), Term(input, Arrays.Floor));
                limit = T.Min(limit, stock);
            }
            limits[row] = limit;
            if (isDirect)
                levels[row] = demand;
        }

        [MethodImpl(AggressiveInlining)]
        T Term(nint input, int column) => TLayout.Common(terms, Arrays.TermCount * input + column);
    }

    /// <summary>For an input with one supplier and no lead time, whose last order is quicker worked out again than fetched.</summary>
    /// <returns>The new stock.</returns>
    [MethodImpl(AggressiveInlining)]
    private T Direct(nint input, T stock, T used, T goal, T lastDemand, T demand)
    {
        Kernel<T, TLayout>.LookAhead(_fill, _orders, _links.Suppliers, input);
        T lastOrder = _rules.Order(lastDemand, goal - stock),
            fill = TLayout.AtSupplier(_fill, _links.Suppliers, input);
        stock = Rules<T>.Receive(_rules.Left(stock, used), lastOrder, fill);
        if (TBackup.IsOn)
            stock += Backup(input, lastOrder - lastOrder * fill);
        Send(input, _rules.Order(demand, goal - stock));
        return stock;
    }

    /// <summary>For any other.</summary>
    [MethodImpl(AggressiveInlining)]
    private T Routed(nint input, T stock, T used, T goal, T demand)
    {
        nint from = TPooled.IsOn ? _links.FirstLink[input] : input,
            to = TPooled.IsOn ? _links.FirstLink[input + 1] : input + 1;
        T lastOrder = _lastOrders[input],
            arrived = default,
            unloaded = default,
            meanWeight = default;
        nint link = from;
        do
        {
            Kernel<T, TLayout>.LookAhead(_fill, _orders, _links.Suppliers, link);
            if (TPooled.IsOn)
                TLayout.LookAhead(_weights, _links.Suppliers, link);
            T share = TPooled.IsOn ? TLayout.Common(_ofInput, link) : T.All(1),
                sent = lastOrder * TLayout.AtSupplier(_fill, _links.Suppliers, link),
                come = TDelayed.IsOn ? TLayout.Ship(_shipments, _links.Routes, _links.Phases, link, sent) : sent;
            arrived = Rules<T>.Receive(arrived, share, come);
            if (TDelayed.IsOn)
                unloaded = Rules<T>.Unload(unloaded, share, come, sent);
            if (TPooled.IsOn)
                meanWeight = T.Fma(share, FetchWeight(link), meanWeight);
        } while (++link < to);

        stock = _rules.Left(stock, used) + arrived;
        if (TBackup.IsOn)
            stock += Backup(input, (TPooled.IsOn ? _asked[input] : lastOrder) - (arrived - unloaded));
        T gap = goal - stock;
        if (TDelayed.IsOn)
            gap += _transitGaps[input] += unloaded;
        T order = _rules.Order(demand, gap);
        if (TBackup.IsOn && TPooled.IsOn)
            _asked[input] = order;

        // Only padding, which has no links, is below the least weight.
        if (TPooled.IsOn)
            order /= T.Max(meanWeight, T.All(Rules<T>.LeastWeight / 2));
        _lastOrders[input] = order;
        do Send(from, order);
        while (++from < to);
        return stock;
    }

    [MethodImpl(AggressiveInlining)]
    private T Backup(nint input, T notSent) =>
        _backups[input] = _rules.Backup(_backups[input], TLayout.Common(_mostBackup, input), notSent, _backupRate);

    // A gather is dear, so across firms the weight waits in the order's place for the second loop.
    [MethodImpl(AggressiveInlining)]
    private T FetchWeight(nint link)
    {
        T weight = TLayout.AtSupplier(_weights, _links.Suppliers, link);
        return TLayout.FirmsPerRow > 1 ? _orders[link] = weight : weight;
    }

    [MethodImpl(AggressiveInlining)]
    private void Send(nint link, T order)
    {
        T share = TLayout.Common(_ofSupplier, link),
            extra = TPooled.IsOn
                ? Rules<T>.Extra(
                    order,
                    TLayout.FirmsPerRow > 1 ? _orders[link] : TLayout.AtSupplier(_weights, _links.Suppliers, link),
                    share
                )
                : Rules<T>.Extra(order, share);
        TLayout.Send(_orders, _links.Suppliers, link, extra);
    }
}
