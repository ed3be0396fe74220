namespace SupplyChain.Model.Numerics;

/// <summary>What a model's rules need of a number, or of a vector of them.</summary>
internal interface IArithmetic<T>
    where T : unmanaged, IArithmetic<T>
{
    /// <summary>The value, rounded to the element, in every lane.</summary>
    static abstract T All(double value);

    static abstract T operator +(T a, T b);

    static abstract T operator -(T a, T b);

    static abstract T operator *(T a, T b);

    static abstract T operator /(T a, T b);

    /// <summary>a·b + c, rounded once in every <see cref="IWide{T}"/>.</summary>
    static abstract T Fma(T a, T b, T c);
    static abstract T Min(T a, T b);
    static abstract T Max(T a, T b);
    static abstract T IfLess(T a, T b, T then, T otherwise);
}

/// <summary>A vector of doubles or of floats. Code written against it gives the same bits in every lane at every width.</summary>
/// <remarks>
/// Only operations that IEEE 754 rounds exactly belong here. Min and Max are the processor's own,
/// which differ on NaN and on the sign of zero, so callers pass neither NaN nor −0.
/// </remarks>
internal unsafe interface IWide<T> : IArithmetic<T>
    where T : unmanaged, IWide<T>
{
    static abstract int Count { get; }

    static abstract int ElementBytes { get; }

    static abstract T Broadcast(void* elements, nint index);
    static abstract T Gather(void* elements, int* indices);

    /// <summary>Adds each lane to a double of its own.</summary>
    static abstract void AddTo(double* sums, T value);

    static abstract T Sqrt(T a);
    static abstract T IfEqual(T a, T b, T then, T otherwise);
    static abstract bool AnyLess(T a, T b);

    // From here on, a lane is an unsigned integer of the element's size.
    static abstract T AllBits(ulong bits);

    static abstract T operator &(T a, T b);

    static abstract T operator ^(T a, T b);

    static abstract T operator <<(T a, int count);

    static abstract T operator >>>(T a, int count);

    static abstract T AddBits(T a, T b);

    /// <summary>The full product of the lower 32 bits of each. Only for lanes of 64 bits.</summary>
    static abstract T MultiplyLowerHalves(T a, T b);
}
