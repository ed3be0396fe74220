using System.Runtime.CompilerServices;
using SupplyChain.Model.Engine;
using SupplyChain.Model.Numerics;
using SupplyChain.Model.Outages;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace SupplyChain.Model.Buffers;

/// <summary>A step of the demand-led model from one frame to the next, and the same step backwards for the loss's derivatives.</summary>
/// <remarks>
/// The equations are those of <see cref="Kernels.DemandLedKernel{T, TLayout, TAttributes, TPooled, TDelayed}"/>, but each lane has
/// draws of its own. Going back, <c>worth</c> holds the derivative of the loss by each entry of a frame, and every min or max
/// hands it to the side that was taken. Of inputs that run out together the first gets it all. Once the search has raised
/// that one the next gets it, so they rise together.
/// </remarks>
internal sealed partial class ReversibleStep<T>(BufferProblem problem, ScenarioLanes<T> scenarios, Arena arena)
    where T : unmanaged, IWide<T>
{
    private readonly FlatEconomy _economy = problem.Economy;
    private readonly Block<T> _extraOrders = arena.Take<T>((long)problem.Economy.Firms * T.Count);
    private readonly Block<T> _slope = Floats(arena, problem.Economy.Slope),
        _floor = Floats(arena, problem.Economy.Floor),
        _ofInput = Floats(arena, problem.Economy.ShareOfInput),
        _ofSupplier = Floats(arena, problem.Economy.ShareOfSupplier);

    /// <summary>By input, the same in every lane.</summary>
    public Block<T> Goal { get; } = arena.Take<T>(problem.Economy.Inputs);

    /// <summary>Takes the step and returns its loss. The two frames may be the same.</summary>
    public T Forward(int step, Frame<T> last, Frame<T> now, Transit<T> transit)
    {
        scenarios.MoveTo(step);
        Order(step, last, now, transit);
        return MeetOrders(last, now);
    }

    /// <summary>Turns the worth of the frame <paramref name="now"/> into that of the last.</summary>
    /// <param name="step">The step.</param>
    /// <param name="last">The state before it.</param>
    /// <param name="now">The state after it.</param>
    /// <param name="worth">The derivatives by a frame.</param>
    /// <param name="transit">Those by the goods in transit.</param>
    /// <param name="ofGoal">Gains the step's part of the derivative by each input's goal.</param>
    /// <param name="idle">Falls to the stock of each input that the step could have done without.</param>
    public void Backward(
        int step,
        Frame<T> last,
        Frame<T> now,
        Frame<T> worth,
        Transit<T> transit,
        Block<T> ofGoal,
        Block<T> idle
    )
    {
        scenarios.MoveTo(step);
        UnmeetOrders(last, now, worth);
        Unorder(step, last, now, worth, transit, ofGoal, idle);
    }

    private static Block<T> Floats(Arena arena, double[] values)
    {
        var block = arena.Take<T>(values.Length);
        for (int index = 0; index < values.Length; index++)
            block.Write(index, values[index]);
        return block;
    }

    [MethodImpl(AggressiveOptimization)]
    private void Order(int step, Frame<T> last, Frame<T> now, Transit<T> transit)
    {
        var (firstInput, firstLink, suppliers, firstShipment) = (
            _economy.Graph.FirstInput,
            _economy.FirstLink,
            _economy.Graph.Suppliers,
            _economy.FirstShipment
        );
        Block<T> lastStock = last.Stock,
            lastOrder = last.Order,
            fill = last.Fill,
            stocks = now.Stock,
            orders = now.Order,
            extraOrders = _extraOrders,
            goals = Goal;
        var (ofInput, ofSupplier, slopes, floors) = (_ofInput, _ofSupplier, _slope, _floor);
        T zero = default,
            one = T.All(1),
            rate = T.All(_economy.Rates.RestockRate);
        bool isDelayed = firstShipment[^1] > 0;
        for (int firm = 0, input = 0, from = 0; firm < firstInput.Length - 1; firm++)
        {
            T demand = last.Demand[firm],
                used = last.Used[firm],
                limit = T.All(double.PositiveInfinity);
            for (int end = firstInput[firm + 1]; input < end; input++)
            {
                int to = firstLink[input + 1];
                T stock = T.Max(lastStock[input] - used, zero),
                    gap = goals.Broadcast(input);
                for (int link = from; link < to; link++)
                {
                    T share = ofInput.Broadcast(link),
                        come = lastOrder[link] * fill[suppliers[link]];
                    if (isDelayed && firstShipment[link + 1] - firstShipment[link] is > 0 and var leadTime)
                    {
                        ref T shipment = ref transit.Shipments[firstShipment[link] + step % leadTime];
                        transit.Gap[input] += share * (shipment - come);
                        (come, shipment) = (shipment, come);
                    }
                    stock = T.Fma(share, come, stock);
                }
                if (isDelayed)
                    gap += transit.Gap[input];
                T order = T.Max(T.Fma(gap - stock, rate, demand), zero);
                stocks[input] = stock;
                limit = T.Min(limit, T.Fma(slopes.Broadcast(input), stock, floors.Broadcast(input)));

                bool isPooled = to - from > 1;
                if (isPooled)
                    order /= MeanStanding(last, from, to);
                for (; from < to; from++)
                {
                    T own = orders[from] = isPooled ? order * StandingOf(last, from) : order;
                    extraOrders[suppliers[from]] += (own - one) * ofSupplier.Broadcast(from);
                }
            }
            now.Limit[firm] = limit;
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private void Unorder(
        int step,
        Frame<T> last,
        Frame<T> now,
        Frame<T> worth,
        Transit<T> transit,
        Block<T> ofGoal,
        Block<T> idle
    )
    {
        var (firstInput, firstLink, suppliers, firstShipment) = (
            _economy.Graph.FirstInput,
            _economy.FirstLink,
            _economy.Graph.Suppliers,
            _economy.FirstShipment
        );
        Block<T> lastStock = last.Stock,
            lastOrder = last.Order,
            fill = last.Fill,
            stocks = now.Stock,
            orders = now.Order;
        Block<T> ofStocks = worth.Stock,
            ofOrders = worth.Order,
            ofOrdered = worth.Ordered,
            ofFill = worth.Fill;
        var (ofInput, ofSupplier, slopes, floors) = (_ofInput, _ofSupplier, _slope, _floor);
        T zero = default,
            rate = T.All(_economy.Rates.RestockRate);
        bool isDelayed = firstShipment[^1] > 0;
        for (int firm = 0, input = 0, from = 0; firm < firstInput.Length - 1; firm++)
        {
            T limit = now.Limit[firm],
                used = now.Used[firm],
                needed = T.Max(used, T.Min(limit, T.All(1))),
                lastUsed = last.Used[firm],
                ofLimit = worth.Limit[firm],
                ofDemand = zero,
                ofUsed = zero;
            for (int end = firstInput[firm + 1]; input < end; input++)
            {
                int to = firstLink[input + 1];
                T ofOrder =
                    to - from > 1
                        ? Unshare(last, now, worth, from, to)
                        : T.Fma(ofOrdered[suppliers[from]], ofSupplier.Broadcast(from), ofOrders[from]);
                ofOrder = T.IfLess(zero, orders[from], ofOrder, zero);
                ofDemand += ofOrder;
                T ofGap = ofOrder * rate,
                    ofTransit = isDelayed ? transit.Gap[input] += ofGap : zero;
                ofGoal[input] += ofGap;

                T slope = slopes.Broadcast(input),
                    own = T.Fma(slope, stocks[input], floors.Broadcast(input)),
                    taken = T.IfEqual(own, limit, ofLimit, zero),
                    ofStock = T.Fma(slope, taken, ofStocks[input] - ofGap);
                ofLimit -= taken;
                idle[input] = T.Min(idle[input], T.Min(stocks[input] - used, own - needed));

                for (; from < to; from++)
                {
                    T share = ofInput.Broadcast(from),
                        ofSent = share * ofStock;
                    if (isDelayed && firstShipment[from + 1] - firstShipment[from] is > 0 and var leadTime)
                    {
                        ref T ofShipment = ref transit.Shipments[firstShipment[from] + step % leadTime];
                        (ofSent, ofShipment) = (ofShipment - share * ofTransit, ofSent + share * ofTransit);
                    }
                    ofOrders[from] = ofSent * fill[suppliers[from]];
                    ofFill[suppliers[from]] += ofSent * lastOrder[from];
                }
                ofUsed -= ofStocks[input] = T.IfLess(lastStock[input], lastUsed, zero, ofStock);
            }
            (worth.Demand[firm], worth.Used[firm]) = (ofDemand, ofUsed);
        }
    }

    /// <summary>Goes back through the sharing of an input's order among its suppliers, and returns that order's worth.</summary>
    [MethodImpl(AggressiveOptimization)]
    private T Unshare(Frame<T> last, Frame<T> now, Frame<T> worth, int from, int to)
    {
        int[] suppliers = _economy.Graph.Suppliers;
        T mean = MeanStanding(last, from, to),
            order = default,
            ofOrder = default;
        for (int link = from; link < to; link++)
        {
            worth.Order[link] += worth.Ordered[suppliers[link]] * _ofSupplier.Broadcast(link);
            ofOrder = T.Fma(worth.Order[link], StandingOf(last, link) / mean, ofOrder);
            order = T.Fma(_ofInput.Broadcast(link), now.Order[link], order);
        }
        for (int link = from; link < to; link++)
        {
            T ofStanding = order / mean * (worth.Order[link] - _ofInput.Broadcast(link) * ofOrder);
            worth.Standing[suppliers[link]] += T.IfLess(
                last.Standing[suppliers[link]],
                T.All(FlatEconomy.LeastStanding),
                default,
                ofStanding
            );
        }
        return ofOrder;
    }

    [MethodImpl(AggressiveInlining)]
    private T StandingOf(Frame<T> last, int link) =>
        T.Max(last.Standing[_economy.Graph.Suppliers[link]], T.All(FlatEconomy.LeastStanding));

    [MethodImpl(AggressiveInlining)]
    private T MeanStanding(Frame<T> last, int from, int to)
    {
        T mean = default;
        for (int link = from; link < to; link++)
            mean = T.Fma(_ofInput.Broadcast(link), StandingOf(last, link), mean);
        return mean;
    }
}
