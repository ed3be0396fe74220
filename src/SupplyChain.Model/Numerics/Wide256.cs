using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace SupplyChain.Model.Numerics;

/// <summary>4 doubles or 8 floats.</summary>
[method: MethodImpl(AggressiveInlining)]
internal readonly unsafe struct Wide256<TElement>(Vector256<TElement> lanes) : IWide<Wide256<TElement>>
    where TElement : unmanaged
{
    public readonly Vector256<TElement> Lanes = lanes;

    public static int Count => Vector256<TElement>.Count;

    public static int ElementBytes => sizeof(TElement);

    [MethodImpl(AggressiveInlining)]
    public static Wide256<TElement> All(double value) =>
        typeof(TElement) == typeof(double) ? Of(Vector256.Create(value)) : Of(Vector256.Create((float)value));

    [MethodImpl(AggressiveInlining)]
    public static Wide256<TElement> AllBits(ulong bits) =>
        typeof(TElement) == typeof(double) ? Of(Vector256.Create(bits)) : Of(Vector256.Create((uint)bits));

    [MethodImpl(AggressiveInlining)]
    public static Wide256<TElement> Broadcast(void* elements, nint index) => new(Vector256.Create(((TElement*)elements)[index]));

    [MethodImpl(AggressiveInlining)]
    public static Wide256<TElement> operator +(Wide256<TElement> a, Wide256<TElement> b) => new(a.Lanes + b.Lanes);

    [MethodImpl(AggressiveInlining)]
    public static Wide256<TElement> operator -(Wide256<TElement> a, Wide256<TElement> b) => new(a.Lanes - b.Lanes);

    [MethodImpl(AggressiveInlining)]
    public static Wide256<TElement> operator *(Wide256<TElement> a, Wide256<TElement> b) => new(a.Lanes * b.Lanes);

    [MethodImpl(AggressiveInlining)]
    public static Wide256<TElement> operator /(Wide256<TElement> a, Wide256<TElement> b) => new(a.Lanes / b.Lanes);

    [MethodImpl(AggressiveInlining)]
    public static Wide256<TElement> operator &(Wide256<TElement> a, Wide256<TElement> b) => new(a.Lanes & b.Lanes);

    [MethodImpl(AggressiveInlining)]
    public static Wide256<TElement> operator ^(Wide256<TElement> a, Wide256<TElement> b) => new(a.Lanes ^ b.Lanes);

    [MethodImpl(AggressiveInlining)]
    public static Wide256<TElement> operator <<(Wide256<TElement> a, int count) => new(a.Lanes << count);

    [MethodImpl(AggressiveInlining)]
    public static Wide256<TElement> operator >>>(Wide256<TElement> a, int count) => new(a.Lanes >>> count);

    [MethodImpl(AggressiveInlining)]
    public static Wide256<TElement> Min(Wide256<TElement> a, Wide256<TElement> b) => new(Vector256.MinNative(a.Lanes, b.Lanes));

    [MethodImpl(AggressiveInlining)]
    public static Wide256<TElement> Max(Wide256<TElement> a, Wide256<TElement> b) => new(Vector256.MaxNative(a.Lanes, b.Lanes));

    [MethodImpl(AggressiveInlining)]
    public static Wide256<TElement> Sqrt(Wide256<TElement> a) => new(Vector256.Sqrt(a.Lanes));

    [MethodImpl(AggressiveInlining)]
    public static Wide256<TElement> Fma(Wide256<TElement> a, Wide256<TElement> b, Wide256<TElement> c) =>
        typeof(TElement) == typeof(double)
            ? Of(Vector256.FusedMultiplyAdd(a.Lanes.AsDouble(), b.Lanes.AsDouble(), c.Lanes.AsDouble()))
            : Of(Vector256.FusedMultiplyAdd(a.Lanes.AsSingle(), b.Lanes.AsSingle(), c.Lanes.AsSingle()));

    [MethodImpl(AggressiveInlining)]
    public static Wide256<TElement> IfLess(
        Wide256<TElement> a,
        Wide256<TElement> b,
        Wide256<TElement> then,
        Wide256<TElement> otherwise
    ) => new(Vector256.ConditionalSelect(Vector256.LessThan(a.Lanes, b.Lanes), then.Lanes, otherwise.Lanes));

    [MethodImpl(AggressiveInlining)]
    public static Wide256<TElement> IfEqual(
        Wide256<TElement> a,
        Wide256<TElement> b,
        Wide256<TElement> then,
        Wide256<TElement> otherwise
    ) => new(Vector256.ConditionalSelect(Vector256.Equals(a.Lanes, b.Lanes), then.Lanes, otherwise.Lanes));

    [MethodImpl(AggressiveInlining)]
    public static bool AnyLess(Wide256<TElement> a, Wide256<TElement> b) => Vector256.LessThanAny(a.Lanes, b.Lanes);

    [MethodImpl(AggressiveInlining)]
    public static Wide256<TElement> AddBits(Wide256<TElement> a, Wide256<TElement> b) =>
        typeof(TElement) == typeof(double)
            ? Of(a.Lanes.AsUInt64() + b.Lanes.AsUInt64())
            : Of(a.Lanes.AsUInt32() + b.Lanes.AsUInt32());

    [MethodImpl(AggressiveInlining)]
    public static Wide256<TElement> MultiplyLowerHalves(Wide256<TElement> a, Wide256<TElement> b) =>
        Avx2.IsSupported
            ? Of(Avx2.Multiply(a.Lanes.AsUInt32(), b.Lanes.AsUInt32()))
            : Of((a.Lanes.AsUInt64() << 32 >>> 32) * (b.Lanes.AsUInt64() << 32 >>> 32));

    [MethodImpl(AggressiveInlining)]
    public static void AddTo(double* sums, Wide256<TElement> value)
    {
        var wide = (Vector256<double>*)sums;
        if (typeof(TElement) == typeof(double))
        {
            *wide += value.Lanes.AsDouble();
            return;
        }
        wide[0] += Vector256.WidenLower(value.Lanes.AsSingle());
        wide[1] += Vector256.WidenUpper(value.Lanes.AsSingle());
    }

    [MethodImpl(AggressiveInlining)]
    public static Wide256<TElement> Gather(void* elements, int* indices) =>
        new(
            Vector256.Create(
                Wide128<TElement>.Gather(elements, indices).Lanes,
                Wide128<TElement>.Gather(elements, indices + Vector128<TElement>.Count).Lanes
            )
        );

    [MethodImpl(AggressiveInlining)]
    private static Wide256<TElement> Of<TOther>(Vector256<TOther> bits) => new(bits.As<TOther, TElement>());
}
