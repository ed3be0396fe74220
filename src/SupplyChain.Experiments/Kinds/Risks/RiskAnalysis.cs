using SupplyChain.Experiments.Statistics;

namespace SupplyChain.Experiments.Kinds.Risks;

/// <param name="Firm">The firm's label, the sector or the region that is struck; null if all are at once.</param>
/// <param name="Share">Of the expected loss.</param>
public sealed record Contribution(string Hazard, string? Firm, double Share);

public sealed record BadPeriod(int Replica, double Loss);

/// <summary>The same replicas under other assumptions. A difference is the alternative's figure less the request's own.</summary>
public sealed record RiskAlternative(
    string Name,
    double Mean,
    double Difference,
    double DifferenceError,
    double TailMean,
    double TailDifference,
    double TailDifferenceError
)
{
    public static RiskAlternative Of(string name, double[] own, double[] other)
    {
        double[] Tail(double[] losses) => new LossDistribution(losses).Scores(LossDistribution.UsualTail);
        var (mean, tail) = (MeanLoss.Between(own, other), MeanLoss.Between(Tail(own), Tail(other)));
        return new(name, other.Average(), mean.Mean, mean.Error, Tail(other).Average(), tail.Mean, tail.Error);
    }
}

/// <summary>A risk's analysis, which is there once all replicas are. Losses are in steps of the stake, or else of total output.</summary>
/// <param name="TailMean">The mean of the worst 5% of replicas.</param>
/// <param name="ValueOfAStep">A loss of 1 in the table's money, or in periods of work, if the request has <c>stepsPerPeriod</c>.</param>
/// <param name="Unfinished">The replicas whose loss was still growing at the horizon.</param>
/// <param name="AttributedReplicas">The first replicas, from which the contributions come.</param>
/// <param name="Cautions">Why a figure may not be relied on.</param>
public sealed record RiskAnalysis(
    int Replicas,
    double Mean,
    double MeanError,
    IReadOnlyList<LossQuantile> Quantiles,
    double TailMean,
    double TailMeanError,
    double? ValueOfAStep,
    double EventsPerReplica,
    int Unfinished,
    IReadOnlyList<Contribution> Contributions,
    int AttributedReplicas,
    IReadOnlyList<Exceedance> Exceedance,
    IReadOnlyList<BadPeriod> Worst,
    IReadOnlyList<RiskAlternative> Alternatives,
    IReadOnlyList<string> Cautions
);
