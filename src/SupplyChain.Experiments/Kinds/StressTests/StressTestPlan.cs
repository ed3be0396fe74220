using System.Globalization;
using System.Text.Json.Nodes;
using SupplyChain.Experiments.Figures;
using SupplyChain.Experiments.Kinds.Runs;
using SupplyChain.Experiments.Requests;
using SupplyChain.Experiments.Results;
using SupplyChain.Model;
using SupplyChain.Model.Networks;
using SupplyChain.Model.Studies;
using static System.FormattableString;

namespace SupplyChain.Experiments.Kinds.StressTests;

/// <summary>A stress test: a row for each firm, sector or region, in the network's order. A random network is replica 0's.</summary>
public sealed class StressTestPlan : ExperimentPlan
{
    private readonly Lazy<int[][]> _targets;
    private readonly OutageStudy[] _alternatives;
    private double? _likelyWork;

    public StressTestPlan(ExperimentRequest request)
        : base(request)
    {
        (Outage, Loss) = (new(request), new(request));
        Study = Outage.Study(Economy, LongestOutage, FindsShortages);
        _alternatives = [.. request.Alternatives.Select(alternative => Outage.Study(alternative.Parameters))];
        _targets = new(FindTargets);
        Columns = new([
            new("firm", char.ToUpperInvariant(By[0]) + By[1..], ColumnType.Text),
            new("loss", "Loss"),
            new("crashed", "Crashed", ColumnType.Flag),
            new("timeToSurvive", "Longest outage without a crash", ColumnType.Whole),
            new("outcome", "Outcome", ColumnType.Text),
            new("directLoss", "Direct loss"),
            new("size", "Share of total output"),
            .. When(
                FindsShortages,
                new("lostDemand", "Lost final demand"),
                new("timeToShortage", "Time to the first shortage", ColumnType.Whole)
            ),
            .. Descriptions.Select(description => description.Column),
            .. When(!Loss.IsOutput, new Column("lostOutput", "Lost output")),
            .. When(
                Economy.Stake is not null || request.Has(RequestField.StepsPerPeriod),
                new Column("lostValue", "Value of lost output")
            ),
            .. When(Economy.Stake is not null, new("lostStake", "Lost stake"), new("lostStakeValue", "Value of the lost stake")),
            .. When(
                FindsLostSales,
                new("timeToLostSale", "Time to survive", ColumnType.Whole),
                new("losesASale", "Loses a sale", ColumnType.Flag)
            ),
            .. When(Attributes.TimeToRecover is not null, new Column("timeToRecover", "Time to recover", ColumnType.Whole)),
            .. When(
                FindsLostSales && Attributes.TimeToRecover is not null,
                new Column("recoversInTime", "Recovers in time", ColumnType.Flag)
            ),
            .. AlternativesField.Columns(request),
        ]);

        static Column[] When(bool applies, params Column[] columns) => applies ? columns : [];
    }

    public override Columns Columns { get; }

    public OutageInTurn Outage { get; }

    public CountedLoss Loss { get; }

    /// <summary>"firm", "sector" or "region".</summary>
    public string By => Request.Word(StressTestKind.By);

    public bool IsByFirm => By == "firm";

    /// <summary>Whether its rows give the lost final demand and the time to the first shortage.</summary>
    public bool FindsShortages => Economy.Model == ModelKind.DemandLed;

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

    private FirmAttributes Attributes => Economy.Network?.FirmAttributes ?? FirmAttributes.None;

    private IReadOnlyList<string?>? Groups => By == "sector" ? Attributes.Sectors : Attributes.Regions;

    /// <summary>The columns that say more of what goes out, as far as the network knows.</summary>
    private IEnumerable<(Column Column, IReadOnlyList<string?> ByFirm)> Descriptions =>
        from known in ((string Name, string Label, IReadOnlyList<string?>? ByFirm)[])
            [
                ("name", "Name", Attributes.Names),
                ("sector", "Sector", Attributes.Sectors),
                ("region", "Region", Attributes.Regions),
            ]
        where known.ByFirm is not null && (IsByFirm || known.Name == By)
        select (new Column(known.Name, known.Label, ColumnType.Text), known.ByFirm);

    public override void Check(Faults faults, Limits limits)
    {
        Outage.Check(faults);
        Loss.Check(faults);
        if (Economy.Sigma != 0)
            faults.Add("parameters.sigma", Invariant($"parameters.sigma must be 0 in a stress test, but is {Economy.Sigma}."));
        if (Economy.Model == ModelKind.Perishable)
            faults.Add(
                "parameters.model",
                "parameters.model must be inventory or demandLed in a stress test: the perishable model has no outages."
            );
        else
            RefuseWithoutStationaryState(Economy, faults);
        if (!IsByFirm && Targets.Count == 0)
            faults.Add(
                "by",
                $"by is {By}, but the network gives no firm a {By}. Add a table of firms with a column \"{By}\" to an imported network."
            );
    }

    public override IEnumerable<string> Warnings()
    {
        foreach (string warning in base.Warnings().Concat(Outage.Warnings()))
            yield return warning;
        int longest = Math.Max(Outage.Steps, LongestOutage);
        if (2L * longest > Economy.Steps)
        {
            yield return Invariant($"Outages of up to {longest} steps leave little of the {Economy.Steps} steps to recover in, ")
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
        var effects = Study.Run(targets, effort, context.Cancellation);
        var (objective, under) = (
            Loss.Objective,
            Array.ConvertAll(_alternatives, study => study.Run(targets, effort, context.Cancellation))
        );
        double? valueOfOutput = StationaryState.TotalOutput(Economy) / Request.OptionalNumber(RequestField.StepsPerPeriod);
        Row[] rows = [.. effects.Select((effect, place) => RowOf(first + place, effect, objective, valueOfOutput))];
        foreach (var (at, others) in under.Index())
        {
            foreach (var (row, other) in rows.Zip(others))
                row[AlternativesField.ColumnOf(at)] = objective.Of(other.Result);
        }
        return Task.FromResult(
            new ChunkResult(targets.Length, rows) { FirmSteps = effort.Steps * Economy.FirmCount + effort.Followed.Firms }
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
    public string NameOf(int row) => !IsByFirm ? Label(row) : Economy.Network?.NameOf(Targets[row][0]) ?? $"Firm {Label(row)}";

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

    private Row RowOf(int index, OutageEffect effect, Objective objective, double? valueOfOutput)
    {
        var (firms, result) = (Targets[index], effect.Result);
        int? recovery = Outage.TimeToRecover(firms);
        (string Column, object? Value)[] known =
        [
            ("firm", Label(index)),
            ("loss", objective.Of(result)),
            ("crashed", result.Outcome == Outcome.Crashed),
            ("timeToSurvive", effect.TimeToSurvive),
            ("outcome", result.Outcome),
            ("directLoss", Loss.DirectOf(Study, firms)),
            ("size", Study.SizeOf(firms)),
            ("lostDemand", result.LostDemand),
            ("timeToShortage", effect.TimeToShortage),
            .. Descriptions.Select(description => (description.Column.Name, (object?)description.ByFirm[firms[0]])),
            ("lostOutput", result.LostOutput),
            ("lostValue", result.LostOutput * valueOfOutput),
            ("lostStake", result.LostStake),
            ("lostStakeValue", result.LostStake * Loss.ValueOfAStep),
            ("timeToLostSale", effect.TimeToLostSale),
            ("losesASale", effect.TimeToLostSale is not null),
            ("timeToRecover", recovery),
            (
                "recoversInTime",
                recovery <= (effect.TimeToLostSale ?? LongestOutage) ? true
                : recovery > effect.TimeToLostSale ? false
                : null
            ),
        ];
        var row = new Row(Columns, index);
        foreach (var (column, value) in known.Where(one => Columns.PositionOf(one.Column) >= 0))
            row[column] = value;
        return row;
    }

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

    private string Label(int row) =>
        !IsByFirm
            ? Groups![Targets[row][0]]!
            : Economy.Network?.Labels[Targets[row][0]] ?? Targets[row][0].ToString(CultureInfo.InvariantCulture);
}
