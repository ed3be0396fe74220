namespace SupplyChain.Model.Numerics;

/// <summary>The first three moments of a series, summed about its first value so that a small spread keeps its digits.</summary>
/// <param name="roundingNoise">A spread below this share of the mean is taken for rounding error.</param>
internal struct SeriesMoments(double roundingNoise)
{
    private double _origin,
        _sum,
        _squares,
        _cubes;

    public int Count { get; private set; }

    public readonly double Mean => _origin + _sum / Count;

    public readonly double Variance => VarianceOf(_origin, _sum, _squares, Count, roundingNoise);

    public readonly double? Skewness
    {
        get
        {
            double offset = _sum / Count,
                variance = Variance;
            double third = _cubes / Count - 3 * offset * variance - offset * offset * offset;
            return variance > 0 ? third / (variance * Math.Sqrt(variance)) : null;
        }
    }

    /// <summary>The variance of values whose distances from an origin have these sums; 0 if it is only rounding error.</summary>
    public static double VarianceOf(double origin, double sum, double squares, int count, double roundingNoise)
    {
        double offset = sum / count,
            variance = squares / count - offset * offset,
            noise = roundingNoise * (origin + offset);
        return variance > noise * noise ? variance : 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(double value)
    {
        if (Count++ == 0)
            _origin = value;
        double distance = value - _origin,
            square = distance * distance;
        _sum += distance;
        _squares += square;
        _cubes += square * distance;
    }
}
