using System.Globalization;

namespace SupplyChain.Model;

/// <summary>The numbers that a parameter or a field allows.</summary>
/// <param name="Min">The lower end.</param>
/// <param name="Max">The upper end.</param>
/// <param name="Whole">Whether only whole numbers are allowed.</param>
/// <param name="ExcludesMin">Whether the lower end itself is left out.</param>
/// <param name="ExcludesMax">Whether the upper end itself is left out.</param>
public sealed record ValueRange(double Min, double Max, bool Whole = false, bool ExcludesMin = false, bool ExcludesMax = false)
{
    /// <summary>Whether the value is allowed. NaN never is.</summary>
    public bool Contains(double value) =>
        (ExcludesMin ? value > Min : value >= Min)
        && (ExcludesMax ? value < Max : value <= Max)
        && (!Whole || double.IsInteger(value));

    /// <summary>The range in words, such as "a number from 0 to 5".</summary>
    public override string ToString() =>
        (Whole ? "a whole number " : "a number ")
        + (
            ExcludesMin || ExcludesMax
                ? $"{(ExcludesMin ? "above" : "of at least")} {Format(Min)} and {(ExcludesMax ? "below" : "at most")} {Format(Max)}"
                : $"from {Format(Min)} to {Format(Max)}"
        );

    private static string Format(double value) =>
        value.ToString(double.IsInteger(value) && Math.Abs(value) < 1e16 ? "#,0" : "R", CultureInfo.InvariantCulture);
}
