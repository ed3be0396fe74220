using System.Runtime.CompilerServices;
using SupplyChain.Model.Engine;
using SupplyChain.Model.Kernels;
using SupplyChain.Model.Numerics;

namespace SupplyChain.Model.Buffers;

/// <summary>What befalls each firm in each step, with a scenario in each lane of a vector of floats.</summary>
internal sealed unsafe class ScenarioLanes<T>(BufferProblem problem, Arena arena)
    where T : unmanaged, IWide<T>
{
    private readonly int _firms = problem.Economy.Firms;
    private readonly ShockPath _shocks = new(problem.Economy);
    private readonly Block<T> _factors = arena.Take<T>(
        (problem.IsRandom ? (long)problem.Parameters.Steps : 1) * problem.Economy.Firms * T.Count
    );
    private int _first,
        _count;
    private bool? _isOut;

    public Block<T> Ceilings { get; } = arena.Take<T>((long)problem.Economy.Firms * T.Count);

    /// <summary>Households' orders, as a share of the firm's normal output.</summary>
    public Block<T> FinalDemand { get; } = arena.Take<T>((long)problem.Economy.Firms * T.Count);

    /// <summary>z.</summary>
    public Block<T> Productivity { get; private set; }

    /// <summary>Takes up that many outages, or replicas, from the first. In the lanes that are left, nothing random happens.</summary>
    public void Take(int first, int count, CancellationToken cancellation)
    {
        (_first, _count, _isOut) = (first, count, null);
        new Span<T>(_factors.Start, (int)_factors.Vectors).Fill(T.All(1));
        for (int lane = 0; problem.IsRandom && lane < count; lane++)
            Draw(first + lane, lane, cancellation);
    }

    public void MoveTo(int step)
    {
        Productivity = new(_factors.Start + (problem.IsRandom ? (long)step * _firms : 0), _firms);
        bool isOut = problem.InTurn is { Capacity: < 1 } && step < problem.InTurn.Steps;
        if (!_shocks.MoveTo(step) && isOut == _isOut)
            return;

        _isOut = isOut;
        for (int firm = 0; firm < _firms; firm++)
        {
            Ceilings[firm] = T.All(_shocks.Ceilings[firm]);
            FinalDemand[firm] = T.All(problem.Economy.Households[firm] * Math.Max(1 + _shocks.DemandChanges[firm], 0));
        }
        for (int lane = 0; isOut && lane < _count; lane++)
            Ceilings.Write(
                (long)problem.Economy.Graph.PositionOf(problem.InTurn!.Firms[_first + lane]) * T.Count + lane,
                Math.Abs(problem.InTurn.Capacity)
            );
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Draw(int replica, int lane, CancellationToken cancellation)
    {
        var p = problem.Parameters with { Precision = Precision.Single };
        var economy = new Economy(p, new(problem.Seed, replica), SimulationOptions.Default, cancellation);
        CellLife[] lives = [new(p, economy)];
        using var scratch = new Arena();
        using var batch = new Batch<T>(economy, lives, traced: false);
        using var noise = new Noise<T>(batch, 1);
        var productivity = new ProductivityFactors<T>(batch, scratch, 1);
        productivity.Assign(lives);
        for (int step = 0; step < p.Steps; step++)
        {
            noise.Draw(step, step + 1);
            for (int segment = 0; segment < economy.Segments; segment++)
                productivity.Compute(noise.Normals(step), step, segment);
            for (int firm = 0; firm < _firms; firm++)
                _factors.Write(((long)step * _firms + firm) * T.Count + lane, productivity.Factors.Read(firm));
        }
    }
}
