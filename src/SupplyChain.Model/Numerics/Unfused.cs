namespace SupplyChain.Model.Numerics;

/// <summary>One double whose products are rounded before they are added. Large stress tests have their digits from it.</summary>
internal readonly struct Unfused(double value) : IArithmetic<Unfused>
{
    public readonly double Value = value;

    public static implicit operator Unfused(double value) => new(value);

    public static Unfused All(double value) => value;

    public static Unfused operator +(Unfused a, Unfused b) => a.Value + b.Value;

    public static Unfused operator -(Unfused a, Unfused b) => a.Value - b.Value;

    public static Unfused operator *(Unfused a, Unfused b) => a.Value * b.Value;

    public static Unfused operator /(Unfused a, Unfused b) => a.Value / b.Value;

    public static Unfused Fma(Unfused a, Unfused b, Unfused c) => a.Value * b.Value + c.Value;

    public static Unfused Min(Unfused a, Unfused b) => double.MinNative(a.Value, b.Value);

    public static Unfused Max(Unfused a, Unfused b) => double.MaxNative(a.Value, b.Value);

    public static Unfused IfLess(Unfused a, Unfused b, Unfused then, Unfused otherwise) => a.Value < b.Value ? then : otherwise;
}
