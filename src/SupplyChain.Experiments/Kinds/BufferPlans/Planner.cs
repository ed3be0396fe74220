using SupplyChain.Experiments.Kinds.StressTests;
using SupplyChain.Model.Engine;
using SupplyChain.Model.Graphs;
using SupplyChain.Model.Networks;
using SupplyChain.Model.Studies;

namespace SupplyChain.Experiments.Kinds.BufferPlans;

/// <summary>What plans of stock and plans with levers share: the threats, the loss, who may buy, and how a plan is measured.</summary>
public abstract class Planner : StagedPlan
{
    // Every stage stores a few numbers for each input and budget, and the plans are one value.
    private const int MostLinks = 1_000_000;
    private const long BytesOfALink = 400,
        BytesOfAPurchase = 240;

    private readonly Lazy<BufferProblem[]> _alternatives;

    private protected Planner(ExperimentRequest request, NumbersField amounts, string amountName)
        : base(request)
    {
        (AmountName, Amounts) = (amountName, [.. request.Numbers(amounts).Where(amount => amount > 0).Distinct().Order()]);
        (Outage, Loss) = (request.Has(BufferPlanKind.Outage) ? new(request) : null, new(request));
        Scenarios = InTurn?.Firms.Count ?? (Economy.IsRandom ? request.Whole(BufferPlanKind.Replicas) : 1);
        SharedProblem = new(() => ProblemOf(request));
        _alternatives = new(() => [.. request.Alternatives.Select(alternative => ProblemOf(request.Under(alternative)))]);
    }

    /// <summary>"budget" or "spend".</summary>
    public string AmountName { get; }

    /// <summary>The budgets or the spends above 0, in rising order.</summary>
    public IReadOnlyList<double> Amounts { get; }

    public CountedLoss Loss { get; }

    /// <summary>Null if the plans are for the parameters' own shocks.</summary>
    public OutageInTurn? Outage { get; }

    /// <summary>The firms that may buy, or null for all.</summary>
    public IReadOnlyList<int>? Holders => Request.Firms(BufferPlanKind.Holders) ?? Economy.Stake?.Firms;

    /// <summary>The network that the plans are for. A random one is replica 0's.</summary>
    public SupplyNetwork Network => Problem.Parameters.Network!;

    public override ExpectedRows ExpectedRows => ExpectedRows.Exactly(Amounts.Count + 1);

    // A chunk holds the problem, and either measures a plan, reviews one, or advances them all.
    public override long PeakBytes =>
        Assumptions * BytesOfALink * Economy.LinkCount + Math.Max(MeasuringBytes, Math.Max(ReviewingBytes, AdvancingBytes));

    internal BufferProblem Problem => SharedProblem.Value;

    private protected Lazy<BufferProblem> SharedProblem { get; }

    private protected BufferProblem[] AlternativeProblems => _alternatives.Value;

    private protected Parameters Economy => Request.Parameters;

    /// <summary>Those that a plan is measured on.</summary>
    private protected int Scenarios { get; }

    private protected int Assumptions => 1 + Request.Alternatives.Count;

    private protected Outage? InTurn => Outage is null ? null : new(Outage.Firms, 0, Outage.Steps, Outage.Capacity);

    private protected bool CanRun =>
        Economy.Uses("stockScale")
        && Economy.LinkCount <= MostLinks
        && !ParameterRules.Check(Economy).Any()
        && StationaryState.WhyNone(Economy) is null;

    private protected long Inputs => Footprint.Entries(Economy, Extent.Input);

    private protected long MeasuringBytes =>
        BytesOfALink * Economy.LinkCount
        + (
            Request.Has(BufferPlanKind.Outage)
                ? new OutageStudy(Economy, 0, 1, 0).Bytes(Scenarios)
                : Simulation.EstimateBytes(Economy, 1)
        );

    private protected long ReviewingBytes => StockGradient.Bytes(Economy, Scenarios) + 200 * Inputs;

    // Plans that each buy some of every input, as records and as JSON.
    private protected virtual long AdvancingBytes => Inputs * BytesOfAPurchase * (Amounts.Count + 1);

    private protected double ScenarioWork =>
        Request.Has(BufferPlanKind.Outage) || Economy.Hazards.Count > 0
            ? Simulation.EstimateWork(Economy, 8) / 8
            : Simulation.EstimateWork(Economy with { Shocks = [], Outages = [] }, 1);

    private protected int MeasuredAtOnce => 8 * (int)Math.Clamp(ChunkWork / 16 / Assumptions / ScenarioWork, 1, 1000);

    private protected int PartsOfAMeasurement => (Scenarios - 1) / MeasuredAtOnce + 1;

    /// <summary>The network with the plan for one of the <see cref="Amounts"/>.</summary>
    public abstract AppliedPlan Apply(BufferAnalysis analysis, double amount);

    internal abstract TableRows PurchasesIn(BufferAnalysis analysis);

    public override void Check(Faults faults, Limits limits)
    {
        bool inTurn = Request.Has(BufferPlanKind.Outage);
        Outage?.Check(faults);
        Loss.Check(faults);
        if (!Economy.Uses("stockScale"))
        {
            faults.Refuse(
                "parameters.model",
                "must be demandLed in a buffer plan: only there has each input a stock of its own."
            );
            return;
        }
        foreach (
            var (name, isGiven) in (ReadOnlySpan<(string, bool)>)
                [
                    ("sigma", Economy.HasNoise),
                    ("shocks", Economy.Shocks.Count > 0),
                    ("outages", Economy.Outages.Count > 0),
                    ("hazards", Economy.Hazards.Count > 0),
                ]
        )
        {
            if (inTurn && isGiven)
                faults.Refuse(
                    $"parameters.{name}",
                    "cannot go with outage. A plan is either for an outage of each firm in turn or for the parameters' own shocks."
                );
        }
        if (!inTurn && Economy is { IsRandom: false, HasScheduledThreats: false })
            faults.Add(
                "outage.steps",
                "Nothing goes wrong in this request. Give outage.steps, or else parameters.shocks, parameters.outages, parameters.hazards or parameters.sigma."
            );
        if (!inTurn && Request.Has(StressTestKind.Firms))
            faults.Refuse("firms", "says who gets the outage in turn, so it needs outage.steps.");
        foreach (
            var field in ((RequestField[])[BufferPlanKind.Spends, BufferPlanKind.Tail]).Where(field =>
                Request.Has(field) && !Request.Has(BufferPlanKind.Levers)
            )
        )
            faults.Refuse(field.Name, "needs levers, such as {\"stock\": 0.25}.");
        if (Economy.StockScale == 0)
            faults.Refuse(
                "parameters.stockScale",
                "must be above 0 in a buffer plan: at 0, no network could hold the stock that a plan buys."
            );
        RefuseWithoutStationaryState(Economy, faults);
        if (Economy.LinkCount > MostLinks)
            faults.Add(
                Economy.Network is null ? "parameters.firms" : "parameters.network",
                $"A buffer plan takes up to {Format.Count(MostLinks)} links, but the network has {Format.Count(Economy.LinkCount)}."
            );
        if (CanRun && !(StationaryState.TotalOutput(Economy) > StationaryState.TotalFinalDemand(Economy)))
            faults.Add("parameters.network", "No firm of the network buys from another, so there is no stock to raise.");
        else if (
            Holders?.ToHashSet() is { } holders
            && Economy.Network is { } network
            && !network.Links.Where((_, link) => network.Flows?[link] != 0).Any(link => holders.Contains(link.Customer))
        )
            faults.Add(
                "holders",
                "holders, which are the stake's firms unless given, buy from no firm, so they have no stock to raise. Name others."
            );
    }

    public override IEnumerable<string> Warnings()
    {
        foreach (string warning in base.Warnings().Concat(Outage?.Warnings() ?? []))
            yield return warning;
        if (InTurn is { } outage && 2L * outage.Steps > Economy.Steps)
            yield return $"An outage of {Request.Units.Count(outage.Steps)} leaves little of the {Request.Units.Count(Economy.Steps)} to recover in, so stock that only puts a loss off will seem to prevent it. Raise steps.";
        if (Economy is { Network: null, IsRandom: true })
            yield return "A plan belongs to one network, so every replica here has the random network of replica 0, with shocks of its own.";
        if (Economy.Network is { FirmAttributes.Storable: null })
            yield return "The network does not say what is storable, so a plan may stock services or electricity. Give its firms a column storable; its page proposes one from NACE, CPA or ISIC codes.";
        if (Request.Has(BufferPlanKind.HoldingCost) && !Loss.IsIncome)
            yield return (
                Economy.Stake is null
                    ? $"bestBudget counts lost {(Loss.IsOutput ? "output at every stage and" : "demand")} at its full value, so it overstates what stock saves."
                    : "There is no bestBudget, since lost sales or jobs cannot be set against a cost."
            ) + " For a net saving, give a stake of valueAdded or margin.";
    }

    private BufferProblem ProblemOf(ExperimentRequest under) =>
        new(
            under.Parameters,
            under.Seed,
            InTurn,
            under.Whole(BufferPlanKind.Replicas),
            new CountedLoss(under).Objective,
            Holders,
            Outage?.OwnSteps
        );
}

/// <param name="Gain">What it got, such as "2% more stock".</param>
/// <param name="Spread">Such as "on 12 inputs".</param>
public sealed record AppliedPlan(SupplyNetwork Network, string Gain, string Spread);
