using MathNet.Numerics.Distributions;

namespace SupplyChain.Experiments.Statistics;

/// <summary>A mean over replicas, with its standard error.</summary>
public readonly record struct MeanLoss(double Mean, double Error)
{
    public static MeanLoss Of(double[] losses)
    {
        double mean = losses.Average();
        return new(mean, Math.Sqrt(losses.Sum(loss => (loss - mean) * (loss - mean)) / (losses.Length - 1) / losses.Length));
    }

    /// <summary>Of the second less the first, where both met the same events in each replica.</summary>
    public static MeanLoss Between(double[] first, double[] second) => Of([.. first.Zip(second, (a, b) => b - a)]);
}

/// <summary>The loss that this share of replicas stay within, with its 95% interval. An end is null if there are too few replicas to find it.</summary>
public sealed record LossQuantile(double Share, double Loss, double? Low, double? High);

/// <summary>The chance that a replica loses at least this much, with its 95% interval.</summary>
public sealed record Exceedance(double Loss, double Chance, double Low, double High);

/// <summary>The losses of many replicas, in their order.</summary>
public sealed class LossDistribution(double[] losses)
{
    /// <summary>The share of replicas that count as bad.</summary>
    public const double UsualTail = 0.05;

    private readonly double[] _sorted = [.. losses.Order()];

    /// <summary>The interval's ends are two of the losses, chosen by the binomial law, so it holds whatever their distribution.</summary>
    public LossQuantile Quantile(double share)
    {
        double? At(int rank) => rank >= 1 && rank <= _sorted.Length ? _sorted[rank - 1] : null;
        int RankOf(double chance) =>
            Enumerable
                .Range(0, 31)
                .Aggregate(0, (rank, bit) =>
                    rank + (1 << 30 - bit) is var next
                    && next <= _sorted.Length
                    && Binomial.CDF(share, _sorted.Length, next - 1) < chance
                        ? next
                        : rank
                );
        return new(
            share,
            At((int)Math.Ceiling(share * _sorted.Length - 1e-9)) ?? _sorted[0],
            At(RankOf(0.025)),
            At(RankOf(0.975) + 1)
        );
    }

    /// <summary>For each replica, a number whose mean is that of the worst share of them (Rockafellar and Uryasev, 2000). At 1, its loss.</summary>
    public double[] Scores(double tail) =>
        tail < 1 && Quantile(1 - tail).Loss is var least
            ? Array.ConvertAll(losses, loss => least + Math.Max(loss - least, 0) / tail)
            : losses;

    /// <summary>From the worst replica down, at chances that are evenly spaced on a log scale.</summary>
    public Exceedance[] Curve() =>
        [
            .. from worse in Enumerable.Range(0, 100).Select(point => (int)Math.Pow(_sorted.Length, point / 99.0)).Distinct()
            where _sorted[^worse] > 0
            let count = _sorted.Length - Array.IndexOf(_sorted, _sorted[^worse])
            let band = Wilson.Interval(count, _sorted.Length)
            select new Exceedance(_sorted[^worse], (double)count / _sorted.Length, band.Low, band.High),
        ];
}
