using System.Runtime.Intrinsics.X86;

namespace SupplyChain.Model.Engine;

/// <summary>A <see cref="Wiring"/>'s arrays, held in place for a kernel.</summary>
internal readonly unsafe struct Links(Wiring wiring, Arena arena)
{
    public readonly int* FirstSlot = arena.Pin(wiring.FirstSlot),
        FirstLink = arena.Pin(wiring.FirstLink),
        Suppliers = arena.Pin(wiring.Suppliers),
        FirstSale = arena.Pin(wiring.FirstSale),
        Sales = arena.Pin(wiring.Sales);
    public readonly Route* Routes = arena.Pin(wiring.Routes);

    /// <summary>For each lead time, how far into its ring this step's shipments lie.</summary>
    public readonly int* Phases = (int*)arena.Take((Networks.LinkAttributes.MostLeadTime + 1) * sizeof(int));
}

/// <summary>What the lanes of a vector stand for. A kernel is written once, over rows, and gives the same bits with either.</summary>
internal unsafe interface ILayout<T>
    where T : unmanaged, IWide<T>
{
    static abstract int FirmsPerRow { get; }

    /// <summary>Reads an array that is the same for all cells.</summary>
    static abstract T Common(Block<T> values, nint row);

    /// <summary>Reads an array by firm at the suppliers of a link.</summary>
    static abstract T AtSupplier(Block<T> byFirm, int* suppliers, nint link);

    /// <summary>Starts fetching what <see cref="AtSupplier"/> will need some links later, where that pays.</summary>
    static abstract void LookAhead(Block<T> byFirm, int* suppliers, nint link);

    static abstract void Send(Block<T> orders, int* suppliers, nint link, T order);

    /// <summary>The sum of the orders sent to a row's firms in this step. Called once for each row.</summary>
    static abstract T Collect(Block<T> orders, Links links, nint row);

    /// <summary>Puts a shipment on its link, and returns the one that arrives. It takes that one's place in the ring.</summary>
    /// <param name="shipments">The rings.</param>
    /// <param name="routes">Each link's place in its ring.</param>
    /// <param name="phases">For each lead time, how far into its ring this step's shipments lie.</param>
    /// <param name="link">The link.</param>
    /// <param name="sent">The shipment.</param>
    static abstract T Ship(Block<T> shipments, Route* routes, int* phases, nint link, T sent);
}

/// <summary>A row is one firm in several cells. They share the network, so every access is a whole vector.</summary>
internal readonly unsafe struct AcrossCells<T> : ILayout<T>
    where T : unmanaged, IWide<T>
{
    public static int FirmsPerRow => 1;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Common(Block<T> values, nint row) => values.Broadcast(row);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T AtSupplier(Block<T> byFirm, int* suppliers, nint link) => byFirm[(nint)(uint)suppliers[link]];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void LookAhead(Block<T> byFirm, int* suppliers, nint link)
    {
        if (Sse.IsSupported)
            Sse.Prefetch0(byFirm.Start + (uint)suppliers[link + Wiring.LookAhead]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Send(Block<T> orders, int* suppliers, nint link, T order) => orders[(nint)(uint)suppliers[link]] += order;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Collect(Block<T> orders, Links links, nint row)
    {
        T sum = orders[row];
        orders[row] = default;
        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Ship(Block<T> shipments, Route* routes, int* phases, nint link, T sent)
    {
        var route = routes[link];
        if (route.LeadTime == 0)
            return sent;
        ref T place = ref shipments[(nint)(uint)(route.FirstShipment + phases[(uint)route.LeadTime])];
        if (Sse.IsSupported)
            Sse.Prefetch0((T*)Unsafe.AsPointer(ref place) + 8);
        T arrived = place;
        place = sent;
        return arrived;
    }
}

/// <summary>A row is several firms of one cell. Orders wait at their links for the supplier, so threads never write together.</summary>
internal readonly unsafe struct AcrossFirms<T> : ILayout<T>
    where T : unmanaged, IWide<T>
{
    public static int FirmsPerRow => T.Count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Common(Block<T> values, nint row) => values[row];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T AtSupplier(Block<T> byFirm, int* suppliers, nint link) => byFirm.Gather(suppliers + link * T.Count);

    public static void LookAhead(Block<T> byFirm, int* suppliers, nint link) { }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Send(Block<T> orders, int* suppliers, nint link, T order) => orders[link] = order;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Collect(Block<T> orders, Links links, nint row)
    {
        T sum = default;
        for (nint sale = links.FirstSale[row], end = links.FirstSale[row + 1]; sale < end; sale++)
            sum += AtSupplier(orders, links.Sales, sale);
        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static T Ship(Block<T> shipments, Route* routes, int* phases, nint link, T sent)
    {
        Block<T> lanes = new(&sent, 1);
        for (int lane = 0; lane < T.Count; lane++)
        {
            var route = routes[link * T.Count + lane];
            if (route.LeadTime == 0)
                continue;
            int place = route.FirstShipment + phases[route.LeadTime];
            double arrived = shipments.Read(place);
            shipments.Write(place, lanes.Read(lane));
            lanes.Write(lane, arrived);
        }
        return sent;
    }
}

/// <summary>A choice made when a kernel is compiled, so that the code for the other case is left out.</summary>
internal interface IFlag
{
    static abstract bool IsOn { get; }
}

internal readonly struct On : IFlag
{
    public static bool IsOn => true;
}

internal readonly struct Off : IFlag
{
    public static bool IsOn => false;
}
