using SupplyChain.Model.Engine;
using SupplyChain.Model.Networks;

namespace SupplyChain.Experiments.Kinds.Calibrations;

/// <summary>Simulates economies at a calibration's observations, and measures how far off they are.</summary>
internal sealed class FitScorer(CalibrationPlan plan)
{
    private readonly IReadOnlyList<Observation> _observed = plan.Observed;

    /// <summary>The normal output of what each observation is of.</summary>
    public double[] Weights => field ??= Weigh();

    /// <summary>For each economy, its mean output at each observation. Null if it cannot be simulated, or runs away.</summary>
    public double[]?[] Simulate(IReadOnlyList<Parameters> economies, CancellationToken cancellation)
    {
        int[] valid = [.. Enumerable.Range(0, economies.Count).Where(at => !ParameterRules.Check(economies[at]).Any())];
        var probe = new OutputProbe([.. _observed.Select(one => (one.Step, one.Firm))], valid.Length);
        var (cells, lost) = (Array.ConvertAll(valid, at => economies[at]), new HashSet<int>());
        for (int replica = 0; replica < plan.Replicas; replica++)
        {
            var results = Simulation.RunCells(cells, plan.Request.Seed, replica, new() { Probe = probe }, cancellation);
            lost.UnionWith(valid.Where((_, cell) => results[cell].Outcome is Outcome.Runaway or Outcome.NoStationaryState));
        }
        var outputs = new double[]?[economies.Count];
        foreach (var (at, sums) in valid.Zip(probe.Sums).Where(cell => !lost.Contains(cell.First)))
            outputs[at] = Array.ConvertAll(sums, sum => sum / plan.Replicas);
        return outputs;
    }

    public double? Error(double[]? output, bool heldOut)
    {
        double missed = 0,
            weight = 0;
        for (int at = 0; at < output?.Length; at++)
        {
            if (plan.IsHeldOut(_observed[at]) == heldOut)
                (missed, weight) = (missed + Weights[at] * Math.Abs(output[at] - _observed[at].Output), weight + Weights[at]);
        }
        return weight > 0 ? 100 * missed / weight : null;
    }

    public FitBaseline Baseline(string name, double[]? output) =>
        new(name, Error(output, heldOut: false), Error(output, heldOut: true));

    /// <summary>For each observation, the last fitted one before it of the same firm, or normal output.</summary>
    public double[] CarriedOn()
    {
        double[] carried = new double[_observed.Count];
        foreach (var series in _observed.Index().OrderBy(one => one.Item.Step).GroupBy(one => one.Item.Firm))
        {
            double last = 1;
            foreach (var (at, one) in series)
                (carried[at], last) = (last, plan.IsHeldOut(one) ? last : one.Output);
        }
        return carried;
    }

    /// <summary>The economy with every input optional. Only the demand-led model has such inputs, so it stands in for the others.</summary>
    public Parameters WithoutShortages(Parameters economy)
    {
        var network = Simulation.NetworkOf(economy, plan.Request.Seed);
        var demandLed = Parameters.DemandLed with
        {
            Steps = economy.Steps,
            Sigma = economy.Sigma,
            Outages = economy.Outages,
            Shocks = economy.Shocks,
        };
        return (economy.Model == demandLed.Model ? economy : demandLed) with
        {
            Network = network.WithValues(kind => kind == AttributeKind.LinkNeed ? _ => Need.Optional : null),
            Firms = demandLed.Firms,
            Inputs = demandLed.Inputs,
            Topology = demandLed.Topology,
            TailExponent = demandLed.TailExponent,
        };
    }

    private double[] Weigh()
    {
        double[] normal = Simulation.NormalOutput(plan.AnyAtRest!, plan.Request.Seed, 0, CancellationToken.None);
        double total = normal.Sum();
        return [.. _observed.Select(one => one.Firm is { } firm ? normal[firm] : total)];
    }
}
