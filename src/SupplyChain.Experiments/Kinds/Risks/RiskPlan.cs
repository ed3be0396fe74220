using SupplyChain.Experiments.Statistics;
using SupplyChain.Model.Studies;
using SupplyChain.Model.Threats;

namespace SupplyChain.Experiments.Kinds.Risks;

/// <summary>A risk: a row for each replica. One stage simulates them, and the analysis is made once, at its end.</summary>
public sealed class RiskPlan(ExperimentRequest request) : StagedPlan(request)
{
    private const string AnalysisName = "risk";
    private const int MostListed = 1000,
        WorstListed = 20,
        FewestBeyondAQuantile = 10;

    // Measured: what storing a replica and its row costs, and the steps in which the economy is not at rest after an event.
    private const double WorkOfARow = 8000,
        StepsOfAnEvent = 170,
        UsualLengths = 60;

    private readonly Lazy<RiskStudy[]> _studies = new(() =>
        [
            .. request
                .Alternatives.Select(other => other.Parameters)
                .Prepend(request.Parameters)
                .Select(economy => new RiskStudy(economy, request.Seed)),
        ]
    );

    public int Replicas => Request.Whole(RiskKind.Replicas);

    public override Columns<(int Replica, int Events, double[] Losses)> Columns =>
        field ??= new([
            new("replica", "Replica", it => it.Replica, ColumnType.Whole),
            new("events", "Events", it => it.Events, ColumnType.Whole),
            new("loss", "Loss", it => it.Losses[0]),
            new("lostValue", "Loss in money", it => it.Losses[0] * Presentation.Words.ValueOfAStep),
            .. Request.LossColumns<(int, int, double[] Losses)>((it, other) => it.Losses[other + 1]),
        ]);

    public override ExpectedRows ExpectedRows => ExpectedRows.Exactly(Replicas);

    public override RiskPresentation Presentation => field ??= new(this);

    public override long ProgressTotal => Replicas;

    public override int MostWorkers => Chunks;

    public override double Work => Replicas * WorkOfAReplica + EventsRunAlone * WorkOfEvents(1);

    public override long PeakBytes =>
        2 * base.PeakBytes
        + Math.Min(8L * Economy.Steps * Economy.FirmCount, 1 << 29)
        + 100L * Replicas * (1 + Request.Alternatives.Count);

    private Parameters Economy => Request.Parameters;

    private double Events => Exposure.EventsIn(Economy);

    // Running each event alone may cost a few times what the replicas do.
    private int Attributed => (int)Math.Clamp(3.0 * Replicas / (Events * Events), Math.Min(Replicas, 100), Replicas);

    // Those that share their period with another. The same firms out for the same steps are run once.
    private double EventsRunAlone =>
        Math.Min(
            Attributed * Events * (1 - Math.Exp(-Events)),
            UsualLengths * Economy.Hazards.Sum(hazard => Exposure.AllOf(hazard, Economy).Length)
        );

    private double WorkOfAReplica =>
        (1 + Request.Alternatives.Count)
        * (WorkOfARow + WorkOfEvents(Economy is { HasNoise: false, HasScheduledThreats: false } ? Events : Economy.Steps));

    private int AtOnce => 32 * (int)Math.Clamp(ChunkWork / 4 / 32 / WorkOfAReplica, 1, 256);

    private int Chunks => (Replicas - 1) / AtOnce + 1;

    public override void Check(Faults faults, Limits limits)
    {
        if (!Economy.Uses("hazards"))
            faults.Refuse("parameters.model", "must be demandLed in a risk: only that model has hazards.");
        else if (!Economy.IsRandom)
            faults.Add("parameters.hazards", "Nothing comes by chance in this request. Give parameters.hazards.");
        RefuseWithoutStationaryState(Economy, faults);
    }

    /// <summary>Null until every replica is simulated.</summary>
    public static async Task<RiskAnalysis?> ReadAsync(IResults results, CancellationToken cancellation) =>
        (await results.AttachmentAsync(AnalysisName, cancellation))?.Read<RiskAnalysis>();

    public override async Task<JsonObject> AnalyseAsync(IResults results, CancellationToken cancellation) =>
        Json.ToNode(await ReadAsync(results, cancellation))?.AsObject() ?? [];

    /// <summary>The request for the run that shows a replica step by step, with its events as shocks.</summary>
    public JsonObject RunOf(int replica)
    {
        var run = FollowUps.Run(Request, Exposure.Realised(Economy, Request.Seed, replica), replica);
        run[Runs.RunKind.Replica.Name] = Economy.HasNoise ? replica : 0;
        run[RequestField.StepsPerPeriod.Name] = Request.OptionalNumber(RequestField.StepsPerPeriod);
        return run;
    }

    /// <summary>The request for plans against the same hazards, at usual prices and for spends up to the expected loss. Null unless that is money.</summary>
    public JsonObject? Protection(RiskAnalysis risk)
    {
        if (
            risk is not { ValueOfAStep: { } value, Mean: > 0 }
            || Economy.Stake is not { Of: StakeKind.ValueAdded or StakeKind.Margin }
        )
            return null;
        var request = Request.Json.DeepClone().AsObject();
        request.Remove("notes");
        request.Remove(AlternativesField.Instance.Name);
        request["kind"] = "buffer-plan";
        request["name"] = $"Protection: {Spelling.Shorten(Request.Description.Name, Description.MaxNameLength - 15)}";
        request["levers"] = new JsonObject
        {
            ["stock"] = 0.25,
            ["outputStock"] = 0.25,
            ["backup"] = 0.02,
            ["spareCapacity"] = 0.05,
        };
        request["spends"] = Json.ToNode(
            ((double[])[0.02, 0.05, 0.1, 0.2, 0.5]).Select(share => Format.Rounded(share * risk.Mean * value, 2))
        );
        return request;
    }

    protected override async Task<ChunkResult> RunChunkAsync(Stage stage, int chunk, IChunkContext context)
    {
        int first = chunk * AtOnce,
            count = Math.Min(AtOnce, Replicas - first);
        List<ReplicaResult[]> results = [];
        foreach (var study in _studies.Value)
            results.Add(await context.Replicas.GetAsync(study, first, count));
        double[][] losses = [.. results.Select(replicas => Array.ConvertAll(replicas, RiskStudy.LossOf))];
        int[] events =
        [
            .. Enumerable.Range(first, count).Select(replica => Exposure.EventsOf(Economy, Request.Seed, replica).Count),
        ];
        var rows = events.Select(
            (number, place) => Columns.RowOf((first + place, number, [.. losses.Select(under => under[place])]), first + place)
        );
        var shares = _studies
            .Value[0]
            .Attribute(losses[0].Select((loss, place) => (first + place, loss)).Take(Attributed - first), context.Cancellation)
            .Select(part => new Contribution(HazardList.NameOf(Economy, part.Event.Hazard), part.Event.Struck, part.Loss));
        int[] unfinished = Economy.HasNoise
            ? []
            : [.. Enumerable.Range(0, count).Where(place => results[0][place].StepsSimulated == Economy.Steps)];
        var part = new Part(
            losses,
            events.Sum(),
            unfinished.Length,
            unfinished.Sum(place => losses[0][place]),
            [.. Summed(shares)]
        );
        return new(count, [.. rows]) { Output = Attachment.Of("", part).Data };
    }

    protected override async Task<ChunkResult> AdvanceAsync(Stage? finished, IChunkContext context)
    {
        if (finished is null)
            return new(0, []) { Next = new(Chunks, []) };
        var parts = await context
            .Stages.OutputsAsync()
            .Select(bytes => new Attachment("", bytes).Read<Part>())
            .ToListAsync(context.Cancellation);
        double[] LossesUnder(int place) => [.. parts.SelectMany(part => part.Losses[place])];

        double[] losses = LossesUnder(0);
        var distribution = new LossDistribution(losses);
        var (mean, tail) = (MeanLoss.Of(losses), MeanLoss.Of(distribution.Scores(LossDistribution.UsualTail)));
        var contributions = Summed(parts.SelectMany(part => part.Contributions)).ToList();
        double attributed = contributions.Sum(one => one.Share);
        var analysis = new RiskAnalysis(
            Replicas,
            mean.Mean,
            mean.Error,
            [.. ((double[])[0.5, 0.9, 0.95, 0.99]).Select(distribution.Quantile)],
            tail.Mean,
            tail.Error,
            Presentation.Words.ValueOfAStep,
            parts.Sum(part => (double)part.Events) / Replicas,
            parts.Sum(part => part.Unfinished),
            [
                .. contributions
                    .Where(_ => attributed > 0)
                    .OrderByDescending(one => one.Share)
                    .Take(MostListed)
                    .Select(one => one with { Share = one.Share / attributed }),
            ],
            Attributed,
            distribution.Curve(),
            [
                .. losses
                    .Index()
                    .Where(one => one.Item > 0)
                    .OrderByDescending(one => one.Item)
                    .Take(WorstListed)
                    .Select(one => new BadPeriod(one.Index, one.Item)),
            ],
            [.. Request.Alternatives.Select((other, place) => RiskAlternative.Of(other.Name, losses, LossesUnder(place + 1)))],
            [.. Cautions(losses, parts)]
        );
        return new(0, []) { Attachments = [Attachment.Of(AnalysisName, analysis)] };
    }

    // In a large network, a few failures of single firms are followed only as far as they disturb it.
    private double WorkOfEvents(double events) =>
        Simulation.EstimateWork(Economy, 8)
        / 8
        * Math.Min(1, events * StepsOfAnEvent / Economy.Steps)
        * (
            OutageStudy.IsLarge(Economy)
            && events < 5
            && Economy.Hazards.All(hazard => hazard is { By: HazardBy.Firm, Effect.Kind: ShockKind.Supply })
                ? 0.25
                : 1
        );

    private static IEnumerable<Contribution> Summed(IEnumerable<Contribution> parts) =>
        parts.GroupBy(part => part with { Share = 0 }, (cause, same) => cause with { Share = same.Sum(part => part.Share) });

    private IEnumerable<string> Cautions(double[] losses, List<Part> parts)
    {
        string period = Presentation.Words.Period;
        int losing = losses.Count(loss => loss > 0);
        if (Array.Find([20, 100], oneIn => Replicas < FewestBeyondAQuantile * oneIn) is > 0 and var rarity)
            yield return $"{Format.Count(Replicas, period)} hold too few bad ones for the 1-in-{rarity} loss or any rarer one. Simulate at least {Format.Count(FewestBeyondAQuantile * 100)}.";
        if (losing < 10 * FewestBeyondAQuantile)
            yield return $"Only {Format.Count(losing, period)} lost anything, so the expected loss is less sure than its interval says. Simulate more.";
        if (parts.Sum(part => part.Unfinished) is > 0 and var unfinished)
            yield return $"In {Format.Count(unfinished, period)}, with {Format.Percent(Math.Round(parts.Sum(part => part.UnfinishedLoss) / losses.Sum(), 3))} of the loss, it was still growing after {Request.Units.Count(Economy.Steps)}. Raise steps to count the rest.";
    }

    /// <param name="Losses">By alternative, after the request's own, and then by replica.</param>
    private sealed record Part(
        double[][] Losses,
        int Events,
        int Unfinished,
        double UnfinishedLoss,
        Contribution[] Contributions
    );
}
