namespace SupplyChain.Model.Tests.Engine;

/// <summary>Keeps the steps of a trace.</summary>
internal sealed class Recording(int every = 1) : IRunObserver
{
    public List<StepRecord> Steps { get; } = [];

    public List<double[]> RelativeProduction { get; } = [];

    public RunResult Run { get; private set; } = null!;

    public static Recording Of(
        Parameters p,
        SimulationOptions? options = null,
        bool restart = false,
        int every = 1,
        long seed = 1
    )
    {
        var recording = new Recording(every);
        recording.Run = Simulation.Trace(p, seed, 0, recording, restart, options);
        return recording;
    }

    public bool Wants(int step) => step % every == 0;

    public void OnStep(in StepRecord record, ReadOnlySpan<double> relativeProduction)
    {
        Steps.Add(record);
        RelativeProduction.Add([.. relativeProduction]);
    }
}

internal static class Near
{
    /// <summary>Asserts equality to a relative tolerance, which is absolute below 1. NaN equals nothing.</summary>
    public static void Equal(double expected, double? actual, double tolerance = 1e-9) =>
        Assert.True(
            Math.Abs(expected - (actual ?? double.NaN)) <= tolerance * Math.Max(1, Math.Abs(expected)),
            $"Expected {expected:R}, but got {actual:R}."
        );
}
