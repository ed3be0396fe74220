using System.Runtime.CompilerServices;
using SupplyChain.Model.Numerics;

namespace SupplyChain.Model.Kernels;

/// <summary>A model's step, as passes over a segment of firms. Every segment finishes a pass before any begins the next.</summary>
internal abstract class Kernel<T>
    where T : unmanaged, IWide<T>
{
    public static Kernel<T> For(Features features, bool acrossCells)
    {
        // The compiler leaves the checks out only if their switch has been read by the time it meets them.
        RuntimeHelpers.RunClassConstructor(typeof(Bounds).TypeHandle);
        return acrossCells ? For<AcrossCells<T>>(features) : For<AcrossFirms<T>>(features);
    }

    /// <summary>Takes in last step's deliveries and finds what each firm can make. With fixed suppliers it also orders.</summary>
    public abstract void Produce(Pack<T> pack, int segment);

    /// <summary>With alternative suppliers: chooses among them, and orders.</summary>
    public virtual void Switch(Pack<T> pack, int segment) { }

    /// <summary>Sets each firm's supply against its orders, and sums the totals.</summary>
    public abstract void MeetOrders(Pack<T> pack, int segment);

    private static Kernel<T> For<TLayout>(Features features)
        where TLayout : ILayout<T>
    {
        if (features.HasAny(Features.DemandLed))
            return features.HasAny(Features.InputAttributes)
                ? DemandLed<TLayout, On>(features)
                : DemandLed<TLayout, Off>(features);

        // Whatever feature is added, it counts as an option, so no kernel can be compiled without the code that it needs.
        return features.HasAny(Features.Switching) ? Paper<TLayout, On, On>(features)
            : features.HasAny(~Features.AnyModel) ? Paper<TLayout, Off, On>(features)
            : Paper<TLayout, Off, Off>(features);
    }

    private static Kernel<T> Paper<TLayout, TSwitching, TOptions>(Features features)
        where TLayout : ILayout<T>
        where TSwitching : IFlag
        where TOptions : IFlag =>
        features.HasAny(Features.Perishable)
            ? new PerishableKernel<T, TLayout, TSwitching, TOptions>()
            : new InventoryKernel<T, TLayout, TSwitching, TOptions>();

    private static Kernel<T> DemandLed<TLayout, TAttributes>(Features features)
        where TLayout : ILayout<T>
        where TAttributes : IFlag =>
        (features.HasAny(Features.PooledInputs), features.HasAny(Features.LeadTimes)) switch
        {
            (false, false) => new DemandLedKernel<T, TLayout, TAttributes, Off, Off>(),
            (false, true) => new DemandLedKernel<T, TLayout, TAttributes, Off, On>(),
            (true, false) => new DemandLedKernel<T, TLayout, TAttributes, On, Off>(),
            (true, true) => new DemandLedKernel<T, TLayout, TAttributes, On, On>(),
        };
}

/// <summary>What all models share.</summary>
internal abstract unsafe class Kernel<T, TLayout> : Kernel<T>
    where T : unmanaged, IWide<T>
    where TLayout : ILayout<T>
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected static (nint From, nint To) Rows(Pack<T> pack, int segment)
    {
        var (from, to) = pack.Economy.Segment(segment);
        return (from / TLayout.FirmsPerRow, (to + TLayout.FirmsPerRow - 1) / TLayout.FirmsPerRow);
    }

    /// <summary>A row's factors of <see cref="ProductivityFactors{T}"/>, each lane taking that of its own shock size.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected static T FactorOf(Block<T> factors, T* members, nint kinds, nint stride, nint row)
    {
        T factor = TLayout.Common(factors, row);
        if (TLayout.FirmsPerRow > 1 || kinds == 1)
            return factor;
        factor *= members[0];
        for (nint kind = 1; kind < kinds; kind++)
            factor = T.Fma(members[kind], TLayout.Common(factors, row += stride), factor);
        return factor;
    }

    /// <summary>min(1, have/want), and 1 where nothing is wanted.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected static T ShareMet(T have, T want) => T.IfLess(have, want, have / want, T.All(1));

    /// <summary>The shares of their orders that firms and households get, where one of them is served first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected static void ServeInTurn(
        Rationing rule,
        T available,
        T demand,
        T byFirms,
        T byHouseholds,
        out T firms,
        out T households
    )
    {
        T first = rule == Rationing.FirmsFirst ? byFirms : byHouseholds,
            second = rule == Rationing.FirmsFirst ? byHouseholds : byFirms;

        // Where there is enough for all, rounding must not leave the second in line short.
        T toFirst = ShareMet(available, first),
            toSecond = T.IfLess(available, demand, ShareMet(T.Max(available - first, default), second), T.All(1));
        firms = rule == Rationing.FirmsFirst ? toFirst : toSecond;
        households = rule == Rationing.FirmsFirst ? toSecond : toFirst;
    }

    /// <summary>Keeps what firm statistics and traces need of a row's production.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected static void Note(Pack<T> pack, nint row, T made, T target, T served)
    {
        if (pack.Features.HasAny(Features.Trace))
        {
            pack[StateArrays.Made][row] = made;
            pack[StateArrays.Planned][row] = target;
            pack[StateArrays.Served][row] = served;
        }
        if (!pack.Features.HasAny(Features.FirmStatistics))
            return;

        // Until the burn-in ends, the origin follows production and the distances are zero.
        ref T origin = ref pack[StateArrays.Origin][row];
        origin = T.IfLess(pack.Lanes->BurnIn, T.All(pack.Now), origin, made);
        T distance = made - origin;
        pack[StateArrays.Distances].AddToSums(row, distance);
        pack[StateArrays.Squares].AddToSums(row, distance * distance);
    }
}
