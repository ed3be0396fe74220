using System.Globalization;
using System.Text.Json.Nodes;
using SupplyChain.Experiments.Kinds.Runs;
using SupplyChain.Experiments.Requests;
using SupplyChain.Experiments.Results;
using SupplyChain.Model;
using static System.FormattableString;

namespace SupplyChain.Experiments.Kinds.StressTests;

/// <summary>A stress test: a row for each firm, in the network's order. A random network is replica 0's.</summary>
public sealed class StressTestPlan(ExperimentRequest request) : ExperimentPlan(request)
{
    // As many as the widest vector has lanes.
    private const int LengthsAtOnce = 8;
    private const int MaxFirmsPerChunk = 32;

    public override Columns Columns { get; } =
        new([
            new("firm", "Firm", ColumnType.Text),
            new("loss", "Loss"),
            new("crashed", "Crashed", ColumnType.Flag),
            new("timeToSurvive", "Time to survive", ColumnType.Whole),
            new("outcome", "Outcome", ColumnType.Text),
        ]);

    public int OutageSteps => Request.Whole(StressTestKind.OutageSteps);

    public double Capacity => Request.Number(OutageFields.Capacity);

    /// <summary>The longest outage tried. Any that outlasts the horizon is the same as one that fills it.</summary>
    public int LongestOutage => Math.Min(Request.Whole(StressTestKind.MaxOutageSteps), Economy.Steps);

    public override ExpectedRows ExpectedRows => ExpectedRows.Exactly(ProgressTotal);

    public override StressTestPresentation Presentation => new(this);

    public override int ChunkCount => (Economy.FirmCount - 1) / FirmsPerChunk + 1;

    public override long ProgressTotal => Economy.FirmCount;

    public override double Work => ChunkCount * Simulation.EstimateWork(Economy, FirmsPerChunk * (LongestOutage + 1));

    public override long PeakBytes => Simulation.EstimateBytes(Economy, FirmsPerChunk * LengthsAtOnce);

    private Parameters Economy => Request.Parameters;

    // Not from the engine's estimate, which depends on the processor: every worker must cut the same chunks.
    private int FirmsPerChunk =>
        (int)
            Math.Clamp(
                ChunkWork / ((Economy.FirmCount / 2.0 + Economy.LinkCount / 12.0) * Economy.Steps * (LongestOutage + 1)),
                1,
                MaxFirmsPerChunk
            );

    public override void Check(Faults faults, Limits limits)
    {
        if (Economy.Sigma != 0)
            faults.Add("parameters.sigma", Invariant($"parameters.sigma must be 0 in a stress test, but is {Economy.Sigma}."));
        if (Economy.Model != ModelKind.Inventory)
            faults.Add("parameters.model", "parameters.model must be inventory in a stress test: only that model has outages.");
        else
            RefuseWithoutStationaryState(Economy, faults);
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
    }

    public override Task<ChunkResult> RunChunkAsync(int chunk, IChunkContext context)
    {
        int[] firms = [.. Enumerable.Range(chunk * FirmsPerChunk, FirmsPerChunk).Where(firm => firm < Economy.FirmCount)];
        long firmSteps = 0;

        var results = Simulate([.. firms.Select(firm => (firm, OutageSteps))]);
        var survives = TimesToSurvive(firms, Simulate);
        var rows = firms.Zip(results, (firm, result) => new Row(Columns, firm)
            {
                ["firm"] = Label(firm),
                ["loss"] = result.LostOutput,
                ["crashed"] = result.Outcome == Outcome.Crashed,
                ["timeToSurvive"] = survives.TryGetValue(firm, out int steps) ? steps : null,
                ["outcome"] = result.Outcome,
            });
        return Task.FromResult(new ChunkResult(firms.Length, [.. rows]) { FirmSteps = firmSteps });

        ReplicaResult[] Simulate(List<(int Firm, int Steps)> outages)
        {
            var cells = outages.ConvertAll(outage => Cell(outage.Firm, outage.Steps));
            var simulated = Simulation.RunCells(cells, Request.Seed, replica: 0, cancellation: context.Cancellation);
            firmSteps += simulated.Sum(result => (long)result.StepsSimulated) * Economy.FirmCount;
            return simulated;
        }
    }

    /// <summary>The request for the run that shows one firm's outage step by step.</summary>
    /// <remarks>It ends soon after production has settled: in the whole horizon, most cascades would be a sliver at the edge.</remarks>
    public JsonObject Cascade(int firm)
    {
        var run = FollowUps.Run(Request, Cell(firm, OutageSteps), replica: 0);
        run[RunKind.UntilSettled.Name] = true;
        string outage = Invariant(
            $"{(Economy.Network is null ? "Firm " : "")}{Spelling.Shorten(Label(firm), 80)} out for {OutageSteps} steps"
        );
        run["name"] = $"{outage} ({Spelling.Shorten(Request.Description.Name, 80)})";
        return run;
    }

    public override async Task<JsonObject> AnalyseAsync(IResults results, CancellationToken cancellation)
    {
        var ranking = FirmRisk.Ranking(await results.RowsAsync(cancellation).ToListAsync(cancellation));
        var analysis = new StressTestAnalysis(
            ranking.Count,
            ranking.Count(firm => firm.Crashed),
            ranking.Min(firm => firm.TimeToSurvive),
            StationaryState.TotalOutput(Economy),
            ranking
        );
        return Json.ToNode(analysis)!.AsObject();
    }

    // Every length is tried in turn. Bisection would miss a short outage that crashes where a longer one does not.
    private Dictionary<int, int> TimesToSurvive(int[] firms, Func<List<(int Firm, int Steps)>, ReplicaResult[]> simulate)
    {
        var survives = new Dictionary<int, int>();
        foreach (int[] lengths in Enumerable.Range(1, LongestOutage).Chunk(LengthsAtOnce))
        {
            var outages = (
                from firm in firms
                where !survives.ContainsKey(firm)
                from steps in lengths
                select (firm, steps)
            ).ToList();
            foreach (var ((firm, steps), result) in outages.Zip(simulate(outages)))
                if (result.Outcome == Outcome.Crashed)
                    survives.TryAdd(firm, steps - 1);
        }
        return survives;
    }

    private Parameters Cell(int firm, int steps) => Economy with { Outages = [new([firm], From: 0, steps, Capacity)] };

    private string Label(int firm) => Economy.Network?.Labels[firm] ?? firm.ToString(CultureInfo.InvariantCulture);
}
