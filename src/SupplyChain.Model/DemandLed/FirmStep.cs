using static System.Runtime.CompilerServices.MethodImplOptions;

namespace SupplyChain.Model.DemandLed;

/// <summary>What a firm loses for each unit of output that it does not make, of final demand that it does not meet, and of sales.</summary>
internal readonly record struct LossWeights(double Output, double Demand, double Sales = 0);

/// <summary>The demand-led model's rules for one firm in one step, each with its adjoint, in the terms of <see cref="Rules{T}"/>.</summary>
/// <remarks>A loop sets what the firm meets, calls <see cref="Take"/>, and may then call <see cref="Back"/>.</remarks>
internal struct FirmStep<T>
    where T : unmanaged, IArithmetic<T>
{
    public Rationing Rationing;

    /// <summary>Whether there are finished goods or waiting customers. With it, a firm that has neither keeps its digits.</summary>
    public bool HasGoods;

    /// <summary>The state after the last step, and after this one.</summary>
    public FirmState<T> Last,
        Next;

    /// <summary>B, c(t), the inputs' limit, 1 − loss (infinite without one), z, 1 + spare, H*, and p / (1 + p).</summary>
    public T Ordered,
        Final,
        Limit,
        Ceiling,
        Productivity,
        Headroom,
        OutputStock,
        Patience;

    /// <summary>Q / τ, c̃, D, cap / z, cap, y and q.</summary>
    public T Late,
        Asked,
        Demand,
        Able,
        Cap,
        Made,
        Sold;

    public Shares<T> Shares;

    /// <summary>What going back finds of the spare capacity and of H*.</summary>
    public T OfHeadroom,
        OfOutputStock;

    private T _workforce,
        _ceiling,
        _own,
        _wanted,
        _pace;

    /// <summary>What households ask for and do not get. Less <see cref="Late"/>, it is the step's lost final demand.</summary>
    public readonly T Short
    {
        [MethodImpl(AggressiveInlining)]
        get => T.IfLess(Sold, Demand, T.Fma(Shares.ToFirms, Ordered, Asked - Sold), default);
    }

    /// <summary>Below 0 if a sale is lost: q &lt; 0.99 · min(D, 1).</summary>
    public readonly T SaleMargin
    {
        [MethodImpl(AggressiveInlining)]
        get => Sold - T.All(FirmWatch.ShortBelow) * T.Min(Demand, T.All(1));
    }

    [MethodImpl(AggressiveInlining)]
    public void Take(in LaneParameters<T> rates)
    {
        Capacity(rates);
        Make(rates);
        Sell();
        Ration();
        Wait();
        Stand(rates);
        Hire(rates);
        Next.Used = Made / Productivity;
    }

    /// <summary>Turns the worth of the next state into that of the last, and gives that of the firm's orders and of its limit.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Back(in LaneParameters<T> rates, LossWeights weights, ref FirmState<T> worth, out T ofOrdered, out T ofLimit)
    {
        T ofShort = T.IfLess(Sold, Demand, WaitBack(rates, T.All(weights.Demand), ref worth), default),
            ofRationed = RationBack(T.Fma(ofShort, Ordered, worth.Fill), out T ofWanted, out T ofAsked),
            ofMade = SellBack(ofRationed, ofShort + T.All(weights.Sales), T.All(weights.Output), ref worth, out T ofDemand),
            ofUsable = HireBack(rates, ref worth),
            ofCap = MakeBack(rates, ofMade, ofUsable, ref worth);
        ofLimit = CapacityBack(ofCap + StandBack(rates, ref worth), ref worth) + T.IfLess(Limit, Next.Demand, ofUsable, default);
        ofDemand += worth.Demand;
        ofOrdered = T.Fma(ofShort, Shares.ToFirms, ofDemand + ofWanted);
        if (HasGoods)
            worth.Waiting += (ofDemand + ofAsked + ofShort) * rates.RestockRate;
        worth.Fill = default;
    }

    /// <summary>l ← min(l, 1 − loss), and cap = z · min((1 + spare) · l, 1 − loss, limit), without 1 − loss if shocks are to capacity.</summary>
    [MethodImpl(AggressiveInlining)]
    private void Capacity(in LaneParameters<T> rates)
    {
        _workforce = T.Min(Last.Workforce, Ceiling);
        _own = T.Min(Headroom * _workforce, _ceiling = Ceiling + rates.AboveCeiling);
        Able = T.Min(_own, Limit);
        Cap = Productivity * Able;
    }

    /// <summary>Of the limit.</summary>
    [MethodImpl(AggressiveInlining)]
    private T CapacityBack(T ofCap, ref FirmState<T> worth)
    {
        T ofAble = Productivity * ofCap,
            ofOwn = T.IfLess(Limit, _own, default, T.IfLess(_own, _ceiling, ofAble, default));
        OfHeadroom = ofOwn * _workforce;
        worth.Workforce = T.IfLess(Last.Workforce, Ceiling, T.Fma(Headroom, ofOwn, worth.Workforce), default);
        return T.IfLess(Limit, _own, ofAble, default);
    }

    /// <summary>c̃ = c(t) + Q/τ and D = B + c̃. The firm wants to make W = D + (H* − H)/τ, makes y = min(cap, W), and d ← W.</summary>
    [MethodImpl(AggressiveInlining)]
    private void Make(in LaneParameters<T> rates)
    {
        Asked = HasGoods ? Final + (Late = Last.Waiting * rates.RestockRate) : Final;
        Demand = Ordered + Asked;
        Next.Demand = HasGoods ? T.Fma(Last.GoodsGap, rates.RestockRate, Demand) : Demand;
        Made = T.Min(Cap, Next.Demand);
    }

    /// <summary>Of the cap. The worth of d becomes all that of W.</summary>
    [MethodImpl(AggressiveInlining)]
    private readonly T MakeBack(in LaneParameters<T> rates, T ofMade, T ofUsable, ref FirmState<T> worth)
    {
        worth.Demand =
            worth.Demand + T.IfLess(Cap, Next.Demand, default, ofMade) + T.IfLess(Limit, Next.Demand, default, ofUsable);
        if (HasGoods)
            worth.GoodsGap += worth.Demand * rates.RestockRate;
        return T.IfLess(Cap, Next.Demand, ofMade, default);
    }

    /// <summary>q = min(D, y + H), and H ← H + y − q.</summary>
    [MethodImpl(AggressiveInlining)]
    private void Sell()
    {
        Sold = HasGoods ? T.Min(Demand, Made + (OutputStock - Last.GoodsGap)) : Made;
        if (HasGoods)
            Next.GoodsGap = T.Min(T.Max(Last.GoodsGap + (Demand - Made), default), OutputStock);
    }

    /// <summary>Of y, given that of the share sold and what a sale and a unit of output save.</summary>
    [MethodImpl(AggressiveInlining)]
    private T SellBack(T ofRationed, T ofSale, T ofOutput, ref FirmState<T> worth, out T ofDemand)
    {
        T ofUse = worth.Used / Productivity;
        ofDemand = default;
        if (!HasGoods)
            return ofRationed + ofUse - (ofSale + ofOutput);
        ofDemand = T.IfLess(Sold, Demand, default, worth.GoodsGap - ofSale);
        OfOutputStock = T.IfLess(Sold, Demand, ofRationed - ofSale + worth.GoodsGap, default);
        worth.GoodsGap = T.IfLess(Sold, Demand, ofSale - ofRationed, worth.GoodsGap);
        return ofUse - ofOutput - worth.GoodsGap;
    }

    /// <summary>f = q / D in proportion, q / B with firms first, and [q − c̃]+ / B with households first; at most 1.</summary>
    [MethodImpl(AggressiveInlining)]
    private void Ration()
    {
        Shares = new(Rationing, Sold, Demand, Ordered, Asked);
        Next.Fill = Shares.ToFirms;
    }

    /// <summary>Of q, of B and of c̃.</summary>
    [MethodImpl(AggressiveInlining)]
    private readonly T RationBack(T ofFill, out T ofOrdered, out T ofAsked)
    {
        T ofSold = T.IfLess(Shares.ToFirms, T.All(1), ofFill / (Rationing == Rationing.Proportional ? Demand : Ordered), default);
        ofOrdered = default(T) - ofSold * Shares.ToFirms;
        ofAsked = Rationing == Rationing.Proportional ? ofOrdered : default;
        if (Rationing == Rationing.HouseholdsFirst)
            ofAsked -= ofSold = T.IfLess(Sold, Asked, default, ofSold);
        return ofSold;
    }

    /// <summary>Q ← (Q + c(t) − what households got) · p / (1 + p).</summary>
    [MethodImpl(AggressiveInlining)]
    private void Wait()
    {
        if (HasGoods)
            Next.Waiting = T.Fma(Asked, T.All(1) - Shares.ToHouseholds, Last.Waiting - Late) * Patience;
    }

    /// <summary>Of <see cref="Short"/>, given that of lost final demand.</summary>
    [MethodImpl(AggressiveInlining)]
    private readonly T WaitBack(in LaneParameters<T> rates, T ofLost, ref FirmState<T> worth)
    {
        if (!HasGoods)
            return ofLost;
        T kept = worth.Waiting * Patience;
        worth.Waiting = kept - (ofLost + kept) * rates.RestockRate;
        return ofLost + kept;
    }

    /// <summary>h ← h + (min(1, cap) − h) / resourcingSteps.</summary>
    [MethodImpl(AggressiveInlining)]
    private void Stand(in LaneParameters<T> rates) =>
        Next.Standing = T.Fma(T.Min(T.All(1), Cap) - Last.Standing, rates.ResourcingRate, Last.Standing);

    /// <summary>Of the cap.</summary>
    [MethodImpl(AggressiveInlining)]
    private readonly T StandBack(in LaneParameters<T> rates, ref FirmState<T> worth)
    {
        T moved = worth.Standing * rates.ResourcingRate;
        worth.Standing -= moved;
        return T.IfLess(Cap, T.All(1), moved, default);
    }

    /// <summary>l ← l + (want − l) / (hiringSteps or firingSteps), where want = min(1, limit, d), or 1 if nobody is let go.</summary>
    [MethodImpl(AggressiveInlining)]
    private void Hire(in LaneParameters<T> rates)
    {
        _wanted = T.Max(T.Min(T.All(1), T.Min(Limit, Next.Demand)), rates.LeastWorkforce);
        _pace = T.IfLess(_wanted, _workforce, rates.FiringRate, rates.HiringRate);
        Next.Workforce = T.Fma(_wanted - _workforce, _pace, _workforce);
    }

    /// <summary>Of min(limit, d).</summary>
    [MethodImpl(AggressiveInlining)]
    private readonly T HireBack(in LaneParameters<T> rates, ref FirmState<T> worth)
    {
        T ofWanted = worth.Workforce * _pace;
        worth.Workforce *= T.All(1) - _pace;
        return T.IfLess(rates.LeastWorkforce, _wanted, T.IfLess(_wanted, T.All(1), ofWanted, default), default);
    }
}
