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

public static class Verdicts
{
    /// <summary>What the paper never claims can hold or not, but neither agree nor disagree with it.</summary>
    public static string InWords(this Verdict verdict, bool isPapersClaim) =>
        (isPapersClaim, verdict) switch
        {
            (false, Verdict.Agrees) => "Holds",
            (false, Verdict.Disagrees) => "Does not hold",
            _ => verdict.ToString(),
        };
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

    internal static Finding Above(string quantity, double bound, Measurement? measured) =>
        Claim(quantity, $"above {InWords(bound)}", measured, value => value > bound);

    internal static Finding Below(string quantity, double bound, Measurement? measured) =>
        Claim(quantity, $"below {InWords(bound)}", measured, value => value < bound);

    /// <summary>Tests a statement at both ends of the interval.</summary>
    internal static Finding Claim(string quantity, string paper, Measurement? measured, Func<double, bool> holds) =>
        measured is { Low: { } low, High: { } high } && holds(low) == holds(high)
            ? new(quantity, paper, measured, holds(low) ? Verdict.Agrees : Verdict.Disagrees)
            : new(quantity, paper, measured, Verdict.Undecided);

    internal Finding Noting(string? note) => this with { Note = note };

    private static string InWords(double bound) => bound == 0.5 ? "½" : Format.Number(bound);

    private static Finding Compare(string quantity, string paper, double value, double rounding, Measurement? measured)
    {
        if (measured is not { Low: { } low, High: { } high })
            return new(quantity, paper, measured, Verdict.Undecided);
        bool reaches = low <= value + rounding && high >= value - rounding;

        // An interval that holds almost anything confirms nothing.
        if (reaches && high - low > Math.Abs(value))
            return new(quantity, paper, measured, Verdict.Undecided);
        bool close = Math.Abs(measured.Value - value) < 0.1 * Math.Abs(value);
        var miss = close ? Verdict.Close : Verdict.Disagrees;
        return new(quantity, paper, measured, reaches ? Verdict.Agrees : miss);
    }
}
