using SupplyChain.Experiments.Fitting;
using SupplyChain.Experiments.Statistics;

namespace SupplyChain.Experiments.Kinds.Sweeps;

/// <summary>A fit of figure = amplitude · |σ − σ_c|^exponent, by least squares on the logarithms.</summary>
/// <param name="FromSigma">The least σ fitted.</param>
/// <param name="ToSigma">The greatest σ fitted.</param>
/// <param name="NearExponent">The exponent of the half of the cells nearer to σ_c, if there are enough.</param>
/// <param name="FarExponent">The exponent of the other half.</param>
/// <param name="Straight">Whether the halves agree within their errors. If not, the exponent depends on the range fitted.</param>
public sealed record PowerLaw(
    Measurement Exponent,
    double? Amplitude,
    double FromSigma,
    double ToSigma,
    int Cells,
    Measurement? NearExponent,
    Measurement? FarExponent,
    bool? Straight
);

/// <summary>
/// A fit of mean crash time = offset + slope · σ_c/(σ − σ_c). The offset is the time that the collapse itself takes.
/// </summary>
public sealed record CrashTimeLaw(Measurement Offset, Measurement Slope, double FromSigma, double ToSigma, int Cells);

/// <summary>How fluctuations grow towards the boundary, along one line of cells that differ in σ.</summary>
/// <param name="Replicas">The replicas of each cell that went into the fits.</param>
/// <param name="FirmSpread">The fit to the square root of single-firm volatility, if that was measured.</param>
/// <param name="Note">Why fits are missing or cut short, if they are.</param>
public sealed record VolatilityLine(
    int Replicas,
    Measurement? CriticalSigma,
    PowerLaw? ExcessVolatility,
    PowerLaw? SettledExcessVolatility,
    PowerLaw? FirmSpread,
    CrashTimeLaw? CrashTime,
    string? Note
)
{
    // Closer to the boundary the survivors are a biased sample, and the horizon cuts crash times short.
    public const double Rare = 0.1;
    private const int FewestCells = 3;

    internal static bool HasFittableCrashTime(double sigma, double critical, double crashShare) =>
        sigma > critical && crashShare >= 1 - Rare;

    internal static VolatilityLine Of(SigmaLine line)
    {
        if (Critical(line, line.Everyone, 0.5) is not { } critical)
            return new(
                line.Everyone.Length,
                null,
                null,
                null,
                null,
                null,
                "The crash probability does not cross ½ on this line, so there is no σ_c to fit against."
            );

        int[][] draws = Resampling.Draw(line.Everyone.Length);
        var fits = new Fits(
            line,
            new(line.Everyone, critical),
            [
                .. draws.Select(
                    (picks, i) => Critical(line, picks, (i + 0.5) / draws.Length) is { } sigma ? new Sample(picks, sigma) : null
                ),
            ]
        );

        int[] calm =
        [
            .. line
                .Cells.SkipWhile(cell => line.Sigmas[cell] < critical / 2)
                .TakeWhile(cell => line.Sigmas[cell] < critical && line.CrashShare(cell, line.Everyone) <= Rare),
        ];
        int[] below = [.. calm.TakeWhile(cell => !line.Explodes(cell))];
        int[] above =
        [
            .. line.Cells.Where(cell => HasFittableCrashTime(line.Sigmas[cell], critical, line.CrashShare(cell, line.Everyone))),
        ];
        return new(
            line.Everyone.Length,
            fits.Bootstrap(sample => sample.CriticalSigma),
            fits.Power(below, replica => replica.ExcessVolatility),
            fits.Power(below, replica => replica.SettledExcessVolatility),
            fits.Power(below, replica => replica.FirmVolatility, root: 2),
            fits.CrashTime(above),
            below.Length < calm.Length
                    ? Invariant(
                        $"Output explodes at σ = {line.Sigmas[calm[below.Length]]}, so the exponents leave out that σ and larger ones."
                    )
                : below.Length < FewestCells
                    ? "No exponent can be fitted. That takes 3 values of σ between σ_c/2 and σ_c at which at most a tenth of the replicas crash."
                : null
        );
    }

    // Where the probability jumps across a gap between cells, σ_c could be anywhere in it, which resampling alone would miss.
    private static double? Critical(SigmaLine line, int[] picks, double placeInGap)
    {
        CrashCount[] counts =
        [
            .. line.Cells.Select(cell => new CrashCount(
                line.Sigmas[cell],
                picks.Length,
                (int)Math.Round(line.CrashShare(cell, picks) * picks.Length)
            )),
        ];
        if (Crossing.Find(counts).Sigma is not { } sigma)
            return null;
        int above = Array.FindIndex(line.Sigmas, value => value > sigma);
        return above > 0 && counts[above - 1].Probability <= Rare && counts[above].Probability >= 1 - Rare
            ? sigma + 2 * (placeInGap - 0.5) * Math.Min(sigma - line.Sigmas[above - 1], line.Sigmas[above] - sigma)
            : sigma;
    }

    private sealed record Sample(int[] Picks, double CriticalSigma);

    private sealed class Fits(SigmaLine line, Sample whole, Sample?[] resamples)
    {
        public Measurement? Bootstrap(Func<Sample, double?> figure) =>
            figure(whole) is { } value && double.IsFinite(value)
                ? Measurement.OfRefits(value, resamples.Select(sample => sample is null ? null : figure(sample)))
                : null;

        public PowerLaw? Power(int[] candidates, Func<ReplicaResult, double?> figure, int root = 1)
        {
            int[] cells = [.. candidates.Where(cell => line.Mean(cell, whole.Picks, figure) > 0)];
            if (cells.Length < FewestCells)
                return null;
            (double Intercept, double Slope)? Fit(Sample sample, int[] over) =>
                LeastSquares.Line(
                    over.Select(cell =>
                        (
                            Math.Log(sample.CriticalSigma - line.Sigmas[cell]),
                            Math.Log(line.Mean(cell, sample.Picks, figure) ?? double.NaN) / root
                        )
                    )
                );
            if (Bootstrap(sample => Fit(sample, cells)?.Slope) is not { } exponent)
                return null;

            var law = new PowerLaw(
                exponent,
                Math.Exp(Fit(whole, cells)!.Value.Intercept),
                line.Sigmas[cells[0]],
                line.Sigmas[cells[^1]],
                cells.Length,
                null,
                null,
                null
            );
            if (cells.Length < 2 * FewestCells - 1)
                return law;
            int[] far = cells[..((cells.Length + 1) / 2)],
                near = cells[(cells.Length / 2)..];
            var bend = Bootstrap(sample => Fit(sample, near)?.Slope - Fit(sample, far)?.Slope);
            return law with
            {
                NearExponent = Bootstrap(sample => Fit(sample, near)?.Slope),
                FarExponent = Bootstrap(sample => Fit(sample, far)?.Slope),
                Straight = bend is { Low: { } low, High: { } high } ? low <= 0 && high >= 0 : null,
            };
        }

        public CrashTimeLaw? CrashTime(int[] cells)
        {
            (double Intercept, double Slope)? Fit(Sample sample) =>
                LeastSquares.Line(
                    from cell in cells
                    where line.Sigmas[cell] > sample.CriticalSigma
                    select (
                        sample.CriticalSigma / (line.Sigmas[cell] - sample.CriticalSigma),
                        line.Mean(cell, sample.Picks, replica => replica.CrashTime) ?? double.NaN
                    )
                );
            return
                cells.Length >= FewestCells
                && Bootstrap(s => Fit(s)?.Intercept) is { } offset
                && Bootstrap(s => Fit(s)?.Slope) is { } slope
                ? new(offset, slope, line.Sigmas[cells[0]], line.Sigmas[cells[^1]], cells.Length)
                : null;
        }
    }
}
