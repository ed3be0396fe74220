namespace SupplyChain.Experiments.Figures;

public static class FigureWords
{
    /// <summary>With its axes and caption in a network's units. Titles and series may hold firms' names, so they stay, unless they repeat an axis.</summary>
    public static Figure In(this Figure figure, Units? units)
    {
        if (units is null || units == Units.None)
            return figure;
        ChartAxis Axis(ChartAxis axis) => axis with { Label = units.Say(axis.Label) };
        var (worded, measure) = figure switch
        {
            LineFigure lines => (lines with { X = Axis(lines.X), Y = Axis(lines.Y) }, lines.Y.Label),
            HeatFigure map => (
                map with
                {
                    X = Axis(map.X),
                    Y = Axis(map.Y),
                    Scale = map.Scale with { Label = units.Say(map.Scale.Label) },
                },
                map.Scale.Label
            ),
            BarFigure bars => (bars with { ValueLabel = units.Say(bars.ValueLabel) }, bars.ValueLabel),
            _ => (figure, ""),
        };
        return worded with
        {
            Title = figure.Title.StartsWith(measure, StringComparison.Ordinal)
                ? units.Say(measure) + figure.Title[measure.Length..]
                : figure.Title,
            Caption = figure.Caption is null ? null : units.Say(figure.Caption),
        };
    }
}
