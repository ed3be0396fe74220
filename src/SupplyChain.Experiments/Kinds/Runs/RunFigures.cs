namespace SupplyChain.Experiments.Kinds.Runs;

/// <summary>A run's figures over time.</summary>
public sealed record RunFigures(RunPlan Plan, RunSummary Summary, IReadOnlyList<ThinnedSeries> Series)
{
    private const int MostCrashMarkers = 200;

    private static readonly (string Name, string Caption)[] PanelCaptions =
    [
        ("stock", "The inputs that firms hold. They absorb late deliveries until they run out."),
        ("rationedShare", "The share of firms that filled less than 99.9% of their orders."),
        ("worstSupplierRatio", "How well the weakest suppliers keep up. A lasting fall comes before a crash."),
        ("productivity", "The random shocks that drive the economy, summed over firms."),
        ("meanKappa", "The buffer that firms choose. They trim it in quiet times, and raise it after a shortage."),
    ];

    /// <summary>The steps on show, if not all.</summary>
    public (int From, int To)? Window { get; init; }

    public int LastStep => Series.Max(line => line.Steps.Count == 0 ? null : (int?)line.Steps[^1]) ?? 0;

    // A little room after a crash keeps its marker off the frame.
    public ChartAxis Time =>
        new("Step", Min: Window?.From ?? 0, Max: Window?.To ?? (Summary.CrashTime == LastStep ? LastStep + 1 : LastStep))
        {
            Whole = true,
        };

    public ChartMarker[] Crashes =>
        [
            .. Summary
                .CrashTimes.Where(step => Window is not var (from, to) || (step >= from && step <= to))
                .Take(MostCrashMarkers)
                .Select(
                    (step, i) => ChartMarker.AtX(step, i == 0 ? $"Crash {Plan.Request.Units.When(step)}" : null, ChartColour.Red)
                ),
        ];

    private Parameters Economy => Plan.Request.Parameters;

    private bool HasDemandShocks => Economy.Shocks.Any(shock => shock.Kind == ShockKind.Demand);

    private bool RanAway => Summary.FinalOutcome == Outcome.Runaway || Summary.Exploding == true;

    public static async Task<RunFigures> LoadAsync(RunPlan plan, IResults results, CancellationToken cancellation) =>
        new(
            plan,
            await plan.SummaryAsync(results, cancellation),
            (await results.AttachmentAsync(ThinnedSeries.AttachmentName, cancellation))?.Read<ThinnedSeries[]>() ?? []
        );

    /// <summary>The stored series are thinned over the whole run, so a close-up is thinned afresh from the rows.</summary>
    public async Task<RunFigures> CloseUpAsync((int From, int To) window, IResults results, CancellationToken cancellation)
    {
        var thinners = Series.Select(line => (line.Name, Thinner: new SeriesThinner(line.Name))).ToList();
        int margin = Plan.Request.Whole(RunKind.Every);
        await foreach (
            var row in results
                .RowsAsync(Math.Max(0, window.From - margin), cancellation)
                .TakeWhile(row => row.Index <= window.To + margin)
        )
            thinners.ForEach(entry => entry.Thinner.Add((int)row.Index, row.Number(entry.Name)));
        return this with { Window = window, Series = [.. thinners.Select(entry => entry.Thinner.ToSeries())] };
    }

    public LineFigure Output()
    {
        // A real economy loses a few per cent, which would not show on an axis that has room for both totals.
        bool inShares = Measure.IsReadByLoss(Economy);
        double output = inShares ? Summary.StationaryTotalOutput / 100 ?? 1 : 1,
            demand = inShares ? StationaryState.TotalFinalDemand(Economy) / 100 : 1;
        ChartSeries[] wanted = HasDemandShocks ? [Curve("finalDemand", demand) with { Style = SeriesStyle.Dashed }] : [];
        return new(
            "Output and consumption",
            Time,
            new(
                inShares ? "% of normal" : "Goods in a step",
                RanAway,
                Min: !RanAway && Summary.CrashTimes.Count > 0 && Window is null ? 0 : null
            ),
            [Curve("output", output), Curve("consumption", demand), .. wanted]
        )
        {
            Markers = Summary.StationaryTotalOutput is { } level
                ? [.. Crashes, ChartMarker.AtY(level / output, "Output without shocks", ChartColour.Grey)]
                : Crashes,
            Spans = Economy.OutageSpans(),
            Caption = "What all firms produce, and the part of it that reaches households.",
        };
    }

    /// <summary>The other series that say something of this run.</summary>
    public IEnumerable<LineFigure> Panels() =>
        from panel in PanelCaptions
        where Series.Any(line => line.Name == panel.Name && line.Steps.Count > 0)
        where panel.Name != "meanKappa" || Economy.HasAdaptiveBuffers
        where panel.Name != "productivity" || Economy.HasNoise
        where panel.Name != "worstSupplierRatio" || !Measure.IsReadByLoss(Economy)
        select Panel(panel.Name);

    public LineFigure Panel(string name)
    {
        var curve = Curve(name);
        return new(curve.Name, Time, new(curve.Name, RanAway && IsInGoods(name)), [curve])
        {
            Markers = [.. Crashes.Select(marker => marker with { Label = null })],
            Spans = Economy.OutageSpans(),
            Caption = PanelCaptions.FirstOrDefault(panel => panel.Name == name).Caption,
        };
    }

    public ChartSeries Curve(string name, double unit = 1) =>
        new(
            Plan.Columns.First(column => column.Name == name).Label,
            [
                .. Series
                    .Where(line => line.Name == name)
                    .SelectMany(line => line.Steps.Zip(line.Values, (step, value) => new ChartPoint(step, value / unit))),
            ]
        );

    /// <summary>Each firm's production over time.</summary>
    /// <param name="byFall">Whether to sort the firms by when they fall, which shows a cascade as a front.</param>
    public HeatFigure Firms(FirmPicture picture, bool byFall)
    {
        var all = Enumerable.Range(0, picture.Firms.Count);
        int[] firms = [.. byFall ? all.OrderBy(firm => FallOf(picture, firm)) : all];
        int stride = picture.Steps.Count > 1 ? picture.Steps[1] - picture.Steps[0] : 1;
        double?[] values = [.. firms.SelectMany(_ => picture.Production, (firm, column) => (double?)Math.Round(column[firm], 3))];
        var names = Economy.Network is { FirmAttributes.Names: not null } network
            ? network
                .Labels.Index()
                .DistinctBy(firm => firm.Item)
                .ToDictionary(firm => firm.Item, firm => network.NameOf(firm.Index))
            : [];
        var outages = Economy
            .Outages.DistinctBy(outage => outage.From)
            .Select((outage, i) => ChartMarker.AtX(outage.From, i == 0 ? "Outage" : null, ChartColour.Purple));
        return new(
            "Each firm's production",
            Time,
            new(byFall ? "Firms, in order of falling" : "Firms") { Whole = true },
            [.. picture.Steps.Select(step => step + (stride - 1) / 2.0)],
            [.. all.Select(rank => rank + 1.0)],
            values,
            new("Share of production without shocks", 0, Math.Clamp(values.Max() ?? 1, 1, 2))
        )
        {
            RowNames = [.. firms.Select(firm => names.GetValueOrDefault(picture.Firms[firm], picture.Firms[firm]))],
            Markers = [.. Crashes, .. outages],
            Caption =
                "Each row is a firm. Dark is lost production, so a cascade is a dark front that spreads over the rows."
                + (
                    firms.Length < Economy.FirmCount
                        ? $" {firms.Length} of the {Format.Count(Economy.FirmCount)} firms are shown."
                        : ""
                )
                + (stride > 1 ? $" A column holds the lowest production in {Format.Count(stride)} steps." : ""),
        };
    }

    internal static bool IsInGoods(string name) => name is "output" or "consumption" or "stock" or "finalDemand";

    /// <summary>The column in which the firm went down for good, or else the first in which it came near its lowest production.</summary>
    private static int FallOf(FirmPicture picture, int firm)
    {
        float[] row = [.. picture.Production.Select(column => column[firm])];
        float low = row.Min(),
            high = row.Max();
        bool IsDown(float share) => share <= low + (high - low) / 10;
        return high - low < 0.01 ? int.MaxValue
            : IsDown(row[^1]) ? Array.FindLastIndex(row, share => !IsDown(share)) + 1
            : Array.FindIndex(row, IsDown);
    }
}
