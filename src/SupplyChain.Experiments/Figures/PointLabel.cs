namespace SupplyChain.Experiments.Figures;

/// <summary>A text above a point. Its position is in shares of the plot.</summary>
/// <param name="Lean">The share of the text that lies to the left of the point: 0, ½ or 1, so that it stays inside the plot.</param>
public sealed record PointLabel(string Text, double X, double Y, double Lean)
{
    private const int MostLetters = 26;

    // As shares of a plot half a page wide.
    private const double LetterWidth = 0.014,
        LineHeight = 0.055;

    private double Left => X - Lean * Text.Length * LetterWidth;

    private double Right => Left + Text.Length * LetterWidth;

    /// <summary>The labels in view, without those that would cover an earlier one.</summary>
    public static List<PointLabel> Of(IEnumerable<ChartSeries> series, Scale x, Scale y)
    {
        var kept = new List<PointLabel>();
        foreach (var point in series.SelectMany(one => one.Points).Where(point => point.Label is not null))
        {
            if ((x.Share(point.X), y.Share(point.Y)) is not ( >= 0 and <= 1 and double across, >= 0 and <= 1 and double up))
                continue;
            var label = new PointLabel(Spelling.Shorten(point.Label!, MostLetters), across, up, 0.5);
            label = label with
            {
                Lean =
                    label.Left < 0 ? 0
                    : label.Right > 1 ? 1
                    : 0.5,
            };
            if (!kept.Any(other => Math.Abs(other.Y - up) < LineHeight && other.Left < label.Right && label.Left < other.Right))
                kept.Add(label);
        }
        return kept;
    }
}
