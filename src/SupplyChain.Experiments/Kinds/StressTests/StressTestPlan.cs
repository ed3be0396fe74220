using System.Globalization;
using System.Text.Json.Nodes;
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
    private double? _likelyWork;

    public StressTestPlan(ExperimentRequest request)
        : base(request)
    {
        Study = new(Economy, request.Seed, OutageSteps, Capacity)
        {
            LongestOutage = LongestOutage,
            FindsShortages = FindsShortages,
        };
        _targets = new(FindTargets);
        Columns = new([
            new("firm", char.ToUpperInvariant(By[0]) + By[1..], ColumnType.Text),
            new("loss", "Loss"),
            new("crashed", "Crashed", ColumnType.Flag),
            new("timeToSurvive", "Longest outage without a crash", ColumnType.Whole),
            new("outcome", "Outcome", ColumnType.Text),
            new("directLoss", "Direct loss"),
            new("size", "Share of total output"),
            .. FindsShortages
                ? (Column[])
                    [
                        new("lostDemand", "Lost final demand"),
                        new("timeToShortage", "Time to the first shortage", ColumnType.Whole),
                    ]
                : [],
            .. Descriptions.Select(description => description.Column),
        ]);
    }

    public override Columns Columns { get; }

    public int OutageSteps => Request.Whole(StressTestKind.OutageSteps);

    public double Capacity => Request.Number(OutageFields.Capacity);

    /// <summary>"firm", "sector" or "region".</summary>
    public string By => Request.Word(StressTestKind.By);

    public bool IsByFirm => By == "firm";

    /// <summary>Whether its rows give the lost final demand and the time to the first shortage.</summary>
    public bool FindsShortages => Economy.Model == ModelKind.DemandLed;

    /// <summary>The longest outage tried. Any that outlasts the horizon is the same as one that fills it.</summary>
    public int LongestOutage => Math.Min(Request.Whole(StressTestKind.MaxOutageSteps), Economy.Steps);

    /// <summary>For each row, the firms that go out together.</summary>
    public IReadOnlyList<int[]> Targets => _targets.Value;

    /// <summary>A loss of 1 in the table's money.</summary>
    public double? ValueOfAStep => StationaryState.TotalOutput(Economy) / Request.OptionalNumber(RequestField.StepsPerPeriod);

    public override ExpectedRows ExpectedRows => ExpectedRows.Exactly(ProgressTotal);

    public override StressTestPresentation Presentation => new(this);

    public override int ChunkCount => (int)((ProgressTotal - 1) / Study.TargetsAtOnce + 1);

    public override int CuttingVersion => 2;

    public override long ProgressTotal => IsByFirm ? Economy.FirmCount : Targets.Count;

    public override double Work => _likelyWork ?? OutageCost.Least(Study, Math.Max(1, (int)ProgressTotal));

    public override long PeakBytes => Study.Bytes(2 * Study.TargetsAtOnce);

    internal OutageStudy Study { get; }

    private Parameters Economy => Request.Parameters;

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
        foreach (string warning in base.Warnings())
            yield return warning;
        int longest = Math.Max(OutageSteps, LongestOutage);
        if (2L * longest > Economy.Steps)
        {
            yield return Invariant($"Outages of up to {longest} steps leave little of the {Economy.Steps} steps to recover in, ")
                + "so a slow recovery or a slow crash may be misjudged. Raise steps, or shorten the outages.";
        }
        if (!IsByFirm && Groups!.Count(group => group is null) is > 0 and var apart)
            yield return $"The network gives no {By} for {Format.Count(apart, "firm")}, which no outage therefore strikes.";
    }

    internal override async Task<IEnumerable<string>> RehearseAsync(CancellationToken cancellation)
    {
        (_likelyWork, bool wasTried) = await Rehearsal.InTurnAsync(
            () => OutageCost.Of(Study, IsByFirm ? null : _targets.Value, Rehearsal.MostBytes, cancellation),
            cancellation
        );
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
        var rows = Study.Run(targets, effort, context.Cancellation).Select((effect, place) => RowOf(first + place, effect));
        return Task.FromResult(
            new ChunkResult(targets.Length, [.. rows]) { FirmSteps = effort.Steps * Economy.FirmCount + effort.Followed.Firms }
        );
    }

    /// <summary>The request for the run that shows one row's outage step by step.</summary>
    /// <remarks>It ends soon after production has settled: in the whole horizon, most cascades would be a sliver at the edge.</remarks>
    public JsonObject Cascade(int row)
    {
        var run = FollowUps.Run(
            Request,
            Economy with
            {
                Outages = [new(Targets[row], From: 0, OutageSteps, Capacity)],
            },
            replica: 0
        );
        run[RunKind.UntilSettled.Name] = true;
        if (Request.OptionalNumber(RequestField.StepsPerPeriod) is { } steps)
            run[RequestField.StepsPerPeriod.Name] = steps;
        run["name"] = Invariant(
            $"{Spelling.Shorten(NameOf(row), 80)} out for {Request.Units.Count(OutageSteps)} ({Spelling.Shorten(Request.Description.Name, 80)})"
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
        request["kind"] = "buffer-plan";
        if (ranking.Count > MostFirms)
            request["firms"] = Json.ToNode(
                ranking.Take(Riskiest).Select(firm => Economy.Network is null ? firm.Number : (object)firm.Firm)
            );
        return request;
    }

    /// <summary>What people call a row's firm, sector or region.</summary>
    public string NameOf(int row) => !IsByFirm ? Label(row) : Economy.Network?.NameOf(row) ?? $"Firm {Label(row)}";

    public override async Task<JsonObject> AnalyseAsync(IResults results, CancellationToken cancellation)
    {
        var ranking = FirmRisk.Ranking(await results.RowsAsync(cancellation).ToListAsync(cancellation));
        var analysis = new StressTestAnalysis(
            ranking.Count,
            ranking.Count(firm => firm.Crashed),
            ranking.Min(firm => firm.TimeToSurvive),
            ranking.Min(firm => firm.TimeToShortage),
            StationaryState.TotalOutput(Economy),
            ValueOfAStep,
            ranking
        );
        return Json.ToNode(analysis)!.AsObject();
    }

    private Row RowOf(int index, OutageEffect effect)
    {
        var row = new Row(Columns, index)
        {
            ["firm"] = Label(index),
            ["loss"] = effect.Result.LostOutput,
            ["crashed"] = effect.Result.Outcome == Outcome.Crashed,
            ["timeToSurvive"] = effect.TimeToSurvive,
            ["outcome"] = effect.Result.Outcome,
            ["directLoss"] = Study.DirectLossOf(Targets[index]),
            ["size"] = Study.SizeOf(Targets[index]),
        };
        if (FindsShortages)
            (row["lostDemand"], row["timeToShortage"]) = (effect.Result.LostDemand, effect.TimeToShortage);
        foreach (var (column, byFirm) in Descriptions)
            row[column.Name] = byFirm[Targets[index][0]];
        return row;
    }

    private int[][] FindTargets() =>
        IsByFirm
            ? [.. Enumerable.Range(0, Economy.FirmCount).Select(firm => (int[])[firm])]
            :
            [
                .. from firm in (Groups ?? []).Index()
                where firm.Item is not null
                group firm.Index by firm.Item into firms
                select firms.ToArray(),
            ];

    private string Label(int row) =>
        !IsByFirm ? Groups![Targets[row][0]]! : Economy.Network?.Labels[row] ?? row.ToString(CultureInfo.InvariantCulture);
}
