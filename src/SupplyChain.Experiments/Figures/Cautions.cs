namespace SupplyChain.Experiments.Figures;

/// <summary>The words for results that are easily misread, the same in figures, tables and the terminal.</summary>
public static class Cautions
{
    public const string Explosion = "Survivors explode",
        ExplosionMeaning =
            "Some economies that did not crash grew without limit instead, so shocks below that critical σ are not safe.";

    /// <summary>A sentence if any of these losses of output is negative, or else nothing.</summary>
    public static string OnLosses(params IEnumerable<double?> losses) =>
        losses.Any(loss => loss < -1e-6)
            ? "A negative loss means that more was produced than without shocks, as when firms over-order. Households need not have got more."
            : "";

    public static string Sentences(params IEnumerable<string?> sentences) =>
        string.Join(' ', sentences.Where(text => !string.IsNullOrEmpty(text)));

    /// <summary>Marks those points of curves of the critical σ at which survivors explode.</summary>
    public static LineFigure MarkExplosions(this LineFigure figure, IEnumerable<ChartPoint> exploding) =>
        exploding
            .Where(point => point.Y is not null)
            .Select(point => point with { Low = null, High = null, Name = Explosion, Label = "†" })
            .ToList()
            is [_, ..] points
            ? figure with
            {
                Series = [.. figure.Series, new($"† {Explosion}", points, SeriesStyle.Points, ChartColour.Red)],
                Caption = Sentences(figure.Caption, $"† {ExplosionMeaning}"),
            }
            : figure;
}
