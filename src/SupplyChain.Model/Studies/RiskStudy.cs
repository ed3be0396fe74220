using System.Collections.Concurrent;
using SupplyChain.Model.DemandLed;
using SupplyChain.Model.Threats;

namespace SupplyChain.Model.Studies;

/// <summary>Simulates many periods of a demand-led economy with hazards, most of which are quiet.</summary>
/// <remarks>
/// Without random productivity, the steps in which the economy is at rest are skipped, a random network is replica 0's, and a loss
/// is within 0.1% of a whole run's. In a large network only the disturbed firms are followed, where they are few, and such a
/// period has no lowest output. A period's result never depends on the others that are asked for with it.
/// </remarks>
public sealed class RiskStudy
{
    private readonly long _seed;
    private readonly Lazy<Shortcuts> _shortcuts;
    private readonly ConcurrentDictionary<(int, string?, int), double> _alone = [];

    /// <exception cref="ArgumentException">The parameters break <see cref="ParameterRules"/>, or are not of the demand-led model.</exception>
    public RiskStudy(Parameters p, long seed = 1)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(Simulation.Validated(p).Model, ModelKind.DemandLed);
        (Parameters, _seed) = (p, seed);
        _shortcuts = new(() =>
            new(Response: p.EffectiveCrashShare > 0.9 ? null : LinearResponse.Of(new(Calm, seed), CancellationToken.None))
        );
    }

    /// <summary>The economy.</summary>
    public Parameters Parameters { get; }

    private Parameters Calm => Parameters with { Sigma = 0, Shocks = [], Outages = [], Hazards = [] };

    /// <summary>The loss that a risk counts: the lost stake, or without a stake the lost output.</summary>
    public static double LossOf(ReplicaResult period) => period.LostStake ?? period.LostOutput ?? double.NaN;

    /// <summary>The losses of these replicas. One has simulated all its steps only if its loss was still growing at the horizon.</summary>
    public ReplicaResult[] Run(IReadOnlyList<int> replicas, CancellationToken cancellation = default) =>
        Parameters.HasNoise
            ? [.. Simulation.RunReplicas([Parameters], _seed, replicas, null, cancellation).Select(cells => cells[0])]
            : Run(
                Parameters,
                [.. replicas.Select(replica => Exposure.Realised(Parameters, _seed, replica).Shocks)],
                cancellation
            );

    /// <summary>Shares each replica's loss among its events, in proportion to what each costs when it comes alone.</summary>
    public IEnumerable<(HazardEvent Event, double Loss)> Attribute(
        IEnumerable<(int Replica, double Loss)> periods,
        CancellationToken cancellation = default
    )
    {
        var struck = periods
            .Select(period => (period.Loss, Events: Exposure.EventsOf(Parameters, _seed, period.Replica)))
            .ToList();
        var unknown = struck
            .Where(period => period.Events.Count > 1)
            .SelectMany(period => period.Events)
            .DistinctBy(KeyOf)
            .Where(one => !_alone.ContainsKey(KeyOf(one)))
            .ToList();
        var results = Run(
            Calm with
            {
                Hazards = Parameters.Hazards,
            },
            [.. unknown.Select(one => (Shock[])[one.Shock with { From = 0 }])],
            cancellation
        );
        foreach (var (one, result) in unknown.Zip(results))
            _alone[KeyOf(one)] = Math.Max(LossOf(result), 0);

        // Events that are each harmless alone share their loss evenly.
        return from period in struck
               let total = period.Events.Count > 1 ? period.Events.Sum(one => _alone[KeyOf(one)]) : 0
               from one in period.Events
               select (one, period.Loss * (total > 0 ? _alone[KeyOf(one)] / total : 1.0 / period.Events.Count));

        static (int, string?, int) KeyOf(HazardEvent one) => (one.Hazard, one.Struck, one.Shock.Steps);
    }

    private ReplicaResult[] Run(Parameters p, IReadOnlyList<Shock>[] periods, CancellationToken cancellation)
    {
        using var core = ParallelLoop.OccupyCore();
        var results = new ReplicaResult[periods.Length];
        Array.Fill(
            results,
            new(Outcome.Survived, 0)
            {
                LostOutput = 0,
                LostDemand = 0,
                LowestOutput = 1,
                LostStake = p.Stake is null ? null : 0,
            }
        );
        var nearby =
            OutageStudy.IsLarge(p) && _shortcuts.Value.Response is { } response
                ? new Neighbourhood(response, (int)(p.LinkCount / 8))
                : null;
        var trials =
            from period in periods.Index()
            where period.Item.Count > 0 || p.Outages.Count > 0
            select new Trial(new([], 0, 0, 1), Question.Loss, answer =>
            {
                results[period.Index] = answer.Result with
                {
                    StepsSimulated = Math.Min(answer.Result.StepsSimulated, p.Steps - (answer.EndedEarly ? 1 : 0)),
                };
                return null;
            })
            { Period = period.Item }.LeftBy(nearby, p, cancellation);
        OutageLanes.Run(new(p, new(_seed, 0), SimulationOptions.Default, cancellation), _shortcuts.Value, trials.OfType<Trial>());
        return results;
    }
}
