using SupplyChain.Experiments.Fitting;

namespace SupplyChain.Experiments.Paper;

/// <summary>How a measurement stands to the paper, from best to worst.</summary>
public enum Verdict
{
    /// <summary>
    /// The interval reaches the paper's value, as far as the paper gives its digits; or all of it bears the claim out.
    /// </summary>
    Agrees,

    /// <summary>The interval misses the paper's value, but the two differ by less than a tenth.</summary>
    Close,

    /// <summary>The data do not settle it.</summary>
    Undecided,

    Disagrees,
}

/// <summary>One statement of the paper beside what was measured.</summary>
/// <param name="Paper">What the paper says.</param>
public sealed record Finding(string Quantity, string Paper, Measurement? Measured, Verdict Verdict, string? Note = null)
{
    /// <summary>Compares with a number as the paper prints it, which is taken to be exact up to rounding.</summary>
    internal static Finding Number(string quantity, decimal paper, Measurement? measured) =>
        Compare(
            quantity,
            paper.ToString(CultureInfo.InvariantCulture).Replace('-', '−'),
            (double)paper,
            0.5 * Math.Pow(10, -paper.Scale),
            measured
        );

    /// <summary>Compares with the value of one of the paper's formulas.</summary>
    internal static Finding Formula(string quantity, string formula, double value, Measurement? measured) =>
        Compare(quantity, Invariant($"{formula} = {value:G4}"), value, 1e-9 * Math.Abs(value), measured);

    /// <summary>Tests a statement at both ends of the interval.</summary>
    internal static Finding Claim(string quantity, string paper, Measurement? measured, Func<double, bool> holds) =>
        measured is { Low: { } low, High: { } high } && holds(low) == holds(high)
            ? new(quantity, paper, measured, holds(low) ? Verdict.Agrees : Verdict.Disagrees)
            : new(quantity, paper, measured, Verdict.Undecided);

    private static Finding Compare(string quantity, string paper, double value, double rounding, Measurement? measured)
    {
        if (measured is not { Low: { } low, High: { } high })
            return new(quantity, paper, measured, Verdict.Undecided);
        bool reaches = low <= value + rounding && high >= value - rounding;

        // An interval that holds almost anything confirms nothing.
        if (reaches && high - low > Math.Abs(value))
            return new(quantity, paper, measured, Verdict.Undecided);
        bool close = Math.Abs(measured.Value - value) < 0.1 * Math.Abs(value);
        return new(
            quantity,
            paper,
            measured,
            reaches ? Verdict.Agrees
                : close ? Verdict.Close
                : Verdict.Disagrees
        );
    }
}
