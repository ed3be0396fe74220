namespace SupplyChain.Experiments.Kinds.StabilityMaps;

public sealed class StabilityMapPresentation(StabilityMapPlan plan) : GridPresentation(plan)
{
    /// <summary>The paper's diagram has ψ across and κ up.</summary>
    public const string Across = "psi";

    private const string Regime = "regime";

    private static readonly ChartCategory[] Fates =
    [
        new("Stable", ChartColour.Green),
        new("Oscillating", ChartColour.Orange),
        new("Unstable: crashes", ChartColour.Red),
        new("Unstable: runs away", ChartColour.Purple),
        new("No stationary state", ChartColour.Grey),
    ];

    public override IEnumerable<string> Drawable => base.Drawable.Prepend(Regime);

    protected override IEnumerable<Measure> Measures => base.Measures.Where(measure => measure.Name != Regime);

    public override async Task<string> HeadlineAsync(IResults results, CancellationToken cancellation) =>
        $"{Format.Percent((double)await results.RowsAsync(cancellation).CountAsync(row => row.Text(Regime) == "stable", cancellation) / Grid.Count)} stable";

    public override async Task<Findings> FindingsAsync(IResults results, CancellationToken cancellation)
    {
        var cells = await CellsAsync(results, isComplete: false, cancellation);
        var fates = Enumerable.Range(0, Grid.Count).ToLookup(cell => Fate(cells, cell));
        string Share(params int[] kinds) => Format.Percent((double)kinds.Sum(fate => fates[fate].Count()) / Grid.Count);
        return new(
            $"The economy comes back to rest at {Share(0)} of the {Format.Count(Grid.Count, "setting")}, keeps oscillating at {Share(1)} "
                + $"and breaks down at {Share(2, 3)}.{(fates[4].Any() ? $" At {Share(4)} it has no state of rest to begin with." : "")}"
        )
        {
            Numbers =
            [
                .. Fates.Select(
                    (fate, kind) => new KeyNumber($"{fate.Label}, % of settings", 100.0 * fates[kind].Count() / Grid.Count)
                ),
            ],
        };
    }

    public override async Task<Figure> FigureAsync(IResults results, FigureChoice choice, CancellationToken cancellation)
    {
        var slice = Slice.For(Grid, choice, Across);
        return MeasureOf(choice) is var shown && (shown == Regime || (slice.Y is not null && shown is "amplitude" or "period"))
            ? Diagram(await CellsAsync(results, isComplete: false, cancellation), slice, shown)
            : await base.FigureAsync(results, choice, cancellation);
    }

    public override async Task<Comparison> ComparisonAsync(IResults results, CancellationToken cancellation)
    {
        var cells = await CellsAsync(results, isComplete: false, cancellation);
        return new([new(Regime, Diagram(cells, Slice.For(Grid, FigureChoice.Usual, Across)))], cells);
    }

    /// <param name="shown">The regime, the amplitude or the period.</param>
    public static HeatFigure Diagram(CellTable table, Slice slice, string shown = Regime, bool showTheory = true)
    {
        int[] cells = slice.Cells();
        double?[] Plane(string column) =>
            Array.ConvertAll(cells, cell => column == Regime ? Fate(table, cell) : table[column, cell]);
        ColourScale scale = shown switch
        {
            "amplitude" => new("Amplitude over y*", Log: true),
            "period" => new("Period in steps"),
            _ => new("Regime") { Categories = Fates },
        };
        return slice.Map("Stability diagram", Plane(shown), scale) with
        {
            Details = [new("Amplitude over y*", Plane("amplitude")), new("Period", Plane("period"))],
            Series = showTheory ? [.. TheoryOverlay.Curves(slice).Select(Contrasted)] : [],
            Markers = showTheory && slice.Y is null ? [.. TheoryOverlay.Markers(slice.Grid[slice.Anchor], slice.X)] : [],
            Caption =
                "What an economy without shocks does after a push of 0.1%. It can be stable above κ⁺, because "
                + "what a deviation gains in a glut may be lost again in the shortage that follows.",
        };
    }

    private static int? Fate(CellTable table, int cell) =>
        table.Word("outcome", cell) switch
        {
            null => null,
            "survived" => table.Word(Regime, cell) == "stable" ? 0 : 1,
            "crashed" => 2,
            "runaway" => 3,
            _ => 4,
        };

    // The regimes have taken the thresholds' usual colours.
    private static ChartSeries Contrasted(ChartSeries curve) =>
        curve with
        {
            Colour = curve.Colour switch
            {
                ChartColour.Purple => ChartColour.Sky,
                ChartColour.Red => ChartColour.Blue,
                _ => ChartColour.Ink,
            },
            Style = curve.Colour == ChartColour.Grey ? SeriesStyle.Line : curve.Style,
        };
}
