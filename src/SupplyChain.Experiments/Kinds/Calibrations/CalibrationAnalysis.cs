namespace SupplyChain.Experiments.Kinds.Calibrations;

/// <summary>A simpler account of the observations, which a fit must beat to be worth anything.</summary>
public sealed record FitBaseline(string Name, double? Error, double? HeldOutError);

/// <summary>How far a parameter ranges among the fits that are about as good as the best. Words have no low and high.</summary>
/// <param name="Words">Those that such fits have, if the parameter is no number.</param>
/// <param name="IsPinnedDown">Whether they cover less than a third of the range that was searched, on its own scale.</param>
/// <param name="IsAtAnEnd">Whether the best value lies at an end of that range, so that a better one may lie beyond.</param>
public sealed record FitRange(
    string Parameter,
    double? Low,
    double? High,
    IReadOnlyList<string>? Words,
    bool IsPinnedDown,
    bool IsAtAnEnd
);

public sealed record OtherFit(IReadOnlyDictionary<string, object> Values, double Error, double? HeldOutError);

/// <summary>Errors are mean absolute differences in percentage points, with firms weighted by their normal output.</summary>
/// <param name="Best">The values that fit best, by name.</param>
/// <param name="EquallyGoodUpTo">The largest error that counts as about as good.</param>
/// <param name="Others">A few such fits that differ most from the best and from each other.</param>
public sealed record CalibrationAnalysis(
    IReadOnlyDictionary<string, object> Best,
    double Error,
    double? HeldOutError,
    IReadOnlyList<FitBaseline> Baselines,
    IReadOnlyList<FitRange> EquallyGood,
    double EquallyGoodUpTo,
    IReadOnlyList<OtherFit> Others
);

/// <summary>What a finished calibration stores.</summary>
/// <param name="Places">Of the best fit and then of the others, in the unit cube.</param>
/// <param name="Outputs">For each of those, and last for the request's own parameters: output at each observation, if it ran.</param>
/// <param name="Weights">Of each observation.</param>
public sealed record Calibration(CalibrationAnalysis Analysis, double[][] Places, double[]?[] Outputs, double[] Weights)
{
    internal const string Name = "calibration";

    /// <summary>Null until the search has ended, and if no candidate could be simulated.</summary>
    public static async Task<Calibration?> ReadAsync(IResults results, CancellationToken cancellation) =>
        (await results.AttachmentAsync(Name, cancellation))?.Read<Calibration>();
}
