using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;
using SupplyChain.Model.Engine;
using SupplyChain.Model.Numerics;

namespace SupplyChain.Model.Kernels;

/// <summary>What the lanes of a vector stand for. A kernel is written once, over rows, and gives the same bits with either.</summary>
internal unsafe interface ILayout<T>
    where T : unmanaged, IWide<T>
{
    static abstract int FirmsPerRow { get; }

    /// <summary>Reads an array that is the same for all cells.</summary>
    static abstract T Common(double* values, nint row);

    /// <summary>Reads a field by firm at the suppliers of a link.</summary>
    static abstract T AtSupplier(T* field, int* suppliers, nint link);

    /// <summary>Starts fetching what <see cref="AtSupplier"/> will need some links later, where that pays.</summary>
    static abstract void LookAhead(T* field, int* suppliers, nint link);

    static abstract void Send(T* orders, int* suppliers, nint link, T order);

    /// <summary>The sum of the orders sent to a row's firms in this step. Called once for each row.</summary>
    static abstract T Collect(T* orders, int* firstSale, int* sales, nint row);
}

/// <summary>A row is one firm in several cells. They share the network, so every access is a whole vector.</summary>
internal readonly unsafe struct AcrossCells<T> : ILayout<T>
    where T : unmanaged, IWide<T>
{
    public static int FirmsPerRow => 1;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Common(double* values, nint row) => T.All(values[row]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T AtSupplier(T* field, int* suppliers, nint link) => field[(uint)suppliers[link]];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void LookAhead(T* field, int* suppliers, nint link)
    {
        if (Sse.IsSupported)
            Sse.Prefetch0(field + (uint)suppliers[link + Wiring.LookAhead]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Send(T* orders, int* suppliers, nint link, T order) => orders[(uint)suppliers[link]] += order;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Collect(T* orders, int* firstSale, int* sales, nint row)
    {
        T sum = orders[row];
        orders[row] = default;
        return sum;
    }
}

/// <summary>A row is several firms of one cell. Orders wait at their links for the supplier, so threads never write together.</summary>
internal readonly unsafe struct AcrossFirms<T> : ILayout<T>
    where T : unmanaged, IWide<T>
{
    public static int FirmsPerRow => T.Count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Common(double* values, nint row) => ((T*)values)[row];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T AtSupplier(T* field, int* suppliers, nint link) => T.Gather((double*)field, suppliers + link * T.Count);

    public static void LookAhead(T* field, int* suppliers, nint link) { }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Send(T* orders, int* suppliers, nint link, T order) => orders[link] = order;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Collect(T* orders, int* firstSale, int* sales, nint row)
    {
        T sum = default;
        for (nint sale = firstSale[row], end = firstSale[row + 1]; sale < end; sale++)
            sum += AtSupplier(orders, sales, sale);
        return sum;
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
