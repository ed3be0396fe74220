using SupplyChain.Model.DemandLed;
using SupplyChain.Model.Networks;
using SupplyChain.Model.Threats;

namespace SupplyChain.Model.Studies;

/// <summary>A demand-led economy, what could go wrong in it, and the mean loss that a lever is to lower.</summary>
internal sealed class BufferProblem
{
    // A round of the search reviews this many periods with hazards, however many a plan is measured on.
    private const int MostPeriodsInARound = 1024;

    private readonly Parameters _withShocks;
    private readonly IReadOnlyList<int>? _ownSteps;

    /// <param name="p">The economy. A random network is replica 0's, in every scenario.</param>
    /// <param name="seed">Its seed.</param>
    /// <param name="inTurn">An outage that each of its firms gets in turn, or null for the economy's own threats.</param>
    /// <param name="replicas">How many replicas a loss is the mean of, if those are random.</param>
    /// <param name="objective">The loss.</param>
    /// <param name="holders">The firms that may buy, or null for all.</param>
    /// <param name="ownSteps">By firm, how long it is out, if the outage's steps are only the longest.</param>
    public BufferProblem(
        Parameters p,
        long seed,
        Outage? inTurn,
        int replicas,
        Objective objective,
        IReadOnlyList<int>? holders = null,
        IReadOnlyList<int>? ownSteps = null
    )
    {
        _ownSteps = ownSteps;
        Parameters = p with { Network = Simulation.NetworkOf(p, seed), Topology = Topology.Regular };
        (Flat, InTurn, Objective) = (new(Parameters, seed), inTurn, objective);
        (Lever, Scenarios) = (new(Flat, holders), ScenariosOf(p, inTurn, replicas));
        Weights = [.. Enumerable.Range(0, Flat.Firms).Select(firm => objective.WeightOf(Flat, firm))];
        _withShocks = Flat.Parameters with { Shocks = [.. p.Shocks, .. p.Outages.Select(Threat.AsShock)], Outages = [] };
        LongestThreat = Math.Min(
            p.Steps,
            inTurn?.Steps ?? Threat.AllOf(_withShocks).Select(threat => threat.Length).Append(Exposure.LongEventIn(p)).Max()
        );
    }

    public Parameters Parameters { get; }

    public FlatNetwork Flat { get; }

    public Outage? InTurn { get; }

    public Objective Objective { get; }

    public LossWeights[] Weights { get; }

    public StockLever Lever { get; }

    public bool IsRandom => Parameters.IsRandom;

    public int Scenarios { get; }

    /// <summary>The time that stock may have to bridge.</summary>
    public double LongestThreat { get; }

    /// <summary>Turns a share of total output into a share of what the loss is counted in.</summary>
    public double LossUnit => Flat.World.Flows!.TotalOutput / Objective.Normal(Flat);

    public static int ScenariosOf(Parameters p, Outage? inTurn, int replicas) =>
        inTurn?.Firms.Count
        ?? (
            p.Hazards.Count > 0 ? Math.Min(replicas, MostPeriodsInARound)
            : p.IsRandom ? replicas
            : 1
        );

    /// <summary>The same on another version of the network.</summary>
    public BufferProblem On(SupplyNetwork network) =>
        new(Parameters with { Network = network }, Flat.Seed, InTurn, Scenarios, Objective, null, _ownSteps);

    public Scenario Scenario(int number) =>
        InTurn is null
            ? new(Exposure.Realised(_withShocks, Flat.Seed, ProtectionSearch.FirstSeen + number), number)
            : new(
                Flat.Parameters with
                {
                    Outages = [InTurn with { Firms = [InTurn.Firms[number]], Steps = StepsOf(InTurn.Firms[number]) }],
                },
                0
            );

    /// <summary>The losses of some scenarios, as a stress test or a sweep gives them on the network with that much more stock.</summary>
    public double[] Losses(double[] extra, int first, int count, CancellationToken cancellation) =>
        LossesOn(Lever.Apply(Lever.Raised(extra)), first, count, cancellation);

    public double[] LossesOn(SupplyNetwork network, int first, int count, CancellationToken cancellation)
    {
        var p = Parameters with { Network = network };
        var results =
            InTurn is { } outage
                ? new OutageStudy(p, Flat.Seed, outage.Steps, outage.Capacity) { OwnSteps = _ownSteps }
                    .Run([.. outage.Firms.Skip(first).Take(count).Select(firm => (int[])[firm])], new(), cancellation)
                    .Select(effect => effect.Result)
            : p.Hazards.Count > 0 ? new RiskStudy(p, Flat.Seed).Run([.. Enumerable.Range(first, count)], cancellation)
            : Simulation
                .RunReplicas([p], Flat.Seed, [.. Enumerable.Range(first, count)], null, cancellation)
                .Select(cells => cells[0]);
        return [.. results.Select(result => Objective.Of(result) ?? double.NaN)];
    }

    /// <summary>The mean loss of the struck firms themselves while they are struck, which no stock can prevent.</summary>
    public double DirectLoss()
    {
        if (InTurn is { } outage)
        {
            return LongestThreat
                * outage.Firms.Average(firm =>
                    Math.Min(StepsOf(firm) / LongestThreat, 1) * Own(Flat.Graph.PositionOf(firm), outage.Capacity, 0)
                );
        }
        var threats = new ThreatTimeline(_withShocks, Flat.Graph);
        double loss = 0;
        for (int step = 0; step < Parameters.Steps; step++)
        {
            threats.MoveTo(step);
            for (int firm = 0; firm < Flat.Firms; firm++)
                loss += Own(firm, threats.Ceilings[firm], threats.DemandChanges[firm]);
        }
        return loss;

        double Own(int firm, double ceiling, double demandChange) =>
            LossUnit * (Weights[firm].Output + Weights[firm].Sales) * Math.Max(1 - ceiling, 0)
            + LossUnit
                * Weights[firm].Demand
                * Math.Max(Rules<Unfused>.FinalDemand(Flat.Households[firm], demandChange).Value - ceiling, 0);
    }

    private int StepsOf(int firm) => _ownSteps?[firm] ?? InTurn!.Steps;
}
