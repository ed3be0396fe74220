using ScottPlot;
using ScottPlot.Hatches;
using SupplyChain.Experiments.Figures;
using Palette = SupplyChain.Experiments.Figures.Palette;

namespace SupplyChain.Cli.Figures;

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

        foreach (var category in figure.Scale.Categories ?? [])
            plot.AddPatch(category.Label, FigureFile.ColourOf(category.Colour));
        foreach (var (kind, marks) in figure.Marks.Index().Where(entry => entry.Item is { Hatched: true, Cells.Count: > 0 }))
        {
            IHatch hatch =
                kind % 3 == 2
                    ? new Grid(rotate: true)
                    : new Striped(kind % 3 == 0 ? StripeDirection.DiagonalUp : StripeDirection.DiagonalDown);
            foreach (int place in marks.Cells)
                (cells[place].FillHatch, cells[place].FillHatchColor) = (hatch, FigureFile.ColourOf(ChartColour.Grey));
            plot.AddPatch(marks.Label, blank, hatch);
        }

        var curves = new CurvePlot(plot, layout.X, layout.Y);
        foreach (var (series, colour) in figure.Series.Zip(Palette.Overlay.Of(figure.Series)))
            curves.Add(series, Color.FromHex(colour), edge: FigureFile.ColourOf(ChartColour.Ink));
        curves.Add(figure.Markers);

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
