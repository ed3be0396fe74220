namespace SupplyChain.Model.Numerics;

/// <summary>One lane, for processors without vector instructions and for single values.</summary>
internal readonly unsafe struct Wide64(double value) : IWide<Wide64>
{
    public readonly double Value = value;

    public static int Count => 1;

    public ulong Bits => BitConverter.DoubleToUInt64Bits(Value);

    public static implicit operator Wide64(double value) => new(value);

    public static Wide64 All(double value) => value;

    public static Wide64 AllBits(ulong bits) => BitConverter.UInt64BitsToDouble(bits);

    public static Wide64 operator +(Wide64 a, Wide64 b) => a.Value + b.Value;

    public static Wide64 operator -(Wide64 a, Wide64 b) => a.Value - b.Value;

    public static Wide64 operator *(Wide64 a, Wide64 b) => a.Value * b.Value;

    public static Wide64 operator /(Wide64 a, Wide64 b) => a.Value / b.Value;

    public static Wide64 operator &(Wide64 a, Wide64 b) => AllBits(a.Bits & b.Bits);

    public static Wide64 operator ^(Wide64 a, Wide64 b) => AllBits(a.Bits ^ b.Bits);

    public static Wide64 operator <<(Wide64 a, int count) => AllBits(a.Bits << count);

    public static Wide64 operator >>>(Wide64 a, int count) => AllBits(a.Bits >>> count);

    public static Wide64 Min(Wide64 a, Wide64 b) => double.MinNative(a.Value, b.Value);

    public static Wide64 Max(Wide64 a, Wide64 b) => double.MaxNative(a.Value, b.Value);

    public static Wide64 Sqrt(Wide64 a) => Math.Sqrt(a.Value);

    public static Wide64 Fma(Wide64 a, Wide64 b, Wide64 c) => Math.FusedMultiplyAdd(a.Value, b.Value, c.Value);

    public static Wide64 IfLess(Wide64 a, Wide64 b, Wide64 then, Wide64 otherwise) => a.Value < b.Value ? then : otherwise;

    public static Wide64 IfEqual(Wide64 a, Wide64 b, Wide64 then, Wide64 otherwise) => a.Value == b.Value ? then : otherwise;

    public static Wide64 Gather(double* values, int* indices) => values[(uint)*indices];

    public static Wide64 AddBits(Wide64 a, Wide64 b) => AllBits(a.Bits + b.Bits);

    public static Wide64 MultiplyLowerHalves(Wide64 a, Wide64 b) => AllBits((ulong)(uint)a.Bits * (uint)b.Bits);
}
