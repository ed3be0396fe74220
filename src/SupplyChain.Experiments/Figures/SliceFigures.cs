namespace SupplyChain.Experiments.Figures;

/// <summary>The figures of one measure over a line or a plane of a grid. A click on either reports a cell's number.</summary>
public sealed record SliceFigures(CellTable Table, Slice Slice, Measure Measure)
{
    private const int MostErrorBars = 40,
        MostCurves = 8;
    private const string BoundaryName = "Measured boundary";

    public bool LogScale { get; init; }

    public bool ShowBoundary { get; init; } = true;

    public bool ShowTheory { get; init; } = true;

    /// <summary>Colours a cell that has no results yet like the nearest that has.</summary>
    public bool FillGaps { get; init; }

    private Grid Grid => Slice.Grid;

    private string Outages => Grid.Axes.Any(axis => Varied.RootOf(axis.Name) == "outages") ? "" : Grid.Fixed.DescribeOutages();

    /// <summary>A few words are easier to compare as curves than as rows of colour.</summary>
    public bool IsMap => Slice.Y is { Words: null or { Count: > MostCurves } };

    /// <summary>Whether <see cref="ShowBoundary"/> changes the main figure.</summary>
    public bool OffersBoundary =>
        IsMap ? Table.Crossings.Count > 0 && (Slice.X.Name == "sigma" || Slice.Y!.Name == "sigma") : BoundaryMarkers().Length > 0;

    /// <summary>Whether <see cref="ShowTheory"/> changes the main figure.</summary>
    public bool OffersTheory => IsMap ? TheoryOverlay.Curves(Slice).Any() : TheoryMarkers().Length > 0;

    private string NegativeLosses =>
        Measure == Measure.LostOutput ? Cautions.OnLosses(Slice.Cells().Select(cell => Table[Measure.Name, cell])) : "";

    /// <summary>A map of a plane, or the curves along its lines.</summary>
    public Figure Main() => IsMap ? Map(Slice.Y!) : Curves();

    /// <summary>The measure along the x axis, with a curve for some values of the y axis.</summary>
    public LineFigure Curves()
    {
        var lines = Lines();
        var series =
            from line in lines
            select new ChartSeries(Measure.Label, Table.Line(Measure, Slice.X, line.Cell), Slice.X.Style()).AsOneOf(
                Slice.Y,
                line.Value
            );

        return new(Measure.Label, Slice.X.ToChartAxis(), Measure.Axis(LogScale), [.. series])
        {
            Markers = [.. ShowTheory ? TheoryMarkers() : [], .. ShowBoundary ? BoundaryMarkers() : []],
            // A lone curve has no legend to name it.
            HeldAt = lines is [var only] ? Grid.Describe(only.Cell, Grid.Axes.Where(axis => axis != Slice.X)) : Slice.HeldAt,
            Caption = Cautions.Sentences(
                Measure.Meaning,
                Table.IntervalMeaning(Measure),
                NegativeLosses,
                Slice.Cells().Count(IsUnsteady) is > 0 and var unsteady
                    ? $"The rate changes with time in {Format.Count(unsteady, "cell")}; click a point for its survival curve."
                    : "",
                Outages,
                Measure.IsSwampedByGrowth && Slice.Cells().Any(Table.IsExploding)
                    ? "Cells whose output is exploding are left out."
                    : "",
                Slice.Y?.Values.Count > lines.Length
                    ? $"{lines.Length} of the {Format.Count(Slice.Y.Values.Count)} values of {Format.Symbol(Slice.Y.Name)} are drawn."
                    : ""
            ),
        };
    }

    private HeatFigure Map(Axis y)
    {
        int[] cells = Slice.Cells();
        int[] nearest = FillGaps ? GapFilling.NearestKnown(Array.ConvertAll(cells, Table.Has), Slice.X.Values.Count) : [];
        int[] shown = [.. cells.Select((cell, place) => FillGaps && nearest[place] >= 0 ? cells[nearest[place]] : cell)];
        bool hasGuesses = !shown.SequenceEqual(cells),
            hasBlanks = cells.Any(cell => Table[Measure.Name, cell] is null && !Table.HasNoStationaryState(cell));
        double?[] values = Array.ConvertAll(shown, cell => Table[Measure.Name, cell]);

        // One exploding cell would leave all others a single colour.
        var scale = Measure.Scale(LogScale);
        double?[] tame = [.. values.Where((value, place) => !Table.IsExploding(shown[place]) && (value > 0 || !LogScale))];
        if (shown.Any(Table.IsExploding) && Measure.IsSwampedByGrowth)
            scale = scale with { Min = tame.Min(), Max = tame.Max() };

        List<ChartSeries> curves = ShowTheory ? [.. TheoryOverlay.Curves(Slice)] : [];
        if (ShowBoundary && OffersBoundary)
            curves.Add(Boundary(y));

        CellDetail Detail(string label, string column) => new(label, Array.ConvertAll(cells, cell => Table[column, cell]));
        return Slice.Map("Phase diagram", values, scale) with
        {
            Series = curves,
            Marks =
            [
                CellMarks.Where("No stationary state", shown, Table.HasNoStationaryState),
                CellMarks.Where("Output ran away", cells, Table.HasRunaways),
                CellMarks.Where("The crash rate is not constant", cells, IsUnsteady),
                CellMarks.Where("Output is exploding", cells, cell => Table.IsExploding(cell) && !Table.HasRunaways(cell)),
                CellMarks.Where(
                    hasGuesses ? "Not simulated yet: this is the nearest cell's value" : "Not simulated",
                    cells,
                    cell => !Table.Has(cell)
                ) with
                {
                    Hatched = false,
                },
            ],
            Details =
            [
                .. Measure == Measure.CrashProbability ? [Detail("Crashes", "crashes")]
                : Table.HasColumn($"{Measure.Name}Low")
                    ? [Detail("95% interval from", $"{Measure.Name}Low"), Detail("to", $"{Measure.Name}High")]
                : new[] { Detail("Standard error", $"{Measure.Name}Error") },
                Detail("Replicas", "replicas"),
            ],
            Caption = Cautions.Sentences(
                "Each cell is one setting of the economy.",
                Measure.Meaning is [var first, .. var rest] ? $"Its colour shows {char.ToLowerInvariant(first)}{rest}" : "",
                NegativeLosses,
                hasGuesses ? "Cells still to come take the colour of the nearest finished one."
                    : hasBlanks ? "Grey cells have no such figure."
                    : "",
                Outages,
                curves.Any(curve => curve.Name == BoundaryName) ? "On the measured boundary, half of the economies crash." : "",
                TheoryOverlay.Explain(curves)
            ),
        };
    }

    /// <summary>The lines that get a curve: a spread of the numbers that have values, or the words that have a colour.</summary>
    private (double Value, int Cell)[] Lines()
    {
        if (Slice.Y is null)
            return [(0, Slice.Anchor)];
        var all = Array.FindAll(Grid.Along(Slice.Y, Slice.Anchor), line =>
            (Slice.Y.Words is null || line.Value < MostCurves) && HasValues(line.Cell)
        );
        return all.Length <= MostCurves
            ? all
            : [.. Enumerable.Range(0, MostCurves).Select(i => all[i * (all.Length - 1) / (MostCurves - 1)])];
    }

    private ChartMarker[] TheoryMarkers() => Markers(cell => TheoryOverlay.Markers(Grid[cell], Slice.X));

    private ChartMarker[] BoundaryMarkers() =>
        Markers(cell =>
            Slice.X.Name == "sigma" && Table.CrossingThrough(cell)?.Sigma is { } critical
                ?
                [
                    ChartMarker.AtX(
                        critical,
                        $"{(Slice.Y is null ? "Measured critical" : "critical")} σ = {Format.Number(critical, 3)}"
                    ),
                ]
                : []
        );

    /// <summary>Those of a lone curve, or of a few words' curves. One that not all words share takes its word's name and colour.</summary>
    private ChartMarker[] Markers(Func<int, IEnumerable<ChartMarker>> through) =>
        Slice.Y is null ? [.. through(Slice.Anchor)]
        : IsMap ? []
        :
        [
            .. from line in Grid.Along(Slice.Y, Slice.Anchor)
            from marker in through(line.Cell)
            group line.Value by marker into words
            from word in words.Count() == Slice.Y.Values.Count ? [null] : words.Cast<double?>()
            select word is { } own
                ? words.Key with
                {
                    Label = $"{Slice.Y.Show(own)}: {words.Key.Label}",
                    Colour = (ChartColour)own,
                }
                : words.Key with
                {
                    Colour = ChartColour.Ink,
                },
        ];

    private bool IsUnsteady(int cell) =>
        Measure.Name is "crashRate" or "meanTimeToCrash" && Table.Word("crashRateTrend", cell) is "falling" or "rising";

    private bool HasValues(int through) => Grid.Along(Slice.X, through).Any(each => Table.IsOnCurve(Measure, each.Cell));

    private ChartSeries Boundary(Axis y)
    {
        bool sigmaAcross = Slice.X.Name == "sigma";
        var lines = Grid.Along(sigmaAcross ? y : Slice.X, Slice.Anchor);
        bool few = lines.Length <= MostErrorBars;
        var points =
            from line in lines
            let crossing = Table.CrossingThrough(line.Cell)!
            where crossing.Sigma is not null || !FillGaps
            let point = sigmaAcross ? new ChartPoint(crossing.Sigma, line.Value) : new ChartPoint(line.Value, crossing.Sigma)
            select few ? point with { Low = crossing.Low, High = crossing.High } : point;
        return new(BoundaryName, [.. points], few ? (sigmaAcross ? y : Slice.X).Style() : SeriesStyle.Line, ChartColour.Ink)
        {
            HorizontalIntervals = sigmaAcross,
        };
    }
}
