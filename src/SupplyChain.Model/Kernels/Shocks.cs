using System.Runtime.CompilerServices;
using SupplyChain.Model.Engine;
using SupplyChain.Model.Numerics;

namespace SupplyChain.Model.Kernels;

/// <summary>Turns a step's normal draws into productivity factors, once for each distinct shock size in a pack.</summary>
/// <remarks>The factor is z_i/z in the inventory model and exp(ξ_i) in the perishable one.</remarks>
internal sealed unsafe class Shocks<T>(Economy economy, Arena arena, int lanes)
    where T : unmanaged, IWide<T>
{
    private readonly (double Sigma, int RampSteps)[] _kinds = new (double, int)[lanes];
    private readonly int[] _kindOfLane = new int[lanes];
    private readonly double[] _sums = new double[economy.Segments * lanes];

    /// <summary>By kind, then by firm, with <see cref="Economy.PaddedFirms"/> to a kind.</summary>
    public double* Factors { get; } = arena.Take((long)lanes * economy.PaddedFirms);

    /// <summary>For each kind, 1 in the lanes that have it and 0 elsewhere.</summary>
    public T* Members { get; } = (T*)arena.Take(lanes * T.Count);

    public int Kinds { get; private set; }

    public bool Has(Cell cell) => _kinds.AsSpan(0, Kinds).Contains(KindOf(cell));

    public void Assign(Cell?[] cells)
    {
        Kinds = 0;
        new Span<T>(Members, lanes).Clear();
        for (int lane = 0; lane < lanes; lane++)
        {
            int kind = 0;
            if (cells[lane] is { } cell)
            {
                if (!Has(cell))
                    _kinds[Kinds++] = KindOf(cell);
                kind = _kinds.AsSpan().IndexOf(KindOf(cell));
            }
            _kindOfLane[lane] = kind;
            ((double*)(Members + kind))[lane] = 1;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Compute(double* normals, int step, int segment)
    {
        var (from, to) = economy.Segment(segment);
        for (int kind = 0; kind < Kinds; kind++)
        {
            double sigma = SigmaAt(kind, step),
                drift = economy.IsPerishable ? 0 : -sigma * sigma / 2;
            _sums[segment * lanes + kind] = Exponentiate(
                normals + from,
                Factors + (long)kind * economy.PaddedFirms + from,
                to - from,
                sigma,
                drift
            );
        }
    }

    /// <summary>Z/z of a lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Total(int lane, int step)
    {
        int kind = _kindOfLane[lane];
        double sum = 0,
            sigma = SigmaAt(kind, step);
        for (int index = kind; index < _sums.Length; index += lanes)
            sum += _sums[index];
        return economy.IsPerishable ? sum * WideMath.Exp(-sigma * sigma / 2) : sum;
    }

    private static (double, int) KindOf(Cell cell) => (cell.Parameters.Sigma, cell.Parameters.RampSteps);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Exponentiate(double* normals, double* factors, int count, double sigma, double drift)
    {
        T scale = T.All(sigma),
            shift = T.All(drift);
        for (nint firm = 0; firm < count; firm += T.Count)
            *(T*)(factors + firm) = WideMath.Exp(T.Fma(scale, *(T*)(normals + firm), shift));

        // The same order of addition as SegmentSums.
        double total = 0;
        for (int part = 0; part < SegmentSums.Parts; part += T.Count)
        {
            T parts = default;
            int firm = part;
            for (; firm + T.Count <= count; firm += SegmentSums.Parts)
                parts += *(T*)(factors + firm);
            T stored = parts;
            for (int lane = 0; lane < T.Count; lane++)
                total += ((double*)&stored)[lane] + (firm + lane < count ? factors[firm + lane] : 0);
        }
        return total;
    }

    private double SigmaAt(int kind, int step)
    {
        var (sigma, rampSteps) = _kinds[kind];
        return step + 1 < rampSteps ? sigma * ((step + 1.0) / rampSteps) : sigma;
    }
}
