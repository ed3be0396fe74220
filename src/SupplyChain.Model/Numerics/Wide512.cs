using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace SupplyChain.Model.Numerics;

/// <summary>Eight lanes.</summary>
[method: MethodImpl(AggressiveInlining)]
internal readonly unsafe struct Wide512(Vector512<double> lanes) : IWide<Wide512>
{
    public readonly Vector512<double> Lanes = lanes;

    public static int Count => 8;

    [MethodImpl(AggressiveInlining)]
    public static Wide512 All(double value) => new(Vector512.Create(value));

    [MethodImpl(AggressiveInlining)]
    public static Wide512 AllBits(ulong bits) => new(Vector512.Create(bits).AsDouble());

    [MethodImpl(AggressiveInlining)]
    public static Wide512 operator +(Wide512 a, Wide512 b) => new(a.Lanes + b.Lanes);

    [MethodImpl(AggressiveInlining)]
    public static Wide512 operator -(Wide512 a, Wide512 b) => new(a.Lanes - b.Lanes);

    [MethodImpl(AggressiveInlining)]
    public static Wide512 operator *(Wide512 a, Wide512 b) => new(a.Lanes * b.Lanes);

    [MethodImpl(AggressiveInlining)]
    public static Wide512 operator /(Wide512 a, Wide512 b) => new(a.Lanes / b.Lanes);

    [MethodImpl(AggressiveInlining)]
    public static Wide512 operator &(Wide512 a, Wide512 b) => new(a.Lanes & b.Lanes);

    [MethodImpl(AggressiveInlining)]
    public static Wide512 operator ^(Wide512 a, Wide512 b) => new(a.Lanes ^ b.Lanes);

    [MethodImpl(AggressiveInlining)]
    public static Wide512 operator <<(Wide512 a, int count) => new(a.Lanes << count);

    [MethodImpl(AggressiveInlining)]
    public static Wide512 operator >>>(Wide512 a, int count) => new(a.Lanes >>> count);

    [MethodImpl(AggressiveInlining)]
    public static Wide512 Min(Wide512 a, Wide512 b) => new(Vector512.MinNative(a.Lanes, b.Lanes));

    [MethodImpl(AggressiveInlining)]
    public static Wide512 Max(Wide512 a, Wide512 b) => new(Vector512.MaxNative(a.Lanes, b.Lanes));

    [MethodImpl(AggressiveInlining)]
    public static Wide512 Sqrt(Wide512 a) => new(Vector512.Sqrt(a.Lanes));

    [MethodImpl(AggressiveInlining)]
    public static Wide512 Fma(Wide512 a, Wide512 b, Wide512 c) => new(Vector512.FusedMultiplyAdd(a.Lanes, b.Lanes, c.Lanes));

    [MethodImpl(AggressiveInlining)]
    public static Wide512 IfLess(Wide512 a, Wide512 b, Wide512 then, Wide512 otherwise) =>
        new(Vector512.ConditionalSelect(Vector512.LessThan(a.Lanes, b.Lanes), then.Lanes, otherwise.Lanes));

    [MethodImpl(AggressiveInlining)]
    public static Wide512 IfEqual(Wide512 a, Wide512 b, Wide512 then, Wide512 otherwise) =>
        new(Vector512.ConditionalSelect(Vector512.Equals(a.Lanes, b.Lanes), then.Lanes, otherwise.Lanes));

    // Vector512.Create(lower, upper) compiles to inserts into the last result, which makes each gather wait for the one before.
    [MethodImpl(AggressiveInlining)]
    public static Wide512 Gather(double* values, int* indices) =>
        new(Wide256.Gather(values, indices).Lanes.ToVector512Unsafe().WithUpper(Wide256.Gather(values, indices + 4).Lanes));

    [MethodImpl(AggressiveInlining)]
    public static Wide512 AddBits(Wide512 a, Wide512 b) => new((a.Lanes.AsUInt64() + b.Lanes.AsUInt64()).AsDouble());

    [MethodImpl(AggressiveInlining)]
    public static Wide512 MultiplyLowerHalves(Wide512 a, Wide512 b) =>
        Avx512F.IsSupported
            ? new(Avx512F.Multiply(a.Lanes.AsUInt32(), b.Lanes.AsUInt32()).AsDouble())
            : new(((a.Lanes.AsUInt64() << 32 >>> 32) * (b.Lanes.AsUInt64() << 32 >>> 32)).AsDouble());
}
