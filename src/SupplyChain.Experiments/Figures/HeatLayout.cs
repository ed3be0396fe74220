namespace SupplyChain.Experiments.Figures;

/// <summary>Where a heat map's cells lie, and which colour each takes.</summary>
/// <param name="Columns">The places at which each column begins and ends.</param>
/// <param name="Bar">The colour bar, unless the values are categories.</param>
/// <param name="Shades">For each cell, its category, or its position in the palette's ramp; −1 if it is blank.</param>
public sealed record HeatLayout(Scale X, Scale Y, double[][] Columns, double[][] Rows, Scale? Bar, int[] Shades)
{
    public static HeatLayout Of(HeatFigure figure)
    {
        var (x, columns) = Along(figure.X, figure.Xs, 8);
        var (y, rows) = Along(figure.Y, figure.Ys, 7);
        var (colours, values) = (figure.Scale, figure.Values);
        if (colours.Categories is not null)
            return new(x, y, columns, rows, null, [.. values.Select(value => (int?)value ?? -1)]);

        var bar = Scale.Exact(
            new(colours.Label, colours.Log, colours.Min, colours.Max),
            colours.Diverging ? values.Concat(values.Select(value => -value)) : values,
            6
        );
        int Shade(double? value) =>
            bar.Share(value) is { } share ? (int)Math.Round(Math.Clamp(share, 0, 1) * (Palette.Shades - 1)) : -1;
        return new(x, y, columns, rows, bar, [.. values.Select(Shade)]);
    }

    // Each cell reaches half-way to its neighbours.
    private static (Scale, double[][]) Along(ChartAxis axis, IReadOnlyList<double> centres, int intervals)
    {
        axis = axis with { Log = axis.Log && centres.All(centre => centre > 0) };
        double[] places = [.. centres.Select(centre => axis.Log ? Math.Log10(centre) : centre)],
            sorted = [.. places.Distinct().Order()];
        double[][] edges = Array.ConvertAll(places, double[] (place) =>
        {
            int at = Array.BinarySearch(sorted, place);
            double? before = at > 0 ? place - sorted[at - 1] : null,
                after = at < sorted.Length - 1 ? sorted[at + 1] - place : null;
            double alone =
                axis.Log ? 0.2
                : place == 0 ? 1
                : Math.Abs(place) / 5;
            return [place - (before ?? after ?? alone) / 2, place + (after ?? before ?? alone) / 2];
        });
        var ends = edges.SelectMany(pair => pair).Select(edge => (double?)(axis.Log ? Math.Pow(10, edge) : edge));
        return (Scale.Exact(axis, ends, intervals), edges);
    }
}
