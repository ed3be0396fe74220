using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace SupplyChain.Model.Numerics;

/// <summary>Four lanes.</summary>
[method: MethodImpl(AggressiveInlining)]
internal readonly unsafe struct Wide256(Vector256<double> lanes) : IWide<Wide256>
{
    public readonly Vector256<double> Lanes = lanes;

    public static int Count => 4;

    [MethodImpl(AggressiveInlining)]
    public static Wide256 All(double value) => new(Vector256.Create(value));

    [MethodImpl(AggressiveInlining)]
    public static Wide256 AllBits(ulong bits) => new(Vector256.Create(bits).AsDouble());

    [MethodImpl(AggressiveInlining)]
    public static Wide256 operator +(Wide256 a, Wide256 b) => new(a.Lanes + b.Lanes);

    [MethodImpl(AggressiveInlining)]
    public static Wide256 operator -(Wide256 a, Wide256 b) => new(a.Lanes - b.Lanes);

    [MethodImpl(AggressiveInlining)]
    public static Wide256 operator *(Wide256 a, Wide256 b) => new(a.Lanes * b.Lanes);

    [MethodImpl(AggressiveInlining)]
    public static Wide256 operator /(Wide256 a, Wide256 b) => new(a.Lanes / b.Lanes);

    [MethodImpl(AggressiveInlining)]
    public static Wide256 operator &(Wide256 a, Wide256 b) => new(a.Lanes & b.Lanes);

    [MethodImpl(AggressiveInlining)]
    public static Wide256 operator ^(Wide256 a, Wide256 b) => new(a.Lanes ^ b.Lanes);

    [MethodImpl(AggressiveInlining)]
    public static Wide256 operator <<(Wide256 a, int count) => new(a.Lanes << count);

    [MethodImpl(AggressiveInlining)]
    public static Wide256 operator >>>(Wide256 a, int count) => new(a.Lanes >>> count);

    [MethodImpl(AggressiveInlining)]
    public static Wide256 Min(Wide256 a, Wide256 b) => new(Vector256.MinNative(a.Lanes, b.Lanes));

    [MethodImpl(AggressiveInlining)]
    public static Wide256 Max(Wide256 a, Wide256 b) => new(Vector256.MaxNative(a.Lanes, b.Lanes));

    [MethodImpl(AggressiveInlining)]
    public static Wide256 Sqrt(Wide256 a) => new(Vector256.Sqrt(a.Lanes));

    [MethodImpl(AggressiveInlining)]
    public static Wide256 Fma(Wide256 a, Wide256 b, Wide256 c) => new(Vector256.FusedMultiplyAdd(a.Lanes, b.Lanes, c.Lanes));

    [MethodImpl(AggressiveInlining)]
    public static Wide256 IfLess(Wide256 a, Wide256 b, Wide256 then, Wide256 otherwise) =>
        new(Vector256.ConditionalSelect(Vector256.LessThan(a.Lanes, b.Lanes), then.Lanes, otherwise.Lanes));

    [MethodImpl(AggressiveInlining)]
    public static Wide256 IfEqual(Wide256 a, Wide256 b, Wide256 then, Wide256 otherwise) =>
        new(Vector256.ConditionalSelect(Vector256.Equals(a.Lanes, b.Lanes), then.Lanes, otherwise.Lanes));

    [MethodImpl(AggressiveInlining)]
    public static Wide256 Gather(double* values, int* indices) =>
        new(Vector256.Create(Wide128.Pair(values, ((ulong*)indices)[0]), Wide128.Pair(values, ((ulong*)indices)[1])));

    [MethodImpl(AggressiveInlining)]
    public static Wide256 AddBits(Wide256 a, Wide256 b) => new((a.Lanes.AsUInt64() + b.Lanes.AsUInt64()).AsDouble());

    [MethodImpl(AggressiveInlining)]
    public static Wide256 MultiplyLowerHalves(Wide256 a, Wide256 b) =>
        Avx2.IsSupported
            ? new(Avx2.Multiply(a.Lanes.AsUInt32(), b.Lanes.AsUInt32()).AsDouble())
            : new(((a.Lanes.AsUInt64() << 32 >>> 32) * (b.Lanes.AsUInt64() << 32 >>> 32)).AsDouble());
}
