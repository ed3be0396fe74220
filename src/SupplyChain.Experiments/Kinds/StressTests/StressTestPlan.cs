using SupplyChain.Experiments.Kinds.Runs;
using SupplyChain.Model.Studies;

namespace SupplyChain.Experiments.Kinds.StressTests;

/// <summary>A stress test: a row for each firm, sector or region, in the network's order. A random network is replica 0's.</summary>
public sealed class StressTestPlan : ExperimentPlan
{
    private readonly Lazy<int[][]> _targets;
    private readonly OutageStudy[] _alternatives;
    private readonly Columns<Tested> _columns;
    private double? _likelyWork;

    public StressTestPlan(ExperimentRequest request)
        : base(request)
    {
        (Outage, Loss) = (new(request), new(request));
        Study = Outage.Study(Economy, LongestOutage, FindsShortages);
        _alternatives = [.. request.Alternatives.Select(alternative => Outage.Study(alternative.Parameters))];
        _targets = new(FindTargets);
        _columns = StressTestRows.Of(this);
    }

    public override Columns Columns => _columns;

    public OutageInTurn Outage { get; }

    public CountedLoss Loss { get; }

    /// <summary>"firm", "sector" or "region".</summary>
    public string By => Request.Word(StressTestKind.By);

    public bool IsByFirm => By == "firm";

    /// <summary>Whether its rows give the lost final demand and the time to the first shortage.</summary>
    public bool FindsShortages => Measure.IsReadByLoss(Economy);

    public bool FindsLostSales => FindsShortages && LongestOutage > 0;

    /// <summary>The longest outage tried. Any that outlasts the horizon is the same as one that fills it.</summary>
    public int LongestOutage => Math.Min(Request.Whole(StressTestKind.MaxOutageSteps), Economy.Steps);

    /// <summary>For each row, the firms that go out together.</summary>
    public IReadOnlyList<int[]> Targets => _targets.Value;

    public override ExpectedRows ExpectedRows => ExpectedRows.Exactly(ProgressTotal);

    public override StressTestPresentation Presentation => new(this);

    public override int ChunkCount => (int)((ProgressTotal - 1) / Study.TargetsAtOnce + 1);

    public override int CuttingVersion => 2;

    public override long ProgressTotal => IsOfEveryFirm ? Economy.FirmCount : Targets.Count;

    public override double Work =>
        _likelyWork ?? _alternatives.Append(Study).Sum(study => OutageCost.Least(study, Math.Max(1, (int)ProgressTotal)));

    public override long PeakBytes => _alternatives.Append(Study).Sum(study => study.Bytes(2 * Study.TargetsAtOnce));

    internal OutageStudy Study { get; }

    private Parameters Economy => Request.Parameters;

    private bool IsOfEveryFirm => IsByFirm && !Request.Has(StressTestKind.Firms);

    private IReadOnlyList<string?>? Groups =>
        By == "sector" ? Economy.Network?.FirmAttributes.Sectors : Economy.Network?.FirmAttributes.Regions;

    public override void Check(Faults faults, Limits limits)
    {
        Outage.Check(faults);
        Loss.Check(faults);
        if (Economy.Sigma != 0)
            faults.Refuse("parameters.sigma", Invariant($"must be 0 in a stress test, but is {Economy.Sigma}."));
        if (Economy.Model == ModelKind.Perishable)
            faults.Refuse(
                "parameters.model",
                "must be inventory or demandLed in a stress test: the perishable model has no outages."
            );
        else
            RefuseWithoutStationaryState(Economy, faults);
        if (!IsByFirm && Targets.Count == 0)
            faults.Refuse(
                "by",
                $"is {By}, but the network gives no firm a {By}. Add a table of firms with a column \"{By}\" to an imported network."
            );
    }

    public override IEnumerable<string> Warnings()
    {
        foreach (string warning in base.Warnings().Concat(Outage.Warnings()))
            yield return warning;
        int longest = Math.Max(Outage.Steps, LongestOutage);
        if (2L * longest > Economy.Steps)
        {
            yield return $"Outages of up to {Request.Units.Count(longest)} leave little of the {Request.Units.Count(Economy.Steps)} to recover in, "
                + "so a slow recovery or a slow crash may be misjudged. Raise steps, or shorten the outages.";
        }
        if (!IsByFirm && Outage.Firms.Count(firm => Groups![firm] is null) is > 0 and var apart)
            yield return $"The network gives no {By} for {Format.Count(apart, "firm")}, which no outage therefore strikes.";
    }

    internal override async Task<IEnumerable<string>> RehearseAsync(CancellationToken cancellation)
    {
        Task<(double Work, bool WasTried)> TryAsync(OutageStudy study) =>
            Rehearsal.InTurnAsync(
                () => OutageCost.Of(study, IsOfEveryFirm ? null : _targets.Value, Rehearsal.MostBytes, cancellation),
                cancellation
            );
        var (work, wasTried) = await TryAsync(Study);
        _likelyWork = work + (_alternatives is [var first, ..] ? _alternatives.Length * (await TryAsync(first)).Work : 0);
        var found = await base.RehearseAsync(cancellation);
        return wasTried
            ? found
            : found.Append("The network is too large to try some outages beforehand, so it may take much longer than estimated.");
    }

    public override Task<ChunkResult> RunChunkAsync(int chunk, IChunkContext context)
    {
        int first = chunk * Study.TargetsAtOnce;
        int[][] targets = _targets.Value[first..Math.Min(first + Study.TargetsAtOnce, Targets.Count)];
        var effort = new Effort();
        var under = Array.ConvertAll(_alternatives, study => study.Run(targets, effort, context.Cancellation));
        var rows = Study
            .Run(targets, effort, context.Cancellation)
            .Select(
                (effect, at) =>
                    _columns.RowOf(new(first + at, targets[at], effect, [.. under.Select(other => other[at].Result)]), first + at)
            );
        return Task.FromResult(
            new ChunkResult(targets.Length, [.. rows]) { FirmSteps = effort.Steps * Economy.FirmCount + effort.Followed.Firms }
        );
    }

    /// <summary>The request for the run that shows one row's outage step by step.</summary>
    /// <remarks>It ends soon after production has settled: in the whole horizon, most cascades would be a sliver at the edge.</remarks>
    public JsonObject Cascade(int row)
    {
        int length = Outage.OwnSteps is null ? Outage.Steps : Study.StepsOf(Targets[row]);
        var run = FollowUps.Run(
            Request,
            Economy with
            {
                Outages = [new(Targets[row], From: 0, length, Outage.Capacity)],
            },
            replica: 0
        );
        run[RunKind.UntilSettled.Name] = true;
        if (Request.OptionalNumber(RequestField.StepsPerPeriod) is { } steps)
            run[RequestField.StepsPerPeriod.Name] = steps;
        run["name"] = Invariant(
            $"{Spelling.Shorten(NameOf(row), 80)} out for {Request.Units.Count(length)} ({Spelling.Shorten(Request.Description.Name, 80)})"
        );
        return run;
    }

    /// <summary>The request for buffer plans against the same outage: of every firm, or in a large network of the riskiest.</summary>
    public JsonObject BufferPlan(IReadOnlyList<FirmRisk> ranking)
    {
        const int MostFirms = 200,
            Riskiest = 32;
        var request = Request.Json.DeepClone().AsObject();
        foreach (string own in (string[])["name", "notes", StressTestKind.By.Name, StressTestKind.MaxOutageSteps.Name])
            request.Remove(own);
        if (!Loss.IsDemand)
            request.Remove(CountedLoss.Field.Name);
        request["kind"] = "buffer-plan";
        if (ranking.Count > MostFirms)
            request["firms"] = Json.ToNode(
                ranking.Take(Riskiest).Select(firm => Economy.Network is null ? Targets[firm.Number][0] : (object)firm.Firm)
            );
        return request;
    }

    /// <summary>What people call a row's firm, sector or region.</summary>
    public string NameOf(int row) =>
        !IsByFirm ? LabelOf(row) : Economy.Network?.NameOf(Targets[row][0]) ?? $"Firm {LabelOf(row)}";

    /// <summary>The ranking as people should see it, with rounding noise as 0.</summary>
    public Task<IReadOnlyList<FirmRisk>> RankingAsync(IResults results, CancellationToken cancellation) =>
        RankingAsync(results, Loss.Shown, cancellation);

    public string? WhatHolds(IReadOnlyList<FirmRisk> ranking) => RankSpread.WhatHolds(this, ranking);

    public override async Task<JsonObject> AnalyseAsync(IResults results, CancellationToken cancellation)
    {
        var ranking = await RankingAsync(results, exact => exact, cancellation);
        var analysis = new StressTestAnalysis(
            ranking.Count,
            ranking.Count(firm => firm.Crashed),
            ranking.Min(firm => firm.TimeToSurvive),
            ranking.Min(firm => firm.TimeToShortage),
            StationaryState.TotalOutput(Economy),
            Loss.ValueOfAStep,
            ranking
        )
        {
            ShortestTimeToLostSale = ranking.Min(firm => firm.TimeToLostSale),
            WhatHolds = WhatHolds(ranking),
        };
        return Json.ToNode(analysis)!.AsObject();
    }

    /// <summary>A click on it reports the row's number.</summary>
    internal ChartPoint PointOf(FirmRisk firm, double? x, double? y, bool isLabelled) =>
        new(x, y)
        {
            Name = NameOf(firm.Number),
            Label = isLabelled ? Spelling.Shorten(NameOf(firm.Number), 28) : null,
            Key = firm.Number,
        };

    private async Task<IReadOnlyList<FirmRisk>> RankingAsync(
        IResults results,
        Func<double?, double?> shown,
        CancellationToken cancellation
    ) =>
        RankSpread.AddTo(
            FirmRisk.Ranking(await results.RowsAsync(cancellation).ToListAsync(cancellation), _alternatives.Length, shown),
            Loss
        );

    private int[][] FindTargets() =>
        IsByFirm
            ? [.. Outage.Firms.Order().Select(firm => (int[])[firm])]
            :
            [
                .. from firm in Outage.Firms.Order()
                where Groups?[firm] is not null
                group firm by Groups![firm] into firms
                select firms.ToArray(),
            ];

    internal string LabelOf(int row) =>
        !IsByFirm
            ? Groups![Targets[row][0]]!
            : Economy.Network?.Labels[Targets[row][0]] ?? Targets[row][0].ToString(CultureInfo.InvariantCulture);
}
