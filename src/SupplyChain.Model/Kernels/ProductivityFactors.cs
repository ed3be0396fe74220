using System.Runtime.CompilerServices;
using SupplyChain.Model.Engine;
using SupplyChain.Model.Numerics;

namespace SupplyChain.Model.Kernels;

/// <summary>Turns a step's normal draws into productivity factors, once for each distinct shock size in a pack.</summary>
/// <remarks>The factor is exp(ξ_i) in the perishable model, and z_i/z in the others.</remarks>
internal sealed unsafe class ProductivityFactors<T>
    where T : unmanaged, IWide<T>
{
    private readonly Economy _economy;
    private readonly bool _isRandom;
    private readonly (double Sigma, int RampSteps)[] _kinds;
    private readonly int[] _kindOfLane;
    private readonly double[] _sums;

    public ProductivityFactors(Batch batch, Arena arena, int lanes)
    {
        (_economy, _isRandom) = (batch.Economy, batch.HasRandomShocks);
        (_kinds, _kindOfLane, _sums) = (new (double, int)[lanes], new int[lanes], new double[_economy.Segments * lanes]);
        Factors = arena.Take<T>((long)(_isRandom ? lanes : 1) * _economy.PaddedFirms);
        Members = arena.Take<T>(lanes * T.Count).Start;
        for (nint row = 0; !_isRandom && row < Factors.Vectors; row++)
            Factors[row] = T.All(1);
    }

    /// <summary>By kind, then by firm, with <see cref="Economy.PaddedFirms"/> to a kind.</summary>
    public Block<T> Factors { get; }

    /// <summary>For each kind, 1 in the lanes that have it and 0 elsewhere.</summary>
    public T* Members { get; }

    public int Kinds { get; private set; }

    public bool Has(CellLife life) => _kinds.AsSpan(0, Kinds).Contains(KindOf(life));

    public void Assign(CellLife?[] lives)
    {
        Kinds = 0;
        new Span<T>(Members, lives.Length).Clear();
        for (int lane = 0; lane < lives.Length; lane++)
        {
            int kind = 0;
            if (lives[lane] is { } life)
            {
                if (!Has(life))
                    _kinds[Kinds++] = KindOf(life);
                kind = _kinds.AsSpan().IndexOf(KindOf(life));
            }
            _kindOfLane[lane] = kind;
            new Block<T>(Members + kind, 1).Write(lane, 1);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Compute(Block<T> normals, int step, int segment)
    {
        var (from, to) = _economy.Segment(segment);
        for (int kind = 0; _isRandom && kind < Kinds; kind++)
        {
            double sigma = SigmaAt(kind, step),
                drift = _economy.IsPerishable ? 0 : -sigma * sigma / 2;
            Block<T> factors = new(Factors.Start + (long)kind * _economy.PaddedFirms / T.Count, normals.Vectors);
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
        if (!_isRandom)
            return _economy.Firms;
        int kind = _kindOfLane[lane];
        double sum = 0,
            sigma = SigmaAt(kind, step);
        for (int index = kind; index < _sums.Length; index += _kinds.Length)
            sum += _sums[index];
        return _economy.IsPerishable ? sum * WideMath.Exp(-sigma * sigma / 2) : sum;
    }

    private static (double, int) KindOf(CellLife life) =>
        life.Parameters.Sigma == 0 ? (0, 0) : (life.Parameters.Sigma, life.Parameters.RampSteps);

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
        var (sigma, rampSteps) = _kinds[kind];
        return step + 1 < rampSteps ? sigma * ((step + 1.0) / rampSteps) : sigma;
    }
}
