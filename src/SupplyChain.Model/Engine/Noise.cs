using System.Runtime.CompilerServices;
using SupplyChain.Model.Numerics;

namespace SupplyChain.Model.Engine;

/// <summary>The draws of a block of steps, made once for all the cells of a batch.</summary>
internal sealed unsafe class Noise<T> : IDisposable
    where T : unmanaged, IWide<T>
{
    private readonly Economy _economy;
    private readonly Arena _arena = new();
    private readonly Crew? _crew;
    private readonly Action<int> _drawSegment;
    private readonly double* _normals,
        _switching;
    private readonly long _stride;
    private readonly int _steps;
    private int _from,
        _to;

    public Noise(Economy economy, int steps, bool switchesAtRandom)
    {
        (_economy, _steps, _stride, _crew, _drawSegment) = (economy, steps, economy.PaddedFirms, economy.NewCrew(), DrawSegment);
        _normals = _arena.Take(steps * _stride);
        if (switchesAtRandom)
            _switching = _arena.Take(steps * _stride * economy.Shape.Inputs);
    }

    /// <summary>n_i(t) by firm.</summary>
    public double* Normals(int step) => _normals + step % _steps * _stride;

    /// <summary>Uniform draws by input, then by firm; null if every cell switches always or never.</summary>
    public double* Switching(int step) =>
        _switching is null ? null : _switching + step % _steps * _stride * _economy.Shape.Inputs;

    /// <summary>Draws the steps that follow the last block.</summary>
    public void Draw(int from, int to)
    {
        (_from, _to) = (from, to);
        _economy.ForSegments(_crew, _drawSegment);
    }

    public void Dispose() => _arena.Dispose();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void DrawSegment(int segment)
    {
        var (p, generator) = (_economy.Shape, _economy.Generator);
        int first = _economy.Segment(segment).From,
            count = (int)Math.Min(Economy.SegmentFirms, _stride - first);
        for (int step = _from; step < _to; step++)
        {
            if (_economy.Options.Draws is { } given)
                Replay(given[step], Normals(step));
            else if (p.Persistence > 0 || p.CommonShare > 0)
                DrawCorrelated(step, first, count);
            else
                generator.Normals<T>(Normals(step) + first, first, count, step, Purpose.OwnShock);

            for (int k = 0; _switching is not null && k < p.Inputs; k++)
                generator.Uniforms<T>(Switching(step) + k * _stride + first, first, count, step, Purpose.Switching + (uint)k);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization), SkipLocalsInit]
    private void DrawCorrelated(int step, int first, int count)
    {
        double* draws = stackalloc double[Economy.SegmentFirms];
        double share = _economy.Shape.CommonShare,
            rho = step == 0 ? 0 : _economy.Shape.Persistence;
        _economy.Generator.Normals<T>(draws, 0, Philox.GroupSize, step, Purpose.CommonShock);
        T common = T.All(Math.Sqrt(share) * draws[0]),
            own = T.All(Math.Sqrt(1 - share));
        T kept = T.All(rho),
            fresh = T.All(Math.Sqrt(1 - rho * rho));

        _economy.Generator.Normals<T>(draws, first, count, step, Purpose.OwnShock);
        T* last = (T*)(Normals(step + _steps - 1) + first),
            now = (T*)(Normals(step) + first);
        for (int i = 0; i < count / T.Count; i++)
            now[i] = T.Fma(kept, last[i], fresh * T.Fma(own, ((T*)draws)[i], common));
    }

    private void Replay(double[] byFirm, double* normals)
    {
        for (int firm = 0; firm < byFirm.Length; firm++)
            normals[_economy.Graph.PositionOf(firm)] = byFirm[firm];
    }
}
