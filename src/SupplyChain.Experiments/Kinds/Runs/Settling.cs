namespace SupplyChain.Experiments.Kinds.Runs;

/// <summary>Finds the last step by which some firm's production has visibly moved.</summary>
internal sealed class Settling : IRunObserver
{
    private const double Visible = 0.005;

    private double[]? _atLastChange;
    private int _lastChange;

    /// <summary>The same economy, with a horizon that ends soon after its outages and shocks are over and its production has settled.</summary>
    public static Parameters Shorten(Parameters economy, long seed, int replica, CancellationToken cancellation)
    {
        var settling = new Settling();
        Simulation.Trace(economy, seed, replica, settling, cancellation: cancellation);
        long busyUntil = economy
            .Outages.Select(outage => (long)outage.From + outage.Steps)
            .Concat(economy.Shocks.Select(shock => (long)shock.From + shock.Onset + shock.Steps + shock.Recovery))
            .Append(settling._lastChange)
            .Max();
        return economy with { Steps = (int)Math.Clamp(2 * busyUntil + 10, (economy.BurnIn ?? 0) + 1, economy.Steps) };
    }

    public bool Wants(int step) => true;

    public void OnStep(in StepRecord record, ReadOnlySpan<double> relativeProduction)
    {
        _atLastChange ??= [.. relativeProduction];
        for (int firm = 0; firm < relativeProduction.Length; firm++)
        {
            if (Math.Abs(relativeProduction[firm] - _atLastChange[firm]) > Visible)
                (_atLastChange[firm], _lastChange) = (relativeProduction[firm], record.Step);
        }
    }
}
