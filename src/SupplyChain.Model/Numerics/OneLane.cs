using System.Numerics;

namespace SupplyChain.Model.Numerics;

/// <summary>One double or one float, for processors without vector instructions and for single values.</summary>
internal readonly unsafe struct OneLane<TElement>(TElement value) : IWide<OneLane<TElement>>
    where TElement : unmanaged, IFloatingPointIeee754<TElement>
{
    public readonly TElement Value = value;

    public static int Count => 1;

    public static int ElementBytes => sizeof(TElement);

    public ulong Bits =>
        typeof(TElement) == typeof(double) ? Unsafe.BitCast<TElement, ulong>(Value) : Unsafe.BitCast<TElement, uint>(Value);

    public static OneLane<TElement> All(double value) => new(TElement.CreateTruncating(value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static OneLane<TElement> AllBits(ulong bits) =>
        new(
            typeof(TElement) == typeof(double)
                ? Unsafe.BitCast<ulong, TElement>(bits)
                : Unsafe.BitCast<uint, TElement>((uint)bits)
        );

    public static OneLane<TElement> Broadcast(void* elements, nint index) => new(((TElement*)elements)[index]);

    public static OneLane<TElement> operator +(OneLane<TElement> a, OneLane<TElement> b) => new(a.Value + b.Value);

    public static OneLane<TElement> operator -(OneLane<TElement> a, OneLane<TElement> b) => new(a.Value - b.Value);

    public static OneLane<TElement> operator *(OneLane<TElement> a, OneLane<TElement> b) => new(a.Value * b.Value);

    public static OneLane<TElement> operator /(OneLane<TElement> a, OneLane<TElement> b) => new(a.Value / b.Value);

    public static OneLane<TElement> operator &(OneLane<TElement> a, OneLane<TElement> b) => AllBits(a.Bits & b.Bits);

    public static OneLane<TElement> operator ^(OneLane<TElement> a, OneLane<TElement> b) => AllBits(a.Bits ^ b.Bits);

    public static OneLane<TElement> operator <<(OneLane<TElement> a, int count) => AllBits(a.Bits << count);

    public static OneLane<TElement> operator >>>(OneLane<TElement> a, int count) => AllBits(a.Bits >>> count);

    public static OneLane<TElement> Min(OneLane<TElement> a, OneLane<TElement> b) => new(TElement.MinNative(a.Value, b.Value));

    public static OneLane<TElement> Max(OneLane<TElement> a, OneLane<TElement> b) => new(TElement.MaxNative(a.Value, b.Value));

    public static OneLane<TElement> Sqrt(OneLane<TElement> a) => new(TElement.Sqrt(a.Value));

    public static OneLane<TElement> Fma(OneLane<TElement> a, OneLane<TElement> b, OneLane<TElement> c) =>
        new(TElement.FusedMultiplyAdd(a.Value, b.Value, c.Value));

    public static OneLane<TElement> IfLess(
        OneLane<TElement> a,
        OneLane<TElement> b,
        OneLane<TElement> then,
        OneLane<TElement> otherwise
    ) => a.Value < b.Value ? then : otherwise;

    public static OneLane<TElement> IfEqual(
        OneLane<TElement> a,
        OneLane<TElement> b,
        OneLane<TElement> then,
        OneLane<TElement> otherwise
    ) => a.Value == b.Value ? then : otherwise;

    public static bool AnyLess(OneLane<TElement> a, OneLane<TElement> b) => a.Value < b.Value;

    public static OneLane<TElement> Gather(void* elements, int* indices) => Broadcast(elements, *indices);

    public static void AddTo(double* sums, OneLane<TElement> value) => *sums += double.CreateTruncating(value.Value);

    public static OneLane<TElement> AddBits(OneLane<TElement> a, OneLane<TElement> b) => AllBits(a.Bits + b.Bits);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static OneLane<TElement> MultiplyLowerHalves(OneLane<TElement> a, OneLane<TElement> b) =>
        AllBits((ulong)(uint)a.Bits * (uint)b.Bits);
}
