using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace SupplyChain.Model.Numerics;

/// <summary>2 doubles or 4 floats.</summary>
[method: MethodImpl(AggressiveInlining)]
internal readonly unsafe struct Wide128<TElement>(Vector128<TElement> lanes) : IWide<Wide128<TElement>>
    where TElement : unmanaged
{
    public readonly Vector128<TElement> Lanes = lanes;

    public static int Count => Vector128<TElement>.Count;

    public static int ElementBytes => sizeof(TElement);

    [MethodImpl(AggressiveInlining)]
    public static Wide128<TElement> All(double value) =>
        typeof(TElement) == typeof(double) ? Of(Vector128.Create(value)) : Of(Vector128.Create((float)value));

    [MethodImpl(AggressiveInlining)]
    public static Wide128<TElement> AllBits(ulong bits) =>
        typeof(TElement) == typeof(double) ? Of(Vector128.Create(bits)) : Of(Vector128.Create((uint)bits));

    [MethodImpl(AggressiveInlining)]
    public static Wide128<TElement> Broadcast(void* elements, nint index) => new(Vector128.Create(((TElement*)elements)[index]));

    [MethodImpl(AggressiveInlining)]
    public static Wide128<TElement> operator +(Wide128<TElement> a, Wide128<TElement> b) => new(a.Lanes + b.Lanes);

    [MethodImpl(AggressiveInlining)]
    public static Wide128<TElement> operator -(Wide128<TElement> a, Wide128<TElement> b) => new(a.Lanes - b.Lanes);

    [MethodImpl(AggressiveInlining)]
    public static Wide128<TElement> operator *(Wide128<TElement> a, Wide128<TElement> b) => new(a.Lanes * b.Lanes);

    [MethodImpl(AggressiveInlining)]
    public static Wide128<TElement> operator /(Wide128<TElement> a, Wide128<TElement> b) => new(a.Lanes / b.Lanes);

    [MethodImpl(AggressiveInlining)]
    public static Wide128<TElement> operator &(Wide128<TElement> a, Wide128<TElement> b) => new(a.Lanes & b.Lanes);

    [MethodImpl(AggressiveInlining)]
    public static Wide128<TElement> operator ^(Wide128<TElement> a, Wide128<TElement> b) => new(a.Lanes ^ b.Lanes);

    [MethodImpl(AggressiveInlining)]
    public static Wide128<TElement> operator <<(Wide128<TElement> a, int count) => new(a.Lanes << count);

    [MethodImpl(AggressiveInlining)]
    public static Wide128<TElement> operator >>>(Wide128<TElement> a, int count) => new(a.Lanes >>> count);

    [MethodImpl(AggressiveInlining)]
    public static Wide128<TElement> Min(Wide128<TElement> a, Wide128<TElement> b) => new(Vector128.MinNative(a.Lanes, b.Lanes));

    [MethodImpl(AggressiveInlining)]
    public static Wide128<TElement> Max(Wide128<TElement> a, Wide128<TElement> b) => new(Vector128.MaxNative(a.Lanes, b.Lanes));

    [MethodImpl(AggressiveInlining)]
    public static Wide128<TElement> Sqrt(Wide128<TElement> a) => new(Vector128.Sqrt(a.Lanes));

    [MethodImpl(AggressiveInlining)]
    public static Wide128<TElement> Fma(Wide128<TElement> a, Wide128<TElement> b, Wide128<TElement> c) =>
        typeof(TElement) == typeof(double)
            ? Of(Vector128.FusedMultiplyAdd(a.Lanes.AsDouble(), b.Lanes.AsDouble(), c.Lanes.AsDouble()))
            : Of(Vector128.FusedMultiplyAdd(a.Lanes.AsSingle(), b.Lanes.AsSingle(), c.Lanes.AsSingle()));

    [MethodImpl(AggressiveInlining)]
    public static Wide128<TElement> IfLess(
        Wide128<TElement> a,
        Wide128<TElement> b,
        Wide128<TElement> then,
        Wide128<TElement> otherwise
    ) => new(Vector128.ConditionalSelect(Vector128.LessThan(a.Lanes, b.Lanes), then.Lanes, otherwise.Lanes));

    [MethodImpl(AggressiveInlining)]
    public static Wide128<TElement> IfEqual(
        Wide128<TElement> a,
        Wide128<TElement> b,
        Wide128<TElement> then,
        Wide128<TElement> otherwise
    ) => new(Vector128.ConditionalSelect(Vector128.Equals(a.Lanes, b.Lanes), then.Lanes, otherwise.Lanes));

    [MethodImpl(AggressiveInlining)]
    public static bool AnyLess(Wide128<TElement> a, Wide128<TElement> b) => Vector128.LessThanAny(a.Lanes, b.Lanes);

    [MethodImpl(AggressiveInlining)]
    public static Wide128<TElement> AddBits(Wide128<TElement> a, Wide128<TElement> b) =>
        typeof(TElement) == typeof(double)
            ? Of(a.Lanes.AsUInt64() + b.Lanes.AsUInt64())
            : Of(a.Lanes.AsUInt32() + b.Lanes.AsUInt32());

    [MethodImpl(AggressiveInlining)]
    public static Wide128<TElement> MultiplyLowerHalves(Wide128<TElement> a, Wide128<TElement> b) =>
        Sse2.IsSupported
            ? Of(Sse2.Multiply(a.Lanes.AsUInt32(), b.Lanes.AsUInt32()))
            : Of((a.Lanes.AsUInt64() << 32 >>> 32) * (b.Lanes.AsUInt64() << 32 >>> 32));

    [MethodImpl(AggressiveInlining)]
    public static void AddTo(double* sums, Wide128<TElement> value)
    {
        var wide = (Vector128<double>*)sums;
        if (typeof(TElement) == typeof(double))
        {
            *wide += value.Lanes.AsDouble();
            return;
        }
        wide[0] += Vector128.WidenLower(value.Lanes.AsSingle());
        wide[1] += Vector128.WidenUpper(value.Lanes.AsSingle());
    }

    // Built from single loads: the gather instructions take twice as long on AMD processors.
    [MethodImpl(AggressiveInlining)]
    public static Wide128<TElement> Gather(void* elements, int* indices)
    {
        // Two indices are read as one word, in the byte order of every platform that the service runs on.
        ulong first = *(ulong*)indices;
        if (typeof(TElement) == typeof(double))
        {
            double* doubles = (double*)elements;
            return Of(
                Sse2.IsSupported
                    ? Sse2.LoadHigh(Sse2.LoadScalarVector128(doubles + (uint)first), doubles + (first >> 32))
                    : Vector128.Create(doubles[(uint)first], doubles[first >> 32])
            );
        }
        float* floats = (float*)elements;
        ulong second = ((ulong*)indices)[1];
        return Of(Vector128.Create(floats[(uint)first], floats[first >> 32], floats[(uint)second], floats[second >> 32]));
    }

    [MethodImpl(AggressiveInlining)]
    private static Wide128<TElement> Of<TOther>(Vector128<TOther> bits) => new(bits.As<TOther, TElement>());
}
