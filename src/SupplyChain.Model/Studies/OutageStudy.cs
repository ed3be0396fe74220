using SupplyChain.Model.DemandLed;
using SupplyChain.Model.Theory;
using SupplyChain.Model.Threats;

namespace SupplyChain.Model.Studies;

/// <summary>Finds what the same outage costs when it strikes each of many firms, or groups of firms, in an economy without shocks.</summary>
/// <remarks>An effect depends only on the economy and on who is struck, never on the others that are asked for with it.</remarks>
internal sealed class OutageStudy
{
    /// <summary>How long a nudged economy has to come back.</summary>
    public const int NudgedSteps = 2000;

    private readonly Lazy<World> _world;
    private readonly Lazy<CellLife> _stationary;
    private readonly Lazy<double> _totalOutput;
    private readonly Lock _finding = new();
    private Shortcuts? _shortcuts;

    /// <param name="p">The economy. A random network is replica 0's.</param>
    /// <param name="seed">Its seed.</param>
    /// <param name="steps">How long the outage lasts, from step 0.</param>
    /// <param name="capacity">The share of its normal output that a firm can still make.</param>
    public OutageStudy(Parameters p, long seed, int steps, double capacity)
    {
        (Parameters, Seed, Steps, Capacity) = (p, seed, Math.Min(steps, p.Steps), capacity);
        IsApproximate = IsDemandLed && IsLarge(p);
        MostFollowedLinks = (int)(p.LinkCount / 8);
        _world = new(() => new(p, new(seed, 0), Options, CancellationToken.None));
        _stationary = new(() => new(p, _world.Value));
        _totalOutput = new(() => StationaryState.TotalOutput(p));
    }

    public Parameters Parameters { get; }

    public long Seed { get; }

    public int Steps { get; }

    public double Capacity { get; }

    /// <summary>The longest outage tried for the time to survive, or 0 for none.</summary>
    public int LongestOutage { get; init; }

    /// <summary>Whether it also finds the first shortage and, among the outages tried, the first lost sale.</summary>
    public bool FindsShortages { get; init; }

    /// <summary>By firm, how long it is out in place of <see cref="Steps"/>. Firms that go out together take the longest.</summary>
    public IReadOnlyList<int>? OwnSteps { get; init; }

    /// <summary>Whether a loss may be out by up to 0.1%, for the sake of speed.</summary>
    public bool IsApproximate { get; init; }

    /// <summary>An outage that disturbs more links than this is quicker on the engine's vectors.</summary>
    public int MostFollowedLinks { get; init; }

    public SimulationOptions Options { get; init; } = SimulationOptions.Default;

    /// <summary>How many outages make a second or two of work, and fill the vectors. The same on every machine.</summary>
    public int TargetsAtOnce =>
        IsApproximate && LongestOutage == 0 ? (int)Math.Clamp(2000.0 * Parameters.FirmCount / (Parameters.LinkCount + 1), 8, 256)
        : Parameters.LinkCount > 200_000 ? 1
        : 8 * (int)Math.Clamp(1e8 / ((Parameters.FirmCount / 2.0 + Parameters.LinkCount / 12.0) * Parameters.Steps), 1, 8);

    /// <summary>The most memory that a run needs: the engine's, copies of its lanes, and the linear response.</summary>
    public long Bytes(int trials) =>
        2 * Simulation.EstimateBytes(Parameters, Math.Min(8, trials))
        + (
            IsApproximate || (IsDemandLed && LongestOutage > 0) ? ResponseBytes(Parameters.Steps) + 100 * Parameters.LinkCount : 0
        );

    /// <summary>That of a linear response over so many steps: one of output, and one of the stake.</summary>
    public long ResponseBytes(int steps) =>
        (Parameters.Stake is null ? 1 : 2) * Math.Min((long)sizeof(float) * steps * Parameters.FirmCount, 1 << 28);

    public double TotalOutput => _totalOutput.Value;

    private bool IsDemandLed => Parameters.Model == ModelKind.DemandLed;

    /// <summary>Whether a demand-led economy is too large for every run to be whole.</summary>
    public static bool IsLarge(Parameters p) => (double)p.FirmCount * p.LinkCount * p.Steps > 5e9;

    /// <summary>They are found once, and that simulates.</summary>
    public Shortcuts Shortcuts(CancellationToken cancellation)
    {
        lock (_finding)
            return _shortcuts ??= FindShortcuts(cancellation);
    }

    /// <summary>The firms' share of total stationary output.</summary>
    public double SizeOf(IEnumerable<int> firms) =>
        firms.Sum(firm => _stationary.Value.StationaryOutput(_world.Value.Graph.PositionOf(firm))) / _totalOutput.Value;

    public int StepsOf(IEnumerable<int> firms) =>
        OwnSteps is null ? Steps : Math.Min(firms.Max(firm => OwnSteps[firm]), Parameters.Steps);

    /// <summary>What the firms cannot make while they are out, in steps of total output.</summary>
    public double DirectLossOf(IEnumerable<int> firms) => SizeOf(firms) * StepsOf(firms) * (1 - Capacity);

    /// <summary>What they cannot deliver to households even if they serve no other, in steps of all final demand.</summary>
    public double DirectLostDemandOf(int[] firms)
    {
        var flows = _world.Value.Flows!;
        return StepsOf(firms)
            * firms
                .Select(_world.Value.Graph.PositionOf)
                .Sum(firm => Math.Max(flows.Households[firm] - Capacity * flows.Output[firm], 0))
            / flows.TotalDemand;
    }

    /// <param name="targets">Each is the firms that go out together.</param>
    /// <param name="effort">Counts the work, and may limit it.</param>
    /// <param name="cancellation">Ends the work.</param>
    public OutageEffect[] Run(IReadOnlyList<int[]> targets, Effort effort, CancellationToken cancellation)
    {
        using var core = ParallelLoop.OccupyCore();
        var effects = new OutageEffect[targets.Count];
        var shortcuts = Shortcuts(cancellation);
        var nearby =
            IsApproximate && shortcuts.Response is { } response
                ? new Neighbourhood(response, MostFollowedLinks) { MostSteps = effort.MostFollowed }
                : null;
        List<Trial> trials = [];
        for (int target = 0; target < targets.Count && nearby?.IsSpent != true; target++, effort.Targets++)
        {
            var trial = LossTrial(new(targets[target], 0, StepsOf(targets[target]), Capacity), effects, target)
                .LeftBy(nearby, Parameters, cancellation);

            // One that a limit cut short is not known to be large, unless it took all there was.
            if (trial is not null && (target == 0 || nearby?.IsSpent != true))
                trials.Add(trial);
        }
        for (int target = 0; LongestOutage > 0 && target < targets.Count; target++)
            trials.Add(LengthTrial(new(targets[target], 0, 1, Capacity), effects, target));

        effort.Add(nearby?.Steps ?? default, trials.Count);
        if (effort.MostSteps > 0 && trials.Count > 0)
            effort.Steps += OutageLanes.Run(WorldFor(Parameters, cancellation), shortcuts, trials, effort.MostSteps);
        return effects;
    }

    // A random network is drawn once.
    private World WorldFor(Parameters p, CancellationToken cancellation) =>
        new(
            p,
            new(Seed, 0),
            Options with
            {
                Graph = p.Network is null ? _world.Value.Graph : null,
                WatchesSales = FindsShortages && LongestOutage > 0,
            },
            cancellation
        );

    private Trial LossTrial(Outage outage, OutageEffect[] effects, int target) => new(outage, Question.Loss, answer =>
        {
            var (result, shortage, _) = answer;
            (effects[target].Result, effects[target].TimeToShortage) = (result, shortage);
            if (!FindsShortages || shortage is not null || outage.Steps == Parameters.Steps)
                return null;
            return new(outage with { Steps = Parameters.Steps }, Question.FirstShortage, endless =>
            {
                effects[target].TimeToShortage = endless.FirstShortage;
                return null;
            });
        });

    // Every length is tried in turn. Bisection would miss a short outage that crashes where a longer one does not.
    private Trial LengthTrial(Outage outage, OutageEffect[] effects, int target) =>
        new(outage, effects[target].TimeToSurvive is null ? Question.Crash : Question.LostSale, answer =>
        {
            ref var effect = ref effects[target];
            effect.TimeToSurvive ??= answer.Result.Outcome == Outcome.Crashed ? outage.Steps - 1 : null;
            effect.TimeToLostSale ??= answer.LostASale ? outage.Steps - 1 : null;
            bool isOpen = effect.TimeToSurvive is null || (FindsShortages && effect.TimeToLostSale is null);
            return isOpen && outage.Steps < LongestOutage
                ? LengthTrial(outage with { Steps = outage.Steps + 1 }, effects, target)
                : null;
        });

    private Shortcuts FindShortcuts(CancellationToken cancellation)
    {
        // Near 1, the crash share can be missed by what a shortcut leaves out.
        if (Parameters.EffectiveCrashShare > 0.9)
            return new();
        return !IsDemandLed
            ? new(IsStable(cancellation))
            : new(
                Response: IsApproximate || LongestOutage > 0 ? LinearResponse.Of(new(Parameters, Seed), cancellation) : null,
                KeepsLosses: !IsApproximate
            );
    }

    // Theory knows only regular networks, so the economy is also nudged, all at once and in part, and must come all the way back.
    // The nudge is much larger than the distance at which a run is taken to have survived.
    private bool IsStable(CancellationToken cancellation)
    {
        if (Parameters.SuppliersPerInput > 1 || Parameters.HasAdaptiveBuffers || LinearStability.Warning(Parameters) is not null)
            return false;
        bool returns = true;
        var nudges =
            from every in (int[])[1, 2, 3]
            let firms = Enumerable.Range(0, Parameters.FirmCount).Where(firm => firm % every == 0)
            select new Trial(new([.. firms], 0, 5, 0.95), Question.Stability, answer =>
            {
                returns &= answer.EndedEarly;
                return null;
            });
        OutageLanes.Run(WorldFor(Parameters with { Steps = NudgedSteps }, cancellation), new(IsStable: true), nudges);
        return returns;
    }
}

/// <summary>The work that a study has done.</summary>
internal sealed class Effort
{
    /// <summary>The engine stops after about this many steps, and leaves its trials unanswered.</summary>
    public long MostSteps { get; init; } = long.MaxValue;

    /// <inheritdoc cref="Neighbourhood.MostSteps"/>
    public long MostFollowed { get; init; } = long.MaxValue;

    /// <summary>The targets that were begun.</summary>
    public int Targets { get; set; }

    /// <summary>The steps of the whole economy that the engine took.</summary>
    public long Steps { get; set; }

    /// <summary>The trials that were handed to the engine, without those that followed from them.</summary>
    public int Trials { get; private set; }

    /// <inheritdoc cref="Neighbourhood.Steps"/>
    public (long Firms, long Links) Followed { get; private set; }

    public void Add((long Firms, long Links) followed, int trials) =>
        (Followed, Trials) = ((Followed.Firms + followed.Firms, Followed.Links + followed.Links), Trials + trials);
}
