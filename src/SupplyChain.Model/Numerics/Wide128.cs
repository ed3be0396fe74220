using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace SupplyChain.Model.Numerics;

/// <summary>Two lanes.</summary>
[method: MethodImpl(AggressiveInlining)]
internal readonly unsafe struct Wide128(Vector128<double> lanes) : IWide<Wide128>
{
    public readonly Vector128<double> Lanes = lanes;

    public static int Count => 2;

    [MethodImpl(AggressiveInlining)]
    public static Wide128 All(double value) => new(Vector128.Create(value));

    [MethodImpl(AggressiveInlining)]
    public static Wide128 AllBits(ulong bits) => new(Vector128.Create(bits).AsDouble());

    [MethodImpl(AggressiveInlining)]
    public static Wide128 operator +(Wide128 a, Wide128 b) => new(a.Lanes + b.Lanes);

    [MethodImpl(AggressiveInlining)]
    public static Wide128 operator -(Wide128 a, Wide128 b) => new(a.Lanes - b.Lanes);

    [MethodImpl(AggressiveInlining)]
    public static Wide128 operator *(Wide128 a, Wide128 b) => new(a.Lanes * b.Lanes);

    [MethodImpl(AggressiveInlining)]
    public static Wide128 operator /(Wide128 a, Wide128 b) => new(a.Lanes / b.Lanes);

    [MethodImpl(AggressiveInlining)]
    public static Wide128 operator &(Wide128 a, Wide128 b) => new(a.Lanes & b.Lanes);

    [MethodImpl(AggressiveInlining)]
    public static Wide128 operator ^(Wide128 a, Wide128 b) => new(a.Lanes ^ b.Lanes);

    [MethodImpl(AggressiveInlining)]
    public static Wide128 operator <<(Wide128 a, int count) => new(a.Lanes << count);

    [MethodImpl(AggressiveInlining)]
    public static Wide128 operator >>>(Wide128 a, int count) => new(a.Lanes >>> count);

    [MethodImpl(AggressiveInlining)]
    public static Wide128 Min(Wide128 a, Wide128 b) => new(Vector128.MinNative(a.Lanes, b.Lanes));

    [MethodImpl(AggressiveInlining)]
    public static Wide128 Max(Wide128 a, Wide128 b) => new(Vector128.MaxNative(a.Lanes, b.Lanes));

    [MethodImpl(AggressiveInlining)]
    public static Wide128 Sqrt(Wide128 a) => new(Vector128.Sqrt(a.Lanes));

    [MethodImpl(AggressiveInlining)]
    public static Wide128 Fma(Wide128 a, Wide128 b, Wide128 c) => new(Vector128.FusedMultiplyAdd(a.Lanes, b.Lanes, c.Lanes));

    [MethodImpl(AggressiveInlining)]
    public static Wide128 IfLess(Wide128 a, Wide128 b, Wide128 then, Wide128 otherwise) =>
        new(Vector128.ConditionalSelect(Vector128.LessThan(a.Lanes, b.Lanes), then.Lanes, otherwise.Lanes));

    [MethodImpl(AggressiveInlining)]
    public static Wide128 IfEqual(Wide128 a, Wide128 b, Wide128 then, Wide128 otherwise) =>
        new(Vector128.ConditionalSelect(Vector128.Equals(a.Lanes, b.Lanes), then.Lanes, otherwise.Lanes));

    [MethodImpl(AggressiveInlining)]
    public static Wide128 Gather(double* values, int* indices) => new(Pair(values, *(ulong*)indices));

    /// <summary>The values at two indices that were read as one word.</summary>
    /// <remarks>Built from single loads: the gather instructions take twice as long on AMD processors.</remarks>
    [MethodImpl(AggressiveInlining)]
    public static Vector128<double> Pair(double* values, ulong indices) =>
        Sse2.IsSupported ? Sse2.LoadHigh(Sse2.LoadScalarVector128(values + (uint)indices), values + (indices >> 32))
        : BitConverter.IsLittleEndian ? Vector128.Create(values[(uint)indices], values[indices >> 32])
        : Vector128.Create(values[indices >> 32], values[(uint)indices]);

    [MethodImpl(AggressiveInlining)]
    public static Wide128 AddBits(Wide128 a, Wide128 b) => new((a.Lanes.AsUInt64() + b.Lanes.AsUInt64()).AsDouble());

    [MethodImpl(AggressiveInlining)]
    public static Wide128 MultiplyLowerHalves(Wide128 a, Wide128 b) =>
        Sse2.IsSupported
            ? new(Sse2.Multiply(a.Lanes.AsUInt32(), b.Lanes.AsUInt32()).AsDouble())
            : new(((a.Lanes.AsUInt64() << 32 >>> 32) * (b.Lanes.AsUInt64() << 32 >>> 32)).AsDouble());
}
