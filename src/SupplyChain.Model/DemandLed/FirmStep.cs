using System.Runtime.CompilerServices;
using SupplyChain.Model.Engine;
using SupplyChain.Model.Numerics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace SupplyChain.Model.DemandLed;

/// <summary>What a firm loses for each unit of output that it does not make, and of final demand that it does not meet.</summary>
internal readonly record struct LossWeights(double Output, double Demand);

/// <summary>The demand-led model's rules for one firm in one step, each with its adjoint, in the terms of <see cref="Rules{T}"/>.</summary>
/// <remarks>A loop sets what the firm meets, calls <see cref="Take"/>, and may then call <see cref="Back"/>.</remarks>
internal struct FirmStep<T>
    where T : unmanaged, IArithmetic<T>
{
    public Rationing Rationing;

    /// <summary>Without it z is 1, which saves a division.</summary>
    public bool HasNoise;

    /// <summary>The state after the last step, and after this one.</summary>
    public FirmState<T> Last,
        Next;

    /// <summary>B, c(t), the inputs' limit, 1 − loss (infinite without one), z, and 1 + spare.</summary>
    public T Ordered,
        Final,
        Limit,
        Ceiling,
        Productivity,
        Headroom;

    /// <summary>D, cap / z, cap and y.</summary>
    public T Demand,
        Able,
        Cap,
        Made;

    public Shares<T> Shares;

    private T _workforce,
        _own,
        _wanted,
        _pace;

    /// <summary>The final demand that is not met.</summary>
    public readonly T Unmet
    {
        [MethodImpl(AggressiveInlining)]
        get => T.IfLess(Made, Demand, T.Fma(Shares.ToFirms, Ordered, Final - Made), default);
    }

    [MethodImpl(AggressiveInlining)]
    public void Take(in LaneParameters<T> rates)
    {
        Capacity();
        Make();
        Ration();
        Stand(rates);
        Hire(rates);
    }

    /// <summary>Turns the worth of the next state into that of the last, and gives that of the firm's orders and of its limit.</summary>
    [MethodImpl(AggressiveInlining)]
    public readonly void Back(
        in LaneParameters<T> rates,
        LossWeights weights,
        ref FirmState<T> worth,
        out T ofOrdered,
        out T ofLimit
    )
    {
        T ofUnmet = T.IfLess(Made, Demand, T.All(weights.Demand), default),
            ofSold = RationBack(T.Fma(ofUnmet, Ordered, worth.Fill), out T ofAsked),
            ofCap = MakeBack(ofSold + worth.Used / Productivity - (ofUnmet + T.All(weights.Output)), ref worth),
            ofUsable = HireBack(rates, ref worth);
        ofLimit = CapacityBack(ofCap + StandBack(rates, ref worth), ref worth) + T.IfLess(Limit, Demand, ofUsable, default);
        ofOrdered = T.Fma(ofUnmet, Shares.ToFirms, worth.Demand + T.IfLess(Limit, Demand, default, ofUsable) + ofAsked);
        worth.Fill = default;
    }

    /// <summary>l ← min(l, 1 − loss), and cap = z · min((1 + spare) · l, 1 − loss, limit).</summary>
    [MethodImpl(AggressiveInlining)]
    private void Capacity()
    {
        _workforce = T.Min(Last.Workforce, Ceiling);
        _own = T.Min(Headroom * _workforce, Ceiling);
        Able = T.Min(_own, Limit);
        Cap = Productivity * Able;
    }

    /// <summary>Of the limit.</summary>
    [MethodImpl(AggressiveInlining)]
    private readonly T CapacityBack(T ofCap, ref FirmState<T> worth)
    {
        T ofAble = Productivity * ofCap,
            ofOwn = T.IfLess(Limit, _own, default, T.IfLess(_own, Ceiling, ofAble, default));
        worth.Workforce = T.IfLess(Last.Workforce, Ceiling, T.Fma(Headroom, ofOwn, worth.Workforce), default);
        return T.IfLess(Limit, _own, ofAble, default);
    }

    /// <summary>D = B + c(t), y = min(cap, D), and d ← D.</summary>
    [MethodImpl(AggressiveInlining)]
    private void Make()
    {
        Next.Demand = Demand = Ordered + Final;
        Made = T.Min(Cap, Demand);
        Next.Used = HasNoise ? Made / Productivity : Made;
    }

    /// <summary>Of the cap.</summary>
    [MethodImpl(AggressiveInlining)]
    private readonly T MakeBack(T ofMade, ref FirmState<T> worth)
    {
        worth.Demand += T.IfLess(Cap, Demand, default, ofMade);
        return T.IfLess(Cap, Demand, ofMade, default);
    }

    /// <summary>f = y / D in proportion, y / B with firms first, and [y − c(t)]+ / B with households first; at most 1.</summary>
    [MethodImpl(AggressiveInlining)]
    private void Ration()
    {
        Shares = new(Rationing, Made, Demand, Ordered, Final);
        Next.Fill = Shares.ToFirms;
    }

    /// <summary>Of the numerator and of the denominator.</summary>
    [MethodImpl(AggressiveInlining)]
    private readonly T RationBack(T ofFill, out T ofAsked)
    {
        T ofSold = T.IfLess(Shares.ToFirms, T.All(1), ofFill / (Rationing == Rationing.Proportional ? Demand : Ordered), default);
        ofAsked = default(T) - ofSold * Shares.ToFirms;
        return Rationing == Rationing.HouseholdsFirst ? T.IfLess(Made, Final, default, ofSold) : ofSold;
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
