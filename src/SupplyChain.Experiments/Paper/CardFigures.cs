using SupplyChain.Experiments.Fitting;
using SupplyChain.Experiments.Kinds.Boundaries;
using SupplyChain.Experiments.Kinds.Runs;
using SupplyChain.Experiments.Kinds.StabilityMaps;
using SupplyChain.Experiments.Kinds.Sweeps;
using SupplyChain.Model.Theory;

namespace SupplyChain.Experiments.Paper;

/// <summary>Our measurements on the axes of the paper's figures.</summary>
public static class CardFigures
{
    private const int MostCrashMarkers = 200;

    /// <summary>The critical σ along a line of numbers of suppliers, beside the paper's square-root law.</summary>
    public static LineFigure SupplierLaw(CellTable table, Axis suppliers, int through)
    {
        var (economy, line) = (table.Grid[through], table.Grid.Along(suppliers, through));
        ChartPoint[] measured = [.. line.Select(at => table.CriticalSigma(at.Value, at.Cell))];
        double fewest = line[0].Value,
            most = line[^1].Value,
            limit = Math.Log2(economy.Inputs);
        ChartPoint[] Law(double? alone) => ChartPoints.Function(fewest, most, count => alone * Math.Sqrt(count));

        List<ChartSeries> curves =
        [
            new("Measured", measured, SeriesStyle.Points, ChartColour.Blue),
            new(
                $"√M through the point at M = {Format.Number(fewest)}",
                Law(measured[0].Y / Math.Sqrt(fewest)),
                SeriesStyle.Dashed,
                ChartColour.Orange
            ),
        ];
        if (economy.Model == ModelKind.Perishable)
            curves.Add(
                new(
                    "√M · ln κ / (2√ln K)",
                    Law(PerishableTheory.SquareRootLaw(economy with { SuppliersPerInput = 1 })),
                    SeriesStyle.Dotted,
                    ChartColour.Ink
                )
            );
        return new LineFigure(
            "Critical σ against the number of suppliers",
            suppliers.ToChartAxis(),
            new("Critical σ", Min: 0),
            curves
        )
        {
            HeldAt = table.Grid.Describe(through, table.Grid.Axes.Where(axis => axis != suppliers)),
            Spans = limit < most ? [new(Math.Max(fewest, limit), most, "M > log₂ K: the paper expects no transition")] : [],
            Caption = "The paper derives the law for the perishable model, with immediate switching and M well below log₂ K.",
        }.MarkExplosions(measured.Where(point => table.BoundaryAt(point.Key!.Value).SurvivorsExplode));
    }

    /// <summary>The buffer that firms choose over a run, beside the critical one if that has been measured.</summary>
    public static LineFigure ChosenBuffer(
        Parameters economy,
        ThinnedSeries buffer,
        IEnumerable<int> crashes,
        Measurement? critical
    )
    {
        ChartPoint[] Level(Measurement level) => [level.At(0), level.At(buffer.Steps[^1])];
        return new(
            "Mean buffer against the critical buffer",
            new("Step", Min: 0) { Whole = true },
            new("Buffer κ"),
            [
                new("Mean buffer", [.. buffer.Steps.Zip(buffer.Values, (step, kappa) => new ChartPoint(step, kappa))]),
                critical is null
                    ? new(
                        "κₘᵢₙ, the least that works without shocks",
                        Level(new(InventoryTheory.KappaMin(economy))),
                        SeriesStyle.Dotted,
                        ChartColour.Grey
                    )
                    : new("Measured critical buffer", Level(critical), SeriesStyle.Dashed, ChartColour.Orange),
            ]
        )
        {
            Markers =
            [
                .. crashes
                    .Take(MostCrashMarkers)
                    .Select((step, i) => ChartMarker.AtX(step, i == 0 ? "Crash" : null, ChartColour.Red)),
            ],
            Caption =
                "Quiet spells wear buffers down. If firms fear too little they cross the boundary, and with restarts the crashes recur as Minsky cycles.",
        };
    }

    internal static LineFigure ChosenBuffer(Evidence run, Evidence sweep)
    {
        var thinner = new SeriesThinner("meanKappa");
        foreach (var row in run.Rows)
            thinner.Add((int)row.Index, row.Number("meanKappa"));
        var crashes = run.Analysis["crashTimes"]!.AsArray().Select(step => (int)step!);
        return ChosenBuffer(run.Economy, thinner.ToSeries(), crashes, CriticalBuffer.Of(sweep.Rows));
    }

    internal static LineFigure SupplierLaw(Evidence boundary) =>
        SupplierLaw(boundary.Cells(), boundary.Plan.Request.Grid.Axes[0], 0);

    internal static Figure Boundary(Evidence boundary) => BoundaryPresentation.CriticalSigma(boundary.Cells(), SliceOf(boundary));

    internal static LineFigure Flows(Evidence run)
    {
        ChartSeries Flow(string label, string column) =>
            new(label, [.. run.Rows.Select(row => new ChartPoint(row.Index, row.Number(column) / run.Economy.Firms))]);
        return new(
            "A firm's flows without shocks",
            new("Step") { Whole = true },
            new("Goods for each firm", Min: 0),
            [Flow("Output", "output"), Flow("Sold to households", "consumption"), Flow("Stock of inputs", "stock")]
        )
        {
            Caption = "The paper's figure is a diagram of the rules. These are the flows that they give, which never move.",
        };
    }

    /// <summary>A panel for each learning rate.</summary>
    internal static IEnumerable<Figure> Stability(Evidence map)
    {
        var cells = map.Cells();
        return from omega in map.Axis("omega").Order()
               let slice = Slice.For(cells.Grid, new(null, [("omega", Format.Exact(omega))]), StabilityMapPresentation.Across)
               let diagram = StabilityMapPresentation.Diagram(cells, slice)
               select diagram with
               {
                   Title = "Regimes",
                   Caption = null,
                   Details = [],
                   Series = [.. diagram.Series.Where(curve => curve.Style != SeriesStyle.Dotted)],
               };
    }

    internal static HeatFigure PhaseDiagram(Evidence sweep, params ChartMarker[] markers) =>
        (HeatFigure)
            new SliceFigures(sweep.Cells(), SliceOf(sweep), Measure.CrashProbability)
            {
                ShowTheory = sweep.Economy.Model == ModelKind.Perishable,
            }.Main() with
        {
            Markers = markers,
            Caption = null,
        };

    internal static LineFigure RareEventBoundary(Evidence sweep)
    {
        var (economy, kappas) = (sweep.Economy, sweep.Axis("kappa").Order().ToArray());
        ChartPoint[] Curve(Func<Parameters, double?> sigma) =>
            [
                .. ChartPoints
                    .Evenly(kappas[0], kappas[^1], 24)
                    .Select(kappa => new ChartPoint(kappa, sigma(economy with { Kappa = kappa }))),
            ];
        return new(
            "The two boundaries",
            new(Format.Parameter("kappa")),
            new("Critical σ", Min: 0),
            [
                new("Rare events", Curve(p => RareEvents.CriticalSigma(p)), Colour: ChartColour.Orange),
                new("The main boundary", Curve(p => PerishableTheory.SquareRootLaw(p)), Colour: ChartColour.Red),
                new(
                    "Measured",
                    [.. kappas.Select(kappa => sweep.At("kappa", kappa).CriticalSigma.At(kappa))],
                    SeriesStyle.Points,
                    ChartColour.Blue
                ),
            ]
        );
    }

    /// <summary>The line of a sweep over σ with its fits.</summary>
    internal static VolatilityFigures? Line(Evidence line) =>
        line.Volatility is { } fits ? new([.. line.Rows.OrderBy(row => row.Number("sigma"))], fits) : null;

    /// <summary>R against σ, and the same on logarithmic axes, each with the paper's power law through the middle of our fit.</summary>
    internal static IEnumerable<Figure?> Divergence(Evidence sweep, double exponent)
    {
        var line = Line(sweep);
        if (line is not { Fits: { CriticalSigma.Value: var critical, ExcessVolatility: { Amplitude: { } amplitude } law } })
            return [line?.Growth()];
        double near = critical - law.ToSigma,
            far = critical - law.FromSigma,
            middle = Math.Sqrt(near * far);
        double Papers(double gap) => amplitude * Math.Pow(middle, law.Exponent.Value) * Math.Pow(gap / middle, exponent);
        LineFigure With(LineFigure figure, ChartPoint[] points) =>
            figure with
            {
                Series =
                [
                    .. figure.Series,
                    new($"The paper's exponent, {Format.Number(exponent)}", points, SeriesStyle.Dotted, ChartColour.Ink),
                ],
            };
        return
        [
            With(line.Growth(), ChartPoints.Function(law.FromSigma, law.ToSigma, sigma => Papers(critical - sigma))),
            With(line.PowerLaws()!, [new(near, Papers(near)), new(far, Papers(far))]),
        ];
    }

    internal static LineFigure Curves(Evidence sweep, string measure) =>
        new SliceFigures(sweep.Cells(), SliceOf(sweep), Measure.Find(measure)).Curves();

    private static Slice SliceOf(Evidence evidence) => Slice.For(evidence.Plan.Request.Grid, FigureChoice.Usual);
}
