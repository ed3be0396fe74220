using SupplyChain.Model.Threats;

namespace SupplyChain.Model.DemandLed;

/// <summary>One way in which things can go wrong: an economy with its threats, in one replica.</summary>
internal readonly record struct Scenario(Parameters Economy, int Replica);

/// <summary>What befalls each firm in each step, with a scenario in each lane of a vector of floats.</summary>
internal sealed unsafe class ScenarioLanes<T>(FlatNetwork flat, Arena arena)
    where T : unmanaged, IWide<T>
{
    private readonly bool _hasNoise = flat.Parameters.HasNoise;
    private readonly Block<T> _factors = arena.Take<T>(
        (flat.Parameters.HasNoise ? (long)flat.Parameters.Steps : 1) * flat.Firms * T.Count
    );
    private ThreatTimeline[] _threats = [];
    private (long From, long Until) _steady;

    public Block<T> Ceilings { get; } = arena.Take<T>((long)flat.Firms * T.Count);

    /// <summary>Households' orders, as a share of the firm's normal output.</summary>
    public Block<T> FinalDemand { get; } = arena.Take<T>((long)flat.Firms * T.Count);

    /// <summary>z.</summary>
    public Block<T> Productivity { get; private set; }

    /// <summary>Nothing goes wrong in the lanes that are left.</summary>
    public void Take(Scenario[] scenarios, CancellationToken cancellation)
    {
        (_threats, _steady) = (
            Array.ConvertAll(scenarios, scenario => new ThreatTimeline(scenario.Economy, flat.Graph)),
            default
        );
        _factors.Span.Fill(T.All(1));
        for (int firm = 0; firm < flat.Firms; firm++)
            (Ceilings[firm], FinalDemand[firm]) = (T.All(double.PositiveInfinity), T.All(flat.Households[firm]));
        for (int lane = 0; _hasNoise && lane < scenarios.Length; lane++)
            Draw(scenarios[lane].Replica, lane, cancellation);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void MoveTo(int step)
    {
        Productivity = new(_factors.Start + (_hasNoise ? (long)step * flat.Firms : 0), flat.Firms);
        if (step >= _steady.From && step < _steady.Until)
            return;
        _steady = (0, long.MaxValue);
        for (int lane = 0; lane < _threats.Length; lane++)
        {
            var threats = _threats[lane];
            foreach (int firm in threats.MoveTo(step))
            {
                Ceilings.Write((long)firm * T.Count + lane, threats.Ceilings[firm]);
                FinalDemand.Write(
                    (long)firm * T.Count + lane,
                    Rules<Unfused>.FinalDemand(flat.Households[firm], threats.DemandChanges[firm]).Value
                );
            }
            _steady = (Math.Max(_steady.From, threats.Steady.From), Math.Min(_steady.Until, threats.Steady.Until));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Draw(int replica, int lane, CancellationToken cancellation)
    {
        var p = flat.Parameters with { Precision = Precision.Single };
        var world = new World(p, new(flat.Seed, replica), SimulationOptions.Default, cancellation);
        CellLife[] lives = [new(p, world)];
        using var scratch = new Arena();
        using var batch = new Batch<T>(world, lives, traced: false);
        using var noise = new Noise<T>(batch, 1);
        var productivity = new ProductivityFactors<T>(batch, scratch, 1);
        productivity.Assign(lives);
        var (drawn, firms) = (productivity.Factors, flat.Firms);
        for (int step = 0; step < p.Steps; step++)
        {
            noise.Draw(step, step + 1);
            for (int segment = 0; segment < world.Segments; segment++)
                productivity.Compute(noise, step, segment);
            for (int firm = 0; firm < firms; firm++)
                _factors.Write(((long)step * firms + firm) * T.Count + lane, drawn.Read(firm));
        }
    }
}
