using SupplyChain.Experiments.Theory;

namespace SupplyChain.Experiments.Kinds.StabilityMaps;

/// <summary>A stability map's analysis.</summary>
/// <param name="Regimes">The number of cells in each regime.</param>
/// <param name="Thresholds">At each point of the axes other than kappa, led by their values; null if there are too many.</param>
public sealed record StabilityMapAnalysis(IReadOnlyDictionary<string, int> Regimes, IReadOnlyList<Thresholds>? Thresholds);
