namespace SupplyChain.Model.Engine;

/// <summary>Turns a step's normal draws into productivity factors, once for each distinct shock size and replica in a pack.</summary>
/// <remarks>The factor is exp(ξ_i) in the perishable model, and z_i/z in the others.</remarks>
internal sealed unsafe class ProductivityFactors<T>
    where T : unmanaged, IWide<T>
{
    private readonly World _world;
    private readonly (double Sigma, int RampSteps, int Stream)[] _kinds;
    private readonly int[] _kindOfLane;
    private readonly double[] _sums;
    private readonly Block<T> _factors;
    private readonly T* _members;
    private int _kindCount;

    public ProductivityFactors(Batch batch, Arena arena, int lanes)
    {
        (_world, AreDrawn) = (batch.World, batch.HasNoise);
        (_kinds, _kindOfLane, _sums) = (new (double, int, int)[lanes], new int[lanes], new double[_world.Segments * lanes]);
        _factors = arena.Take<T>((long)(AreDrawn ? lanes : 1) * _world.PaddedFirms);
        _members = arena.Take<T>(lanes * T.Count).Start;
        for (nint row = 0; !AreDrawn && row < _factors.Vectors; row++)
            _factors[row] = T.All(1);
    }

    public bool AreDrawn { get; }

    public Factors<T> Factors
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new(_factors, _members, _kindCount, _world.PaddedFirms);
    }

    public bool Has(CellLife life) => _kinds.AsSpan(0, _kindCount).Contains(KindOf(life));

    public void Assign(CellLife?[] lives)
    {
        _kindCount = 0;
        new Span<T>(_members, lives.Length).Clear();
        for (int lane = 0; lane < lives.Length; lane++)
        {
            int kind = 0;
            if (lives[lane] is { } life)
            {
                if (!Has(life))
                    _kinds[_kindCount++] = KindOf(life);
                kind = _kinds.AsSpan().IndexOf(KindOf(life));
            }
            _kindOfLane[lane] = kind;
            new Block<T>(_members + kind, 1).Write(lane, 1);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Compute(Noise<T> noise, int step, int segment)
    {
        var (from, to) = _world.Segment(segment);
        for (int kind = 0; AreDrawn && kind < _kindCount; kind++)
        {
            double sigma = SigmaAt(kind, step),
                drift = _world.Dynamics.HasRawFactors ? 0 : -sigma * sigma / 2;
            Block<T> normals = noise.Normals(step, _kinds[kind].Stream),
                factors = new(_factors.Start + (long)kind * _world.PaddedFirms / T.Count, normals.Vectors);
            _sums[segment * _kinds.Length + kind] =
                T.ElementBytes == sizeof(double)
                    ? Exponentiate<DoubleFunctions<T>>(normals, factors, from, to, sigma, drift)
                    : Exponentiate<SingleFunctions<T>>(normals, factors, from, to, sigma, drift);
        }
    }

    /// <summary>Z/z of a lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Total(int lane, int step)
    {
        if (!AreDrawn)
            return _world.Firms;
        int kind = _kindOfLane[lane];
        double sum = 0,
            sigma = SigmaAt(kind, step);
        for (int index = kind; index < _sums.Length; index += _kinds.Length)
            sum += _sums[index];
        return _world.Dynamics.HasRawFactors ? sum * WideMath.Exp(-sigma * sigma / 2) : sum;
    }

    private static (double, int, int) KindOf(CellLife life) =>
        life.Parameters.HasNoise ? (life.Parameters.Sigma, life.Parameters.RampSteps, life.Stream) : default;

    [MethodImpl(MethodImplOptions.AggressiveOptimization), SkipLocalsInit]
    private static double Exponentiate<TFunctions>(
        Block<T> normals,
        Block<T> factors,
        int from,
        int to,
        double sigma,
        double drift
    )
        where TFunctions : IFunctions<T>
    {
        double* parts = stackalloc double[SegmentSums<T>.Parts];
        var sum = new SegmentSums<T>(parts, 1).Cleared();
        T scale = T.All(sigma),
            shift = T.All(drift);
        for (nint row = from / T.Count, whole = to / T.Count, end = (to + T.Count - 1) / T.Count; row < end; row++)
        {
            T factor = factors[row] = TFunctions.Exp(T.Fma(scale, normals[row], shift));
            if (row < whole)
                sum.Add<AcrossFirms<T>>(row, factor);
        }
        for (int firm = to / T.Count * T.Count; firm < to; firm++)
            sum.Add(firm, factors.Read(firm));
        sum.Close();
        return sum.Of(0);
    }

    private double SigmaAt(int kind, int step)
    {
        var (sigma, rampSteps, _) = _kinds[kind];
        return step + 1 < rampSteps ? sigma * ((step + 1.0) / rampSteps) : sigma;
    }
}

/// <summary>A step's productivity factors.</summary>
/// <param name="factors">By shock size, then by firm.</param>
/// <param name="members">For each shock size, 1 in the lanes that have it and 0 elsewhere.</param>
/// <param name="kinds">The shock sizes.</param>
/// <param name="stride">The factors of each.</param>
internal readonly unsafe struct Factors<T>(Block<T> factors, T* members, nint kinds, nint stride)
    where T : unmanaged, IWide<T>
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T Of<TLayout>(nint row)
        where TLayout : ILayout<T>
    {
        T factor = TLayout.Common(factors, row);
        if (TLayout.FirmsPerRow > 1 || kinds == 1)
            return factor;
        factor *= members[0];
        for (nint kind = 1; kind < kinds; kind++)
            factor = T.Fma(members[kind], TLayout.Common(factors, row += stride), factor);
        return factor;
    }

    /// <summary>A firm's factor, where there is one shock size.</summary>
    public double Read(int firm) => factors.Read(firm);
}
