namespace SupplyChain.Model.Engine;

/// <summary>A model's step, as passes over a segment of firms. Every segment finishes a pass before any begins the next.</summary>
internal abstract class Kernel<T>
    where T : unmanaged, IWide<T>
{
    /// <summary>Takes in last step's deliveries and finds what each firm can make. With fixed suppliers it also orders.</summary>
    public abstract void Produce(Pack<T> pack, int segment);

    /// <summary>With alternative suppliers: chooses among them, and orders.</summary>
    public virtual void Switch(Pack<T> pack, int segment) { }

    /// <summary>Sets each firm's supply against its orders, and sums the totals.</summary>
    public abstract void MeetOrders(Pack<T> pack, int segment);
}

/// <summary>What all models share.</summary>
internal abstract unsafe class Kernel<T, TLayout> : Kernel<T>
    where T : unmanaged, IWide<T>
    where TLayout : ILayout<T>
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static (nint From, nint To) Rows(Pack<T> pack, int segment)
    {
        var (from, to) = pack.World.Segment(segment);
        return (from / TLayout.FirmsPerRow, (to + TLayout.FirmsPerRow - 1) / TLayout.FirmsPerRow);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static void LookAhead(Block<T> read, Block<T> orders, int* suppliers, nint link)
    {
        TLayout.LookAhead(read, suppliers, link);
        TLayout.LookAhead(orders, suppliers, link);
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
