using static System.Runtime.CompilerServices.MethodImplOptions;

namespace SupplyChain.Model.DemandLed;

/// <summary>The demand-led model's rules for one input. <see cref="FirmStep{T}"/> has those for a firm.</summary>
/// <remarks>
/// Everything is a share of its own normal flow: a stock s is in steps of use, and an order is 1 at rest. A link carries the share
/// φ of its input. Each rule's adjoint stands after it. There "of x" is the derivative of the loss by x, and every min or max
/// hands that to the side which was taken.
/// </remarks>
[method: MethodImpl(AggressiveInlining)]
internal readonly struct Rules<T>(T restockRate)
    where T : unmanaged, IArithmetic<T>
{
    /// <summary>A supplier that can deliver nothing keeps this weight, so that some supplier always gets the order.</summary>
    public const double LeastWeight = 1e-6;

    // As a field it keeps its register through a loop.
    private readonly T _zero = T.All(0);

    /// <summary>A firm's own value, or the lane's where that is −1.</summary>
    [MethodImpl(AggressiveInlining)]
    public static T OwnOr(T own, T ofLane) => T.IfLess(own, default, ofLane, own);

    /// <summary>g = max(1, stockScale · (the given stock + κ · its share)), where <paramref name="scaledKappa"/> is stockScale · κ.</summary>
    [MethodImpl(AggressiveInlining)]
    public static T Goal(T scaledKappa, T scale, T given, T kappaShare) =>
        T.Max(T.Fma(scaledKappa, kappaShare, scale * given), T.All(1));

    /// <summary>[s − y/z]+, the stock that production leaves.</summary>
    [MethodImpl(AggressiveInlining)]
    public T Left(T stock, T used) => T.Max(stock - used, _zero);

    /// <summary>Of the stock, and with the other sign of what was used.</summary>
    [MethodImpl(AggressiveInlining)]
    public static T LeftBack(T stock, T used, T ofLeft) => T.IfLess(stock, used, default, ofLeft);

    /// <summary>s ← s + φ · what comes, which is the order times the supplier's fill ratio of leadTime steps ago.</summary>
    [MethodImpl(AggressiveInlining)]
    public static T Receive(T stock, T share, T come) => T.Fma(share, come, stock);

    /// <summary>P* − P grows by φ · (what comes − what is sent).</summary>
    [MethodImpl(AggressiveInlining)]
    public static T Unload(T transitGap, T share, T come, T sent) => T.Fma(share, come - sent, transitGap);

    /// <summary>Of what is sent. The worth of its place in the ring becomes that of the shipment which came out of it.</summary>
    [MethodImpl(AggressiveInlining)]
    public static T UnloadBack(ref T ofShipment, T share, T ofCome, T ofTransitGap)
    {
        T ofSent = ofShipment - share * ofTransitGap;
        ofShipment = ofCome + share * ofTransitGap;
        return ofSent;
    }

    /// <summary>b ← b + (min(the backup share, what was ordered and not sent) − b) / backupSteps. The new b arrives at once.</summary>
    [MethodImpl(AggressiveInlining)]
    public T Backup(T flow, T most, T notSent, T rate) => T.Fma(T.Min(most, T.Max(notSent, _zero)) - flow, rate, flow);

    /// <summary>Of what was not sent. The worth of the new flow becomes that of the last.</summary>
    [MethodImpl(AggressiveInlining)]
    public static T BackupBack(ref T ofFlow, ref T ofMost, T most, T notSent, T rate, T ofStock)
    {
        T moved = (ofFlow + ofStock) * rate;
        ofFlow += ofStock - moved;
        ofMost += T.IfLess(most, notSent, moved, default);
        return T.IfLess(notSent, most, moved, default);
    }

    /// <summary>An input limits output to s if it is critical, and to (s + 1) / 2 if it is important. The least limit counts.</summary>
    [MethodImpl(AggressiveInlining)]
    public static T Limit(T stock, T slope, T floor) => T.Fma(slope, stock, floor);

    /// <summary>The part of the least limit's worth that is this input's. Of inputs that run out together, the first takes it all.</summary>
    [MethodImpl(AggressiveInlining)]
    public static T LimitBack(T own, T least, T ofLeast) => T.IfLess(least, own, default, ofLeast);

    /// <summary>o = [d + gap / τ]+, where the gap is g − s + P* − P.</summary>
    [MethodImpl(AggressiveInlining)]
    public T Order(T demand, T gap) => T.Max(T.Fma(gap, restockRate, demand), _zero);

    /// <summary>Of d, and over τ of the gap.</summary>
    [MethodImpl(AggressiveInlining)]
    public static T OrderBack(T order, T ofOrder) => T.IfLess(default, order, ofOrder, default);

    /// <summary>w = max(h, a millionth). A link gets the order o · w / Σ φ·w.</summary>
    [MethodImpl(AggressiveInlining)]
    public static T Weight(T standing) => T.Max(standing, T.All(LeastWeight));

    /// <summary>Of the standing, given that of the link's order and that of the input's.</summary>
    [MethodImpl(AggressiveInlining)]
    public static T WeightBack(T standing, T share, T orderOverMean, T ofLinkOrder, T ofOrder) =>
        T.IfLess(standing, T.All(LeastWeight), default, orderOverMean * (ofLinkOrder - share * ofOrder));

    /// <summary>What an order of o · w adds to its supplier's. As a difference from normal, a small firm's keeps its digits.</summary>
    [MethodImpl(AggressiveInlining)]
    public static T Extra(T order, T weight, T shareOfSupplier) => T.Fma(order, weight, T.All(-1)) * shareOfSupplier;

    /// <summary>The same where the weight is already in the order.</summary>
    [MethodImpl(AggressiveInlining)]
    public static T Extra(T order, T shareOfSupplier) => (order - T.All(1)) * shareOfSupplier;

    /// <summary>B = [normal sales to firms + the extra orders]+.</summary>
    [MethodImpl(AggressiveInlining)]
    public static T Ordered(T sales, T extraOrders) => T.Max(sales + extraOrders, T.All(0));

    /// <summary>c(t) = c · [1 + the demand shocks' effects]+.</summary>
    [MethodImpl(AggressiveInlining)]
    public static T FinalDemand(T households, T change) => households * T.Max(T.All(1) + change, T.All(0));
}
