namespace SupplyChain.Model;

/// <summary>How to simulate. No option changes a figure.</summary>
public sealed record SimulationOptions
{
    /// <summary>Also measure <see cref="ReplicaResult.FirmVolatility"/> and <see cref="ReplicaResult.Comovement"/>, at some cost.</summary>
    public bool FirmStatistics { get; init; }

    /// <summary>In a trace, also follow each firm, for <see cref="RunResult.Firms"/>.</summary>
    public bool FirmOutcomes { get; init; }

    /// <summary>Spread one replica over the cores that no other simulation in this process is using.</summary>
    public bool UseIdleCores { get; init; }

    internal static SimulationOptions Default { get; } = new();

    /// <summary>Where a trace keeps its state, and finds it again.</summary>
    internal ITraceCheckpoints? Checkpoints { get; init; }

    /// <summary>Whether the demand-led kernel keeps how far each firm is from losing a sale.</summary>
    internal bool WatchesSales { get; init; }

    internal OutputProbe? Probe { get; init; }

    // The rest lets tests and benchmarks take each path through the engine, and replay recorded runs.
    internal int VectorBits { get; init; } = Footprint.NativeVectorBits;

    internal bool? AcrossCells { get; init; }

    internal Graph? Graph { get; init; }

    /// <summary>The standard normal shock of each firm, by step and by the firm's number.</summary>
    internal double[][]? Draws { get; init; }
}
