using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace SupplyChain.Model.Numerics;

/// <summary>8 doubles or 16 floats.</summary>
[method: MethodImpl(AggressiveInlining)]
internal readonly unsafe struct Wide512<TElement>(Vector512<TElement> lanes) : IWide<Wide512<TElement>>
    where TElement : unmanaged
{
    public readonly Vector512<TElement> Lanes = lanes;

    public static int Count => Vector512<TElement>.Count;

    public static int ElementBytes => sizeof(TElement);

    [MethodImpl(AggressiveInlining)]
    public static Wide512<TElement> All(double value) =>
        typeof(TElement) == typeof(double) ? Of(Vector512.Create(value)) : Of(Vector512.Create((float)value));

    [MethodImpl(AggressiveInlining)]
    public static Wide512<TElement> AllBits(ulong bits) =>
        typeof(TElement) == typeof(double) ? Of(Vector512.Create(bits)) : Of(Vector512.Create((uint)bits));

    [MethodImpl(AggressiveInlining)]
    public static Wide512<TElement> Broadcast(void* elements, nint index) => new(Vector512.Create(((TElement*)elements)[index]));

    [MethodImpl(AggressiveInlining)]
    public static Wide512<TElement> operator +(Wide512<TElement> a, Wide512<TElement> b) => new(a.Lanes + b.Lanes);

    [MethodImpl(AggressiveInlining)]
    public static Wide512<TElement> operator -(Wide512<TElement> a, Wide512<TElement> b) => new(a.Lanes - b.Lanes);

    [MethodImpl(AggressiveInlining)]
    public static Wide512<TElement> operator *(Wide512<TElement> a, Wide512<TElement> b) => new(a.Lanes * b.Lanes);

    [MethodImpl(AggressiveInlining)]
    public static Wide512<TElement> operator /(Wide512<TElement> a, Wide512<TElement> b) => new(a.Lanes / b.Lanes);

    [MethodImpl(AggressiveInlining)]
    public static Wide512<TElement> operator &(Wide512<TElement> a, Wide512<TElement> b) => new(a.Lanes & b.Lanes);

    [MethodImpl(AggressiveInlining)]
    public static Wide512<TElement> operator ^(Wide512<TElement> a, Wide512<TElement> b) => new(a.Lanes ^ b.Lanes);

    [MethodImpl(AggressiveInlining)]
    public static Wide512<TElement> operator <<(Wide512<TElement> a, int count) => new(a.Lanes << count);

    [MethodImpl(AggressiveInlining)]
    public static Wide512<TElement> operator >>>(Wide512<TElement> a, int count) => new(a.Lanes >>> count);

    [MethodImpl(AggressiveInlining)]
    public static Wide512<TElement> Min(Wide512<TElement> a, Wide512<TElement> b) => new(Vector512.MinNative(a.Lanes, b.Lanes));

    [MethodImpl(AggressiveInlining)]
    public static Wide512<TElement> Max(Wide512<TElement> a, Wide512<TElement> b) => new(Vector512.MaxNative(a.Lanes, b.Lanes));

    [MethodImpl(AggressiveInlining)]
    public static Wide512<TElement> Sqrt(Wide512<TElement> a) => new(Vector512.Sqrt(a.Lanes));

    [MethodImpl(AggressiveInlining)]
    public static Wide512<TElement> Fma(Wide512<TElement> a, Wide512<TElement> b, Wide512<TElement> c) =>
        typeof(TElement) == typeof(double)
            ? Of(Vector512.FusedMultiplyAdd(a.Lanes.AsDouble(), b.Lanes.AsDouble(), c.Lanes.AsDouble()))
            : Of(Vector512.FusedMultiplyAdd(a.Lanes.AsSingle(), b.Lanes.AsSingle(), c.Lanes.AsSingle()));

    [MethodImpl(AggressiveInlining)]
    public static Wide512<TElement> IfLess(
        Wide512<TElement> a,
        Wide512<TElement> b,
        Wide512<TElement> then,
        Wide512<TElement> otherwise
    ) => new(Vector512.ConditionalSelect(Vector512.LessThan(a.Lanes, b.Lanes), then.Lanes, otherwise.Lanes));

    [MethodImpl(AggressiveInlining)]
    public static Wide512<TElement> IfEqual(
        Wide512<TElement> a,
        Wide512<TElement> b,
        Wide512<TElement> then,
        Wide512<TElement> otherwise
    ) => new(Vector512.ConditionalSelect(Vector512.Equals(a.Lanes, b.Lanes), then.Lanes, otherwise.Lanes));

    [MethodImpl(AggressiveInlining)]
    public static bool AnyLess(Wide512<TElement> a, Wide512<TElement> b) => Vector512.LessThanAny(a.Lanes, b.Lanes);

    [MethodImpl(AggressiveInlining)]
    public static Wide512<TElement> AddBits(Wide512<TElement> a, Wide512<TElement> b) =>
        typeof(TElement) == typeof(double)
            ? Of(a.Lanes.AsUInt64() + b.Lanes.AsUInt64())
            : Of(a.Lanes.AsUInt32() + b.Lanes.AsUInt32());

    [MethodImpl(AggressiveInlining)]
    public static Wide512<TElement> MultiplyLowerHalves(Wide512<TElement> a, Wide512<TElement> b) =>
        Avx512F.IsSupported
            ? Of(Avx512F.Multiply(a.Lanes.AsUInt32(), b.Lanes.AsUInt32()))
            : Of((a.Lanes.AsUInt64() << 32 >>> 32) * (b.Lanes.AsUInt64() << 32 >>> 32));

    [MethodImpl(AggressiveInlining)]
    public static void AddTo(double* sums, Wide512<TElement> value)
    {
        var wide = (Vector512<double>*)sums;
        if (typeof(TElement) == typeof(double))
        {
            *wide += value.Lanes.AsDouble();
            return;
        }
        wide[0] += Vector512.WidenLower(value.Lanes.AsSingle());
        wide[1] += Vector512.WidenUpper(value.Lanes.AsSingle());
    }

    // Vector512.Create(lower, upper) compiles to inserts into the last result, which makes each gather wait for the one before.
    [MethodImpl(AggressiveInlining)]
    public static Wide512<TElement> Gather(void* elements, int* indices) =>
        new(
            Wide256<TElement>
                .Gather(elements, indices)
                .Lanes.ToVector512Unsafe()
                .WithUpper(Wide256<TElement>.Gather(elements, indices + Vector256<TElement>.Count).Lanes)
        );

    [MethodImpl(AggressiveInlining)]
    private static Wide512<TElement> Of<TOther>(Vector512<TOther> bits) => new(bits.As<TOther, TElement>());
}
