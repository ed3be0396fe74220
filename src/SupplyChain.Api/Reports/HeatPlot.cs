using ScottPlot;
using Palette = SupplyChain.Experiments.Figures.Palette;

namespace SupplyChain.Api.Reports;

/// <summary>Draws a heat map's cells as rectangles.</summary>
internal static class HeatPlot
{
    public static void Draw(Plot plot, HeatFigure figure)
    {
        var layout = HeatLayout.Of(figure);
        Color[] ramp = [.. Palette.Light.Ramp(figure.Scale).Select(hex => Color.FromHex(hex))];
        var blank = Color.FromHex(Palette.Light.Grid);
        var cells = new List<ScottPlot.Plottables.Rectangle>();
        foreach (var (place, shade) in layout.Shades.Index())
        {
            var (across, up) = (layout.Columns[place % figure.Xs.Count], layout.Rows[place / figure.Xs.Count]);
            var cell = plot.Add.Rectangle(across[0], across[1], up[0], up[1]);

            // An outline of the same colour hides the seams that smoothing leaves between neighbours.
            cell.FillColor = cell.LineColor = shade < 0 ? blank : ramp[shade];
            cell.LineWidth = 0.7f;
            cells.Add(cell);
        }

        foreach (var (kind, marks) in figure.Marks.Index().Where(entry => entry.Item.Hatched))
        {
            foreach (int place in marks.Cells)
                (cells[place].FillHatch, cells[place].FillHatchColor) = (
                    FigureFile.HatchOf(kind),
                    FigureFile.ColourOf(ChartColour.Grey)
                );
        }

        plot.AddLegend(LegendEntry.Of(figure, layout.X, layout.Y, Palette.Light));
        CurvePlot.AddCurves(plot, layout.X, layout.Y, figure.Series, Palette.Overlay, edge: FigureFile.ColourOf(ChartColour.Ink));
        CurvePlot.AddMarkers(plot, layout.X, layout.Y, figure.Markers);

        if (layout.Bar is { } scale)
        {
            var bar = plot.Add.ColorBar(new Colouring(scale, ramp));
            FigureFile.Lay(bar.Axis, scale, figure.Scale.Label);
            plot.Axes.Right.MinimumSize = 0;
        }
        FigureFile.Lay(plot.Axes.Bottom, layout.X, figure.X.Label);
        FigureFile.Lay(plot.Axes.Left, layout.Y, figure.Y.Label);
        plot.HideGrid();
    }

    private sealed class Colouring(Scale scale, Color[] ramp) : IHasColorAxis
    {
        public IColormap Colormap { get; set; } = new ScottPlot.Colormaps.Custom(ramp);

        public ScottPlot.Range GetRange() => new(scale.From, scale.To);
    }
}
