using SupplyChain.Experiments.Fitting;

namespace SupplyChain.Experiments.Kinds.Sweeps;

/// <summary>The figures of one line of cells on the way to the boundary, with its fits.</summary>
/// <param name="Rows">In rising order of σ.</param>
public sealed record VolatilityFigures(IReadOnlyList<Row> Rows, VolatilityLine Fits)
{
    private static readonly ChartAxis Sigma = new(Format.Parameter("sigma"));

    private static readonly Quantity Whole =
            new("excessVolatility", "Whole-run R", ChartColour.Blue, fits => fits.ExcessVolatility),
        Settled = new("settledExcessVolatility", "Settled R", ChartColour.Orange, fits => fits.SettledExcessVolatility),
        Firm = new("firmVolatility", "Single-firm spread", ChartColour.Green, fits => fits.FirmSpread);

    public IEnumerable<(string Label, PowerLaw Law)> Laws =>
        from quantity in Quantities
        let law = quantity.Law(Fits)
        where law is not null
        select (quantity.Label, law);

    private bool HasFirmStatistics => Rows.Any(row => row.Number(Firm.Column) is not null);

    private Quantity[] Quantities => HasFirmStatistics ? [Whole, Settled, Firm] : [Whole, Settled];

    private ChartMarker[] Boundary => Fits.CriticalSigma is { } critical ? [ChartMarker.AtX(critical.Value, "Critical σ")] : [];

    public IEnumerable<Figure> All() =>
        new[] { Growth(), PowerLaws(), CrashTimes(), Skewness(), FirmSpread(), Comovement() }.OfType<Figure>();

    public LineFigure Growth() =>
        new("Whole-run and settled R", Sigma, new("Excess volatility R", Min: 0), [Curve(Whole), Curve(Settled)])
        {
            Markers = Boundary,
            Caption =
                "R is how much output fluctuates relative to the shocks. Settled R leaves out the first steps, so where it is the smaller, the jolt of the start is what makes R large.",
        };

    /// <summary>Null without a critical σ.</summary>
    public LineFigure? PowerLaws()
    {
        if (Fits.CriticalSigma is not { Value: var critical })
            return null;
        var measured =
            from quantity in Quantities
            let below = Rows.Where(row => row.Number("sigma") < critical)
            select new ChartSeries(
                quantity.Label,
                [.. below.Select(row => Point(row, quantity.Column, critical - row.Number("sigma")))],
                SeriesStyle.Points,
                quantity.Colour
            );
        var fitted =
            from quantity in Quantities
            let law = quantity.Law(Fits)
            where law is not null
            let gaps = new[] { critical - law.ToSigma, critical - law.FromSigma }
            select new ChartSeries(
                $"Fit to {quantity.Label}",
                [.. gaps.Select(gap => new ChartPoint(gap, law.Amplitude * Math.Pow(gap, law.Exponent.Value)))],
                SeriesStyle.Dashed,
                quantity.Colour
            )
            {
                InLegend = false,
            };
        return new(
            "Against the distance to the boundary",
            new("Distance below the critical σ", Log: true),
            new("R, or a firm's spread", Log: true),
            [.. measured, .. fitted]
        )
        {
            Caption = $"A power law is a straight line here. The critical σ is {Fits.CriticalSigma.Text()}.",
        };
    }

    /// <summary>Null without a critical σ.</summary>
    public LineFigure? CrashTimes()
    {
        if (Fits.CriticalSigma is not { Value: var critical })
            return null;
        ChartPoint[] measured =
        [
            .. from row in Rows
            let sigma = row.Number("sigma") ?? 0
            where VolatilityLine.HasFittableCrashTime(sigma, critical, row.Number("crashProbability") ?? 0)
            select Point(row, "crashTime", critical / (sigma - critical)),
        ];
        double reach = measured.Max(point => point.X) ?? 1;
        List<ChartSeries> series =
        [
            new("Measured", measured, SeriesStyle.Points),
            new("The paper's estimate", [new(0, 0), new(reach, reach)], SeriesStyle.Dotted, ChartColour.Ink),
        ];
        if (Fits.CrashTime is { Offset.Value: var offset, Slope.Value: var slope })
            series.Add(
                new(
                    $"Fit: offset {Format.Number(offset, 2)}, slope {Format.Number(slope, 2)}",
                    [new(0, offset), new(reach, offset + slope * reach)],
                    SeriesStyle.Dashed,
                    ChartColour.Blue
                )
            );
        return new("Crash time", new("Critical σ over the distance beyond it", Min: 0), new("Mean crash time", Min: 0), series)
        {
            Caption =
                $"These are the cells in which at least {Format.Percent(1 - VolatilityLine.Rare)} of the replicas crash. "
                + "The paper's estimate is for its perishable model, and counts only the steps until targets begin to fall, not the collapse that follows.",
        };
    }

    public LineFigure Skewness() =>
        new("Skewness of output", Sigma, new("Skewness"), [Curve(new("skewness", "Skewness", ChartColour.Blue, _ => null))])
        {
            Markers = [.. Boundary, ChartMarker.AtY(0, null, ChartColour.Grey)],
            Caption = "Below zero, dips in total output are deeper than its peaks are high.",
        };

    public LineFigure? FirmSpread() =>
        !HasFirmStatistics
            ? null
            : new("Single-firm spread", Sigma, new("Standard deviation over y*", Min: 0), [Curve(Firm)])
            {
                Markers = Boundary,
                Caption = "How much one firm's output fluctuates, as a share of its output without shocks.",
            };

    public LineFigure? Comovement() =>
        !HasFirmStatistics
            ? null
            : new(
                "Comovement",
                Sigma,
                new("Comovement", Min: 0),
                [Curve(new("comovement", "Comovement", ChartColour.Blue, _ => null))]
            )
            {
                Markers = Boundary,
                Caption =
                    "How much firms move together: the variance of total output over the sum of their own. It is 1 if they are independent.",
            };

    private static ChartPoint Point(Row row, string column, double? x)
    {
        var mean = row.Mean(column);
        return (column == Firm.Column ? mean?.Map(variance => Math.Sqrt(Math.Max(0, variance))) : mean).At(x);
    }

    private ChartSeries Curve(Quantity quantity) =>
        new(
            quantity.Label,
            [.. Rows.Select(row => Point(row, quantity.Column, row.Number("sigma")))],
            SeriesStyle.LineAndPoints,
            quantity.Colour
        );

    private sealed record Quantity(string Column, string Label, ChartColour Colour, Func<VolatilityLine, PowerLaw?> Law);
}
