namespace SupplyChain.Model.Engine;

/// <summary>The shares of all orders, of other firms' and of households' that a firm meets. Every model rations alike.</summary>
internal readonly struct Shares<T>
    where T : unmanaged, IArithmetic<T>
{
    public readonly T OfAll,
        ToFirms,
        ToHouseholds;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Shares(Rationing rule, T available, T demand, T byFirms, T byHouseholds)
    {
        OfAll = ToFirms = ToHouseholds = Met(available, demand);
        if (rule == Rationing.Proportional)
            return;
        T first = rule == Rationing.FirmsFirst ? byFirms : byHouseholds,
            second = rule == Rationing.FirmsFirst ? byHouseholds : byFirms;

        // Where there is enough for all, rounding must not leave the second in line short.
        T toFirst = Met(available, first),
            toSecond = T.IfLess(available, demand, Met(T.Max(available - first, default), second), T.All(1));
        ToFirms = rule == Rationing.FirmsFirst ? toFirst : toSecond;
        ToHouseholds = rule == Rationing.FirmsFirst ? toSecond : toFirst;
    }

    /// <summary>min(1, have/want), and 1 where nothing is wanted.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Met(T have, T want) => T.IfLess(have, want, have / want, T.All(1));
}
