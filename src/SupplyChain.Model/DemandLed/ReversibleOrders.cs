using static System.Runtime.CompilerServices.MethodImplOptions;

namespace SupplyChain.Model.DemandLed;

/// <summary>The first half of a <see cref="ReversibleStep{T}"/>, in which inputs arrive and are ordered.</summary>
internal sealed unsafe class ReversibleOrders<T>(FlatNetwork flat, Arena arena)
    where T : unmanaged, IWide<T>
{
    /// <summary>By input, the same in every lane.</summary>
    public readonly Block<T> Goal = arena.Take<T>(flat.Inputs);

    /// <summary>By supplier, the orders beyond normal.</summary>
    public readonly Block<T> Extra = arena.Take<T>((long)flat.Firms * T.Count);

    private readonly int* _firstInput = arena.Pin(flat.Graph.FirstInput),
        _firstLink = arena.Pin(flat.FirstLink),
        _suppliers = arena.Pin(flat.Graph.Suppliers),
        _firstShipment = arena.Pin(flat.FirstShipment);
    private readonly int _firms = flat.Firms;
    private readonly Block<T> _slope = Floats(arena, flat.Slope),
        _floor = Floats(arena, flat.Floor),
        _mostBackup = Floats(arena, flat.MostBackup),
        _ofInput = Floats(arena, flat.ShareOfInput),
        _ofSupplier = Floats(arena, flat.ShareOfSupplier);
    private readonly double _rate = flat.Rates.RestockRate,
        _backupRate = flat.Rates.BackupRate;
    private readonly bool _isDelayed = flat.FirstShipment[^1] > 0;

    [MethodImpl(AggressiveOptimization)]
    public void Forward<TRouted>(int step, Frame<T> last, Frame<T> now, Transit<T> transit)
        where TRouted : IFlag
    {
        int* suppliers = _suppliers;
        bool isDelayed = TRouted.IsOn && _isDelayed;
        var (lastOrder, fill, orders) = (last.Order, last.Firms.Fill, now.Order);
        var (extra, ofInput, ofSupplier) = (Extra, _ofInput, _ofSupplier);
        Rules<T> rules = new(T.All(_rate));
        for (nint firm = 0, input = 0, from = 0; firm < _firms; firm++)
        {
            T demand = last.Firms.Demand[firm],
                used = last.Firms.Used[firm],
                limit = T.All(double.PositiveInfinity);
            for (nint end = _firstInput[firm + 1]; input < end; input++)
            {
                nint to = TRouted.IsOn ? _firstLink[input + 1] : from + 1;
                T stock = rules.Left(last.Stock[input], used);
                if (TRouted.IsOn && transit.Backup.Vectors > 0)
                    stock += DrawOnBackup(rules, transit, input, NotSent(last, from, to));
                for (nint link = from; link < to; link++)
                {
                    T share = ofInput.Broadcast(link),
                        come = lastOrder[link] * fill[suppliers[link]];
                    if (isDelayed && PlaceInRing(link, step) is >= 0 and var place)
                    {
                        transit.Gap[input] += Rules<T>.Unload(default, share, transit.Shipments[place], come);
                        (come, transit.Shipments[place]) = (transit.Shipments[place], come);
                    }
                    stock = Rules<T>.Receive(stock, share, come);
                }
                T goal = isDelayed ? Goal.Broadcast(input) + transit.Gap[input] : Goal.Broadcast(input),
                    order = rules.Order(demand, goal - stock);
                now.Stock[input] = stock;
                limit = T.Min(limit, Rules<T>.Limit(stock, _slope.Broadcast(input), _floor.Broadcast(input)));

                bool isPooled = TRouted.IsOn && to - from > 1;
                if (isPooled)
                    order /= MeanWeight(last, from, to);
                for (; from < to; from++)
                    extra[suppliers[from]] += Rules<T>.Extra(
                        orders[from] = isPooled ? order * WeightOf(last, from) : order,
                        ofSupplier.Broadcast(from)
                    );
            }
            now.Limit[firm] = limit;
        }
    }

    [MethodImpl(AggressiveOptimization)]
    public void Backward<TRouted>(int step, Frame<T> last, Frame<T> now, Derivatives<T> of)
        where TRouted : IFlag
    {
        int* suppliers = _suppliers;
        bool isDelayed = TRouted.IsOn && _isDelayed;
        var (worth, ofOrders, ofFill, fill, ofInput) = (of.Frame, of.Frame.Order, of.Frame.Firms.Fill, last.Firms.Fill, _ofInput);
        T rate = T.All(_rate);
        for (nint firm = 0, input = 0, from = 0; firm < _firms; firm++)
        {
            T limit = now.Limit[firm],
                used = now.Firms.Used[firm],
                needed = T.Max(used, T.Min(limit, T.All(1))),
                ofLimit = worth.Limit[firm],
                ofDemand = default,
                ofUsed = default;
            for (nint end = _firstInput[firm + 1]; input < end; input++)
            {
                nint to = TRouted.IsOn ? _firstLink[input + 1] : from + 1;
                T ofOrder =
                    TRouted.IsOn && to - from > 1
                        ? Unshare(last, now, worth, from, to)
                        : T.Fma(worth.Ordered[suppliers[from]], _ofSupplier.Broadcast(from), ofOrders[from]);
                ofDemand += ofOrder = Rules<T>.OrderBack(now.Order[from], ofOrder);
                T ofGap = ofOrder * rate;
                of.Goal[input] += ofGap;
                T ofTransit = isDelayed ? of.Transit.Gap[input] += ofGap : default,
                    slope = _slope.Broadcast(input),
                    own = Rules<T>.Limit(now.Stock[input], slope, _floor.Broadcast(input)),
                    taken = Rules<T>.LimitBack(own, limit, ofLimit),
                    ofStock = T.Fma(slope, taken, worth.Stock[input] - ofGap);
                ofLimit -= taken;
                of.Idle[input] = T.Min(of.Idle[input], T.Min(now.Stock[input] - used, own - needed));

                for (; from < to; from++)
                {
                    T share = ofInput.Broadcast(from),
                        ofSent = share * ofStock;
                    if (isDelayed && PlaceInRing(from, step) is >= 0 and var place)
                        ofSent = Rules<T>.UnloadBack(ref of.Transit.Shipments[place], share, ofSent, ofTransit);
                    ofOrders[from] = ofSent * fill[suppliers[from]];
                    ofFill[suppliers[from]] += ofSent * last.Order[from];
                }
                if (TRouted.IsOn && of.Transit.Backup.Vectors > 0)
                    BackupBack(input, last, of, ofStock);
                ofUsed -= worth.Stock[input] = Rules<T>.LeftBack(last.Stock[input], last.Firms.Used[firm], ofStock);
            }
            (worth.Firms.Demand[firm], worth.Firms.Used[firm]) = (ofDemand, ofUsed);
        }
    }

    private static Block<T> Floats(Arena arena, double[] values)
    {
        var block = arena.Take<T>(values.Length);
        for (int index = 0; index < values.Length; index++)
            block.Write(index, values[index]);
        return block;
    }

    /// <summary>Goes back through the sharing of an input's order among its suppliers, and returns that order's worth.</summary>
    [MethodImpl(AggressiveInlining)]
    private T Unshare(Frame<T> last, Frame<T> now, Frame<T> worth, nint from, nint to)
    {
        T mean = MeanWeight(last, from, to),
            order = default,
            ofOrder = default;
        for (nint link = from; link < to; link++)
        {
            worth.Order[link] += worth.Ordered[_suppliers[link]] * _ofSupplier.Broadcast(link);
            ofOrder = T.Fma(worth.Order[link], WeightOf(last, link) / mean, ofOrder);
            order = T.Fma(_ofInput.Broadcast(link), now.Order[link], order);
        }
        for (nint link = from; link < to; link++)
        {
            T standing = last.Firms.Standing[_suppliers[link]];
            worth.Firms.Standing[_suppliers[link]] += Rules<T>.WeightBack(
                standing,
                _ofInput.Broadcast(link),
                order / mean,
                worth.Order[link],
                ofOrder
            );
        }
        return ofOrder;
    }

    [MethodImpl(AggressiveInlining)]
    private void BackupBack(nint input, Frame<T> last, Derivatives<T> of, T ofStock)
    {
        nint from = _firstLink[input],
            to = _firstLink[input + 1];
        T ofNotSent = Rules<T>.BackupBack(
            ref of.Transit.Backup[input],
            ref of.MostBackup[input],
            _mostBackup.Broadcast(input),
            NotSent(last, from, to),
            T.All(_backupRate),
            ofStock
        );
        for (nint link = from; link < to; link++)
        {
            of.Frame.Order[link] += ofNotSent * _ofInput.Broadcast(link) * (T.All(1) - last.Firms.Fill[_suppliers[link]]);
            of.Frame.Firms.Fill[_suppliers[link]] -= ofNotSent * _ofInput.Broadcast(link) * last.Order[link];
        }
    }

    [MethodImpl(AggressiveInlining)]
    private T NotSent(Frame<T> last, nint from, nint to)
    {
        T sum = default;
        for (nint link = from; link < to; link++)
            sum = T.Fma(_ofInput.Broadcast(link) * last.Order[link], T.All(1) - last.Firms.Fill[_suppliers[link]], sum);
        return sum;
    }

    [MethodImpl(AggressiveInlining)]
    private nint PlaceInRing(nint link, int step) =>
        _firstShipment[link + 1] - _firstShipment[link] is > 0 and var leadTime
            ? _firstShipment[link] + (nint)((uint)step % (uint)leadTime)
            : -1;

    [MethodImpl(AggressiveInlining)]
    private T WeightOf(Frame<T> last, nint link) => Rules<T>.Weight(last.Firms.Standing[_suppliers[link]]);

    [MethodImpl(AggressiveInlining)]
    private T MeanWeight(Frame<T> last, nint from, nint to)
    {
        T mean = default;
        for (nint link = from; link < to; link++)
            mean = T.Fma(_ofInput.Broadcast(link), WeightOf(last, link), mean);
        return mean;
    }

    [MethodImpl(AggressiveInlining)]
    private T DrawOnBackup(in Rules<T> rules, Transit<T> transit, nint input, T notSent) =>
        transit.Backup[input] = rules.Backup(transit.Backup[input], _mostBackup.Broadcast(input), notSent, T.All(_backupRate));
}
