namespace SupplyChain.Model.Theory;

/// <summary>What an economy without shocks does after a small uniform push.</summary>
public enum Regime
{
    /// <summary>It comes to rest.</summary>
    Stable,

    /// <summary>It keeps oscillating.</summary>
    Oscillating,

    /// <summary>It crashes or runs away, or has no stationary state.</summary>
    Unstable,
}

/// <summary>The long-run behaviour of a representative firm.</summary>
/// <param name="Regime">The class of behaviour.</param>
/// <param name="Outcome">How it ended, which tells the kinds of instability apart.</param>
/// <param name="Amplitude">Half of the distance from trough to peak of output, over y*, if it oscillates.</param>
/// <param name="Period">The mean steps between upward crossings of mean output, if it oscillates.</param>
public readonly record struct RegimeResult(Regime Regime, Outcome Outcome, double? Amplitude = null, double? Period = null);

/// <summary>The inventory model without shocks, when all firms are alike and so one stands for all.</summary>
public static class RepresentativeFirm
{
    private const double Push = 1.001;
    private const double Stopped = 1e-10;
    private const double RunawayFactor = 1e50;
    private const int FirstWindow = 256;
    private const int LastWindow = 65_536;

    /// <summary>Output in each step, from a target 0.1% above y*, without end. Empty where there is no stationary state.</summary>
    public static IEnumerable<double> Path(Parameters p)
    {
        if (InventoryTheory.StationaryState(p) is not { } rest)
            yield break;
        var firm = new FirmState(Push * rest.Output, 0, rest.Stock);
        while (true)
            yield return firm.Step(p);
    }

    /// <summary>Follows the firm for as long as it takes to tell its regime.</summary>
    /// <remarks>
    /// A swing counts as lasting only after the horizon T. An unclear case is decided after 131,000 steps, or after T if that is
    /// more.
    /// </remarks>
    public static RegimeResult Classify(Parameters p)
    {
        if (InventoryTheory.StationaryState(p) is not { } rest)
            return new(Regime.Unstable, Outcome.NoStationaryState);
        var firm = new FirmState(Push * rest.Output, 0, rest.Stock);
        double previous = double.NaN;

        // Each window is twice as long as the last, so that slow growth or decay shows in the end.
        for (int window = FirstWindow; ; window *= 2)
        {
            var start = firm;
            double least = double.MaxValue,
                most = 0,
                sum = 0;
            for (int step = 0; step < window; step++)
            {
                double output = firm.Step(p);
                if (output < Stopped)
                    return new(Regime.Unstable, Outcome.Crashed);
                if (output > RunawayFactor * rest.Output)
                    return new(Regime.Unstable, Outcome.Runaway);
                (least, most, sum) = (Math.Min(least, output), Math.Max(most, output), sum + output);
            }

            double amplitude = (most - least) / (2 * rest.Output),
                growth = amplitude / previous;
            if (most - least < 1e-9 * most)
                return new(Regime.Stable, Outcome.Survived);
            bool pastHorizon = 2L * window - FirstWindow >= p.Steps,
                last = pastHorizon && window >= LastWindow;
            bool steady = pastHorizon && window >= 8 * FirstWindow && Math.Abs(growth - 1) < 1e-3;
            if (steady || last)
            {
                double? period = Period(p, start, window, sum / window);
                if (growth > 1.5 && amplitude > 100)
                    return new(Regime.Unstable, Outcome.Runaway);
                // Near y* the map is linear in each cone, so a small swing that shrinks goes on shrinking.
                if (period is not null && (steady || growth > 1 || amplitude > 0.01))
                    return new(Regime.Oscillating, Outcome.Survived, amplitude, period);
                if (last)
                    return Drifting(p, firm, rest);
            }
            previous = amplitude;
        }
    }

    // Still creeping one way after the last window, which takes a tiny learning rate or a buffer next to a threshold.
    private static RegimeResult Drifting(Parameters p, FirmState firm, UniformState rest) =>
        p.Kappa < InventoryTheory.KappaMin(p) ? new(Regime.Unstable, Outcome.Crashed)
        : firm.Target > 2 * rest.Output ? new(Regime.Unstable, Outcome.Runaway)
        : new(Regime.Stable, Outcome.Survived);

    private static double? Period(Parameters p, FirmState firm, int steps, double mean)
    {
        double first = 0,
            last = 0,
            before = firm.Step(p);
        int crossings = 0;
        for (int step = 1; step < steps; step++)
        {
            double output = firm.Step(p);
            if (before < mean && output >= mean)
            {
                last = step - (output - mean) / (output - before);
                if (crossings++ == 0)
                    first = last;
            }
            before = output;
        }
        return crossings < 3 ? null : (last - first) / (crossings - 1);
    }
}

/// <summary>A firm's production target, its unsold goods and its stock of each input.</summary>
internal record struct FirmState(double Target, double Unsold, double Stock)
{
    /// <summary>Moves on one step and returns what was produced.</summary>
    public double Step(Parameters p)
    {
        double z = p.Productivity,
            kept = 1 - p.Psi;
        double capacity = z * Math.Min(p.Labour ?? double.PositiveInfinity, Stock);
        double output = Math.Min(Target, capacity);
        double order = Math.Max(0, (p.Kappa + 1) * Target / z - Stock);
        double demand = p.Demand + p.Inputs * order;
        double fill = Math.Min(1, (output + Unsold) / demand);

        Stock = Math.Max(0, Stock - output / z + order * fill) * kept;
        Target = (1 - p.Omega) * Target + p.Omega * Math.Min(Math.Max(0, demand - Unsold), capacity);
        Unsold = Math.Max(0, output + Unsold - demand) * kept;
        return output;
    }
}
