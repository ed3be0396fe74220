namespace SupplyChain.Experiments.Kinds.Calibrations;

/// <summary>A calibration: a row for each point that is tried, and a stage for each round of the <see cref="FitSearch"/>.</summary>
public sealed class CalibrationPlan(ExperimentRequest request) : StagedPlan(request)
{
    private const int MostOthers = 4,
        AtMostTogether = 64;

    // Roughly what a candidate costs beside its simulation, in itself and for each observation.
    private const double WorkOfACandidate = 150_000,
        WorkOfAnObservation = 10;

    public IReadOnlyList<Observation> Observed => Given.All;

    public IReadOnlyList<Axis> Ranges => Request.Grid.Axes;

    public int? HoldOutFrom => (int?)Request.OptionalNumber(CalibrationKind.HoldOutFrom);

    public override Columns Columns { get; } =
        new([
            new("point", "Point", ColumnType.Whole),
            .. request.Grid.Columns,
            new("error", "Error"),
            new("heldOutError", "Held-out error"),
        ]);

    public override int Cells => Search.Points;

    public override ExpectedRows ExpectedRows => ExpectedRows.Exactly(Cells);

    public override long ProgressTotal => Cells;

    public override int MostWorkers => (Request.Whole(CalibrationKind.Candidates) - 1) / AtLeastTogether + 1;

    public override double Work => Cells * WorkOfOne;

    public override long PeakBytes => base.PeakBytes + 16L * Observed.Count * AtMostTogether + 1000L * Cells;

    public override CalibrationPresentation Presentation => field ??= new(this);

    internal int Replicas =>
        Ends.Any(economy => economy.IsRandom || economy.Network is null) ? Request.Whole(CalibrationKind.Replicas) : 1;

    /// <summary>An economy with a stationary state, which gives the firms' weights.</summary>
    internal Parameters? AnyAtRest =>
        Ends.Prepend(Request.Parameters).FirstOrDefault(economy => StationaryState.WhyNone(economy) is null);

    private Observations Given => (Observations)Request.Values[ObservedField.Instance]!;

    private Parameters[] Ends => field ??= [.. Request.Grid.Corners()];

    private FitScorer Scorer => field ??= new(this);

    private FitSearch Search =>
        new(Ranges.Count, Request.Whole(CalibrationKind.Candidates), Request.Number(CalibrationKind.Tolerance), Request.Seed);

    private int AtLeastTogether => Simulation.CellsPerVector(Request.Parameters);

    private double WorkOfOne =>
        WorkOfACandidate
        + Replicas
            * (Simulation.EstimateWork(Ends[^1], AtLeastTogether) / AtLeastTogether + WorkOfAnObservation * Observed.Count);

    public bool IsHeldOut(Observation one) => one.Step >= HoldOutFrom;

    /// <summary>The economy at a place in the unit cube.</summary>
    public Parameters EconomyAt(double[] place) =>
        Ranges
            .Zip(place)
            .Aggregate(Request.Parameters, (economy, at) => at.First.Parameter.Set(economy, at.First.ValueAt(at.Second)));

    public override void Check(Faults faults, Limits limits)
    {
        foreach (string name in Ranges.SelectMany(range => range.Names).Intersect(["model", "network", "firms", "steps"]))
            faults.Refuse($"ranges.{name}", "cannot be fitted, because the observations depend on it. Give it in parameters.");
        if (Observed.Max(one => (int?)one.Step) is { } last && last >= Request.Parameters.Steps)
            faults.Refuse(
                "parameters.steps",
                Invariant($"must be above {last}, the last step that was observed, but is {Request.Parameters.Steps}.")
            );
        if (Observed.Count > 0 && Observed.All(IsHeldOut))
            faults.Refuse(
                "holdOutFrom",
                Invariant($"leaves nothing to fit: the first observation is at step {Observed.Min(one => one.Step)}.")
            );
        if (Cells > limits.MaxCells)
            faults.Refuse("candidates", $"gives {Limits.Exceeded(Cells, "cells", limits.MaxCells)}");
        if (!faults.Any && AnyAtRest is null)
            RefuseWithoutStationaryState(Request.Parameters, faults);
    }

    public override IEnumerable<string> Warnings() =>
        new[]
        {
            Observed.Any(IsHeldOut)
                ? null
                : "No observation is held out, so nothing tests the fit. Set holdOutFrom to one of the later steps.",
            Ends.Any(economy => economy.IsRandom || economy.HasScheduledThreats)
                ? null
                : "Nothing goes wrong in this economy, so its output stays normal whatever the values. Give it the shocks of the time that was observed.",
        }
            .OfType<string>()
            .Concat(Given.Warnings)
            .Concat(NetworkWarnings());

    public override async Task<JsonObject> AnalyseAsync(IResults results, CancellationToken cancellation) =>
        Json.ToNode((await Calibration.ReadAsync(results, cancellation))?.Analysis)?.AsObject() ?? [];

    protected override Task<ChunkResult> RunChunkAsync(Stage stage, int chunk, IChunkContext context)
    {
        var (first, batches) = new Attachment("", stage.State).Read<Round>();
        var outputs = Scorer.Simulate(Array.ConvertAll(batches[chunk], EconomyAt), context.Cancellation);
        TriedPoint[] tried =
        [
            .. batches[chunk]
                .Zip(outputs, (place, output) => new TriedPoint(place, Scorer.Error(output, false), Scorer.Error(output, true))),
        ];
        var rows = tried.Select((point, at) => RowOf(point, first + chunk * batches[0].Length + at));
        return Task.FromResult(new ChunkResult(tried.Length, [.. rows]) { Output = Attachment.Of("", tried).Data });
    }

    protected override async Task<ChunkResult> AdvanceAsync(Stage? finished, IChunkContext context)
    {
        List<TriedPoint> tried = [];
        if (finished is not null)
        {
            await foreach (byte[] points in context.Stages.OutputsAsync().Prepend(await context.Stages.PartAsync(0)))
                tried.AddRange(new Attachment("", points).Read<TriedPoint[]>());
        }
        if (Search.Next(tried) is not [_, ..] places)
            return new(0, [])
            {
                Attachments = tried.Exists(point => point.Error is not null)
                    ? [Attachment.Of(Calibration.Name, Conclude(tried, context.Cancellation))]
                    : [],
            };

        // Whole vectors, and chunks that are worth their way through the queue.
        double wanted = Math.Clamp(
            1.0 * places.Length / Math.Max(1, context.Workers),
            Math.Min(ChunkWork / 50 / WorkOfOne, AtMostTogether),
            AtMostTogether
        );
        double[][][] batches =
        [
            .. places.Chunk(AtLeastTogether * (int)Math.Ceiling(Math.Min(wanted, ChunkWork / WorkOfOne) / AtLeastTogether)),
        ];
        return new(0, [])
        {
            Next = new(batches.Length, Attachment.Of("", new Round(tried.Count, batches)).Data)
            {
                Parts = [Attachment.Of("", tried).Data],
            },
        };
    }

    private Row RowOf(TriedPoint point, int index)
    {
        var row = new Row(Columns, index)
        {
            ["point"] = index,
            ["error"] = point.Error,
            ["heldOutError"] = point.HeldOutError,
        };
        foreach (var (name, value) in ValuesAt(point.Place))
            row[name] = value;
        return row;
    }

    private Dictionary<string, object> ValuesAt(double[] place) =>
        Ranges.Zip(place).ToDictionary(at => at.First.Name, at => at.First.Stated(at.First.ValueAt(at.Second)));

    private Calibration Conclude(List<TriedPoint> tried, CancellationToken cancellation)
    {
        var good = Search.AboutAsGood(tried);
        List<TriedPoint> shown = [good[0]];
        double Distance(TriedPoint point) => shown.Min(other => point.Place.Zip(other.Place, (a, b) => Math.Abs(a - b)).Sum());
        while (shown.Count <= MostOthers && good.MaxBy(Distance) is { } furthest && Distance(furthest) > 0.02)
            shown.Add(furthest);

        Parameters[] economies = [.. shown.Select(point => EconomyAt(point.Place)), Request.Parameters];
        var outputs = Scorer.Simulate([.. economies, Scorer.WithoutShortages(economies[0])], cancellation);
        var analysis = new CalibrationAnalysis(
            ValuesAt(good[0].Place),
            good[0].Rank(),
            good[0].HeldOutError,
            [
                Scorer.Baseline("the request's own parameters", outputs[^2]),
                Scorer.Baseline("no shortages possible", outputs[^1]),
                Scorer.Baseline("the last observation carried on", Scorer.CarriedOn()),
            ],
            [.. Ranges.Select((range, edge) => RangeOf(range, [.. good.Select(point => point.Place[edge])]))],
            Search.Bound(good[0].Rank()),
            [.. shown.Skip(1).Select(point => new OtherFit(ValuesAt(point.Place), point.Rank(), point.HeldOutError))]
        );
        return new(analysis, [.. shown.Select(point => point.Place)], outputs[..^1], Scorer.Weights);
    }

    /// <param name="shares">Where in the range the good fits lie, the best first.</param>
    private static FitRange RangeOf(Axis range, double[] shares)
    {
        double[] values = [.. shares.Select(range.ValueAt).Distinct().Order()];
        var allowed = range.Parameter.Range;
        bool isAtAnEnd =
            (shares[0] < 0.01 && range.Values.Min() > allowed.Min) || (shares[0] > 0.99 && range.Values.Max() < allowed.Max);
        return range.Words is null
            ? new(range.Name, values[0], values[^1], null, values.Length == 1 || shares.Max() - shares.Min() < 1 / 3.0, isAtAnEnd)
            : new(range.Name, null, null, [.. values.Select(range.Exact)], values.Length == 1, false);
    }

    /// <param name="First">The number of its first point.</param>
    /// <param name="Batches">The places that each chunk tries.</param>
    private sealed record Round(int First, double[][][] Batches);
}
